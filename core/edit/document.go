package edit

import (
	"context"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/load"
	"github.com/espalier-ide/espalier/core/internal/source/notation"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
)

const breakName = "Break"

// document is the grammar of one request. Its functions work out what they return
// when first called, so that an action pays only for what it uses.
type document struct {
	Request
	ctx     context.Context
	opts    core.Options
	loader  grammar.Loader
	file    *syntax.File
	cursor  int // Offset, in bytes
	lineEnd string
	ruler   ruler
	scopes  map[*syntax.Rule]*scope

	compiled func() (*grammar.Grammar, []syntax.Problem)
	symbols  func() *symbols
	mentions func() []mention // in order

	// Sets of names: of labels, of those that captures and examples list, of those defined here.
	labels, listedNames, ownNames func() map[string]bool
}

func open(ctx context.Context, req Request, opts core.Options) (*document, error) {
	loader, err := load.NewPublicLoader(ctx, opts)
	if err != nil {
		return nil, err
	}
	if notation.KindOf(req.File) != notation.ESP {
		req.File += ".esp"
	}
	req.Source = strings.ToValidUTF8(req.Source, "\uFFFD")
	d := &document{Request: req, ctx: ctx, opts: opts, loader: loader, cursor: byteOffset(req.Source, req.Offset), ruler: ruler{text: req.Source}}
	doc, err := loader.Read(core.Text(d.File, d.Source))
	if err != nil {
		return nil, err
	}
	if d.file = doc.File; d.file.Source != d.Source { // zero bytes made it look like UTF-16
		d.file = syntax.Parse(d.Source, opts.MaxNesting)
	}
	d.lineEnd, d.scopes = d.file.LineEnd(), map[*syntax.Rule]*scope{}
	d.compiled = sync.OnceValues(func() (*grammar.Grammar, []syntax.Problem) { return loader.Tables(d.File, d.file) })
	d.symbols, d.mentions = sync.OnceValue(d.indexSymbols), sync.OnceValue(d.listMentions)
	set := func(roles ...role) func() map[string]bool {
		return sync.OnceValue(func() map[string]bool { return d.namesWith(roles...) })
	}
	d.labels, d.listedNames, d.ownNames = set(labelling), set(listing, keying), set(defining)
	return d, nil
}

func (d *document) grammar() *grammar.Grammar {
	g, _ := d.compiled()
	return g
}

func (d *document) lineOf(span syntax.Span) int {
	line, _ := d.file.Position(span.Start)
	return line
}

// symbols indexes the compiled grammar, dead rules included.
type symbols struct {
	rules    map[int32][]*grammar.Rule
	extended map[*syntax.Rule]int32 // what each += rule adds to

	nonterminals []string // all that this grammar can name
	nameOf       map[int32]string
	declared     []string // annotators that a directive makes
	annotators   []string // those, plug-ins and the built-in ones
}

func (d *document) indexSymbols() *symbols {
	g := d.grammar()
	s := &symbols{rules: map[int32][]*grammar.Rule{}, extended: map[*syntax.Rule]int32{}, nameOf: map[int32]string{}}
	for i := range g.Rules {
		r := &g.Rules[i]
		if s.rules[r.LHS] = append(s.rules[r.LHS], r); r.Syntax.Extend {
			s.extended[r.Syntax] = r.LHS
		}
	}
	s.nonterminals, s.declared = g.Main.Names()
	for _, name := range s.nonterminals {
		if symbol := g.Main.Lookup(name); s.nameOf[symbol] == "" || len(name) < len(s.nameOf[symbol]) {
			s.nameOf[symbol] = name
		}
	}
	s.annotators = slices.Concat(s.declared, slices.Sorted(maps.Keys(d.opts.Annotators)), annotate.BuiltinNames(), []string{breakName})
	return s
}

func (d *document) rulesOf(symbol int32) []*grammar.Rule { return d.symbols().rules[symbol] }

func (d *document) isAnnotator(name string) bool {
	return slices.Contains(d.symbols().annotators, name)
}
