package store

// A commit goes to the write-ahead log, and a checkpoint later copies it into
// the file. If the file could not grow by then, the log could never be emptied,
// and nothing could be saved or deleted again. So the file grows first.
// Invariant: the file has room for every committed page.

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/espalier-ide/espalier/store/scratch"
)

// shrinkPages is how many free pages one transaction gives back. More
// than the page cache holds would spill into the log, which may have no room.
const shrinkPages = 256

// reserve grows the file to the size that it has once tx is committed.
func (s *Store) reserve(ctx context.Context, conn *sql.Conn, tx *sql.Tx) error {
	var size int64
	// The log is cut to 8 MiB whenever it starts over. The DSN has no name for this pragma.
	if err := tx.QueryRowContext(ctx, `PRAGMA journal_size_limit = 8388608`).Scan(&size); err != nil {
		return err
	}
	if err := tx.QueryRowContext(ctx, `SELECT page_count * page_size FROM pragma_page_count, pragma_page_size`).Scan(&size); err != nil {
		return err
	}
	if err := hintSize(conn, size); err != nil {
		return err
	}
	// The driver does not report that a hint failed.
	info, err := os.Stat(s.path)
	if err == nil && info.Size() < size {
		return errNoRoom
	}
	return err
}

// emptyLog gives back the room that a failed transaction took.
func emptyLog(ctx context.Context, conn *sql.Conn) {
	// The second checkpoint cuts the file to size, which it does only after a change.
	_, _ = conn.ExecContext(ctx, `PRAGMA wal_checkpoint(TRUNCATE); PRAGMA user_version = 0; PRAGMA wal_checkpoint(TRUNCATE)`)
}

// makeShrinkable lets shrink work on a file.
func makeShrinkable(ctx context.Context, db *sql.DB) error {
	const incremental = 2
	var mode int
	if err := db.QueryRowContext(ctx, `PRAGMA auto_vacuum`).Scan(&mode); err != nil || mode == incremental {
		return err
	}
	_, err := db.ExecContext(ctx, `PRAGMA auto_vacuum = INCREMENTAL; VACUUM`)
	return err
}

// shrink gives the file's free pages back to the disk.
func (s *Store) shrink(ctx context.Context) error {
	var free int
	if err := s.reader.QueryRowContext(ctx, `PRAGMA freelist_count`).Scan(&free); err != nil || free == 0 {
		return err
	}
	for freed := shrinkPages; freed == shrinkPages; {
		err := s.writeBulk(ctx, func(tx *sql.Tx) error {
			// The pragma frees one page for each row that is read.
			pages, err := collect(ctx, tx, func(*struct{}) []any { return nil }, fmt.Sprintf(`PRAGMA incremental_vacuum(%d)`, shrinkPages))
			freed = len(pages)
			return err
		})
		if err != nil {
			return err
		}
	}
	return s.truncateLog(ctx)
}

// readOnly returns the options that read the file at path without changing its content.
//
// Even a reader of a write-ahead log makes an index in a file beside it. Where
// that cannot be made, no program is using the library, so it needs no locks.
//
// A restored backup has a rollback journal instead of a log until it has been migrated. If
// the migration is killed, the file is half written, and only a writer can roll it back.
func readOnly(ctx context.Context, path string) string {
	const usual = "&mode=ro"
	db, err := connect(path, forReading+usual)
	if err != nil {
		return usual
	}
	defer db.Close()
	if err := db.QueryRowContext(ctx, `SELECT count(*) FROM sqlite_schema`).Scan(new(int)); !isUnwritable(err) {
		return usual
	}
	switch {
	case hasContent(path + "-journal"):
		return "&mode=rw"
	case hasContent(path + "-wal"):
		return usual + "&vfs=unix-none&_locking_mode=EXCLUSIVE" // keeps the index in memory
	}
	return usual + "&immutable=1"
}

func hasContent(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Size() > 0
}

// Frozen returns why nothing can be saved, if the library could be opened only for reading.
func (s *Store) Frozen() error { return s.frozen }

func openFrozen(path, options string) (*Store, error) {
	s, err := newStoreOn(path, forReading+options)
	if err != nil {
		return nil, err
	}
	s.frozen = fail(ErrFull, "nothing can be saved, because the library's disk was full or read-only when it was opened; fix that, and start Espalier again")
	return s, nil
}

// openCopy reads a library that cannot be upgraded where it is, through an upgraded copy.
func openCopy(ctx context.Context, path string, cause error) (s *Store, err error) {
	if version, _ := schemaVersion(ctx, path); version == 0 {
		return nil, cause
	}
	const pattern = "espalier-*.upgraded"
	folder, err := os.MkdirTemp("", pattern)
	if err != nil {
		return nil, errors.Join(cause, err)
	}
	release := scratch.Claim(folder, pattern)
	remove := func() error {
		release()
		return os.RemoveAll(folder)
	}
	upgraded := filepath.Join(folder, "library.db")
	if err = Backup(ctx, path, upgraded); err == nil {
		err = migrate(ctx, upgraded, schemaSteps)
	}
	if err == nil {
		s, err = openFrozen(upgraded, "")
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("it must be upgraded, which fails both there (%w) and on a copy in the temporary folder (%w)", cause, err), remove())
	}
	s.removeCopy = remove
	return s, nil
}
