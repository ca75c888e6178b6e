package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/pressly/goose/v3"

	"github.com/espalier-ide/espalier/migrations"
)

var schemaSteps fs.FS = migrations.Files

// migrate brings the file at path to the last of the steps.
func migrate(ctx context.Context, path string, steps fs.FS) error {
	have, err := schemaVersion(ctx, path)
	if err != nil {
		return err
	}
	db, err := connect(path, forWriting) // touches nothing until it is used
	if err != nil {
		return err
	}
	defer db.Close()
	provider, err := goose.NewProvider(goose.DialectSQLite3, db, steps)
	if err != nil {
		return err
	}
	sources := provider.ListSources()
	want := sources[len(sources)-1].Version
	switch {
	case have == want:
		return nil
	case have > want:
		return fmt.Errorf("it has schema version %d, and this Espalier reads up to version %d; use a newer Espalier (the file was not changed)", have, want)
	case have > 0:
		backup := fmt.Sprintf("%s.schema-%d.%s.bak", path, have, time.Now().UTC().Format("20060102T150405.000"))
		if err := Backup(ctx, path, backup); err != nil {
			return fmt.Errorf("it must be backed up before it is upgraded: %w", err)
		}
	}
	// goose has no lock for SQLite. Where two processes start at once, one's
	// step fails on what the other made, and finds nothing to do the next time.
	for attempt := 1; ; attempt++ {
		if _, err = provider.Up(ctx); err == nil || attempt == 3 {
			return err
		}
		time.Sleep(50 * time.Millisecond)
	}
}

// schemaVersion reads the version of a library without writing to it; that of
// an empty file is 0. It does not ask goose, which would create its table.
func schemaVersion(ctx context.Context, path string) (version int64, err error) {
	db, err := connect(path, forReading+"&mode=ro")
	if err != nil {
		return 0, err
	}
	defer db.Close()
	var tables, ours int
	const count = `SELECT count(*), count(*) FILTER (WHERE name = 'goose_db_version') FROM sqlite_schema`
	if err := db.QueryRowContext(ctx, count).Scan(&tables, &ours); err != nil || tables == 0 {
		return 0, err
	}
	foreign := errors.New("it is another program's database (the file was not changed)")
	if ours == 0 {
		return 0, foreign
	}
	var application int
	const read = `SELECT coalesce(max(version_id), 0), (SELECT * FROM pragma_application_id) FROM goose_db_version`
	if err := db.QueryRowContext(ctx, read).Scan(&version, &application); err != nil {
		return 0, err
	}
	if version > 0 && application != applicationID {
		return 0, foreign
	}
	return version, nil
}

// applicationID, "ESPL", marks a file as a library. The first migration sets it.
const applicationID = 0x4553504c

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
	db, err := connect(path, everyConnection+"&mode=ro")
	if err != nil {
		return err
	}
	defer db.Close()
	partial, err := os.CreateTemp(filepath.Dir(to), filepath.Base(to)+".*.partial")
	if err != nil {
		return err
	}
	defer os.Remove(partial.Name())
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
			return fail(ErrFull, "no backup was written, because the disk is full")
		}
		return err
	}
	return empty.Sync()
}
