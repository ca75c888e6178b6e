package load

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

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
		return File(filepath.Join(filepath.Dir(ref.From), filepath.FromSlash(ref.Source)))
	}
	if f.Next == nil {
		return Resource{}, errors.New("no library is in use; for a file beside the grammar, start the name with ./")
	}
	r, err := f.Next.Resolve(ctx, ref)
	r.confined = true
	return r, err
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
	return Resource{Name: name, Revision: "built in", Read: func() ([]byte, error) { return data, nil }}, true
}
