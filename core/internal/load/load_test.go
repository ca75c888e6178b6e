package load

import (
	"context"
	"errors"
	"io/fs"
	"maps"
	"os"
	"strings"
	"testing"
)

var errDown = errors.New("the server is down")

// library resolves a source by its name, and counts what it is asked.
type library struct {
	files           map[string]string
	resolves, reads map[string]int
	resolveErr      map[string]error
	readErr         map[string]error
	private         bool
}

func newLibrary(files map[string]string) *library {
	return &library{files: files, resolves: map[string]int{}, reads: map[string]int{}}
}

func (l *library) Resolve(_ context.Context, ref Reference) (Resource, error) {
	l.resolves[ref.Source]++
	if err := l.resolveErr[ref.Source]; err != nil {
		return Resource{}, err
	}
	content, ok := l.files[ref.Source]
	if !ok {
		return Resource{}, errors.New("no such name")
	}
	return Resource{Name: ref.Source, Revision: content, Private: l.private, Read: func() ([]byte, error) {
		l.reads[ref.Source]++
		return []byte(content), l.readErr[ref.Source]
	}}, nil
}

func compile(t *testing.T, source string, opts Options) error {
	t.Helper()
	_, err := Compile(t.Context(), Text("main.esp", source), opts)
	return err
}

func wantDiagnostic(t *testing.T, err error, part string) {
	t.Helper()
	if _, ok := errors.AsType[*CompileError](err); !ok || !strings.Contains(err.Error(), part) {
		t.Errorf("got %T %v, want a diagnostic with %q", err, err, part)
	}
}

// everyWayIn has a grammar for each way to name a source, with that source.
var everyWayIn = map[string]string{
	"@import unit\n[S] = [Unit]":               "unit",
	"@import weight\n[S] = [Weight]":           "unit",
	"@annotator U grammar unit\n[S] = [U]":     "unit",
	"@annotator W grammar weight\n[S] = [W]":   "unit",
	"@annotator Name list names\n[S] = [Name]": "names",
	"@entities songs.csv\n[S] = [Song]":        "songs.csv",
}

var sources = map[string]string{
	"unit":      "[Unit] = kg",
	"weight":    "@import unit\n[Weight] = [Integer] [Unit]",
	"names":     "Ada\nGrace",
	"songs.csv": "name,url,type\nBlue,u,Song",
}

func TestAFailureToFetchIsNoDiagnosticAndIsNotCached(t *testing.T) {
	for grammar, source := range everyWayIn {
		for _, stage := range []string{"resolve", "read"} {
			lib := newLibrary(sources)
			if stage == "resolve" {
				lib.resolveErr = map[string]error{source: &FetchError{Err: errDown}}
			} else {
				lib.readErr = map[string]error{source: errDown}
			}
			opts := Options{Resolver: lib, Cache: NewCache()}
			err := compile(t, grammar, opts)
			if !isFailure(err) || !errors.Is(err, errDown) || err.Error() != "cannot fetch "+source+": the server is down" {
				t.Errorf("%q, at %s: got %T %v", grammar, stage, err, err)
			}
			lib.resolveErr, lib.readErr = nil, nil
			if err := compile(t, grammar, opts); err != nil {
				t.Errorf("%q, after a failure at %s: %v", grammar, stage, err)
			}
		}
	}
}

func TestAMissingSourceIsAnErrorInTheGrammar(t *testing.T) {
	for grammar, source := range everyWayIn {
		lib := newLibrary(maps.Clone(sources))
		lib.readErr = map[string]error{source: fs.ErrNotExist}
		wantDiagnostic(t, compile(t, grammar, Options{Resolver: lib}), "does not exist")
		delete(lib.files, source)
		wantDiagnostic(t, compile(t, grammar, Options{Resolver: lib}), "no such name")
	}
}

func TestNothingIsFetchedAfterAFailure(t *testing.T) {
	lib := newLibrary(sources)
	lib.readErr = map[string]error{"unit": errDown}
	err := compile(t, "@import unit\n@annotator Name list names\n[S] = [Undefined]", Options{Resolver: lib})
	if !errors.Is(err, errDown) || lib.resolves["names"] != 0 {
		t.Errorf("got %v, having asked for %v", err, lib.resolves)
	}
}

