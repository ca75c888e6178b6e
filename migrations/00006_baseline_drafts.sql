-- +goose Up

-- The drafts that a saved baseline imports, as they were, with their own imports numbered.
-- Where draft_uses.number is -1, a draft imports the other's draft.
CREATE TABLE baseline_drafts (
    item_id INTEGER NOT NULL REFERENCES baselines (item_id) ON DELETE CASCADE,
    base_id INTEGER NOT NULL REFERENCES items (id) ON DELETE CASCADE,
    source  TEXT NOT NULL,
    PRIMARY KEY (item_id, base_id)
) STRICT;
CREATE INDEX baseline_drafts_by_base ON baseline_drafts (base_id);
