package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"slices"
)

// RenameLabelField gives a field another name in all of a grammar's labels, except those that use the
// new name already. It saves a batch at a time; if it fails, earlier batches stay.
func (s *Store) RenameLabelField(ctx context.Context, grammar int64, old, name string) error {
	mark, err := s.LabelMark(ctx, grammar)
	for after := int64(0); err == nil && after < mark.last; {
		err = s.writeBulk(ctx, func(tx *sql.Tx) error {
			for rows, bytes := 0, 0; rows < labelBatchRows && bytes < labelBatchBytes && after < mark.last; rows++ {
				var stored string
				const next = `SELECT id, label FROM labels WHERE item_id = ?1 AND id > max(?2, ` + lastDeleted + `) ORDER BY id LIMIT 1`
				err := tx.QueryRowContext(ctx, next, grammar, after).Scan(&after, &stored)
				if errors.Is(err, sql.ErrNoRows) {
					after = mark.last
				} else if err != nil {
					return err
				}
				if err := renameFieldIn(ctx, tx, after, stored, old, name); err != nil {
					return err
				}
				bytes += len(stored)
			}
			return nil
		})
	}
	return err
}

// renameFieldIn replaces a row of labels by a new one, so that the grammar's LabelMark changes.
func renameFieldIn(ctx context.Context, tx *sql.Tx, id int64, stored, old, name string) error {
	if stored == "" {
		return nil
	}
	var label datedLabel
	if err := json.Unmarshal([]byte(stored), &label); err != nil {
		return err
	}
	if fields := slices.Collect(label.Fields); !slices.Contains(fields, old) || slices.Contains(fields, name) {
		return nil
	}
	for i := range label.Spans {
		if label.Spans[i].Field == old {
			label.Spans[i].Field = name
		}
	}
	for _, fields := range []map[string][]string{label.Values, label.Rejected} {
		if values, has := fields[old]; has {
			fields[name] = values
			delete(fields, old)
		}
	}
	renamed, err := json.Marshal(label)
	if err == nil {
		const replace = `REPLACE INTO labels (item_id, digest, edited, label, text) SELECT item_id, digest, edited, ?, text FROM labels WHERE id = ?`
		_, err = tx.ExecContext(ctx, replace, string(renamed), id)
	}
	return err
}
