package publish

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/schedule"
	"github.com/espalier-ide/espalier/web/internal/upload"
)

// Diff is how the results of two grammars differ on one grammar's samples,
// the texts of both sides' examples, and its corpus.
type Diff struct {
	// If either side has errors, nothing else is filled in.
	BeforeErrors []core.Diagnostic `json:"before_errors,omitempty"`
	AfterErrors  []core.Diagnostic `json:"after_errors,omitempty"`

	corpus.Counts       // of texts
	Skipped       int64 `json:"skipped"` // corpus rows for which time ran out

	Rows     []Row            `json:"rows"`     // the first few of each kind: worse, better, lost, changed, gained, tree
	Examples []corpus.Example `json:"examples"` // those that began or ceased to fail
}

// Row is a text whose result differs.
type Row struct {
	Where string `json:"where"` // "sample", "example" or "corpus"
	Row   int    `json:"row"`   // from 1; the line of an example
	Text  string `json:"text"`
	corpus.Difference
}

// maxShown bounds the rows of each kind, and the errors, in a report.
const maxShown = 30

// Breaks reports whether the second grammar has errors or failing examples that the first had not.
func (d *Diff) Breaks() bool {
	return d.BeforeErrors == nil && d.AfterErrors != nil || slices.ContainsFunc(d.Examples, func(e corpus.Example) bool { return e.Failure != "" })
}

// Compare runs two grammars on the texts of the library's grammar with that id.
func (c *Checker) Compare(ctx context.Context, grammar int64, before, after core.Resource) (*Diff, error) {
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

// compare pays for the samples, which it holds throughout.
func (c *Checker) compare(ctx context.Context, grammar int64, before, after build) (d *Diff, err error) {
	bytes, err := c.Library.DraftBytes(ctx, grammar)
	if err != nil {
		return nil, err
	}
	err = schedule.HoldDuring(ctx, int64(bytes), func() error {
		d, err = c.compareTexts(ctx, grammar, before, after)
		return err
	})
	return d, err
}

func (c *Checker) compareTexts(ctx context.Context, grammar int64, before, after build) (*Diff, error) {
	d := &Diff{BeforeErrors: before.errors, AfterErrors: after.errors, Rows: []Row{}, Examples: []corpus.Example{}}
	if before.grammar == nil || after.grammar == nil {
		return d, nil
	}
	draft, err := c.Library.Draft(ctx, grammar)
	if err != nil {
		return nil, err
	}
	run := corpus.Diff{Before: before.grammar, After: after.grammar, Options: c.ParseOptions, Parse: c.Parse, Workers: c.Workers, Listed: maxShown}
	undated := run // an example has its own reference time, or none
	if run.Options.Now, err = c.Library.Now(ctx, grammar); err != nil {
		return nil, err
	}
	samples, isSample := []corpus.Row{}, map[string]bool{}
	for id, text := range draft.Samples {
		samples, isSample[text] = append(samples, corpus.Row{ID: id, Number: id + 1, Text: text}), true
	}
	if err := d.add(ctx, run, "sample", corpus.From(samples)); err != nil {
		return nil, err
	}
	old, next := c.Test(ctx, before.grammar), c.Test(ctx, after.grammar)
	d.Examples = corpus.CompareExamples(old, next)
	examples := slices.DeleteFunc(corpus.ExampleRows(old, next), func(row corpus.Row) bool { return isSample[row.Text] && row.Now == run.Options.Now })
	if err := d.add(ctx, undated, "example", corpus.From(examples)); err != nil {
		return nil, err
	}
	if !c.CorpusUntil.IsZero() {
		if err := c.compareCorpus(ctx, d, grammar, run); err != nil {
			return nil, err
		}
	}
	order := map[corpus.Change]int{corpus.Lost: 0, corpus.Changed: 1, corpus.Gained: 2, corpus.OtherTree: 3}
	trends := map[corpus.Trend]int{corpus.Worse: 0, corpus.Better: 1, corpus.Same: 2}
	slices.SortStableFunc(d.Rows, func(x, y Row) int { return cmp.Or(trends[x.Trend]-trends[y.Trend], order[x.Change]-order[y.Change]) })
	return d, ctx.Err()
}

// compareCorpus adds the corpus's texts to d as they are read, until time runs out.
// If the corpus is replaced meanwhile, it starts again on the new one.
func (c *Checker) compareCorpus(ctx context.Context, d *Diff, grammar int64, run corpus.Diff) error {
	timed, cancel := context.WithDeadline(ctx, c.CorpusUntil)
	defer cancel()
	for start := *d; ; *d = start {
		stored, err := c.Library.Corpus(ctx, grammar)
		if errors.Is(err, store.ErrNotFound) {
			return nil
		} else if err != nil {
			return err
		}
		err = c.onCorpus(timed, grammar, stored, func(rows corpus.Source) error { return d.add(timed, run, "corpus", rows) })
		if timed.Err() != nil {
			d.Skipped = int64(stored.Rows) - (d.Compared - start.Compared)
			return ctx.Err()
		}
		if !errors.Is(err, store.ErrNotFound) {
			return err
		}
	}
}

// streamBytes is the memory of a corpus's rows on their way to one worker.
const streamBytes = 4 << 20

// onCorpus makes a pass over a grammar's corpus with its labels, and pays for its memory.
func (c *Checker) onCorpus(ctx context.Context, grammar int64, stored store.Corpus, pass func(corpus.Source) error) error {
	labels, _, err := c.Library.LabelUsage(ctx, grammar)
	if err != nil {
		return err
	}
	size, err := c.Library.CorpusBytes(ctx, grammar, stored)
	if err != nil {
		return err
	}
	bytes := min(2*size, streamBytes*int64(max(c.Workers, 1))) + upload.LabelMemory*int64(labels)
	return schedule.HoldDuring(ctx, bytes, func() error { return pass(c.Library.LabelledSource(grammar, stored)) })
}

// add counts some rows, and keeps the first of each kind of change.
func (d *Diff) add(ctx context.Context, run corpus.Diff, where string, rows corpus.Source) error {
	const most = 600
	return run.Run(ctx, rows, &d.Counts, func(row corpus.Row, difference corpus.Difference) {
		text := strings.Clone(core.Shorten(row.Text, most)) // which lets go of the chunk that it came in
		d.Rows = append(d.Rows, Row{where, row.Number, text, difference.Shorten()})
	})
}
