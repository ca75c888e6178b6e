package store

import (
	"context"
	"database/sql"
	"errors"
)

// Upload is a list or an entity table.
type Upload struct {
	Name    string
	Format  string // "txt", "csv" or "tsv"
	Content []byte

	// Grammar, unless 0, is the grammar whose roles a new list follows.
	Grammar int64

	// IfLatest, unless nil, is the version that must be the list's latest; 0 if there must be no such list.
	IfLatest *int
}

// PutList stores a list as its name's next version, and returns that number.
// If the latest version is just the same, it returns that one's.
func (s *Store) PutList(ctx context.Context, who Actor, list Upload) (number int, err error) {
	if len(list.Content) == 0 {
		return 0, fail(ErrInvalid, "the list is empty")
	}
	v := Version{Format: list.Format, Content: list.Content}
	sum := digest(list.Content)
	err = s.write(ctx, func(tx *sql.Tx) error {
		item, err := findItem(ctx, tx, who, kindList, list.Name, Editor)
		if errors.Is(err, ErrNotFound) {
			item.ID, err = s.insertList(ctx, tx, who, list)
		}
		if err != nil {
			return err
		}
		if list.IfLatest != nil && *list.IfLatest != item.Latest {
			return fail(ErrStale, "the list has changed since you read it; read it again")
		}
		const same = `SELECT number FROM versions WHERE item_id = ? AND number = ? AND digest = ? AND format = ?`
		if err := tx.QueryRowContext(ctx, same, item.ID, item.Latest, sum, list.Format).Scan(&v.Number); !errors.Is(err, sql.ErrNoRows) {
			return err
		}
		_, err = s.insertVersion(ctx, tx, who, item.ID, &v, sum)
		return err
	})
	return v.Number, err
}

func (s *Store) insertList(ctx context.Context, tx *sql.Tx, who Actor, list Upload) (int64, error) {
	id, err := s.insertItem(ctx, tx, who, kindList, list.Name, "")
	if err == nil {
		_, err = tx.ExecContext(ctx, `UPDATE items SET home_id = nullif(?, 0) WHERE id = ?`, list.Grammar, id)
	}
	return id, err
}

// ListEntry is a list as the library shows it.
type ListEntry struct {
	Item
	Format string `json:"format"`
	Bytes  int64  `json:"bytes"`
}

// Lists returns the lists and entity tables that the actor may view, by name.
func (s *Store) Lists(ctx context.Context, who Actor) ([]ListEntry, error) {
	const q = visibleItems + `SELECT ` + itemColumns + `, v.format, length(v.content)
		FROM seen JOIN versions v ON v.item_id = seen.id AND v.number = seen.latest
		WHERE seen.kind = 'list' ORDER BY seen.name`
	columns := func(l *ListEntry) []any { return append(l.columns(), &l.Format, &l.Bytes) }
	return collect(ctx, s.reader, columns, q, who.with()...)
}
