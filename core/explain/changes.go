package explain

// What to change in a grammar, and what a change did.

import (
	"context"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/suggest"
)

type (
	// Group is texts that fail alike, with the suggestions for them.
	Group = suggest.Group

	// Suggestion is an edit that has been compiled and run. It breaks no example.
	Suggestion = suggest.Suggestion
)

// RunOptions tunes the parsing of many texts. The zero value is ready to use.
type RunOptions struct {
	Parse   core.ParseOptions
	Workers int // 0 means one for each core

	// Label, unless nil, gives Suggest the label of the text with an index, or nil if it has none.
	Label func(text int) *corpus.Label

	// Now, unless nil, gives Suggest the reference time of the text with an index. If that is zero, it has that of Parse.
	Now func(text int) core.Now
}

// Suggest groups the texts that a grammar does not match or gets wrong, largest group first,
// and proposes edits for them. Its errors are those of [core.Compile].
func Suggest(ctx context.Context, source core.Resource, opts core.Options, texts []string, run RunOptions) ([]Group, error) {
	return suggest.Run(ctx, source, texts, suggest.Options{Compile: opts, Parse: run.Parse, Workers: run.Workers, Label: run.Label, Now: run.Now})
}

// Difference is how one text's result differs between two grammars.
type Difference struct {
	Change string `json:"change"` // "gained", "lost" or "changed"
	Before string `json:"before"` // the result in words; "" for no match
	After  string `json:"after"`
}

// Compare reports whether two results differ in their status, spans, values or
// captures, and how. g is either of the grammars, and writes the values.
func Compare(g *core.Grammar, before, after core.Result) (Difference, bool) {
	d, differs := corpus.Compare(g, before, after)
	return Difference{string(d.Change), d.Before, d.After}, differs
}

// CompareExamples takes what two grammars' Test returned, and returns the second
// one's examples that fail and did not, and then those that pass and did not.
func CompareExamples(before, after []core.ExampleResult) []core.ExampleResult {
	changed := []core.ExampleResult{}
	for _, e := range corpus.CompareExamples(before, after) {
		changed = append(changed, core.ExampleResult(e))
	}
	return changed
}
