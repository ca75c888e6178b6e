-- +goose Up

-- Who added or removed each line of a draft since its last version: see store/authors.go.
CREATE TABLE draft_lines (
    item_id INTEGER NOT NULL REFERENCES items (id) ON DELETE CASCADE,
    line    INTEGER NOT NULL, -- a hash of its text; 0 for all lines that are not listed
    balance INTEGER NOT NULL, -- the times that it was added, less those that it was removed
    authors TEXT NOT NULL,    -- a JSON array of users' ids
    PRIMARY KEY (item_id, line)
) STRICT, WITHOUT ROWID;

-- Who wrote the drafts so far is not known.
INSERT INTO draft_lines SELECT item_id, 0, 0, '[]' FROM drafts;

CREATE TABLE version_authors (
    version_id INTEGER NOT NULL REFERENCES versions (id) ON DELETE CASCADE,
    user_id    INTEGER NOT NULL REFERENCES users (id),
    PRIMARY KEY (version_id, user_id)
) STRICT, WITHOUT ROWID;

CREATE TABLE version_scores (
    version_id INTEGER PRIMARY KEY REFERENCES versions (id) ON DELETE CASCADE,
    score      TEXT NOT NULL -- as espalier score --json prints it
) STRICT;

-- A copy of a library grammar. What it has changed in base can be proposed to the original.
CREATE TABLE forks (
    item_id     INTEGER PRIMARY KEY REFERENCES items (id) ON DELETE CASCADE,
    original_id INTEGER NOT NULL REFERENCES items (id) ON DELETE CASCADE,
    base        TEXT NOT NULL
) STRICT;
CREATE INDEX forks_by_original ON forks (original_id);

-- A change from base to source. Once it is merged, those are the draft before and after.
CREATE TABLE proposals (
    id          INTEGER PRIMARY KEY,
    item_id     INTEGER NOT NULL REFERENCES items (id) ON DELETE CASCADE,
    number      INTEGER NOT NULL,
    author_id   INTEGER NOT NULL REFERENCES users (id),
    fork_id     INTEGER REFERENCES items (id) ON DELETE SET NULL,
    state       TEXT NOT NULL DEFAULT 'open' CHECK (state IN ('open', 'merged', 'closed')),
    closer_id   INTEGER REFERENCES users (id),
    revision    INTEGER NOT NULL DEFAULT 1, -- grows with each change of the texts
    created     INTEGER NOT NULL,
    updated     INTEGER NOT NULL,
    title       TEXT NOT NULL,
    description TEXT NOT NULL,
    UNIQUE (item_id, number)
) STRICT;
CREATE INDEX proposals_by_fork ON proposals (fork_id);

CREATE TABLE proposal_texts (
    proposal_id INTEGER PRIMARY KEY REFERENCES proposals (id) ON DELETE CASCADE,
    base        TEXT NOT NULL,
    source      TEXT NOT NULL
) STRICT;

CREATE TABLE comments (
    id          INTEGER PRIMARY KEY AUTOINCREMENT,
    proposal_id INTEGER NOT NULL REFERENCES proposals (id) ON DELETE CASCADE,
    author_id   INTEGER NOT NULL REFERENCES users (id),
    about_id    INTEGER NOT NULL REFERENCES items (id) ON DELETE CASCADE, -- only this grammar's viewers see it
    place       TEXT NOT NULL CHECK (place IN ('', 'before', 'after', 'sample', 'example', 'corpus')),
    number      INTEGER NOT NULL, -- of the line or row, when the comment was written
    quote       TEXT NOT NULL,    -- its text
    created     INTEGER NOT NULL,
    text        TEXT NOT NULL
) STRICT;
CREATE INDEX comments_by_proposal ON comments (proposal_id);
CREATE INDEX comments_by_grammar ON comments (about_id);
