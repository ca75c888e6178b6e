-- Times are Unix seconds. Ids that caches or pins remember are AUTOINCREMENT,
-- so that a deleted row's id never comes back.

-- +goose Up
PRAGMA application_id = 0x4553504c; -- "ESPL"

CREATE TABLE users (
    id       INTEGER PRIMARY KEY AUTOINCREMENT,
    name     TEXT NOT NULL UNIQUE,
    password TEXT NOT NULL DEFAULT '', -- argon2id in PHC form; '' signs nobody in
    identity TEXT UNIQUE,              -- OpenID Connect issuer and subject
    admin    INTEGER NOT NULL DEFAULT 0,
    disabled INTEGER NOT NULL DEFAULT 0,
    created  INTEGER NOT NULL
) STRICT;

-- The user of a server without sign-in. The first administrator takes this row
-- over, and with it whatever was written before there was a team.
INSERT INTO users (id, name, created) VALUES (1, 'local', unixepoch());

-- Sign-in cookies, API tokens and invitations. Only a secret's SHA-256 is kept.
CREATE TABLE secrets (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    kind    TEXT NOT NULL CHECK (kind IN ('cookie', 'token', 'invitation', 'setup')),
    hash    BLOB NOT NULL UNIQUE,
    user_id INTEGER NOT NULL REFERENCES users (id), -- the holder, or who invited
    label   TEXT NOT NULL DEFAULT '',
    admin   INTEGER NOT NULL DEFAULT 0,             -- the invited become administrators
    created INTEGER NOT NULL,
    expires INTEGER                                 -- NULL: never
) STRICT;
CREATE INDEX secrets_by_user ON secrets (user_id);

-- Grammars and uploaded lists share names, roles, versions and pins.
CREATE TABLE items (
    id        INTEGER PRIMARY KEY AUTOINCREMENT,
    kind      TEXT NOT NULL CHECK (kind IN ('grammar', 'list')),
    name      TEXT NOT NULL,
    owner_id  INTEGER NOT NULL REFERENCES users (id),
    team_role INTEGER NOT NULL DEFAULT 0 CHECK (team_role BETWEEN 0 AND 2), -- 0 private, 1 viewer, 2 editor
    home_id   INTEGER REFERENCES items (id) ON DELETE SET NULL,             -- a list has this grammar's roles
    origin    TEXT NOT NULL DEFAULT '',                                     -- what it was copied from
    archived  INTEGER NOT NULL DEFAULT 0,
    created   INTEGER NOT NULL,
    UNIQUE (kind, name)
) STRICT;
CREATE INDEX items_by_home ON items (home_id);

CREATE TABLE former_names (
    kind    TEXT NOT NULL,
    name    TEXT NOT NULL,
    item_id INTEGER NOT NULL REFERENCES items (id) ON DELETE CASCADE,
    PRIMARY KEY (kind, name)
) STRICT;

CREATE TABLE members (
    item_id INTEGER NOT NULL REFERENCES items (id) ON DELETE CASCADE,
    user_id INTEGER NOT NULL REFERENCES users (id),
    role    INTEGER NOT NULL CHECK (role BETWEEN 1 AND 3), -- viewer, editor, owner
    PRIMARY KEY (item_id, user_id)
) STRICT;

CREATE TABLE drafts (
    item_id   INTEGER PRIMARY KEY REFERENCES items (id) ON DELETE CASCADE,
    revision  INTEGER NOT NULL DEFAULT 1,
    editor_id INTEGER NOT NULL REFERENCES users (id),
    updated   INTEGER NOT NULL,
    source    TEXT NOT NULL
) STRICT;

-- Apart from drafts, so that a keystroke does not rewrite the samples.
CREATE TABLE workspaces (
    item_id          INTEGER PRIMARY KEY REFERENCES items (id) ON DELETE CASCADE,
    samples_revision INTEGER NOT NULL DEFAULT 1,
    settings         TEXT NOT NULL DEFAULT '{}', -- a JSON object
    samples          TEXT NOT NULL DEFAULT '[]'  -- a JSON array of strings
) STRICT;

-- What a draft held before it was replaced as a whole.
CREATE TABLE replaced_drafts (
    id       INTEGER PRIMARY KEY AUTOINCREMENT,
    item_id  INTEGER NOT NULL REFERENCES items (id) ON DELETE CASCADE,
    user_id  INTEGER NOT NULL REFERENCES users (id), -- who replaced it
    reason   TEXT NOT NULL,
    replaced INTEGER NOT NULL,
    samples  TEXT NOT NULL,
    source   TEXT NOT NULL
) STRICT;
CREATE INDEX replaced_drafts_by_item ON replaced_drafts (item_id);

