-- The version numbers that a name has used up, so that name@N keeps its meaning
-- when the name passes to another item. A row covers the numbers above the
-- name's previous row, up to last. item_id is NULL once those versions are deleted.
CREATE TABLE spent_names (
    kind    TEXT NOT NULL,
    name    TEXT NOT NULL,
    last    INTEGER NOT NULL,
    item_id INTEGER REFERENCES items (id) ON DELETE SET NULL,
    PRIMARY KEY (kind, name, last)
) STRICT;
CREATE INDEX spent_names_by_item ON spent_names (item_id);

-- Schema 1 forgot a name that was given away or deleted, but pins and the origins
-- of copies show some. Numbers that the name's present holder has used stay its own.
CREATE TEMP VIEW holders AS
SELECT kind, name, item_id, coalesce((SELECT max(number) FROM versions v WHERE v.item_id = named.item_id), 0) AS last
FROM (SELECT kind, name, id AS item_id FROM items UNION ALL SELECT kind, name, item_id FROM former_names) named;

INSERT OR IGNORE INTO spent_names (kind, name, last, item_id)
SELECT * FROM (
    SELECT DISTINCT p.kind, substr(p.source, 1, instr(p.source || '@', '@') - 1) AS name,
        (SELECT max(number) FROM versions WHERE item_id = target.item_id) AS last, target.item_id
    FROM pins p JOIN versions target ON target.id = p.target_id
) used
WHERE NOT EXISTS (SELECT 1 FROM holders h WHERE h.kind = used.kind AND h.name = used.name AND h.last >= used.last);

INSERT INTO spent_names (kind, name, last)
SELECT 'grammar', name, max(last) FROM (
    SELECT substr(origin, 1, instr(origin, '@') - 1) AS name, CAST(substr(origin, instr(origin, '@') + 1) AS INTEGER) AS last
    FROM items WHERE origin GLOB '*@[0-9]*'
) copied
WHERE NOT EXISTS (SELECT 1 FROM holders h WHERE h.kind = 'grammar' AND h.name = copied.name AND h.last >= copied.last)
    AND NOT EXISTS (SELECT 1 FROM spent_names s WHERE s.kind = 'grammar' AND s.name = copied.name AND s.last >= copied.last)
GROUP BY name;

INSERT INTO spent_names (kind, name, last, item_id)
SELECT kind, name, last, item_id FROM holders WHERE last > 0 AND (kind, name) IN (SELECT kind, name FROM spent_names);

DROP VIEW holders;

-- What each SOURCE in a baseline meant when it was pinned.
CREATE TABLE baseline_pins (
    item_id   INTEGER NOT NULL REFERENCES baselines (item_id) ON DELETE CASCADE,
    kind      TEXT NOT NULL,
    source    TEXT NOT NULL,
    target_id INTEGER NOT NULL REFERENCES versions (id),
    PRIMARY KEY (item_id, kind, source)
) STRICT;
CREATE INDEX baseline_pins_by_target ON baseline_pins (target_id);

-- The recent pushes and pulls of files. A place is a digest of a host's name and a path.
CREATE TABLE checkouts (
    id      INTEGER PRIMARY KEY AUTOINCREMENT, -- the newest has the highest
    item_id INTEGER NOT NULL REFERENCES items (id) ON DELETE CASCADE,
    user_id INTEGER NOT NULL REFERENCES users (id),
    place   TEXT NOT NULL,
    base    TEXT NOT NULL, -- the digest of the file's text as the library holds it
    file    TEXT NOT NULL, -- the digest of the file's bytes
    pushed  INTEGER NOT NULL,
    UNIQUE (user_id, place, item_id, base)
) STRICT;
CREATE INDEX checkouts_by_item ON checkouts (item_id, user_id);

-- The file that an item came from, for each pushed grammar that named it by a path.
CREATE TABLE checkout_users (
    item_id    INTEGER NOT NULL REFERENCES items (id) ON DELETE CASCADE,
    grammar_id INTEGER NOT NULL REFERENCES items (id) ON DELETE CASCADE,
    place      TEXT NOT NULL,
    PRIMARY KEY (item_id, grammar_id)
) STRICT;
CREATE INDEX checkout_users_by_grammar ON checkout_users (grammar_id);
