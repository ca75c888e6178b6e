package store

import (
	"errors"
	"fmt"
	"io/fs"
	"syscall"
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

var (
	errNoRoom   = fail(ErrFull, "nothing was saved, because the disk that holds the library is full")
	errReadOnly = fail(ErrFull, "nothing was saved, because the library's file, folder or disk is read-only")
)

// isUnwritable reports whether err comes from failing to write or create a file, as opposed to bad content.
func isUnwritable(err error) bool {
	return errors.Is(explainFull(err), ErrFull) || isFileError(err) ||
		errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EROFS) || errors.Is(err, fs.ErrPermission)
}
