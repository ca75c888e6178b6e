package store

import (
	"context"
	"database/sql"
	"errors"
	"maps"
	"slices"
)

// Member is an account with a role of its own. The higher of it and the team's counts.
type Member struct {
	Name string `json:"name"`
	Role Role   `json:"role"`
}

// Members lists those who were given a role on an item.
func (s *Store) Members(ctx context.Context, item int64) ([]Member, error) {
	const q = `SELECT u.name, m.role FROM items i JOIN members m ON m.item_id = coalesce(i.home_id, i.id)
		JOIN users u ON u.id = m.user_id WHERE i.id = ? ORDER BY u.name`
	return collect(ctx, s.reader, func(m *Member) []any { return []any{&m.Name, &m.Role} }, q, item)
}

// AccessChange changes some roles, and leaves the others as they are.
type AccessChange struct {
	TeamRole *Role    `json:"team_role"`
	Members  []Member `json:"members"` // the role None removes a member

	OnlyMembers bool `json:"-"` // also remove the members that are not named
}

// ChangeAccess changes an item's roles in one transaction. A list that followed
// a grammar's roles starts from a copy of them, and no longer follows.
func (s *Store) ChangeAccess(ctx context.Context, item int64, change AccessChange) error {
	if change.TeamRole != nil && *change.TeamRole > Editor {
		return fail(ErrInvalid, "the whole team can be viewers or editors, but not owners")
	}
	roles := map[string]Role{} // each name once, so that the transaction has no more to do than there are accounts
	for _, member := range change.Members {
		roles[FoldUserName(member.Name)] = member.Role
	}
	names := slices.Sorted(maps.Keys(roles))
	return s.write(ctx, func(tx *sql.Tx) error {
		batch := []statement{
			{`DELETE FROM members WHERE item_id = (SELECT id FROM items WHERE id = ? AND home_id IS NOT NULL)`, []any{item}},
			{`INSERT INTO members SELECT i.id, m.user_id, m.role FROM items i JOIN members m ON m.item_id = i.home_id WHERE i.id = ?`, []any{item}},
			{`UPDATE items SET team_role = coalesce(?, home.team_role), owner_id = home.owner_id, home_id = NULL
				FROM items home WHERE items.id = ? AND home.id = coalesce(items.home_id, items.id)`, []any{change.TeamRole, item}},
		}
		if change.OnlyMembers {
			batch = append(batch, statement{`DELETE FROM members WHERE item_id = ?`, []any{item}})
		}
		for _, name := range names {
			user, err := findUser(ctx, tx, name)
			if errors.Is(err, ErrNotFound) {
				return fail(ErrInvalid, "%v", err)
			} else if err != nil {
				return err
			}
			batch = append(batch,
				statement{`DELETE FROM members WHERE item_id = ? AND user_id = ?`, []any{item, user.ID}},
				statement{`INSERT INTO members SELECT id, ?2, ?3 FROM items WHERE id = ?1 AND owner_id != ?2 AND ?3 > 0`, []any{item, user.ID, roles[name]}})
		}
		return execAll(ctx, tx, batch...)
	})
}
