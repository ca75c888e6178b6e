//go:build !cgo

package store

import (
	"database/sql"
	"errors"
)

// Available returns why this build cannot open a library, or nil if it can.
func Available() error {
	return errors.New("this espalier was built without cgo, which SQLite needs, so it cannot open a library's database; " +
		"use --server where the command has it, or build with CGO_ENABLED=1")
}

// No connection is ever made, so SQLite has no errors to tell apart.

func hintSize(*sql.Conn, int64) error { return Available() }
func explainFull(err error) error     { return err }
func isFileError(error) bool          { return false }
func isBusy(error) bool               { return false }
func isDamaged(error) bool            { return false }
