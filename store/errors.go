package store

import (
	"errors"
	"fmt"
	"io/fs"
	"syscall"

	"github.com/mattn/go-sqlite3"
)

// The kinds of failure that callers tell apart with errors.Is. An error of one
// of these kinds has a message that is fit to show to whoever asked.
var (
	ErrNotFound  = errors.New("not found") // also what the actor may not see
	ErrForbidden = errors.New("forbidden")
	ErrConflict  = errors.New("conflict")
	ErrStale     = errors.New("changed meanwhile")
	ErrInvalid   = errors.New("invalid")
	ErrFull      = errors.New("the disk is full") // or read-only
)

type failure struct {
	kind    error
	message string
}

func (f *failure) Error() string { return f.message }
func (f *failure) Unwrap() error { return f.kind }

func fail(kind error, format string, args ...any) error {
	return &failure{kind, fmt.Sprintf(format, args...)}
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

var (
	errNoRoom   = fail(ErrFull, "nothing was saved, because the disk that holds the library is full")
	errReadOnly = fail(ErrFull, "nothing was saved, because the library's file, folder or disk is read-only")
)

// isUnwritable reports whether err comes from failing to write or create a file, as opposed to bad content.
func isUnwritable(err error) bool {
	e, _ := errors.AsType[sqlite3.Error](err)
	return errors.Is(explainFull(err), ErrFull) || e.Code == sqlite3.ErrCantOpen || e.Code == sqlite3.ErrIoErr ||
		errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EROFS) || errors.Is(err, fs.ErrPermission)
}

func isBusy(err error) bool {
	e, _ := errors.AsType[sqlite3.Error](err)
	return e.Code == sqlite3.ErrBusy
}
