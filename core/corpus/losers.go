package corpus

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sort"

	"github.com/espalier-ide/espalier/core"
)

// manyRows is in how many rows a rule must have lost for that to be worth saying.
const manyRows = 5

// Loser is a rule that matched in many rows and never won: each time, the best tree did without it.
type Loser struct {
	Line     int    `json:"line"`
	Rows     int    `json:"rows"`
	Severity string `json:"severity" enum:"warning hint"` // only a hint if its confidence marks it as a last resort
	Message  string `json:"message"`
}

// Losers finds each [Loser] among results that were parsed with [core.ParseOptions.Lines] and Count. The zero value is ready to use.
type Losers struct {
	lost  map[int]int // rows, by line
	won   map[int]bool
	lines Lines // scratch
}

// Add counts a row.
func (l *Losers) Add(result core.Result) {
	l.lines.Read(&result)
	l.AddRows(l.lines, 1)
}

// AddRows counts some rows that have the same lines.
func (l *Losers) AddRows(lines Lines, rows int) {
	l.prepare()
	for _, line := range lines.Used {
		l.won[line] = true
	}
	for _, line := range lines.Beaten {
		l.lost[line] += rows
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
func (l *Losers) List(g *core.Grammar) []Loser {
	losers := []Loser{}
	for _, line := range slices.Sorted(maps.Keys(l.lost)) {
		if rows := l.lost[line]; rows >= manyRows && !l.won[line] {
			losers = append(losers, newLoser(g, line, rows))
		}
	}
	return losers
}

func newLoser(g *core.Grammar, line, rows int) Loser {
	const lastResort = 0.5
	main := g.Compiled().Parser.Grammar().Main.File
	i := sort.Search(len(main.Rules)-1, func(i int) bool {
		at, _ := main.Position(main.Rules[i].Span.Start)
		return at >= line
	})
	lost := fmt.Sprintf("this rule of [%s] matched in %d rows and never won", main.Rules[i].Name.Text, rows)
	if main.Rules[i].Confidence <= lastResort {
		return Loser{line, rows, "hint", lost + ", which is fine for a last resort"}
	}
	return Loser{line, rows, "warning", lost + ", since another tree always ranked first; lower that rival's @confidence, write [Text] for its free text, or remove this rule"}
}

// FindLosers runs a grammar over rows, on all cores, and lists its losers.
func FindLosers(ctx context.Context, g *core.Grammar, rows Source, opts core.ParseOptions) ([]Loser, error) {
	var all Losers
	opts.Lines, opts.Count = true, true
	err := Stream[Row, Losers]{
		Read: rows.reader(nil),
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
	return all.List(g), err
}
