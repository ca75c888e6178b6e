-- +goose Up

-- Fields that a grammar has renamed, and that some of its labels may still call by the old name.
CREATE TABLE label_renames (
    id       INTEGER PRIMARY KEY AUTOINCREMENT,
    item_id  INTEGER NOT NULL REFERENCES items (id) ON DELETE CASCADE,
    old_name TEXT NOT NULL,
    new_name TEXT NOT NULL,
    up_to    INTEGER NOT NULL DEFAULT 0 -- the labels up to this id are done
) STRICT;
