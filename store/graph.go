package store

import (
	"context"
	"database/sql"
	"encoding/json"
)

// Import says that a grammar's draft or latest version uses a grammar or a list.
type Import struct {
	From    string `json:"from"`
	Kind    string `json:"kind"`    // of To: "grammar", "list" or "standard"
	To      string `json:"to"`      // its present name
	Version int    `json:"version"` // the oldest that is used; 0 for a standard grammar
	Latest  int    `json:"latest"`
	Draft   bool   `json:"draft"` // From's draft imports the draft of To
}

// usesTable continues a WITH by the table "uses". Its number is 0 where a draft
// follows the latest version, and -1 where it imports a draft. A draft counts only if its owner or last editor
// may view the target, so that nobody holds on to a name that they merely guessed.
var usesTable = `, uses AS (
	SELECT d.item_id AS user, target.id AS target, d.number, 1 AS current
	FROM draft_uses d JOIN items importer ON importer.id = d.item_id JOIN drafts USING (item_id)
	JOIN items target ON target.id = ` + bySource("d.kind", "d.name", "d.number") + `
	JOIN items home ON home.id = coalesce(target.home_id, target.id)
	WHERE :all OR home.team_role > 0 OR home.owner_id IN (importer.owner_id, drafts.editor_id) OR
		EXISTS (SELECT 1 FROM members WHERE item_id = home.id AND user_id IN (importer.owner_id, drafts.editor_id))
	UNION ALL
	SELECT v.item_id, target.item_id, target.number, v.number = (SELECT max(number) FROM versions WHERE item_id = v.item_id)
	FROM pins JOIN versions v ON v.id = pins.version_id JOIN versions target ON target.id = pins.target_id
) `

// Imports returns the graph of imports between the items that the actor may view.
func (s *Store) Imports(ctx context.Context, who Actor) ([]Import, error) {
	if err := s.digestDraftsIfRoom(ctx); err != nil {
		return nil, err
	}
	q := visibleItems + usesTable + `
		SELECT a.name, b.kind, b.name, min(iif(uses.number <= 0, b.latest, uses.number)), b.latest, min(uses.number) < 0
		FROM uses JOIN seen a ON a.id = uses.user JOIN seen b ON b.id = uses.target
		WHERE uses.current AND a.id != b.id GROUP BY a.id, b.id
		UNION ALL
		SELECT seen.name, 'standard', d.name, 0, 0, 0 FROM draft_uses d JOIN seen ON seen.id = d.item_id WHERE d.name GLOB 'std/*'
		ORDER BY 1, 3`
	columns := func(i *Import) []any { return []any{&i.From, &i.Kind, &i.To, &i.Version, &i.Latest, &i.Draft} }
	return collect(ctx, s.reader, columns, q, who.with()...)
}

// Dependents returns the grammars that use one of some items, directly or through others:
// those that the actor may view, and the number of the rest.
func (s *Store) Dependents(ctx context.Context, who Actor, items ...int64) (visible []Item, hidden int, err error) {
	if err := s.digestDraftsIfRoom(ctx); err != nil {
		return nil, 0, err
	}
	// Any version may be imported, so the walk follows all; it reports a
	// grammar only if its draft or latest version is on the way. It ends at what
	// the actor cannot see, since going on would tell what that imports.
	walk := visibleItems + usesTable + `, reached (id, current) AS (
			SELECT value, 0 FROM json_each(:ids) UNION SELECT uses.user, uses.current FROM uses JOIN reached ON reached.id = uses.target
			WHERE reached.id IN (SELECT id FROM seen)
		), found AS (SELECT id FROM reached WHERE current AND id NOT IN (SELECT value FROM json_each(:ids))) `
	ids, _ := json.Marshal(items) // numbers always marshal
	return visibleOf(ctx, s.reader, walk, who.with(sql.Named("ids", string(ids))))
}

// visibleOf splits the ids in the table "found" by whether they are in "seen".
func visibleOf(ctx context.Context, q querier, with string, args []any) (visible []Item, hidden int, err error) {
	visible, err = collect(ctx, q, (*Item).columns, with+`SELECT `+itemColumns+` FROM seen JOIN found USING (id) ORDER BY seen.name`, args...)
	if err != nil {
		return nil, 0, err
	}
	err = q.QueryRowContext(ctx, with+`SELECT count(*) FROM found WHERE id NOT IN (SELECT id FROM seen)`, args...).Scan(&hidden)
	return visible, hidden, err
}
