package store

import (
	"context"
	"database/sql"

	"github.com/espalier-ide/espalier/core"
)

// Now returns the reference time of a grammar's samples, and of the rows of its corpus
// that have none of their own. It is the key "now" of the grammar's settings.
func (s *Store) Now(ctx context.Context, grammar int64) (core.Now, error) {
	var written string
	err := s.reader.QueryRowContext(ctx, `SELECT coalesce(settings ->> 'now', '') FROM workspaces WHERE item_id = ?`, grammar).Scan(&written)
	now, _ := core.ParseNow(written) // an earlier release let the key hold anything
	return now, orMissing(err, "the grammar was deleted")
}

// SetNow sets what Now returns, and keeps the other settings.
func (s *Store) SetNow(ctx context.Context, grammar int64, now core.Now) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		if err := checkNotArchived(ctx, tx, grammar); err != nil {
			return err
		}
		const set = `UPDATE workspaces SET settings = json_patch(settings, json_object('now', nullif(?, ''))) WHERE item_id = ?`
		_, err := tx.ExecContext(ctx, set, now.String(), grammar)
		return err
	})
}
