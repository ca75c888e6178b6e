package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"sync"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
)

// snapshot is all that a compilation read. The caller keeps it, so that a grammar stays the same
// in any later process, whatever has become of its files or its server. Unlike a bundle it
// keeps the files' names and lines, which show in messages.
type snapshot struct {
	Main    string
	Sources []snapshotSource
	Files   map[string][]byte
}

type snapshotSource struct {
	core.Reference
	Name    string
	Private bool
}

// Resolve makes a snapshot a core.Resolver.
func (s *snapshot) Resolve(_ context.Context, ref core.Reference) (core.Resource, error) {
	for _, source := range s.Sources {
		if source.Reference == ref {
			r := s.file(source.Name)
			r.Private = source.Private
			return r, nil
		}
	}
	return core.Resource{}, fmt.Errorf("%s: %w", ref.Source, fs.ErrNotExist)
}

func (s *snapshot) file(name string) core.Resource {
	if standard, ok := core.Standard(name); ok {
		return standard
	}
	return core.Resource{Name: name, Read: func() ([]byte, error) { return s.Files[name], nil }}
}

// readOnce is a resolver whose resources give the same content each time.
type readOnce struct{ core.Resolver }

func (o readOnce) Resolve(ctx context.Context, ref core.Reference) (core.Resource, error) {
	r, err := o.Resolver.Resolve(ctx, ref)
	if err == nil {
		r.Read = sync.OnceValues(r.Read)
	}
	return r, err
}

func takeSnapshot(main core.Resource, g *core.Grammar) (s *snapshot, err error) {
	s = &snapshot{Main: main.Name, Files: map[string][]byte{}}
	s.Files[main.Name], err = main.Read()
	for _, d := range g.Dependencies() {
		r := d.Resource
		s.Sources = append(s.Sources, snapshotSource{d.Reference, r.Name, r.Private})
		if _, standard := core.Standard(r.Name); err == nil && !standard && s.Files[r.Name] == nil {
			s.Files[r.Name], err = r.Read()
		}
	}
	return s, err
}

// heldGrammar is a grammar, compiled for each set of flags that it has been used with.
type heldGrammar struct {
	*snapshot
	byFlags map[grammarFlags]*core.Grammar
}

// load compiles the named grammar, or the source in the first part. It answers with the source and the snapshot.
func (c *bridgeCall) load(ctx context.Context) error {
	if len(c.parts) > 0 && !slices.Contains(convert.Extensions(), filepath.Ext(c.Name)) {
		return fmt.Errorf("notation= is a grammar file's extension without its dot: %s", core.Listed(convert.Extensions(), "or", 20))
	}
	flags := c.opts.Grammar
	resolver, closeLibrary, err := flags.Source.Library.orOwn(c.Name).resolver(ctx)
	if err != nil {
		return err
	}
	defer closeLibrary()
	var main core.Resource
	if len(c.parts) > 0 {
		main = core.Text(c.Name, string(c.parts[0]))
	} else if main, err = findGrammar(ctx, c.Name, resolver); err != nil {
		return err
	}
	main.Read = sync.OnceValues(main.Read)
	g, err := core.Compile(ctx, main, flags.options(readOnce{core.Files{Next: resolver}}))
	if err != nil {
		return err
	}
	taken, err := takeSnapshot(main, g)
	if err != nil {
		return err
	}
	flags.Source.Library = libraryFlags{} // as in the calls to come
	c.grammars[c.Grammar] = &heldGrammar{taken, map[grammarFlags]*core.Grammar{flags: g}}
	source, err := core.DecodeText(taken.Files[main.Name], "")
	if err != nil {
		source = string(taken.Files[main.Name]) // NLTK's grammars have stray bytes in comments
	}
	saved, err := json.Marshal(taken)
	c.answer = bridgeAnswer{Value: source, Diagnostics: g.Warnings(), parts: [][]byte{saved}}
	return err
}

// restore takes a snapshot back.
func (c *bridgeCall) restore() error {
	held := &heldGrammar{&snapshot{}, map[grammarFlags]*core.Grammar{}}
	if len(c.parts) != 1 || json.Unmarshal(c.parts[0], held.snapshot) != nil {
		return errors.New("the saved grammar is damaged")
	}
	c.grammars[c.Grammar] = held
	return nil
}

func (c *bridgeCall) compiled(ctx context.Context) (g *core.Grammar, err error) {
	held, flags := c.grammars[c.Grammar], c.opts.Grammar
	if held == nil {
		return nil, fmt.Errorf("there is no grammar %d", c.Grammar)
	}
	if held.byFlags[flags] == nil {
		held.byFlags[flags], err = core.Compile(ctx, held.file(held.Main), flags.options(held.snapshot))
	}
	return held.byFlags[flags], err
}
