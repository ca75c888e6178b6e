package load

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/source/notation"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
)

// Loader reads what the directives of one compilation name. It implements grammar.Loader.
// It is not safe for concurrent use.
//
// Invariant: each source is resolved once and each resource is read once, so
// what two files name is one thing, even if the library changes meanwhile.
type Loader struct {
	ctx     context.Context
	opts    Options
	plugIns map[string]annotate.Source

	resolved     map[Reference]Resource // also what bundles have brought along
	confined     map[string]bool        // by name, the grammars that may name no file
	dependencies []Dependency
	open         []string    // the grammars being compiled: the main one, and annotators within it
	failure      *FetchError // the first, which ends the compilation

	// What has been read, by the name of its resource.
	documents map[string]*notation.Document
	lists     map[string]annotate.Source
	entities  map[string]*annotate.Entities
	nested    map[string]nestedGrammar
}

// nestedGrammar is a grammar that serves as an annotator, or else its first error.
type nestedGrammar struct {
	source annotate.Source
	err    error
}

func newLoader(ctx context.Context, opts Options) *Loader {
	opts.MaxGrammarBytes = cmp.Or(opts.MaxGrammarBytes, DefaultMaxGrammarBytes)
	opts.MaxNesting = cmp.Or(opts.MaxNesting, DefaultMaxNesting)
	opts.MaxImportDepth = cmp.Or(opts.MaxImportDepth, DefaultMaxImportDepth)
	l := &Loader{
		ctx: ctx, opts: opts, plugIns: map[string]annotate.Source{},
		resolved: map[Reference]Resource{}, confined: map[string]bool{},
		documents: map[string]*notation.Document{}, lists: map[string]annotate.Source{},
		entities: map[string]*annotate.Entities{}, nested: map[string]nestedGrammar{},
	}
	for name, a := range opts.Annotators {
		l.plugIns[name] = annotate.Custom(a)
	}
	return l
}

// Grammar reads an import.
func (l *Loader) Grammar(from, source string) (name string, _ *syntax.File, _ error) {
	doc, err := fetch(l, Reference{From: from, Source: source}, func(r Resource) (*notation.Document, error) {
		name = r.Name
		return l.Read(r)
	})
	if err != nil {
		return name, nil, err
	}
	return name, doc.File, nil
}

// List reads a list.
func (l *Loader) List(from, source string) (annotate.Source, error) {
	return fetch(l, Reference{From: from, Source: source, List: true}, func(r Resource) (annotate.Source, error) {
		return readOnce(l, l.lists, r, annotate.ReadList)
	})
}

// Entities reads an entity table.
func (l *Loader) Entities(from, source string) (*annotate.Entities, error) {
	return fetch(l, Reference{From: from, Source: source, List: true}, func(r Resource) (*annotate.Entities, error) {
		return readOnce(l, l.entities, r, annotate.ReadEntities)
	})
}

// Annotator compiles a grammar for search under its own tokenizer, and under the locale of the grammar that uses it.
func (l *Loader) Annotator(from, source, locale string) (annotate.Source, error) {
	return fetch(l, Reference{From: from, Source: source}, func(r Resource) (annotate.Source, error) {
		if slices.Contains(l.open, r.Name) {
			return nil, fmt.Errorf("annotators form a cycle: %s → %s", strings.Join(l.open, " → "), r.Name)
		}
		if len(l.open) > l.opts.MaxImportDepth {
			return nil, fmt.Errorf("annotators nest deeper than %d, the import depth limit (--max-import-depth)", l.opts.MaxImportDepth)
		}
		n, known := l.nested[r.Name]
		if known {
			return n.source, n.err
		}
		g, err := l.compile(r, grammar.Options{Mode: "search", Locale: locale, Input: "text", Nested: true})
		if isFailure(err) {
			return nil, err
		}
		if err != nil {
			first, _, _ := strings.Cut(err.Error(), "\n")
			n.err = errors.New(first)
		} else {
			n.source = session.NewAnnotator(g.Parser)
		}
		l.nested[r.Name] = n
		return n.source, n.err
	})
}

// Read reads a grammar in any notation, within the limits.
func (l *Loader) Read(r Resource) (*notation.Document, error) { return l.ReadAs(r, "", "") }

// ReadAs is Read for a grammar that will run with a root and a mode. ABNF and regular expressions are translated to suit them.
func (l *Loader) ReadAs(r Resource, root, mode string) (*notation.Document, error) {
	how, key := notation.Options{Notation: r.Notation, MaxNesting: l.opts.MaxNesting}, r
	if r.notation().Translated() {
		how.Root, how.Mode = root, mode
	}
	if variant := how.Notation + "\x00" + how.Root + "\x00" + how.Mode; len(variant) > 2 {
		key.Name += "\x00" + variant
	}
	checkSize := func(size int64) error {
		if size > int64(l.opts.MaxGrammarBytes) {
			return fmt.Errorf("%s has %d bytes, over the grammar limit of %d (--max-grammar-bytes)", r.Name, size, l.opts.MaxGrammarBytes)
		}
		return nil
	}
	if err := checkSize(r.Size); err != nil {
		return nil, err
	}
	doc, err := readOnce(l, l.documents, key, func(_ string, data []byte) (*notation.Document, error) {
		if err := checkSize(int64(len(data))); err != nil {
			return nil, err
		}
		return notation.Read(r.Name, data, how)
	})
	if faults, ok := errors.AsType[*syntax.TranslationError](err); ok {
		return nil, &CompileError{Diagnose(r.Name, faults.Original, faults.Original.Problems)}
	}
	if err != nil {
		return nil, err
	}
	if r.confined || len(doc.Bundled) > 0 {
		l.confined[r.Name] = true
	}
	l.unpack(r, doc.Bundled)
	return doc, nil
}

// unpack lets a bundle answer its own sources. Its files are named under it, so that two bundles never mix.
func (l *Loader) unpack(bundle Resource, files []notation.Bundled) {
	for _, b := range files {
		ref := Reference{From: bundle.Name, Source: b.Source, List: b.List}
		if b.From != "" {
			ref.From += "/" + b.From
		}
		read := func() ([]byte, error) { return b.Data, nil }
		l.resolved[ref] = Resource{Name: bundle.Name + "/" + b.Name, Revision: bundle.Revision, Private: bundle.Private, Read: read, confined: true}
	}
}

// readOnce returns what parse makes of a resource: from known, else from the cache, else by reading it.
func readOnce[T any](l *Loader, known map[string]T, r Resource, parse func(name string, data []byte) (T, error)) (T, error) {
	if v, ok := known[r.Name]; ok {
		return v, nil
	}
	cache := l.opts.Cache
	if r.standard {
		cache = standardCache
	}
	v, err := cached(cache, r, &l.opts, parse)
	if err == nil {
		known[r.Name] = v
	}
	return v, err
}
