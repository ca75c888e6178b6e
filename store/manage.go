package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"strings"
)

// Rename gives a grammar a new name. The former one goes on resolving, until one
// of its owners gives it to another grammar; pins hold even then.
func (s *Store) Rename(ctx context.Context, who Actor, grammar int64, name string) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		if err := claimName(ctx, tx, who, kindGrammar, name); err != nil {
			return err
		}
		return errors.Join(execAll(ctx, tx,
			statement{`INSERT INTO former_names (kind, name, item_id) SELECT kind, name, id FROM items WHERE id = ?`, []any{grammar}},
			statement{`UPDATE items SET name = ? WHERE id = ?`, []any{name, grammar}},
		), forgetDigest(ctx, tx, grammar))
	})
}

// Renamed returns the grammar that used to have this name.
func (s *Store) Renamed(ctx context.Context, who Actor, former string) (Item, error) {
	var item Item
	const q = visibleItems + `SELECT ` + itemColumns + ` FROM seen JOIN former_names f ON f.item_id = seen.id
		WHERE f.kind = 'grammar' AND f.name = :name`
	err := s.reader.QueryRowContext(ctx, q, who.with(sql.Named("name", former))...).Scan(item.columns()...)
	if errors.Is(err, sql.ErrNoRows) {
		err = absent(kindGrammar, former)
	}
	return item, err
}

// FreeName returns name, or name with a number, such that no grammar or list has or had it.
func (s *Store) FreeName(ctx context.Context, name string) (string, error) {
	name = name[:min(len(name), maxName-6)]
	const q = `SELECT EXISTS (SELECT 1 FROM items WHERE name = ?1 UNION SELECT 1 FROM former_names WHERE name = ?1)`
	for n, free := 2, name; ; n, free = n+1, fmt.Sprintf("%s-%d", name, n) {
		var taken bool
		if err := s.reader.QueryRowContext(ctx, q, free).Scan(&taken); err != nil || !taken {
			return free, err
		}
	}
}

// Archive puts a grammar away, or brings it back. An archived grammar can be
// read and imported, but not changed.
func (s *Store) Archive(ctx context.Context, grammar int64, archived bool) error {
	return s.exec(ctx, `UPDATE items SET archived = ? WHERE id = ?`, archived, grammar)
}

func checkNotArchived(ctx context.Context, tx *sql.Tx, grammar int64) error {
	var archived bool
	if err := tx.QueryRowContext(ctx, `SELECT archived FROM items WHERE id = ?`, grammar).Scan(&archived); err != nil {
		return orMissing(err, "the grammar was deleted")
	}
	if archived {
		return fail(ErrConflict, "the grammar is archived; an owner can bring it back")
	}
	return nil
}

// Delete removes a grammar or a list with all its versions, unless another
// grammar's draft, or any version of one, uses it. A grammar's lists stay.
func (s *Store) Delete(ctx context.Context, who Actor, item int64) error {
	if err := s.digestDraftsIfRoom(ctx); err != nil {
		return err
	}
	return s.write(ctx, func(tx *sql.Tx) error {
		with := visibleItems + usesTable + `, found AS (SELECT DISTINCT user AS id FROM uses WHERE target = :id AND user != :id) `
		users, hidden, err := visibleOf(ctx, tx, with, who.with(sql.Named("id", item)))
		if err != nil {
			return err
		}
		if len(users)+hidden > 0 {
			return inUse(users, hidden)
		}
		return execAll(ctx, tx,
			statement{`REPLACE INTO members SELECT list.id, user_id, role FROM members JOIN items list ON list.home_id = members.item_id
				WHERE members.item_id = ?`, []any{item}},
			statement{`UPDATE items SET (owner_id, team_role) = (SELECT owner_id, team_role FROM items WHERE id = ?1) WHERE home_id = ?1`, []any{item}},
			statement{`DELETE FROM search WHERE docid = ?`, []any{item}},
			statement{`DELETE FROM items WHERE id = ?`, []any{item}},
		)
	})
}

func inUse(users []Item, hidden int) error {
	var names []string
	for _, user := range users {
		names = append(names, user.Name)
	}
	if hidden > 0 {
		names = append(names, fmt.Sprintf("%d that you cannot see", hidden))
	}
	return fail(ErrConflict, "it cannot be deleted while other grammars use it, in their drafts or versions: %s", strings.Join(names, ", "))
}

// Seed adds a grammar that the team may view to a library that has never had one.
func (s *Store) Seed(ctx context.Context, name string, d Draft) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		const mark = `INSERT OR IGNORE INTO flags SELECT 'seeded' WHERE NOT EXISTS (SELECT 1 FROM sqlite_sequence WHERE name = 'items')`
		if first, err := affects(tx.ExecContext(ctx, mark)); err != nil || !first {
			return err
		}
		item, err := s.insertGrammar(ctx, tx, Local(), name, "", d)
		if err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, `UPDATE items SET team_role = ? WHERE id = ?`, Viewer, item.ID)
		return err
	})
}
