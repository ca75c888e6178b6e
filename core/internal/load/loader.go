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
	"github.com/espalier-ide/espalier/core/internal/source/std"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
)

// Loader reads what the directives of one compilation name. It implements grammar.Loader.
type Loader struct {
	ctx        context.Context
	opts       Options
	annotators map[string]annotate.Source // the plug-ins

	resolved     map[Reference]Resource // at first, what bundles have brought along
	loaded       map[[2]string]any      // by kind and name, so that what two files name is one thing
	confined     map[string]bool        // by name, the grammars that may name no file
	dependencies []Dependency
	open         []string // the grammars being compiled: the main one, and annotators within it
}

func newLoader(ctx context.Context, opts Options) *Loader {
	opts.MaxGrammarBytes = cmp.Or(opts.MaxGrammarBytes, DefaultMaxGrammarBytes)
	opts.MaxNesting = cmp.Or(opts.MaxNesting, DefaultMaxNesting)
	opts.MaxImportDepth = cmp.Or(opts.MaxImportDepth, DefaultMaxImportDepth)
	l := &Loader{ctx: ctx, opts: opts, annotators: map[string]annotate.Source{}, resolved: map[Reference]Resource{}, loaded: map[[2]string]any{}}
	l.confined = map[string]bool{}
	for name, a := range opts.Annotators {
		l.annotators[name] = annotate.Custom(a)
	}
	return l
}

func (l *Loader) resolve(ref Reference) (Resource, error) {
	r, ok := l.resolved[ref]
	if !ok {
		var err error
		if r, err = l.find(ref); err != nil {
			return r, err
		}
		l.resolved[ref] = r
	}
	if !slices.ContainsFunc(l.dependencies, func(d Dependency) bool { return d.Reference == ref }) {
		l.dependencies = append(l.dependencies, Dependency{ref, r.unreadableIfPrivate()})
	}
	return r, nil
}

func (l *Loader) find(ref Reference) (Resource, error) {
	if err := l.ctx.Err(); err != nil {
		return Resource{}, err
	}
	if strings.HasPrefix(ref.Source, std.Prefix) {
		r, ok := Standard(ref.Source)
		if !ok || ref.List {
			return r, fmt.Errorf("the standard grammars are %s", strings.Join(std.Names(), ", "))
		}
		return r, nil
	}
	if isPath(ref.Source) && l.confined[ref.From] {
		return Resource{}, fmt.Errorf("a grammar from a library or a bundle cannot read the file %s", ref.Source)
	}
	if l.opts.Resolver == nil {
		return Resource{}, errors.New("only the standard grammars can be found here")
	}
	return l.opts.Resolver.Resolve(l.ctx, ref)
}

// load returns what parse makes of a resource, the same thing each time in one compilation.
func load[T any](l *Loader, kind string, r Resource, parse func(data []byte) (T, error)) (T, error) {
	if v, ok := l.loaded[[2]string{kind, r.Name}]; ok {
		return v.(T), nil
	}
	cache := l.opts.Cache
	if strings.HasPrefix(r.Name, std.Prefix) && r.Revision == "built in" {
		cache = standardCache
	}
	v, err := cached(cache, cacheKey{kind: kind, limits: [2]int{l.opts.MaxGrammarBytes, l.opts.MaxNesting}}, r, parse)
	if err == nil {
		l.loaded[[2]string{kind, r.Name}] = v
	}
	return v, err
}

// Read reads a grammar in any notation, within the limits.
func (l *Loader) Read(r Resource) (*notation.Document, error) {
	checkSize := func(size int64) error {
		if size > int64(l.opts.MaxGrammarBytes) {
			return fmt.Errorf("%s has %d bytes, over the grammar limit of %d (--max-grammar-bytes)", r.Name, size, l.opts.MaxGrammarBytes)
		}
		return nil
	}
	if err := checkSize(r.Size); err != nil {
		return nil, err
	}
	doc, err := load(l, "grammar", r, func(data []byte) (*notation.Document, error) {
		if err := checkSize(int64(len(data))); err != nil {
			return nil, err
		}
		return notation.Read(r.Name, data, l.opts.MaxNesting)
	})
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

func (l *Loader) Grammar(from, source string) (string, *syntax.File, error) {
	r, err := l.resolve(Reference{From: from, Source: source})
	if err != nil {
		return "", nil, err
	}
	doc, err := l.Read(r)
	if err != nil {
		return r.Name, nil, err
	}
	return r.Name, doc.File, nil
}

func (l *Loader) List(from, source string) (annotate.Source, error) {
	r, err := l.resolve(Reference{From: from, Source: source, List: true})
	if err != nil {
		return nil, err
	}
	return load(l, "list", r, func(data []byte) (annotate.Source, error) { return annotate.ReadList(r.Name, data) })
}

func (l *Loader) Entities(from, source string) (*annotate.Entities, error) {
	r, err := l.resolve(Reference{From: from, Source: source, List: true})
	if err != nil {
		return nil, err
	}
	return load(l, "entities", r, func(data []byte) (*annotate.Entities, error) { return annotate.ReadEntities(r.Name, data) })
}

// Annotator compiles a grammar for search under its own tokenizer, and under the locale of the grammar that uses it.
func (l *Loader) Annotator(from, source, locale string) (annotate.Source, error) {
	r, err := l.resolve(Reference{From: from, Source: source})
	key := [2]string{"annotator", r.Name}
	switch {
	case err != nil:
		return nil, err
	case slices.Contains(l.open, r.Name):
		return nil, fmt.Errorf("annotators form a cycle: %s → %s", strings.Join(l.open, " → "), r.Name)
	case len(l.open) > l.opts.MaxImportDepth:
		return nil, fmt.Errorf("annotators nest deeper than %d, the import depth limit (--max-import-depth)", l.opts.MaxImportDepth)
	case l.loaded[key] == nil:
		g, err := l.compile(r, grammar.Options{Mode: "search", Locale: locale, Input: "text", Nested: true})
		if l.loaded[key] = err; err == nil {
			l.loaded[key] = session.NewAnnotator(g.Parser)
		}
	}
	if err, failed := l.loaded[key].(error); failed {
		first, _, _ := strings.Cut(err.Error(), "\n")
		return nil, errors.New(first)
	}
	return l.loaded[key].(annotate.Source), nil
}
