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
	ErrTooLarge  = errors.New("too large")
	ErrBusy      = errors.New("busy") // a later try may succeed
	ErrDamaged   = errors.New("damaged")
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
	errLocked   = fail(ErrBusy, "nothing was saved, because another program has kept the library locked for 10 seconds; try again")
	errDamaged  = fail(ErrDamaged, "the library's file is damaged or gone; restore it from a backup")
)

// Explain turns an error of SQLite into one of the kinds above, if it is one. It keeps any other error.
func Explain(err error) error {
	switch {
	case isBusy(err):
		return errLocked
	case isDamaged(err):
		return errDamaged
	}
	return explainFull(err)
}

// isUnwritable reports whether err comes from failing to write or create a file, as opposed to bad content.
func isUnwritable(err error) bool {
	return errors.Is(explainFull(err), ErrFull) || isFileError(err) ||
		errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EROFS) || errors.Is(err, fs.ErrPermission)
}
