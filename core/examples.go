package core

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/outcome"
)

// Test runs the @example and @reject lines of the grammar's own file. Of opts
// it takes the limits, which hold for each example, and the choice of engine.
// An example has its own reference time, or none.
func (g *Grammar) Test(ctx context.Context, opts ParseOptions) []ExampleResult {
	opts.OverlapAll, opts.Count, opts.Trees, opts.Lines, opts.Shape = false, false, 0, false, false
	tables := g.parser().Grammar()
	results := make([]ExampleResult, len(tables.Examples))
	elsewhere := map[string][]*ExampleResult{}
	for i := range tables.Examples {
		e := &tables.Examples[i]
		line, _ := tables.Main.File.Position(e.Span.Start)
		results[i] = ExampleResult{Line: line, Rule: e.Root.Text, Text: e.Text, Reject: e.Reject}
		results[i].Now, _ = ParseNow(e.Now.Text) // The grammar would not have compiled with a bad one.
		if e.Elsewhere {
			elsewhere[e.Root.Text] = append(elsewhere[e.Root.Text], &results[i])
		} else {
			opts.Now = results[i].Now
			results[i].Failure = g.judge(e, g.parse(ctx, e.Text, opts, outcome.NewCaptures(tables, e.Captures)))
		}
	}
	for root, pending := range elsewhere {
		g.testRule(ctx, root, opts, pending)
	}
	return results
}

// testRule fills in the results of all the examples that name one root. It
// keeps no grammar, so that memory does not grow with the number of roots.
func (g *Grammar) testRule(ctx context.Context, root string, opts ParseOptions, results []*ExampleResult) {
	rerooted, err := g.forExamples(ctx, root)
	if err != nil {
		for _, result := range results {
			result.Failure = err.Error()
		}
		return
	}
	for i, result := range rerooted.Test(ctx, opts) {
		results[i].Failure = result.Failure
	}
}

func (g *Grammar) forExamples(ctx context.Context, root string) (*Grammar, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return public(g.compiled.ForExamples(ctx, root))
}

// judge returns how a result differs from what an example expects, or "".
func (g *Grammar) judge(e *grammar.Example, result Result) string {
	switch {
	case result.failed():
		return result.Message
	case e.Reject && result.Status == StatusMatch:
		return fmt.Sprintf("must not match, but matches %q", result.Matches[0].Text)
	case !e.Reject && result.Status == StatusNoMatch:
		return "does not match"
	}
	var faults []string
	for _, name := range slices.Sorted(maps.Keys(e.Values)) {
		got := []any{}
		for _, m := range result.Matches {
			for _, c := range m.Captures {
				if c.Name == name {
					got = append(got, c.Value)
				}
			}
		}
		if want := e.Values[name]; !expr.Equal(got, want) {
			faults = append(faults, fmt.Sprintf("%s is %s, not %s", name, g.AppendValue(nil, got), g.AppendValue(nil, want)))
		}
	}
	return strings.Join(faults, "; ")
}
