package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"

	"github.com/espalier-ide/espalier/store"
)

// databaseFlag names the library's file, for the commands that work on the file itself.
type databaseFlag struct {
	DB string `name:"db" placeholder:"FILE" help:"The library's database (espalier/library.db in your data folder)."`
}

// path also fails if this build cannot open a library.
func (f databaseFlag) path() (string, error) {
	if err := store.Available(); err != nil {
		return "", err
	}
	if f.DB != "" {
		return f.DB, nil
	}
	folder, err := dataFolder()
	if err != nil {
		return "", fmt.Errorf("cannot find your data folder (%w); name a database with --db", err)
	}
	return filepath.Join(folder, "espalier", "library.db"), nil
}

// open opens the library, and creates it if need be.
func (f databaseFlag) open(ctx context.Context) (*store.Store, error) {
	path, err := f.path()
	if err != nil {
		return nil, err
	}
	return store.Open(ctx, path)
}

// existing returns the path of a library that must be there, so that a typing error makes no new one.
func (f databaseFlag) existing() (string, error) {
	path, err := f.path()
	if err != nil {
		return "", err
	}
	if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
		return "", fmt.Errorf("there is no library at %s", path)
	}
	return path, nil
}

func (f databaseFlag) openExisting(ctx context.Context) (*store.Store, error) {
	path, err := f.existing()
	if err != nil {
		return nil, err
	}
	return store.Open(ctx, path)
}

// dataFolder returns where programs keep a user's data. The standard library
// knows only the folder for settings, which on macOS and Windows is the same.
func dataFolder() (string, error) {
	if folder := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(folder) {
		return folder, nil
	}
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" {
		return os.UserConfigDir()
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "share"), err
}
