package corpus

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/espalier-ide/espalier/core"
)

// manyRows is in how many rows a rule must have lost for that to be worth saying.
const manyRows = 5

// Loser is a rule that matched in many rows and never won: each time, the best tree did without it.
type Loser struct {
	Line    int    `json:"line"`
	Rows    int    `json:"rows"`
	Message string `json:"message"`
}

// Losers finds them among results that were parsed with [core.ParseOptions.Lines]. The zero value is ready to use.
type Losers struct {
	lost map[int]int // rows, by line
	won  map[int]bool
	row  []int // scratch
}

// Add counts a row.
func (l *Losers) Add(result core.Result) {
	l.prepare()
	l.row = l.row[:0]
	for i := range result.Matches {
		for _, line := range result.Matches[i].Lines {
			l.won[line] = true
		}
		l.row = append(l.row, result.Matches[i].Beaten...)
	}
	slices.Sort(l.row)
	for _, line := range slices.Compact(l.row) {
		l.lost[line]++
	}
}

func (l *Losers) prepare() {
	if l.won == nil {
		l.lost, l.won = map[int]int{}, map[int]bool{}
	}
}

// Merge adds the rows that other has counted.
func (l *Losers) Merge(other *Losers) {
	l.prepare()
	maps.Copy(l.won, other.won)
	for line, rows := range other.lost {
		l.lost[line] += rows
	}
}

// List returns the losers, by line.
func (l *Losers) List() []Loser {
	losers := []Loser{}
	for _, line := range slices.Sorted(maps.Keys(l.lost)) {
		if rows := l.lost[line]; rows >= manyRows && !l.won[line] {
			losers = append(losers, Loser{line, rows, fmt.Sprintf(
				"this rule matched in %d rows and never won, since another tree always ranked first; lower that rival's @confidence, write [Text] for its free text, or remove this rule", rows)})
		}
	}
	return losers
}

// FindLosers runs a grammar over rows, on all cores, and lists its losers.
func FindLosers(ctx context.Context, g *core.Grammar, rows Source, opts core.ParseOptions) ([]Loser, error) {
	var all Losers
	opts.Lines = true
	err := Stream[Row, Losers]{
		Read: func(ctx context.Context, add func(*Row, int)) error {
			return rows(ctx, func(row Row) { add(&row, len(row.Text)) })
		},
		Work: func(ctx context.Context, _ int, b *Batch[Row, Losers]) error {
			b.Out = Losers{}
			for i := range b.Rows {
				b.Out.Add(b.Rows[i].Parse(ctx, g, opts))
			}
			return ctx.Err()
		},
		Write: func(_ context.Context, b *Batch[Row, Losers]) error {
			all.Merge(&b.Out)
			return nil
		},
	}.Run(ctx)
	return all.List(), err
}
