package load

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/espalier-ide/espalier/core/internal/source/std"
)

// File returns the Resource of a file on disk.
func File(path string) (Resource, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return Resource{}, fmt.Errorf("%s: %w", path, fs.ErrNotExist)
	case err != nil:
		return Resource{}, err
	case info.IsDir():
		return Resource{}, fmt.Errorf("%s is a folder, not a file", path)
	}
	r := Resource{Name: filepath.Clean(path), Size: info.Size(), Read: func() ([]byte, error) { return os.ReadFile(path) }}
	if info.Mode().IsRegular() {
		r.Revision = fmt.Sprint(info.Size(), " ", info.ModTime().UnixNano())
	}
	return r, nil
}

// Files is a Resolver for sources that start with ./ or ../, which it reads
// from the disk, beside the grammar that names them. Do not give it to grammars
// that you do not trust.
type Files struct {
	Next Resolver // for all other sources; may be nil. The grammars that it finds can read no file.
}

// Resolve implements Resolver.
func (f Files) Resolve(ctx context.Context, ref Reference) (Resource, error) {
	if isPath(ref.Source) {
		r, err := File(filepath.Join(filepath.Dir(ref.From), filepath.FromSlash(ref.Source)))
		if isUnreadable(err) {
			err = &FetchError{Err: err}
		}
		return r, err
	}
	if f.Next == nil {
		return Resource{}, errors.New("no library is in use; for a file beside the grammar, start the name with ./")
	}
	r, err := f.Next.Resolve(ctx, ref)
	r.confined = true
	return r, err
}

// isUnreadable tells an error of the disk, such as a lack of permission, from a path that names no file.
func isUnreadable(err error) bool {
	errno, ok := errors.AsType[syscall.Errno](err)
	return ok && errno != syscall.ENOTDIR && errno != syscall.ENAMETOOLONG && errno != syscall.EINVAL
}

func isPath(source string) bool {
	return strings.HasPrefix(source, "./") || strings.HasPrefix(source, "../")
}

// Standard returns a standard grammar, such as "std/weight".
func Standard(name string) (Resource, bool) {
	data, ok := std.Read(name)
	if !ok {
		return Resource{}, false
	}
	return Resource{Name: name, Revision: "built in", Read: func() ([]byte, error) { return data, nil }, standard: true}, true
}
