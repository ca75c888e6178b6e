package core_test

import (
	"context"
	"io/fs"
	"testing"

	"github.com/espalier-ide/espalier/core"
)

func mustCompile(t testing.TB, source string, opts core.Options) *core.Grammar {
	t.Helper()
	g, err := core.Compile(t.Context(), core.Text("main.esp", source), opts)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// library resolves every source by its name, and counts how often each is read.
type library struct {
	files map[string]string
	reads map[string]int
}

func newLibrary(files map[string]string) *library { return &library{files, map[string]int{}} }

func (l *library) Resolve(_ context.Context, ref core.Reference) (core.Resource, error) {
	content, ok := l.files[ref.Source]
	if !ok {
		return core.Resource{}, fs.ErrNotExist
	}
	return core.Resource{Name: ref.Source, Revision: content, Read: func() ([]byte, error) {
		l.reads[ref.Source]++
		return []byte(content), nil
	}}, nil
}
