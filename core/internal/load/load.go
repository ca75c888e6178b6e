// Package load turns a source into a compiled grammar. It alone finds and reads
// imports, lists and the grammars that serve as annotators, and caches them.
package load

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// Grammar is a compiled grammar, with what it was compiled from.
type Grammar struct {
	Parser *session.Parser

	warnings []syntax.Problem
	loader   *Loader
	source   Resource
	opts     grammar.Options
}

// Compile compiles a grammar and all that it imports. If they have errors, the error is a *CompileError.
// If one of them could not be fetched, it is a *FetchError.
func Compile(ctx context.Context, source Resource, opts Options) (*Grammar, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	return newLoader(ctx, opts).compile(source, grammar.Options{Root: opts.Root, Mode: opts.Mode, Tokenizer: opts.Tokenizer, Locale: opts.Locale, Input: opts.Input})
}

// Warnings returns the warnings about the main file, in source order.
func (g *Grammar) Warnings() []Diagnostic {
	main := g.Parser.Grammar().Main
	return Diagnose(main.Name, main.File, g.warnings)
}

// Dependencies returns all that the grammar names, directly or through its imports.
func (g *Grammar) Dependencies() []Dependency { return slices.Clone(g.loader.dependencies) }

// WithInput compiles g again with another Options.Input, from what it has read already.
func (g *Grammar) WithInput(ctx context.Context, input string) (*Grammar, error) {
	if err := (&Options{Input: input}).check(); err != nil {
		return nil, err
	}
	opts := g.opts
	opts.Input = input
	return g.again(ctx, opts)
}

// ForExamples compiles g again, as WithInput does, for its examples that name a root.
func (g *Grammar) ForExamples(ctx context.Context, root string) (*Grammar, error) {
	opts := g.opts
	opts.Root, opts.ExampleRoot = "", root
	return g.again(ctx, opts)
}

// again only reads what its loader shares with g's, so calls may overlap.
func (g *Grammar) again(ctx context.Context, opts grammar.Options) (*Grammar, error) {
	l := *g.loader
	l.ctx, l.resolved, l.confined, l.open = ctx, maps.Clone(l.resolved), maps.Clone(l.confined), nil
	return l.compile(g.source, opts)
}

// compile compiles the main grammar, or one that serves as an annotator.
func (l *Loader) compile(source Resource, opts grammar.Options) (*Grammar, error) {
	doc, err := l.ReadAs(source, opts.Root, opts.Mode)
	if err != nil {
		return nil, err
	}
	file, own := doc.File, opts
	if source.notation().Translated() && opts.Root != "" {
		own.Root = file.RootName() // as the translation spells it
	}
	tables, problems := l.tables(source.Name, file, own)
	if err := cmp.Or(l.ctx.Err(), l.Err()); err != nil {
		return nil, err
	}
	if grammar.HasErrors(problems) {
		return nil, &CompileError{Diagnose(source.Name, file, problems)}
	}
	tokenizer, _ := l.opts.tokenizer(tables.Settings.Tokenizer)
	p, err := session.New(tables, tokenizer)
	if err != nil {
		return nil, &CompileError{Diagnose(source.Name, file, []syntax.Problem{{Code: "limit", Message: err.Error()}})}
	}
	return &Grammar{Parser: p, warnings: problems, loader: l, source: source, opts: opts}, nil
}

// tables compiles a file with the plug-ins. It returns tables even if there are errors.
func (l *Loader) tables(name string, file *syntax.File, opts grammar.Options) (*grammar.Grammar, []syntax.Problem) {
	opts.Loader, opts.MaxImportDepth, opts.Annotators = l, l.opts.MaxImportDepth-len(l.open), l.plugIns
	opts.Tokenizers, opts.Functions = slices.Sorted(maps.Keys(l.opts.Tokenizers)), map[string]expr.Function{}
	for name, f := range l.opts.Functions {
		opts.Functions[name] = f
	}
	l.open = append(l.open, name)
	defer func() { l.open = l.open[:len(l.open)-1] }()
	return grammar.Compile(l.ctx, name, file, opts)
}

// Err returns the *FetchError that ended loading, or nil. After one, what Tables
// returned is incomplete, and only a new Loader tries again.
func (l *Loader) Err() error {
	if l.failure == nil {
		return nil
	}
	return l.failure
}

// Tables compiles a file that need not be free of errors.
func (l *Loader) Tables(name string, file *syntax.File) (*grammar.Grammar, []syntax.Problem) {
	return l.tables(name, file, grammar.Options{})
}

// Names is like Tables, but only reads the imports and tells which name each rule defines. That is far less work.
func (l *Loader) Names(name string, file *syntax.File) (*grammar.Grammar, []syntax.Problem) {
	return l.tables(name, file, grammar.Options{NamesOnly: true})
}
