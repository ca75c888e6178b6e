package store

import (
	"bytes"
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
	staged, err := s.stageList(ctx, &v)
	if err != nil {
		return 0, err
	}
	defer s.unstage(ctx, staged)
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
		id, err := s.insertVersion(ctx, tx, who, item.ID, &v, sum)
		if err != nil {
			return err
		}
		return staged.attach(ctx, tx, id)
	})
	return v.Number, err
}

// stagedList is the content of a large list, stored ahead of its version. For a small one it is zero.
type stagedList struct{ blob, bytes int64 }

// stageList moves the content of a large list from v to a blob, so that the version's transaction is brief.
func (s *Store) stageList(ctx context.Context, v *Version) (staged stagedList, err error) {
	if v.Format == formatXML || len(v.Content) <= chunkBytes {
		return staged, nil
	}
	staged.blob, err = s.writeBlob(ctx, 0, "", copying(bytes.NewReader(v.Content)))
	staged.bytes, v.Content = int64(len(v.Content)), []byte{}
	return staged, err
}

func (l stagedList) attach(ctx context.Context, tx *sql.Tx, version int64) error {
	if l.blob == 0 {
		return nil
	}
	const insert = `INSERT INTO version_blobs SELECT ?, id, ? FROM blobs WHERE id = ? AND whole`
	found, err := affects(tx.ExecContext(ctx, insert, version, l.bytes, l.blob))
	if err == nil && !found {
		return errNoBlob
	}
	return err
}

// unstage deletes the content unless it was attached.
func (s *Store) unstage(ctx context.Context, l stagedList) {
	if l.blob != 0 {
		_ = s.dropBlobsWhere(context.WithoutCancel(ctx), `id = ?`, l.blob) // or else it goes as a stray
	}
}

// versionBytes is the size of the content of a version v.
const versionBytes = `coalesce((SELECT bytes FROM version_blobs WHERE version_id = v.id), length(v.content))`

// ListFile describes one version of a list.
type ListFile struct {
	Format string
	Bytes  int64
	Memory int64 // that reading it takes

	store         *Store
	version, blob int64
}

// ListFile finds a version of a list, and reads none of it.
func (s *Store) ListFile(ctx context.Context, list int64, number int) (ListFile, error) {
	const q = `SELECT id, format, ` + versionBytes + `, coalesce(blob_id, 0), iif(blob_id, ?, length(content))
		FROM versions v LEFT JOIN version_blobs ON version_id = id WHERE item_id = ? AND number = ?`
	f := ListFile{store: s}
	err := s.reader.QueryRowContext(ctx, q, chunkBytes, list, number).Scan(&f.version, &f.Format, &f.Bytes, &f.blob, &f.Memory)
	return f, orMissing(err, "there is no version %d", number)
}

// Open opens the list's content.
func (f ListFile) Open(ctx context.Context) (Blob, error) {
	if f.blob != 0 {
		return f.store.openBlob(ctx, 0, f.blob)
	}
	b := Blob{Size: f.Bytes}
	err := f.store.reader.QueryRowContext(ctx, `SELECT content FROM versions WHERE id = ?`, f.version).Scan(&b.unread)
	return b, orMissing(err, "the list was deleted")
}

// listContent returns the whole of a version of a list.
func (s *Store) listContent(ctx context.Context, list int64, number int) ([]byte, error) {
	f, err := s.ListFile(ctx, list, number)
	if err != nil {
		return nil, err
	}
	b, err := f.Open(ctx)
	if err != nil {
		return nil, err
	}
	content := bytes.NewBuffer(make([]byte, 0, b.Size))
	_, err = b.WriteTo(content)
	return content.Bytes(), err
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
	const q = visibleItems + `SELECT ` + itemColumns + `, v.format, ` + versionBytes + `
		FROM seen JOIN versions v ON v.item_id = seen.id AND v.number = seen.latest
		WHERE seen.kind = 'list' ORDER BY seen.name`
	columns := func(l *ListEntry) []any { return append(l.columns(), &l.Format, &l.Bytes) }
	return collect(ctx, s.reader, columns, q, who.with()...)
}
