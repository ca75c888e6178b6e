package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"slices"
)

// RenamedField is a field that gets another name in all of a grammar's labels, except those that use the new name already.
type RenamedField struct {
	Grammar  int64
	Old, New string
}

// FinishRenames makes the labels follow the fields that a Rewrite has renamed, a batch at a time.
// What a failure or a kill leaves undone is finished by Tidy, or when the library is next opened.
func (s *Store) FinishRenames(ctx context.Context) error {
	for {
		if left, err := collect(ctx, s.reader, only[int64], `SELECT id FROM label_renames LIMIT 1`); err != nil || len(left) == 0 {
			return err
		}
		if err := s.writeBulk(ctx, func(tx *sql.Tx) error { return renameBatch(ctx, tx) }); err != nil {
			return err
		}
	}
}

// renameBatch goes on with the oldest rename, since a later one may start from its name.
func renameBatch(ctx context.Context, tx *sql.Tx) error {
	var id, after int64
	var f RenamedField
	const oldest = `SELECT id, item_id, old_name, new_name, up_to FROM label_renames ORDER BY id LIMIT 1`
	err := tx.QueryRowContext(ctx, oldest).Scan(&id, &f.Grammar, &f.Old, &f.New, &after)
	for rows, bytes := 0, 0; err == nil && rows < labelBatchRows && bytes < labelBatchBytes; rows++ {
		var stored string
		const next = `SELECT id, label FROM labels WHERE item_id = ?1 AND id > max(?2, ` + lastDeleted + `) ORDER BY id LIMIT 1`
		if err = tx.QueryRowContext(ctx, next, f.Grammar, after).Scan(&after, &stored); err == nil {
			err = renameFieldIn(ctx, tx, after, stored, f.Old, f.New)
		}
		bytes += len(stored)
	}
	if errors.Is(err, sql.ErrNoRows) { // also if another program has finished it
		return execAll(ctx, tx, statement{`DELETE FROM label_renames WHERE id = ?`, []any{id}})
	} else if err != nil {
		return err
	}
	return execAll(ctx, tx, statement{`UPDATE label_renames SET up_to = ? WHERE id = ?`, []any{after, id}})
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
