package store

import (
	"errors"
	"fmt"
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
	ErrFull      = errors.New("the disk is full")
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

// explainFull names a lack of space. SQLite reports it as SQLITE_FULL from a
// plain write, but as an I/O error from a sync, a quota or the WAL index.
func explainFull(err error) error {
	var e sqlite3.Error
	if !errors.As(err, &e) {
		return err
	}
	switch errno := e.SystemErrno; {
	case e.Code == sqlite3.ErrFull, errno == syscall.ENOSPC, errno == syscall.EDQUOT, errno == syscall.EFBIG:
		return fail(ErrFull, "nothing was saved, because the disk that holds the library is full")
	}
	return err
}
