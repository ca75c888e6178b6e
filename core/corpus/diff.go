package corpus

import (
	"context"
	"sync"

	"github.com/espalier-ide/espalier/core"
)

// Diff compares the results of two grammars.
type Diff struct {
	Before, After *core.Grammar
	Options       core.ParseOptions
	Parse         ParseFunc // nil means [core.Grammar.Parse]
	Workers       int       // 0 means one for each core
	Listed        int64     // the most rows of each kind of change that Run describes and shows; 0 means all
}

// Counts sums up a comparison, in rows.
type Counts struct {
	Compared int64 `json:"compared"`
	Gained   int64 `json:"gained"`
	Lost     int64 `json:"lost"`
	Changed  int64 `json:"changed"`

	OtherTree int64 `json:"tree"`

	// Unsure counts the rows that reached a limit, or have an error under only one
	// of the grammars. They are in the other counts too.
	Unsure int64 `json:"-"`
}

// Of returns the number of rows that have one kind of change.
func (c *Counts) Of(change Change) int64 { return *c.counter(change) }

func (c *Counts) counter(change Change) *int64 {
	switch change {
	case Gained:
		return &c.Gained
	case Lost:
		return &c.Lost
	case OtherTree:
		return &c.OtherTree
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
	d.Options.Shape = true
	var full sync.Map // the kinds of change of which enough have been shown
	return Stream[Row, []verdict]{
		Workers: d.Workers,
		Read: func(ctx context.Context, add func(*Row, int)) error {
			var current Row // one for all rows, since what add gets is on the heap
			return rows(ctx, func(row Row) {
				current = row
				add(&current, len(row.Text))
			})
		},
		Work: func(ctx context.Context, _ int, b *Batch[Row, []verdict]) error {
			d.compare(ctx, b, &full)
			return nil
		},
		Write: func(ctx context.Context, b *Batch[Row, []verdict]) error {
			defer clear(b.Out)
			for i, v := range b.Out {
				counts.Compared++
				if v.unsure {
					counts.Unsure++
				}
				if v.Change == Unchanged {
					continue
				}
				*counts.counter(v.Change)++
				if d.Listed == 0 || counts.Of(v.Change) <= d.Listed {
					visit(b.Rows[i], v.Difference)
				} else {
					full.LoadOrStore(v.Change, true)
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
func (d Diff) compare(ctx context.Context, b *Batch[Row, []verdict], full *sync.Map) {
	b.Out = b.Out[:0]
	for i := range b.Rows {
		before := b.Rows[i].parseWith(ctx, d.Before, d.Options, d.Parse)
		after := b.Rows[i].parseWith(ctx, d.After, d.Options, d.Parse)
		difference := Difference{Change: changeOf(before, after)}
		if difference.Change != Unchanged {
			if _, enough := full.Load(difference.Change); !enough {
				difference = d.describe(ctx, &b.Rows[i], difference.Change, before, after)
			}
		}
		if ctx.Err() != nil { // then the statuses may not be the row's own
			return // the rows so far are still written, and Write reports the end
		}
		limited := before.Status == core.StatusLimit || after.Status == core.StatusLimit
		b.Out = append(b.Out, verdict{difference, limited || (before.Status == core.StatusError) != (after.Status == core.StatusError)})
	}
}

// describe puts a change in words. Trees are built only here, for the few rows that show them.
func (d Diff) describe(ctx context.Context, row *Row, change Change, before, after core.Result) Difference {
	if change == OtherTree {
		d.Options.Trees = 1
		old, next := row.parseWith(ctx, d.Before, d.Options, d.Parse), row.parseWith(ctx, d.After, d.Options, d.Parse)
		if changeOf(old, next) == OtherTree { // unless the trees reached a limit
			before, after = old, next
		}
	}
	difference, _ := Compare(d.After, before, after)
	return difference
}
