-- +goose Up

-- What the results of a corpus's rows should be. A label belongs to a text, not to a
-- row, so it outlasts the upload. Each change gives it a new id, and open editors follow those.
CREATE TABLE labels (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    item_id INTEGER NOT NULL, -- may be gone: a deleted grammar's labels follow it a few at a time
    digest  BLOB NOT NULL,    -- the first half of the text's SHA-256
    edited  INTEGER NOT NULL, -- made in the editor, and not read from a file
    label   TEXT NOT NULL,    -- the JSON of a corpus.Label; '' once it is cleared
    text    TEXT NOT NULL,
    UNIQUE (item_id, digest)
) STRICT;
CREATE INDEX labels_by_item ON labels (item_id);

-- A grammar's labels up to this id are deleted, though some may still have their rows.
CREATE TABLE label_deletions (
    item_id INTEGER PRIMARY KEY,
    up_to   INTEGER NOT NULL
) STRICT;

-- Rows of a corpus that were drawn at random, and the verdicts on them so far.
CREATE TABLE spot_checks (
    item_id INTEGER PRIMARY KEY REFERENCES items (id) ON DELETE CASCADE,
    content TEXT NOT NULL -- the JSON of a store.SpotCheck
) STRICT;