func TestFilesTellAMissingFileFromAnUnreadableOne(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.Mkdir("folder", 0o700), os.WriteFile("a.esp", []byte("[A] = a"), 0o600)); err != nil {
		t.Fatal(err)
	}
	opts := Options{Resolver: Files{}}
	for _, source := range []string{"./absent.esp", "./folder", "./a.esp/b.esp", "./" + strings.Repeat("x", 300), "weights"} {
		wantDiagnostic(t, compile(t, "@import "+source+"\n[S] = a", opts), "cannot import")
	}
	// Unlike a lack of permission, a link to itself stops the superuser too.
	if err := os.Symlink("loop.esp", "loop.esp"); err != nil {
		t.Skip(err)
	}
	if err := compile(t, "@import ./loop.esp\n[S] = a", opts); !isFailure(err) {
		t.Errorf("got %T %v", err, err)
	}
}

func TestEachResourceIsReadOnceForEachRevision(t *testing.T) {
	const diamond = "@import weight\n@import unit\n@annotator U grammar unit\n@annotator A list names\n@annotator B list names\n[S] = [Weight] [U] [A] [B]"
	lib := newLibrary(maps.Clone(sources))
	wantReads := func(opts Options, want map[string]int) {
		t.Helper()
		clear(lib.reads)
		opts.Resolver = lib
		if err := compile(t, diamond, opts); err != nil || !maps.Equal(lib.reads, want) {
			t.Errorf("read %v (%v), want %v", lib.reads, err, want)
		}
	}
	all, cache := map[string]int{"weight": 1, "unit": 1, "names": 1}, NewCache()
	wantReads(Options{}, all)
	wantReads(Options{Cache: cache}, all)
	wantReads(Options{Cache: cache}, nil)
	lib.files["unit"] = "[Unit] = lb"
	wantReads(Options{Cache: cache}, map[string]int{"unit": 1})
	wantReads(Options{Cache: cache, MaxNesting: 50}, all)
}

func TestOneFileServesAsListAndAsEntities(t *testing.T) {
	opts := Options{Resolver: newLibrary(sources), Cache: NewCache()}
	if err := compile(t, "@entities songs.csv\n@annotator Title list songs.csv\n[S] = [Song] [Title]", opts); err != nil {
		t.Error(err)
	}
}

func TestAGrammarFromALibraryReadsNoFile(t *testing.T) {
	lib := newLibrary(map[string]string{"nosy": "@import ./secret.esp\n[A] = a"})
	wantDiagnostic(t, compile(t, "@import nosy\n[S] = [A]", Options{Resolver: Files{Next: lib}}), "cannot read the file ./secret.esp")
}

func TestAnnotatorsMayNotFormACycle(t *testing.T) {
	lib := newLibrary(map[string]string{"a": "@annotator B grammar b\n[A] = [B]", "b": "@annotator A grammar a\n[B] = [A]"})
	wantDiagnostic(t, compile(t, "@annotator A grammar a\n[S] = [A]", Options{Resolver: lib}), "main.esp → a → b → a")
}

func TestAPrivateResourceRunsButCannotBeRead(t *testing.T) {
	lib := newLibrary(sources)
	lib.private = true
	g, err := Compile(t.Context(), Text("main.esp", "@import unit\n[S] = [Unit]"), Options{Resolver: lib})
	if err != nil {
		t.Fatal(err)
	}
	if data, err := g.Dependencies()[0].Resource.Read(); err == nil {
		t.Errorf("the dependency gives %q", data)
	}
	public, _ := NewPublicLoader(t.Context(), Options{Resolver: lib})
	if _, _, err := public.Grammar("main.esp", "unit"); err == nil || public.Err() != nil {
		t.Errorf("the public loader gives %v, and has failed with %v", err, public.Err())
	}
}

func TestWithInputFetchesNothing(t *testing.T) {
	lib := newLibrary(sources)
	g, err := Compile(t.Context(), Text("main.esp", "@import weight\n[S] = [Weight]"), Options{Resolver: lib})
	if err != nil {
		t.Fatal(err)
	}
	lib.files = nil
	if html, err := g.WithInput(t.Context(), "html"); err != nil || !html.Parser.Grammar().Settings.HTML {
		t.Errorf("got %v", err)
	}
}
