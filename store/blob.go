package store

import (
	"context"
	"database/sql"
	"errors"
	"io"
	"time"
)

const (
	chunkBytes = 1 << 20

	// strayBlobsKept is how long an upload waits for its column to be chosen.
	strayBlobsKept = 24 * time.Hour
)

// writeBlob stores all of content. If it fails, it leaves nothing behind.
func (s *Store) writeBlob(ctx context.Context, grammar int64, name string, content io.Reader) (id int64, err error) {
	err = s.write(ctx, func(tx *sql.Tx) error {
		const insert = `INSERT INTO blobs (item_id, name, created) VALUES (?, ?, ?) RETURNING id`
		return tx.QueryRowContext(ctx, insert, grammar, name, s.now().Unix()).Scan(&id)
	})
	if err != nil {
		return 0, err
	}
	if err := s.writeChunks(ctx, id, content); err != nil {
		_ = s.dropBlob(context.WithoutCancel(ctx), id) // or else it goes as a stray
		return 0, err
	}
	return id, nil
}

func (s *Store) writeChunks(ctx context.Context, blob int64, content io.Reader) error {
	for number := 0; ; number++ {
		// Not io.ReadFull, whose error for a short chunk is also that of a broken upload.
		chunk, err := io.ReadAll(io.LimitReader(content, chunkBytes))
		if err != nil {
			return err
		}
		if len(chunk) == 0 {
			return s.exec(ctx, `UPDATE blobs SET whole = 1 WHERE id = ?`, blob)
		}
		if err := s.exec(ctx, `INSERT INTO chunks (blob_id, number, data) VALUES (?, ?, ?)`, blob, number, chunk); err != nil {
			return err
		}
	}
}

// readBlob copies a blob of the grammar to w. Each chunk has a query of its own,
// so no connection is held while w works. A blob never changes, its id is never
// used again, and it ceases to be whole before it loses a chunk. So one that is
// deleted meanwhile gives ErrNotFound, and never passes for a shorter one.
func (s *Store) readBlob(ctx context.Context, grammar, id int64, w io.Writer) (name string, err error) {
	const read = `SELECT name, data FROM blobs LEFT JOIN chunks ON blob_id = id AND number = ?
		WHERE id = ? AND item_id = ? AND whole`
	for number := 0; ; number++ {
		var data []byte
		if err := s.reader.QueryRowContext(ctx, read, number, id, grammar).Scan(&name, &data); err != nil {
			return "", orMissing(err, "that file is no longer stored; upload it again")
		}
		if len(data) == 0 {
			return name, nil
		}
		if _, err := w.Write(data); err != nil {
			return "", err
		}
	}
}

// unusedBlob holds for the blobs that no corpus needs.
const unusedBlob = `id NOT IN (SELECT file_id FROM corpora UNION ALL SELECT texts_id FROM corpora)`

// dropBlob deletes a blob, unless a corpus needs it.
func (s *Store) dropBlob(ctx context.Context, id int64) error {
	unused, err := s.execCounting(ctx, `UPDATE blobs SET whole = 0 WHERE id = ? AND `+unusedBlob, id)
	for deleted := unused; deleted > 0 && err == nil; {
		const some = `DELETE FROM chunks WHERE rowid IN (SELECT rowid FROM chunks WHERE blob_id = ? LIMIT 8)`
		deleted, err = s.execCounting(ctx, some, id)
	}
	if err != nil || unused == 0 {
		return err
	}
	if err := s.exec(ctx, `DELETE FROM blobs WHERE id = ?`, id); err != nil {
		return err
	}
	return s.shrink(ctx)
}

// dropStrayBlobs deletes the uploads that were given up long ago.
func (s *Store) dropStrayBlobs(ctx context.Context) error {
	strays, err := collect(ctx, s.reader, func(id *int64) []any { return []any{id} },
		`SELECT id FROM blobs WHERE created < ? AND `+unusedBlob, s.now().Add(-strayBlobsKept).Unix())
	for _, id := range strays {
		err = errors.Join(err, s.dropBlob(ctx, id))
	}
	return err
}
