// Package publish answers what a change to a grammar would do: how its results
// differ, whom it would break, and what a newer import would bring.
//
// Everything is compiled with the asking user's own view of the library, so a
// report holds nothing that they could not read anyway.
package publish

import (
	"context"
	"errors"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/store"
)

// Checker works for one user, during one request.
type Checker struct {
	Library *store.Store
	Who     store.Actor
	Team    bool         // the library has other users
	Options core.Options // with that user's Resolver

	// These do the work under the server's limits, and wait their turn if it is heavy.
	Compile func(context.Context, core.Resource, core.Options) (*core.Grammar, error)
	Test    func(context.Context, *core.Grammar) []core.ExampleResult
	Parse   corpus.ParseFunc

	ParseOptions core.ParseOptions
	Workers      int // that parse at once

	// CorpusUntil is when comparing corpora stops, and the report says how far it
	// got. Samples and examples are always compared. The zero time reads no corpus.
	CorpusUntil time.Time

	ScoreUntil time.Time // a version whose labelled rows take longer has no score

	// Checked, unless nil, is from an earlier report. Check then takes the same imports and lists.
	Checked *Checked

	// With names the grammars whose drafts Check takes where an import has no number, as if it said @draft.
	With []string
}

// build is a compiled grammar, or else its errors.
type build struct {
	grammar *core.Grammar
	errors  []core.Diagnostic
}

// compile fails only for what is not the grammar's fault.
func (c *Checker) compile(ctx context.Context, grammar core.Resource, resolver core.Resolver) (build, error) {
	opts := c.Options
	opts.Resolver = resolver
	g, err := c.Compile(ctx, grammar, opts)
	broken, ok := errors.AsType[*core.CompileError](err)
	if !ok || ctx.Err() != nil {
		return build{grammar: g}, errors.Join(err, ctx.Err())
	}
	var b build
	for _, d := range broken.Diagnostics {
		if d.Severity == "error" && len(b.errors) < maxShown {
			b.errors = append(b.errors, d)
		}
	}
	return b, nil
}

// resolverFunc makes a Resolver of a function.
type resolverFunc func(context.Context, core.Reference) (core.Resource, error)

func (f resolverFunc) Resolve(ctx context.Context, ref core.Reference) (core.Resource, error) {
	return f(ctx, ref)
}

// itemName returns "weights" for "weights", "weights@3" and "weights@3.csv".
func itemName(source string) string {
	name, _ := store.NameAndNumber(source)
	return name
}

// versionIn returns 3 for the library's resource "weights@3" or "weights@3.csv", and 0 for a draft.
func versionIn(name string) int {
	_, number := store.NameAndNumber(name)
	return number
}
