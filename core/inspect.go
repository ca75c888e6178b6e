package core

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/expression"
	"github.com/espalier-ide/espalier/core/internal/grammar"
	"github.com/espalier-ide/espalier/core/internal/inspect"
	"github.com/espalier-ide/espalier/core/internal/notation"
	"github.com/espalier-ide/espalier/core/internal/syntax"
)

func init() {
	inspect.Start = func(ctx context.Context, options any) (inspect.Compilation, error) {
		opts := options.(Options)
		opts.MaxGrammarBytes = cmp.Or(opts.MaxGrammarBytes, DefaultMaxGrammarBytes)
		opts.MaxNesting = cmp.Or(opts.MaxNesting, DefaultMaxNesting)
		opts.MaxImportDepth = cmp.Or(opts.MaxImportDepth, DefaultMaxImportDepth)
		return inspector{newLoader(ctx, opts)}, opts.check()
	}
	inspect.Diagnose = func(name string, file *syntax.File, problems []syntax.Problem) any {
		return diagnose(name, file, problems)
	}
}

// inspector implements inspect.Compilation.
type inspector struct{ *loader }

func (i inspector) Read(resource any) (*notation.Document, error) {
	r := resource.(Resource)
	if _, err := i.readGrammar(r); err != nil {
		return nil, err
	}
	return i.loaded[[2]string{"grammar", r.Name}].(*notation.Document), nil
}

func (i inspector) Tables(name string, file *syntax.File) (*grammar.Grammar, []syntax.Problem) {
	opts := grammar.Options{
		Loader: i.loader, MaxImportDepth: i.opts.MaxImportDepth, Annotators: i.annotators,
		Tokenizers: slices.Sorted(maps.Keys(i.opts.Tokenizers)), Functions: map[string]expression.Function{},
	}
	for name, f := range i.opts.Functions {
		opts.Functions[name] = f
	}
	return grammar.Compile(i.ctx, name, file, opts)
}
