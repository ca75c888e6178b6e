//go:build cgo

package store

// This file holds all that needs the SQLite driver's own types, which exist only with cgo.

import (
	"database/sql"
	"errors"
	"syscall"

	"github.com/mattn/go-sqlite3"
)

// Available returns why this build cannot open a library, or nil if it can.
func Available() error { return nil }

// growthBytes is the step by which the file grows. Without one, SQLite ignores a size hint.
const growthBytes = 16 << 10

// hintSize asks SQLite to grow the file to a size.
func hintSize(conn *sql.Conn, size int64) error {
	return conn.Raw(func(driverConn any) error {
		file := driverConn.(*sqlite3.SQLiteConn)
		return errors.Join(
			file.SetFileControlInt("main", sqlite3.SQLITE_FCNTL_CHUNK_SIZE, growthBytes),
			file.SetFileControlInt64("main", sqlite3.SQLITE_FCNTL_SIZE_HINT, size))
	})
}

// explainFull names a disk that is full or read-only. SQLite reports a lack of space as
// SQLITE_FULL from a plain write, but as an I/O error from a sync, a quota or the WAL index.
func explainFull(err error) error {
	e, _ := errors.AsType[sqlite3.Error](err)
	switch errno := e.SystemErrno; {
	case e.Code == sqlite3.ErrFull, errno == syscall.ENOSPC, errno == syscall.EDQUOT, errno == syscall.EFBIG:
		return errNoRoom
	case e.Code == sqlite3.ErrReadonly, errno == syscall.EROFS:
		return errReadOnly
	}
	return err
}

// isFileError reports whether SQLite failed to open, read or write a file.
func isFileError(err error) bool {
	e, _ := errors.AsType[sqlite3.Error](err)
	return e.Code == sqlite3.ErrCantOpen || e.Code == sqlite3.ErrIoErr
}

func isBusy(err error) bool {
	e, _ := errors.AsType[sqlite3.Error](err)
	return e.Code == sqlite3.ErrBusy
}

func isDamaged(err error) bool {
	e, _ := errors.AsType[sqlite3.Error](err)
	return e.Code == sqlite3.ErrCorrupt || e.Code == sqlite3.ErrNotADB
}
