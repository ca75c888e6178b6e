package corpus

import (
	"context"
	"fmt"

	"github.com/espalier-ide/espalier/core"
)

// Diff compares the results of two grammars.
type Diff struct {
	Before, After *core.Grammar
	Options       core.ParseOptions
	Parse         ParseFunc // nil means [core.Grammar.Parse]
	Workers       int       // 0 means one for each core
}

// Counts sums up a comparison, in rows.
type Counts struct {
	Compared int64 `json:"compared"`
	Gained   int64 `json:"gained"`
	Lost     int64 `json:"lost"`
	Changed  int64 `json:"changed"`

	// Unsure counts the rows that reached a limit, or have an error under only one
	// of the grammars. They are in the other counts too.
	Unsure int64 `json:"-"`
}

// Of returns the number of rows that are gained, lost or changed.
func (c *Counts) Of(change Change) int64 { return *c.counter(change) }

func (c *Counts) counter(change Change) *int64 {
	switch change {
	case Gained:
		return &c.Gained
	case Lost:
		return &c.Lost
	}
	return &c.Changed
}

// verdict is what a worker found out about a row.
type verdict struct {
	Difference
	unsure bool
}

// Run parses each row with both grammars and adds it to counts. Then, if its
// results differ, it shows the row to visit, in input order. If ctx ends, counts
// holds the rows before the first one that was cut short.
func (d Diff) Run(ctx context.Context, rows Source, counts *Counts, visit func(Row, Difference)) error {
	return Stream[Row, []verdict]{
		Workers: d.Workers,
		Read: func(ctx context.Context, add func(*Row, int)) error {
			var current Row // one for all rows, since what add gets is on the heap
			return rows(ctx, func(row Row) {
				current = row
				add(&current, len(row.Text))
			})
		},
		Work: d.compare,
		Write: func(ctx context.Context, b *Batch[Row, []verdict]) error {
			defer clear(b.Out)
			for i, v := range b.Out {
				counts.Compared++
				if v.unsure {
					counts.Unsure++
				}
				if v.Change != Unchanged {
					*counts.counter(v.Change)++
					visit(b.Rows[i], v.Difference)
				}
			}
			if len(b.Out) < len(b.Rows) {
				return ctx.Err()
			}
			return nil
		},
	}.Run(ctx)
}

// compare gives a verdict on each row of a batch, until ctx ends.
func (d Diff) compare(ctx context.Context, _ int, b *Batch[Row, []verdict]) error {
	b.Out = b.Out[:0]
	for i := range b.Rows {
		before := b.Rows[i].parseWith(ctx, d.Before, d.Options, d.Parse)
		after := b.Rows[i].parseWith(ctx, d.After, d.Options, d.Parse)
		if ctx.Err() != nil { // then the statuses may not be the row's own
			return nil //nolint:nilerr // the rows so far are still written, and Write reports the end
		}
		difference, _ := Compare(d.After, before, after)
		limited := before.Status == core.StatusLimit || after.Status == core.StatusLimit
		b.Out = append(b.Out, verdict{difference, limited || (before.Status == core.StatusError) != (after.Status == core.StatusError)})
	}
	return nil
}

// Difference is how one text's result differs between two grammars.
type Difference struct {
	Change Change `json:"change"`
	// Before and After are the results in words, for people: their values, or if
	// those are the same, also their spans and captures. No match is "".
	Before string `json:"before"`
	After  string `json:"after"`
}

// Compare reports whether two results differ, as [Digest] defines it, and how.
// g is either of the grammars, and writes the values.
func Compare(g *core.Grammar, before, after core.Result) (Difference, bool) {
	d := Difference{Change: DigestOf(after).Since(DigestOf(before))}
	if d.Change == Unchanged {
		return d, false
	}
	for detail := values; detail <= captureSpans && d.Before == d.After; detail++ {
		d.Before, d.After = describe(g, before, detail), describe(g, after, detail)
	}
	return d, true
}

// How much of a result is put in words. Each level adds to the one before.
const (
	values = iota
	spansAndCaptures
	captureSpans
)

func describe(g *core.Grammar, result core.Result, detail int) string {
	if result.Status == core.StatusLimit || result.Status == core.StatusError {
		return fmt.Sprintf("%s: %s", result.Status, result.Message)
	}
	var words []byte
	for i, m := range result.Matches {
		if i > 0 {
			words = append(words, ", "...)
		}
		words = g.AppendValue(words, m.Value)
		if detail < spansAndCaptures {
			continue
		}
		words = fmt.Appendf(words, " at %d–%d", m.Start, m.End)
		for _, c := range m.Captures {
			words = g.AppendValue(fmt.Appendf(words, " %s=", c.Name), c.Value)
			if detail == captureSpans {
				words = fmt.Appendf(words, " at %d–%d", c.Start, c.End)
			}
		}
	}
	return string(words)
}
