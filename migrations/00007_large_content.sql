-- +goose Up

-- A blob outlives its grammar, so that it can be deleted a little at a time. That of a list has none.
ALTER TABLE blobs ADD COLUMN grammar_id INTEGER REFERENCES items (id) ON DELETE SET NULL;
UPDATE blobs SET grammar_id = item_id;
DROP INDEX blobs_by_item;
ALTER TABLE blobs DROP COLUMN item_id;
ALTER TABLE blobs RENAME COLUMN grammar_id TO item_id;
CREATE INDEX blobs_by_item ON blobs (item_id);

-- The content of a large list, whose own column is empty.
CREATE TABLE version_blobs (
    version_id INTEGER PRIMARY KEY REFERENCES versions (id) ON DELETE CASCADE,
    blob_id    INTEGER NOT NULL UNIQUE REFERENCES blobs (id),
    bytes      INTEGER NOT NULL
) STRICT;

-- How to make a replaced draft's source or samples, whose own column is empty, from
-- those of the grammar's next replaced draft, or of its draft if there is no next one.
CREATE TABLE replaced_deltas (
    replaced_id INTEGER NOT NULL REFERENCES replaced_drafts (id) ON DELETE CASCADE,
    part        TEXT NOT NULL CHECK (part IN ('source', 'samples')),
    delta       TEXT NOT NULL,
    PRIMARY KEY (replaced_id, part)
) STRICT;
