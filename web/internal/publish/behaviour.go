package publish

import (
	"context"
	"errors"
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/explain"
	"github.com/espalier-ide/espalier/store"
)

// Behaviour is how the results of two grammars differ on one grammar's samples,
// the texts of both sides' examples, and its corpus.
type Behaviour struct {
	// If either side has errors, nothing else is filled in.
	BeforeErrors []core.Diagnostic `json:"before_errors,omitempty"`
	AfterErrors  []core.Diagnostic `json:"after_errors,omitempty"`

	Compared int `json:"compared"` // texts
	Skipped  int `json:"skipped"`  // corpus rows for which time ran out
	Gained   int `json:"gained"`
	Lost     int `json:"lost"`
	Changed  int `json:"changed"`

	Rows     []Row     `json:"rows"`     // the first few of each kind: lost, changed, gained
	Examples []Example `json:"examples"` // those that began or ceased to fail
}

// Row is a text whose result differs.
type Row struct {
	Where string `json:"where"` // "sample", "example" or "corpus"
	Row   int    `json:"row"`   // from 1; the line of an example
	Text  string `json:"text"`
	explain.Difference
}

// Example is an @example or @reject line, and why it fails; "" if it passes.
type Example struct {
	Line    int    `json:"line"`
	Text    string `json:"text"`
	Reject  bool   `json:"reject"`
	Failure string `json:"failure"`
}

// maxShown bounds the rows of each kind, and the errors, in a report.
const maxShown = 30

// Breaks reports whether the second grammar has errors or failing examples that the first had not.
func (b *Behaviour) Breaks() bool {
	return b.BeforeErrors == nil && b.AfterErrors != nil || slices.ContainsFunc(b.Examples, func(e Example) bool { return e.Failure != "" })
}

// Compare runs two grammars on the texts of the library's grammar with that id.
func (c *Checker) Compare(ctx context.Context, grammar int64, before, after core.Resource) (*Behaviour, error) {
	old, err := c.compile(ctx, before, c.Options.Resolver)
	if err != nil {
		return nil, err
	}
	next, err := c.compile(ctx, after, c.Options.Resolver)
	if err != nil {
		return nil, err
	}
	return c.compare(ctx, grammar, old, next)
}

func (c *Checker) compare(ctx context.Context, grammar int64, before, after build) (*Behaviour, error) {
	b := &Behaviour{BeforeErrors: before.errors, AfterErrors: after.errors, Rows: []Row{}, Examples: []Example{}}
	if before.grammar == nil || after.grammar == nil {
		return b, nil
	}
	draft, err := c.Library.Draft(ctx, grammar)
	if err != nil {
		return nil, err
	}
	add := c.comparer(b, before.grammar, after.grammar)
	done := map[string]bool{}
	for i, text := range draft.Samples {
		done[text] = add(ctx, "sample", i+1, text)
	}
	oldExamples, nextExamples := c.Test(ctx, before.grammar), c.Test(ctx, after.grammar)
	for _, e := range explain.CompareExamples(oldExamples, nextExamples) {
		b.Examples = append(b.Examples, Example(e))
	}
	for _, e := range slices.Concat(nextExamples, oldExamples) {
		done[e.Text] = done[e.Text] || add(ctx, "example", e.Line, e.Text)
	}
	if !c.CorpusUntil.IsZero() {
		if err := c.compareCorpus(ctx, b, grammar, before.grammar, after.grammar); err != nil {
			return nil, err
		}
	}
	order := map[string]int{"lost": 0, "changed": 1, "gained": 2}
	slices.SortStableFunc(b.Rows, func(x, y Row) int { return order[x.Change] - order[y.Change] })
	return b, ctx.Err()
}

// comparer returns a function that adds a text to b, unless time runs out.
func (c *Checker) comparer(b *Behaviour, before, after *core.Grammar) func(ctx context.Context, where string, row int, text string) bool {
	return func(ctx context.Context, where string, row int, text string) bool {
		old, next := c.Parse(ctx, before, text), c.Parse(ctx, after, text)
		if ctx.Err() == nil {
			b.add(after, Row{Where: where, Row: row, Text: text}, old, next)
		}
		return ctx.Err() == nil
	}
}

// compareCorpus adds the corpus's texts to b, read as in the editor, until time runs out.
func (c *Checker) compareCorpus(ctx context.Context, b *Behaviour, grammar int64, before, after *core.Grammar) error {
	corpus, err := c.Library.Corpus(ctx, grammar)
	if errors.Is(err, store.ErrNotFound) {
		return nil
	} else if err != nil {
		return err
	}
	rows, err := c.Library.CorpusRows(ctx, grammar, corpus.ID)
	if err != nil {
		return err
	}
	if before, err = corpus.Input.Grammar(ctx, before); err != nil {
		return err
	}
	if after, err = corpus.Input.Grammar(ctx, after); err != nil {
		return err
	}
	add := c.comparer(b, before, after)
	ctx, cancel := context.WithDeadline(ctx, c.CorpusUntil)
	defer cancel()
	for i, text := range rows.Texts {
		if !add(ctx, "corpus", i/corpus.Width()+1, text) {
			b.Skipped = len(rows.Texts) - i
			break
		}
	}
	return nil
}

// add counts a row, and keeps it if it is among the first of its kind.
func (b *Behaviour) add(g *core.Grammar, row Row, before, after core.Result) {
	b.Compared++
	difference, differs := explain.Compare(g, before, after)
	if !differs {
		return
	}
	count := map[string]*int{"lost": &b.Lost, "changed": &b.Changed, "gained": &b.Gained}[difference.Change]
	if *count++; *count <= maxShown {
		row.Difference = difference
		const most = 600
		row.Text, row.Before, row.After = core.Shorten(row.Text, most), core.Shorten(row.Before, most), core.Shorten(row.After, most)
		b.Rows = append(b.Rows, row)
	}
}
