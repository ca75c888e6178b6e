package store

import (
	"context"
	"database/sql"
	"errors"
)

// Access says who has which role on a grammar or a list, beside its first owner.
type Access struct {
	TeamRole Role     `json:"team_role"` // None, Viewer or Editor
	Members  []Member `json:"members"`
}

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

// SetAccess replaces an item's roles. A list then no longer follows a grammar's.
func (s *Store) SetAccess(ctx context.Context, item int64, access Access) error {
	if access.TeamRole > Editor {
		return fail(ErrInvalid, "the whole team can be viewers or editors, but not owners")
	}
	return s.write(ctx, func(tx *sql.Tx) error {
		batch := []statement{
			{`UPDATE items SET team_role = ?, home_id = NULL,
				owner_id = coalesce((SELECT home.owner_id FROM items home WHERE home.id = items.home_id), owner_id) WHERE id = ?`,
				[]any{access.TeamRole, item}},
			{`DELETE FROM members WHERE item_id = ?`, []any{item}},
		}
		for _, member := range access.Members {
			user, err := findUser(ctx, tx, member.Name)
			if errors.Is(err, ErrNotFound) {
				return fail(ErrInvalid, "%v", err)
			} else if err != nil {
				return err
			}
			if member.Role > None {
				const insert = `REPLACE INTO members SELECT id, ?2, ?3 FROM items WHERE id = ?1 AND owner_id != ?2`
				batch = append(batch, statement{insert, []any{item, user.ID, member.Role}})
			}
		}
		return execAll(ctx, tx, batch...)
	})
}
