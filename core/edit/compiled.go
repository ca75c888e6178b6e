package edit

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/load"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
)

// The names that are built into the language.
const (
	breakName = "Break"
	textName  = "Text"
)

// compiled is a Document with its imports read and its names resolved, dead rules included.
//
// Invariant: it comes from a compilation that ran to its end, and it keeps
// neither that one's context nor its loader, so it outlives the request that made it.
type compiled struct {
	*Document
	grammar  *grammar.Grammar
	problems []syntax.Problem
	imports  map[string]*grammar.Module // the grammars that directives name, by their source as written

	rules        map[int32][]*grammar.Rule // by symbol
	extended     map[*syntax.Rule]int32    // the symbol that each += rule adds to
	nonterminals []string                  // all that this grammar can name
	declared     []string                  // annotators that a directive makes
	annotators   []string                  // those, plug-ins and the built-in ones

	scopes sync.Map // *syntax.Rule → *scope
}

// stage is a compilation that is done at most once.
type stage struct {
	run  func(*load.Loader, string, *syntax.File) (*grammar.Grammar, []syntax.Problem)
	busy chan struct{} // a lock on done, which a caller can stop waiting for
	done *compiled
}

func newStage(run func(*load.Loader, string, *syntax.File) (*grammar.Grammar, []syntax.Problem)) stage {
	return stage{run: run, busy: make(chan struct{}, 1)}
}

// resolve returns the document with its names resolved. Of its grammar's rules
// only LHS, Module and Syntax may be used, and its problems are not complete.
func (d *Document) resolve(ctx context.Context) (*compiled, error) { return d.reach(ctx, &d.names) }

// compile returns the compiled document.
func (d *Document) compile(ctx context.Context) (*compiled, error) { return d.reach(ctx, &d.tables) }

// reach lets one caller compile while the others wait. If its context ends or an
// import cannot be fetched, the next caller starts again.
func (d *Document) reach(ctx context.Context, s *stage) (*compiled, error) {
	select {
	case s.busy <- struct{}{}:
		defer func() { <-s.busy }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	if s.done != nil {
		return s.done, ctx.Err()
	}
	loader, err := load.NewPublicLoader(ctx, d.opts)
	if err != nil {
		return nil, err
	}
	c := &compiled{Document: d}
	c.grammar, c.problems = s.run(loader, d.name, d.file)
	c.findImports(loader)
	if err := cmp.Or(ctx.Err(), loader.Err()); err != nil {
		return nil, err
	}
	c.indexNames()
	s.done = c
	return c, nil
}

func (d *compiled) findImports(loader *load.Loader) {
	d.imports = map[string]*grammar.Module{}
	for _, directive := range d.file.Directives {
		if !namesGrammar(&directive) {
			continue
		}
		if name, file, err := loader.Grammar(d.name, directive.Value.Text); err == nil {
			d.imports[directive.Value.Text] = &grammar.Module{Name: name, File: file}
		}
	}
}

func namesGrammar(directive *syntax.Directive) bool {
	return directive.Keyword == "import" || directive.Grammar
}

func (d *compiled) indexNames() {
	d.rules, d.extended = map[int32][]*grammar.Rule{}, map[*syntax.Rule]int32{}
	for i := range d.grammar.Rules {
		r := &d.grammar.Rules[i]
		d.rules[r.LHS] = append(d.rules[r.LHS], r)
		if r.Syntax.Extend {
			d.extended[r.Syntax] = r.LHS
		}
	}
	d.nonterminals, d.declared = d.grammar.Main.Names()
	d.annotators = slices.Concat(d.declared, slices.Sorted(maps.Keys(d.opts.Annotators)), annotate.BuiltinNames(), []string{breakName, textName})
}

func (d *compiled) isAnnotator(name string) bool { return slices.Contains(d.annotators, name) }
