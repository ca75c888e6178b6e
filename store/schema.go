package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"time"

	"github.com/pressly/goose/v3"

	"github.com/espalier-ide/espalier/migrations"
)

var schemaSteps fs.FS = migrations.Files

// migrate brings the file at path to the last of the steps, after a backup.
//
// It does so only while no other program has the file open. An older server
// would otherwise go on writing what the new schema no longer means.
func migrate(ctx context.Context, path string, steps fs.FS) error {
	for deadline := time.Now().Add(upgradeWait); ; {
		err := tryMigrate(ctx, path, steps)
		switch {
		case !isBusy(err):
			return err
		case time.Now().After(deadline):
			return errors.New("it must be upgraded, and another program has it open; stop the older Espalier that serves it, or use --server (the file was not changed)")
		}
		time.Sleep(rand.N(100 * time.Millisecond)) // at random, since two may be trying
	}
}

// upgradeWait is how long migrate waits for others to close the file.
const upgradeWait = 3 * time.Second

func tryMigrate(ctx context.Context, path string, steps fs.FS) error {
	have, err := schemaVersion(ctx, path)
	if err != nil {
		return err
	}
	db, err := connect(path, forUpgrading) // touches nothing until it is used
	if err != nil {
		return err
	}
	defer db.Close()
	provider, err := newProvider(db, steps)
	if err != nil {
		return err
	}
	sources := provider.ListSources()
	want := sources[len(sources)-1].Version
	if have < want {
		if _, err := db.ExecContext(ctx, `BEGIN EXCLUSIVE; COMMIT`); err != nil { // the lock stays until db is closed
			return err
		}
		if have, err = provider.GetDBVersion(ctx); err != nil { // another may have been first
			return err
		}
	}
	switch {
	case have == want:
		return nil
	case have > want:
		return fmt.Errorf("it has schema version %d, and this Espalier reads up to version %d; use a newer Espalier (the file was not changed)", have, want)
	}
	backup := fmt.Sprintf("%s.schema-%d.%s.bak", path, have, time.Now().UTC().Format("20060102T150405.000"))
	if have > 0 {
		if err := backUp(ctx, db, backup); err != nil {
			return fmt.Errorf("it must be backed up before it is upgraded: %w", err)
		}
	}
	if err = upgrade(ctx, db, provider); err != nil {
		// A server that is restarted after each failure must not fill the disk with equal backups.
		if now, unknown := provider.GetDBVersion(ctx); unknown == nil && now == have {
			_ = os.Remove(backup)
		}
	}
	return err
}

func newProvider(db *sql.DB, steps fs.FS) (*goose.Provider, error) {
	return goose.NewProvider(goose.DialectSQLite3, db, steps, goose.WithGoMigrations(migrations.InGo()...))
}

// upgrade runs the steps that are due, each in one transaction.
func upgrade(ctx context.Context, db *sql.DB, provider *goose.Provider) error {
	if err := makeShrinkable(ctx, db); err != nil {
		return err
	}
	if _, err := provider.Up(ctx); err != nil {
		return err
	}
	_, err := db.ExecContext(ctx, `PRAGMA journal_mode = WAL`) // while nobody else can be in the way
	return err
}

// schemaVersion reads the version of a library without writing to it; that of
// an empty file is 0. It does not ask goose, which would create its table.
func schemaVersion(ctx context.Context, path string) (version int64, err error) {
	db, err := connect(path, forReading+readOnly(ctx, path))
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
