package store

import (
	"context"
	"database/sql"
	"encoding/json"

	"github.com/espalier-ide/espalier/core"
)

const maxSettingsBytes = 64 << 10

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

func setSettings(ctx context.Context, tx *sql.Tx, grammar int64, settings json.RawMessage) error {
	if settings == nil {
		return nil
	}
	if len(settings) > maxSettingsBytes {
		return fail(ErrTooLarge, "a grammar's settings have at most %d KiB", maxSettingsBytes>>10)
	}
	var object map[string]json.RawMessage
	if err := json.Unmarshal(settings, &object); err != nil || object == nil {
		return fail(ErrInvalid, "settings must be a JSON object")
	}
	if now, ok := object["now"]; ok {
		if err := json.Unmarshal(now, new(core.Now)); err != nil {
			return fail(ErrInvalid, `the setting "now" must be a day or a moment in ISO 8601, such as "2026-03-04T09:00"`)
		}
	}
	_, err := tx.ExecContext(ctx, `UPDATE workspaces SET settings = ? WHERE item_id = ?`, string(settings), grammar)
	return err
}
