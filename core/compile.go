package core

import (
	"context"

	"github.com/espalier-ide/espalier/core/internal/load"
)

// The limits on a grammar, unless Options sets others.
const (
	DefaultMaxGrammarBytes = load.DefaultMaxGrammarBytes
	DefaultMaxNesting      = load.DefaultMaxNesting
	DefaultMaxImportDepth  = load.DefaultMaxImportDepth
)

type (
	// Options tunes a compilation. The zero value is ready to use.
	Options = load.Options

	// Diagnostic is an error in a grammar, or a warning about it.
	Diagnostic = load.Diagnostic

	// CompileError is the error of Compile for a grammar that has errors.
	CompileError = load.CompileError

	// FetchError is the error of Compile for a grammar, import or list that could not be fetched. Its Err is the cause.
	FetchError = load.FetchError

	// Tokenizer is a plug-in that splits a text into tokens.
	Tokenizer = load.Tokenizer

	// Annotator is a plug-in that finds fragments and their values.
	Annotator = load.Annotator

	// Function is a plug-in that validators and values may call.
	Function = load.Function
)

// Compile compiles a grammar and all that it imports. If they have errors, the
// error is a *CompileError that lists them all. If one could not be fetched, it is
// a *FetchError. Any other error means that an option is wrong, that the grammar
// is too large or not in its notation, or that ctx ended.
func Compile(ctx context.Context, source Resource, opts Options) (*Grammar, error) {
	return public(load.Compile(ctx, source, opts))
}

func public(compiled *load.Grammar, err error) (*Grammar, error) {
	if err != nil {
		return nil, err
	}
	return &Grammar{compiled: compiled, byInput: map[string]*Grammar{}}, nil
}

// ForHTML returns the grammar with which to parse a text that is known to be
// HTML, such as an .html file. That is g itself if @input or Options.Input says
// how to read texts, and otherwise g as if it had @input html.
func (g *Grammar) ForHTML(ctx context.Context) (*Grammar, error) {
	if g.parser().Grammar().Settings.InputStated {
		return g, nil
	}
	return g.WithInput(ctx, "html")
}

// WithInput returns g as if it had been compiled with that Options.Input. The first
// call compiles it from what g has read already, and later ones return it at once.
func (g *Grammar) WithInput(ctx context.Context, input string) (*Grammar, error) {
	if input == "" {
		return g, nil
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if known := g.byInput[input]; known != nil {
		return known, nil
	}
	other, err := public(g.compiled.WithInput(ctx, input))
	if err == nil {
		g.byInput[input] = other
	}
	return other, err
}
