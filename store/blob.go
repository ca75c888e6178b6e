package store

// Large content is a blob, which is written, read and deleted a chunk at a time.
// Invariant: a blob never changes, its id is never used again, and it ceases to be whole before it loses a chunk.

import (
	"context"
	"database/sql"
	"errors"
	"io"
	"time"
)

const (
	chunkBytes = 1 << 20

	// A blob that nothing needs is deleted once it has not been written to for so long.
	strayBlobsKept   = time.Hour       // an upload waits for its column to be chosen
	partialBlobsKept = 5 * time.Minute // its writer was killed
)

// writeBulk is write for one of many transactions, which lets all others go first.
func (s *Store) writeBulk(ctx context.Context, change func(*sql.Tx) error) error {
	return s.bulk.pass(ctx, func() error { return s.write(ctx, change) })
}

// writeBlob stores what fill writes. grammar may be 0. If it fails, it leaves nothing behind.
func (s *Store) writeBlob(ctx context.Context, grammar int64, name string, fill func(io.Writer) error) (int64, error) {
	w := &blobWriter{ctx: ctx, store: s}
	err := s.write(ctx, func(tx *sql.Tx) error {
		const insert = `INSERT INTO blobs (item_id, name, created) VALUES (nullif(?, 0), ?, ?) RETURNING id`
		return tx.QueryRowContext(ctx, insert, grammar, name, s.now().Unix()).Scan(&w.id)
	})
	if err != nil {
		return 0, err
	}
	if err = fill(w); err == nil {
		err = w.flush(true)
	}
	if err != nil {
		_ = s.dropBlobs(context.WithoutCancel(ctx), w.id) // or else it goes as a stray
		return 0, err
	}
	return w.id, nil
}

// copying returns a fill that copies content.
func copying(content io.Reader) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.Copy(w, content)
		return err
	}
}

type blobWriter struct {
	ctx    context.Context
	store  *Store
	id     int64
	chunks int
	chunk  []byte
}

func (w *blobWriter) Write(data []byte) (written int, err error) {
	for err == nil && written < len(data) {
		n := min(len(data)-written, chunkBytes-len(w.chunk))
		w.chunk, written = append(w.chunk, data[written:written+n]...), written+n
		if len(w.chunk) == chunkBytes {
			err = w.flush(false)
		}
	}
	return written, err
}

func (w *blobWriter) flush(last bool) error {
	err := w.store.writeBulk(w.ctx, func(tx *sql.Tx) error {
		// A blob that is being deleted has lost its first chunk.
		const touch = `UPDATE blobs SET whole = ?1, created = ?2 WHERE id = ?3 AND (?4 = 0 OR EXISTS (SELECT 1 FROM chunks WHERE blob_id = id AND number = 0))`
		found, err := affects(tx.ExecContext(w.ctx, touch, last, w.store.now().Unix(), w.id, w.chunks))
		switch {
		case err == nil && !found:
			err = errNoBlob
		case err == nil && len(w.chunk) > 0:
			_, err = tx.ExecContext(w.ctx, `INSERT INTO chunks (blob_id, number, data) VALUES (?, ?, ?)`, w.id, w.chunks, w.chunk)
		}
		return err
	})
	w.chunks, w.chunk = w.chunks+1, w.chunk[:0]
	return err
}

var errNoBlob = fail(ErrNotFound, "that file is no longer stored; upload it again")

// Blob reads stored content. Each chunk has a query of its own, so no connection is held
// between two reads. Content that is deleted meanwhile gives ErrNotFound, and never passes for shorter.
type Blob struct {
	Name string
	Size int64

	ctx    context.Context
	store  *Store
	id     int64 // 0 if unread is all that there is
	next   int   // the number of a chunk
	unread []byte
}

// openBlob opens a blob of the grammar, or with 0 one of a list.
func (s *Store) openBlob(ctx context.Context, grammar, id int64) (Blob, error) {
	const read = `SELECT name, (SELECT coalesce(sum(length(data)), 0) FROM chunks WHERE blob_id = id)
		FROM blobs WHERE id = ? AND item_id IS nullif(?, 0) AND whole`
	b := Blob{ctx: ctx, store: s, id: id}
	err := s.reader.QueryRowContext(ctx, read, id, grammar).Scan(&b.Name, &b.Size)
	if errors.Is(err, sql.ErrNoRows) {
		err = errNoBlob
	}
	return b, err
}

// fill makes sure that something is unread, or else returns io.EOF.
func (b *Blob) fill() error {
	if len(b.unread) == 0 && b.id != 0 {
		const read = `SELECT data FROM blobs LEFT JOIN chunks ON blob_id = id AND number = ? WHERE id = ? AND whole`
		if err := b.store.reader.QueryRowContext(b.ctx, read, b.next, b.id).Scan(&b.unread); errors.Is(err, sql.ErrNoRows) {
			return errNoBlob
		} else if err != nil {
			return err
		}
		b.next++
	}
	if len(b.unread) == 0 {
		return io.EOF
	}
	return nil
}

func (b *Blob) Read(into []byte) (int, error) {
	if err := b.fill(); err != nil {
		return 0, err
	}
	n := copy(into, b.unread)
	b.unread = b.unread[n:]
	return n, nil
}

// WriteTo writes a chunk at a time.
func (b *Blob) WriteTo(w io.Writer) (written int64, err error) {
	for err = b.fill(); err == nil; err = b.fill() {
		n, err := w.Write(b.unread)
		if b.unread, written = nil, written+int64(n); err != nil {
			return written, err
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return written, err
}

// unusedBlob holds for the blobs that no corpus and no list needs.
const unusedBlob = `id NOT IN (SELECT file_id FROM corpora UNION ALL SELECT texts_id FROM corpora)
	AND NOT EXISTS (SELECT 1 FROM version_blobs WHERE blob_id = id)`

// dropBlobs deletes those of some blobs that nothing needs, and gives their room back to the disk.
func (s *Store) dropBlobs(ctx context.Context, ids ...int64) error {
	for _, id := range ids {
		if err := s.dropBlob(ctx, id); err != nil {
			return err
		}
	}
	return s.shrink(ctx)
}

func (s *Store) dropBlob(ctx context.Context, id int64) error {
	unused, err := s.execCounting(ctx, `UPDATE blobs SET whole = 0 WHERE id = ? AND `+unusedBlob, id)
	for more := unused > 0; more && err == nil; {
		err = s.writeBulk(ctx, func(tx *sql.Tx) (err error) {
			const some = `DELETE FROM chunks WHERE rowid IN (SELECT rowid FROM chunks WHERE blob_id = ? ORDER BY number LIMIT 4)`
			if more, err = affects(tx.ExecContext(ctx, some, id)); err == nil && !more {
				_, err = tx.ExecContext(ctx, `DELETE FROM blobs WHERE id = ?`, id)
			}
			return err
		})
	}
	return err
}

// dropBlobsWhere deletes the blobs that nothing needs and that a clause picks.
func (s *Store) dropBlobsWhere(ctx context.Context, clause string, args ...any) error {
	ids, err := collect(ctx, s.reader, only[int64], `SELECT id FROM blobs WHERE `+unusedBlob+` AND `+clause, args...)
	if err != nil || len(ids) == 0 {
		return err
	}
	return s.dropBlobs(ctx, ids...)
}
