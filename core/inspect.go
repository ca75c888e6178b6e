package core

import (
	"context"

	"github.com/espalier-ide/espalier/core/internal/grammar"
	"github.com/espalier-ide/espalier/core/internal/inspect"
	"github.com/espalier-ide/espalier/core/internal/notation"
	"github.com/espalier-ide/espalier/core/internal/syntax"
)

func init() {
	inspect.Start = func(ctx context.Context, options any) (inspect.Compilation, error) {
		opts := options.(Options)
		if opts.Resolver != nil {
			opts.Resolver = publicOnly{opts.Resolver}
		}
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
	return i.tables(name, file, grammar.Options{})
}
