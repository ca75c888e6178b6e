// Package corpus runs grammars over many rows, and tells how their results differ.
//
// A [Row] is one text to parse. [Each] works on rows that are in memory, and a
// [Stream] on rows as they are read, in memory that does not grow with their
// number. A [Digest] defines when two results are the same, and a [Diff] compares
// two grammars by it. A [Label] says what a result should be, a [Judge] whether it
// is, and a [Score] sums that up. An [Index] tells which rows an [Edit] of a grammar can change.
package corpus

import (
	"context"

	"github.com/espalier-ide/espalier/core"
)

// Row is one text of a corpus.
type Row struct {
	ID    int // its place among the corpus's texts, from 0; the same under any grammar, filter or number of workers
	Text  string
	Now   core.Now // when the text was written; if zero, that of the options
	Input Input
	Label *Label // nil if it has none

	// Where the text comes from, for reports.
	File   string
	Number int    // of the row or line, from 1
	Column string // where several columns are parsed

	// Status and Message are set only for a row that could not be read.
	Status  core.Status
	Message string
}

// Parse returns a grammar's result for the row. A row that could not be read is
// not parsed, and has its own status and message.
func (r *Row) Parse(ctx context.Context, g *core.Grammar, opts core.ParseOptions) core.Result {
	return r.parseWith(ctx, g, opts, nil)
}

// Options returns opts with the row's own reference time, if it has one.
func (r *Row) Options(opts core.ParseOptions) core.ParseOptions {
	if !r.Now.IsZero() {
		opts.Now = r.Now
	}
	return opts
}

// ParseFunc stands in for [core.Grammar.Parse], and gives the same result. A server's scheduler admits each parse in it.
type ParseFunc func(ctx context.Context, g *core.Grammar, text string, opts core.ParseOptions) core.Result

func (r *Row) parseWith(ctx context.Context, g *core.Grammar, opts core.ParseOptions, parse ParseFunc) core.Result {
	if r.Status != "" {
		return core.Result{Status: r.Status, Message: r.Message}
	}
	opts = r.Options(opts)
	g, err := r.Input.Grammar(ctx, g)
	switch {
	case err != nil:
		return core.Result{Status: core.StatusError, Message: err.Error()}
	case parse != nil:
		return parse(ctx, g, r.Text, opts)
	}
	return g.Parse(ctx, r.Text, opts)
}

// Input says whether texts are HTML: "text" or "html" override @input, and "" leaves it to the grammar.
type Input string

// Page is the Input of an HTML file, which is a page unless @input says otherwise.
const Page Input = "page"

// Grammar returns g as it parses such texts.
func (in Input) Grammar(ctx context.Context, g *core.Grammar) (*core.Grammar, error) {
	if in == Page {
		return g.ForHTML(ctx)
	}
	return g.WithInput(ctx, string(in))
}

// Source shows each row of a corpus to visit, in order. It stops when ctx ends.
type Source func(ctx context.Context, visit func(Row)) error

// From returns a Source of rows that are in memory.
func From(rows []Row) Source {
	return func(ctx context.Context, visit func(Row)) error {
		for i := 0; i < len(rows) && ctx.Err() == nil; i++ {
			visit(rows[i])
		}
		return ctx.Err()
	}
}

// FromTexts returns a Source of rows that have only a text.
func FromTexts(texts []string) Source {
	return func(ctx context.Context, visit func(Row)) error {
		for i := 0; i < len(texts) && ctx.Err() == nil; i++ {
			visit(Row{ID: i, Text: texts[i]})
		}
		return ctx.Err()
	}
}

// Then returns a Source of the rows of s, and then those of next. The rows keep their IDs.
func (s Source) Then(next Source) Source {
	return func(ctx context.Context, visit func(Row)) error {
		if err := s(ctx, visit); err != nil {
			return err
		}
		return next(ctx, visit)
	}
}

// reader returns the Read of a [Stream] over the rows that are wanted. A nil function wants all.
func (s Source) reader(wanted func(*Row) bool) func(context.Context, func(*Row, int)) error {
	return func(ctx context.Context, add func(*Row, int)) error {
		var current Row // one for all rows, since what add gets is on the heap
		return s(ctx, func(row Row) {
			current = row
			if wanted == nil || wanted(&current) {
				add(&current, len(row.Text))
			}
		})
	}
}