CREATE TABLE versions (
    id        INTEGER PRIMARY KEY AUTOINCREMENT,
    item_id   INTEGER NOT NULL REFERENCES items (id) ON DELETE CASCADE,
    number    INTEGER NOT NULL,
    author_id INTEGER NOT NULL REFERENCES users (id),
    message   TEXT NOT NULL DEFAULT '',
    created   INTEGER NOT NULL,
    format    TEXT NOT NULL,              -- 'xml' for a grammar; 'txt', 'csv' or 'tsv' for a list
    digest    BLOB NOT NULL,              -- SHA-256 of the grammar's text, or of the list
    forced    INTEGER NOT NULL DEFAULT 0, -- published although examples failed
    content   BLOB NOT NULL,
    UNIQUE (item_id, number)
) STRICT;

-- +goose StatementBegin
CREATE TRIGGER versions_are_immutable BEFORE UPDATE ON versions
BEGIN
    SELECT RAISE(ABORT, 'a published version cannot change');
END;
-- +goose StatementEnd

-- What each SOURCE in a published grammar meant when it was published.
CREATE TABLE pins (
    version_id INTEGER NOT NULL REFERENCES versions (id) ON DELETE CASCADE,
    kind       TEXT NOT NULL,
    source     TEXT NOT NULL,
    target_id  INTEGER NOT NULL REFERENCES versions (id),
    PRIMARY KEY (version_id, kind, source)
) STRICT;
CREATE INDEX pins_by_target ON pins (target_id);

CREATE TABLE links (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    item_id INTEGER NOT NULL REFERENCES items (id) ON DELETE CASCADE,
    hash    BLOB NOT NULL UNIQUE,
    user_id INTEGER NOT NULL REFERENCES users (id),
    label   TEXT NOT NULL DEFAULT '',
    corpus  INTEGER NOT NULL DEFAULT 0,
    created INTEGER NOT NULL
) STRICT;
CREATE INDEX links_by_item ON links (item_id);

-- The private grammars and lists that a link's grammar may use.
CREATE TABLE link_grants (
    link_id INTEGER NOT NULL REFERENCES links (id) ON DELETE CASCADE,
    item_id INTEGER NOT NULL REFERENCES items (id) ON DELETE CASCADE,
    PRIMARY KEY (link_id, item_id)
) STRICT;

-- The next three are derived from drafts when somebody looks, not on each keystroke.
CREATE TABLE digests (
    item_id  INTEGER PRIMARY KEY REFERENCES items (id) ON DELETE CASCADE,
    revision INTEGER NOT NULL, -- of the draft that was read
    digest   BLOB NOT NULL,
    summary  TEXT NOT NULL,
    lines    INTEGER NOT NULL
) STRICT;

CREATE TABLE draft_uses (
    item_id INTEGER NOT NULL REFERENCES items (id) ON DELETE CASCADE,
    kind    TEXT NOT NULL,
    name    TEXT NOT NULL,
    number  INTEGER NOT NULL, -- 0: the latest
    PRIMARY KEY (item_id, kind, name, number)
) STRICT;

-- docid is the item's id.
CREATE VIRTUAL TABLE search USING fts4 (words, tokenize=unicode61);

-- Facts about the library as a whole.
CREATE TABLE flags (name TEXT PRIMARY KEY) STRICT;

-- The last edit that was saved from each open page, so that a page which missed
-- the answer can learn whether to send it again.
CREATE TABLE pushes (
    item_id INTEGER NOT NULL REFERENCES items (id) ON DELETE CASCADE,
    client  TEXT NOT NULL,
    samples INTEGER NOT NULL, -- 1 for the samples, 0 for the source
    seq     INTEGER NOT NULL,
    saved   INTEGER NOT NULL,
    PRIMARY KEY (item_id, client, samples)
) STRICT, WITHOUT ROWID;

-- Large content, written a chunk a transaction so that it holds up no other save.
CREATE TABLE blobs (
    id      INTEGER PRIMARY KEY AUTOINCREMENT,
    item_id INTEGER NOT NULL REFERENCES items (id) ON DELETE CASCADE,
    name    TEXT NOT NULL,
    whole   INTEGER NOT NULL DEFAULT 0,
    created INTEGER NOT NULL
) STRICT;
CREATE INDEX blobs_by_item ON blobs (item_id);

CREATE TABLE chunks (
    blob_id INTEGER NOT NULL REFERENCES blobs (id) ON DELETE CASCADE,
    number  INTEGER NOT NULL,
    data    BLOB NOT NULL,
    PRIMARY KEY (blob_id, number)
) STRICT;

CREATE TABLE corpora (
    item_id     INTEGER PRIMARY KEY REFERENCES items (id) ON DELETE CASCADE,
    file_id     INTEGER NOT NULL REFERENCES blobs (id), -- as it was uploaded
    texts_id    INTEGER NOT NULL REFERENCES blobs (id), -- the chosen column
    text_column TEXT NOT NULL,
    sheet       TEXT NOT NULL,
    encoding    TEXT NOT NULL,
    header_row  INTEGER NOT NULL,
    row_count   INTEGER NOT NULL
) STRICT;

-- The source that a draft's results are compared with, in place of its last version.
CREATE TABLE baselines (
    item_id INTEGER PRIMARY KEY REFERENCES items (id) ON DELETE CASCADE,
    id      INTEGER NOT NULL, -- random; another with each pinning
    source  TEXT NOT NULL
) STRICT;
