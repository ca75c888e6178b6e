package store

import (
	"context"
	"database/sql"
	"slices"
)

// Audience is who can reach an item, beside its first owner and the team.
type Audience struct {
	Members []string
	Links   int // that work
}

// Audiences returns the audiences of the items that the actor may view, by id.
func (s *Store) Audiences(ctx context.Context, who Actor) (map[int64]Audience, error) {
	type grant struct {
		item   int64
		member string // "" for a link
	}
	const q = visibleItems + `SELECT seen.id, u.name FROM seen JOIN items i USING (id)
			JOIN members m ON m.item_id = coalesce(i.home_id, i.id) JOIN users u ON u.id = m.user_id
		UNION ALL SELECT seen.id, '' FROM seen JOIN ` + workingLinks + ` l ON l.item_id = seen.id
		ORDER BY 2`
	grants, err := collect(ctx, s.reader, func(g *grant) []any { return []any{&g.item, &g.member} }, q, who.with()...)
	audiences := map[int64]Audience{}
	for _, g := range grants {
		audience := audiences[g.item]
		if g.member == "" {
			audience.Links++
		} else {
			audience.Members = append(audience.Members, g.member)
		}
		audiences[g.item] = audience
	}
	return audiences, err
}

// Unshared is an import or a list that a grammar needs, and that some who can
// view the grammar cannot view. For them the grammar does not compile.
type Unshared struct {
	Kind   string   `json:"kind"`
	Name   string   `json:"name"`
	Owner  string   `json:"owner"`
	Role   Role     `json:"role"`   // the actor's
	Team   bool     `json:"team"`   // the team lacks it
	People []string `json:"people"` // the grammar's owner and members who lack it
}

// Unshared looks through all that a grammar's draft and latest version need,
// directly or not, as far as the actor may view it.
func (s *Store) Unshared(ctx context.Context, who Actor, grammar Item) ([]Unshared, error) {
	needs, err := s.needs(ctx, who, grammar)
	if err != nil {
		return nil, err
	}
	readers, err := s.readers(ctx, grammar)
	if err != nil {
		return nil, err
	}
	unshared := []Unshared{}
	for _, n := range needs {
		have, err := s.readers(ctx, n.Item)
		if err != nil {
			return nil, err
		}
		lacking := slices.DeleteFunc(slices.Clone(readers), func(name string) bool { return slices.Contains(have, name) })
		if team := grammar.TeamRole > None; n.TeamRole == None && (team || len(lacking) > 0) {
			unshared = append(unshared, Unshared{Kind: n.kind, Name: n.Name, Owner: n.Owner, Role: n.Role, Team: team, People: lacking})
		}
	}
	return unshared, nil
}

type need struct {
	Item
	kind string
}

// needs stops at what the actor cannot view, since going on would tell what that imports.
func (s *Store) needs(ctx context.Context, who Actor, grammar Item) ([]need, error) {
	if err := s.digestDraftsIfRoom(ctx); err != nil {
		return nil, err
	}
	q := visibleItems + `, drafted (id) AS (SELECT :id UNION SELECT seen.id FROM draft_uses d JOIN drafted ON drafted.id = d.item_id
				JOIN seen ON seen.id = ` + byAnyName("d.kind", "d.name") + ` WHERE d.number < 0),
			used (id) AS (` + versionsOfDrafts("drafted") + `
			UNION SELECT id FROM versions WHERE item_id = :id AND number = :latest
			UNION SELECT target_id FROM pins JOIN used ON used.id = pins.version_id
				JOIN versions v ON v.id = used.id JOIN seen ON seen.id = v.item_id)
		SELECT ` + itemColumns + `, seen.kind FROM seen
		WHERE seen.id IN (SELECT item_id FROM versions JOIN used USING (id) UNION SELECT id FROM drafted) AND seen.id != :id ORDER BY seen.kind, seen.name`
	columns := func(n *need) []any { return append(n.columns(), &n.kind) }
	return collect(ctx, s.reader, columns, q, who.with(sql.Named("id", grammar.ID), sql.Named("latest", grammar.Latest))...)
}

// readers returns the names of an item's first owner and members.
func (s *Store) readers(ctx context.Context, item Item) ([]string, error) {
	members, err := s.Members(ctx, item.ID)
	names := []string{item.Owner}
	for _, m := range members {
		names = append(names, m.Name)
	}
	return names, err
}
