package store

import (
	"context"
	"database/sql"
	"errors"
	"os"
	"path/filepath"

	"github.com/espalier-ide/espalier/store/scratch"
)

// Backup writes a consistent copy of the library at path, which may be in use,
// to a new file. The copy is itself a library. It gets its name only once it is
// whole and on the disk.
func Backup(ctx context.Context, path, to string) error {
	if _, err := os.Stat(path); err != nil {
		return err
	}
	if _, err := os.Lstat(to); err == nil {
		return fail(ErrConflict, "%s exists already; a backup never replaces a file", to)
	}
	db, err := connect(path, everyConnection+readOnly(ctx, path))
	if err != nil {
		return err
	}
	defer db.Close()
	return backUp(ctx, db, to)
}

func backUp(ctx context.Context, db *sql.DB, to string) error {
	const pattern = ".espalier-*.partial"
	folder, err := os.MkdirTemp(filepath.Dir(to), pattern) // which can be locked without disturbing SQLite
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	defer scratch.Claim(folder, pattern)()
	partial, err := os.CreateTemp(folder, "")
	if err != nil {
		return err
	}
	if err := errors.Join(vacuumInto(ctx, db, partial), partial.Close()); err != nil {
		return err
	}
	if err := os.Rename(partial.Name(), to); err != nil {
		return err
	}
	if folder, err := os.Open(filepath.Dir(to)); err == nil {
		_ = folder.Sync() // makes the name last, where a folder can be synced
		folder.Close()
	}
	return nil
}

func vacuumInto(ctx context.Context, db *sql.DB, empty *os.File) error {
	abs, err := filepath.Abs(empty.Name()) // never read as a file: URI
	if err != nil {
		return err
	}
	if _, err := db.ExecContext(ctx, `VACUUM INTO ?`, abs); err != nil {
		if errors.Is(explainFull(err), ErrFull) {
			return fail(ErrFull, "no backup was written, because the disk of %s is full", filepath.Dir(abs))
		}
		return err
	}
	return empty.Sync()
}
