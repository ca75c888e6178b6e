package grammar

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
)

// Loader reads what directives name. from is the name of the file that holds the directive.
type Loader interface {
	Grammar(from, source string) (name string, file *syntax.File, err error)
	List(from, source string) (annotate.Source, error)
	Entities(from, source string) (*annotate.Entities, error)
	Annotator(from, source, locale string) (annotate.Source, error) // made from a grammar
	Private(from, source string, list bool) bool                    // of what one of the above has read
}

// Options is what a compilation needs besides the main file.
type Options struct {
	Root, Mode, Tokenizer, Locale, Input string // override the directives
	Nested                               bool   // it serves as an annotator, so its own @locale does not count

	// ExampleRoot is the name in some @example [Name] lines. It stands for @root, and only those examples are compiled.
	ExampleRoot string

	// NamesOnly stops once the names are known. Rules then have only their LHS, Module and Syntax.
	NamesOnly bool

	Loader         Loader
	Tokenizers     []string // the names of plug-ins
	Annotators     map[string]annotate.Source
	Functions      map[string]expr.Function
	MaxImportDepth int
}

// compiler is the state of one compilation.
type compiler struct {
	*Grammar
	ctx      context.Context
	opts     Options
	problems []syntax.Problem

	errors, warnings int // counted against maxListed

	modules  map[string]*Module
	order    []*Module // imports before their importers
	terminal terminals
	guards   map[guardKey]int32
	patterns patternCompiler
	slots    slotter
	looks    lookarounds
	captured map[Capture]bool
	withheld map[int32]bool // the non-terminals whose private rules were dropped
}

// Compile compiles the grammar whose main file is given. Problems are in source
// order, and all lie in that file: one in an import stands at the directive that
// leads to it. If any is an error, only the Grammar's Main, Symbols and Rules may
// be used, to look up names.
func Compile(ctx context.Context, name string, file *syntax.File, opts Options) (*Grammar, []syntax.Problem) {
	c := &compiler{
		Grammar: &Grammar{Root: None, Text: None, MoreText: None, Keys: expr.KeyOrder{}},
		ctx:     ctx, opts: opts, modules: map[string]*Module{}, guards: map[guardKey]int32{}, captured: map[Capture]bool{}, terminal: newTerminals(),
	}
	c.Main, c.MainLines = newModule(name, file), sync.OnceValue(c.findMainLines)
	c.readSettings()
	c.load(c.Main)
	if c.HasPrivate {
		c.dropUnusedPrivate()
		c.compileRules()
	} else {
		c.compileRules()
		c.findRoot()
	}
	if c.Root != None && ctx.Err() == nil && !opts.NamesOnly {
		c.compileLookarounds()
		c.findCaptures()
		a := c.analyse()
		c.checkCycles(a)
		c.orderKeys()
		c.warn(a)
		c.warnLexical()
		c.compileExamples()
	}
	slices.SortStableFunc(c.problems, func(a, b syntax.Problem) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	return c.Grammar, slices.Compact(c.problems)
}

// HasErrors reports whether any problem is more than a warning.
func HasErrors(problems []syntax.Problem) bool {
	return slices.ContainsFunc(problems, func(p syntax.Problem) bool { return !p.Warning })
}

// maxListed bounds the errors of one compilation, and again its warnings.
const maxListed = 10_000

func (c *compiler) errorf(m *Module, span syntax.Span, code, format string, args ...any) {
	if c.errors++; c.errors <= maxListed {
		c.report(m, syntax.Problem{Span: span, Code: code, Message: fmt.Sprintf(format, args...)})
	}
}

func (c *compiler) warnf(m *Module, span syntax.Span, code, format string, args ...any) {
	if m.importer == nil && c.warnings < maxListed {
		c.warnings++
		c.report(m, syntax.Problem{Span: span, Code: code, Warning: true, Message: fmt.Sprintf(format, args...)})
	}
}

// report records a problem. An import's warnings are its own author's business.
func (c *compiler) report(m *Module, p syntax.Problem) {
	if m.importer != nil {
		if p.Warning {
			return
		}
		line, column := m.File.Position(p.Span.Start)
		p.Message = fmt.Sprintf("in %s:%d:%d: %s", m.Name, line, column, p.Message)
		for ; m.importer != nil; m = m.importer {
			if m.private {
				p.Message = fmt.Sprintf(privateFault, m.Name)
			}
			p.Span = m.importedAt
		}
	}
	c.problems = append(c.problems, p)
}

// hint returns the end of a message that suggests the nearest name, or else fallback.
func hint(name string, candidates []string, format, fallback string) string {
	if near := syntax.Nearest(name, candidates); near != "" {
		return "; did you mean " + fmt.Sprintf(format, near) + "?"
	}
	return fallback
}
