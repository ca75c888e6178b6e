// Package cky is the CKY algorithm with the bit vectors of Schmid's BitPar.
//
// It first only recognizes. For each prefix and start there is a vector of its
// ends, and for each symbol and end a vector of its starts, so one AND tries 64
// split points. Then it builds the forest from the matches down, so that no node
// is made in vain, and all are in the author's own rules.
//
// The binary form keeps chain rules. It has no empty rules: since guards and
// validators make emptiness depend on the place, an empty symbol is stepped over
// within the cell.
package cky

import (
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/match/engine/column"
	"github.com/espalier-ide/espalier/core/internal/match/engine/prefix"
)

const none = grammar.None

// Options tunes an Engine. The zero value is ready to use.
type Options struct {
	// Scalar keeps a byte for each position, and so tries split points one by one. All else is the same.
	Scalar bool
	// Recognize stops before the forest, and so reports no match. Trace and Counts still tell what was found.
	Recognize bool
	// Trace, if set, is called for each non-terminal of each cell.
	Trace func(from, to, symbol int32)
	// Tables, if set, is shared with other engines of the same grammar.
	Tables *prefix.Shared[Tables]
}

// Counts describes a run.
type Counts struct {
	Entries int64 // symbols and prefixes in all cells
	Tests   int64 // ANDs, of words or of bytes
}

// Engine implements engine.Engine.
type Engine struct {
	Counts Counts // of the latest run

	source prefix.Source[Tables]
	table  interface {
		run(job *engine.Job, t *Tables, length int32) Counts
	}
}

// New returns an engine for g.
func New(g *grammar.Grammar, opts Options) *Engine {
	e := &Engine{table: &table[uint64]{opts: opts, g: g, shift: 6}}
	if opts.Scalar {
		e.table = &table[uint8]{opts: opts, g: g}
	}
	e.source.Shared = opts.Tables
	e.source.Build = func(rules []int32) *Tables { return newTables(g, rules) }
	return e
}

// Run implements engine.Engine. A search leaves off at a gap that no fragment
// spans. Unless a validator on the forest might reject them, Leftmost reports
// only the leftmost, longest matches.
func (e *Engine) Run(job *engine.Job) int32 {
	e.Counts = Counts{}
	lat, end := job.Lattice, job.From
	if lat.Last() == 0 {
		column.MatchEmptyText(job)
		return 0
	}
	for p := job.From; p <= end; p++ {
		for _, edge := range lat.From(p) {
			end = max(end, edge.To)
		}
	}
	if job.Meter.Spend(int(end-job.From)) && (job.Goal != engine.Whole || end == lat.Last()) {
		if t := e.source.For(job); t != nil {
			e.Counts = e.table.run(job, t, end-job.From)
		}
	}
	return max(end, job.From+1)
}
