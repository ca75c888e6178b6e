package corpus

import (
	"cmp"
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
	Listed        int64     // the most rows of each change, and of each trend, that Run describes and shows; 0 means all
}

// Counts sums up a comparison, in rows.
type Counts struct {
	Compared int64 `json:"compared"`
	Gained   int64 `json:"gained"`
	Lost     int64 `json:"lost"`
	Changed  int64 `json:"changed"`

	OtherTree int64   `json:"tree"`
	Scores    *Scores `json:"scores,omitempty"` // nil if no row has a label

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

// Scores is how two grammars fare on the rows that have labels.
type Scores struct {
	Better int64 `json:"better"` // rows
	Worse  int64 `json:"worse"`
	Before Score `json:"before"`
	After  Score `json:"after"`
	Trend  Trend `json:"trend,omitempty"` // of the score as a whole
}

// count adds a row that differs. It returns how many there are of its change, or of its trend if those are fewer.
func (c *Counts) count(d Difference) int64 {
	n := c.counter(d.Change)
	*n++
	switch d.Trend {
	case Better:
		c.Scores.Better++
		return min(*n, c.Scores.Better)
	case Worse:
		c.Scores.Worse++
		return min(*n, c.Scores.Worse)
	}
	return *n
}

// verdict is what a worker found out about a row.
type verdict struct {
	Difference
	unsure bool
}

// compared is the outcome of a batch.
type compared struct {
	verdicts   []verdict
	scores     [2]Score // before and after
	judgements [2]Judgement
}

// comparison is one run of a Diff.
type comparison struct {
	Diff
	judges [2]*Judge
	full   sync.Map // the kinds of which enough rows have been shown, and which need no more words
}

type kind struct {
	Change
	Trend
}

// Run parses each row with both grammars and adds it to counts. Then, if its
// results differ, it shows the row to visit, in input order. If ctx ends, counts
// holds the rows before the first one that was cut short.
func (d Diff) Run(ctx context.Context, rows Source, counts *Counts, visit func(Row, Difference)) error {
	d.Options.Shape = true
	c := &comparison{Diff: d, judges: [2]*Judge{NewJudge(d.Before), NewJudge(d.After)}}
	return Stream[Row, compared]{
		Workers: d.Workers,
		Read:    rows.reader(nil),
		Work:    c.compare,
		Write: func(ctx context.Context, b *Batch[Row, compared]) error {
			c.write(b, counts, visit)
			if len(b.Out.verdicts) < len(b.Rows) {
				return ctx.Err()
			}
			return nil
		},
	}.Run(ctx)
}

func (c *comparison) write(b *Batch[Row, compared], counts *Counts, visit func(Row, Difference)) {
	defer clear(b.Out.verdicts)
	if before, after := &b.Out.scores[0], &b.Out.scores[1]; before.Rows+after.Rows > 0 {
		s := cmp.Or(counts.Scores, &Scores{})
		s.Before.Merge(before)
		s.After.Merge(after)
		counts.Scores, s.Trend = s, s.After.Since(&s.Before)
	}
	for i, v := range b.Out.verdicts {
		counts.Compared++
		if v.unsure {
			counts.Unsure++
		}
		if v.Change == Unchanged {
			continue
		}
		if n := counts.count(v.Difference); c.Listed == 0 || n <= c.Listed {
			visit(b.Rows[i], v.Difference)
		} else {
			c.full.LoadOrStore(kind{v.Change, v.Trend}, true)
		}
	}
}

// compare gives a verdict on each row of a batch, until ctx ends.
func (c *comparison) compare(ctx context.Context, _ int, b *Batch[Row, compared]) error {
	out := &b.Out
	out.verdicts, out.scores = out.verdicts[:0], [2]Score{}
	for i := range b.Rows {
		row := &b.Rows[i]
		before, after := row.parseWith(ctx, c.Before, c.Options, c.Parse), row.parseWith(ctx, c.After, c.Options, c.Parse)
		c.judges[0].Into(&out.judgements[0], row.Label, row.Text, before)
		c.judges[1].Into(&out.judgements[1], row.Label, row.Text, after)
		d := Difference{Change: changeOf(before, after)}
		if d.Change != Unchanged {
			trend := out.judgements[1].Since(&out.judgements[0])
			if _, enough := c.full.Load(kind{d.Change, trend}); !enough {
				d = c.describe(ctx, row, d.Change, before, after)
			}
			d.Trend = trend
		}
		if ctx.Err() != nil { // then the statuses may not be the row's own
			return nil //nolint:nilerr // the rows so far are still written, and Write reports the end
		}
		out.scores[0].Add(&out.judgements[0])
		out.scores[1].Add(&out.judgements[1])
		limited := before.Status == core.StatusLimit || after.Status == core.StatusLimit
		out.verdicts = append(out.verdicts, verdict{d, limited || (before.Status == core.StatusError) != (after.Status == core.StatusError)})
	}
	return nil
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
