package live

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// run is what one pass of a build over all of a dataset has found. It may be read while it goes on.
type run struct {
	build   *build
	data    *dataset
	digests []atomic.Uint64
	began   time.Time
	settled atomic.Bool  // every row has had its turn under the quick budget
	busy    atomic.Int64 // nanoseconds from began to the end of the last pass

	scoring atomic.Pointer[scoring] // which is shown the results too
	tallies []tally
	grown   *growth
	usage   *usageTally // nil in the baseline's run, like values
	values  *valueTally
}

// newBaselineRun returns a run that keeps only the digests.
func newBaselineRun(b *build, data *dataset, _ int) *run {
	return &run{build: b, data: data, began: time.Now(), grown: new(growth), digests: make([]atomic.Uint64, len(data.rows))}
}

func newRun(b *build, data *dataset, workers int) *run {
	r := newBaselineRun(b, data, workers)
	r.usage, r.values = newUsageTally(workers, r.grown), newValueTally(b, workers, r.grown)
	r.tallies = []tally{newLoserTally(b, workers), r.usage, r.values}
	return r
}

// add is the visitor of the run's pass.
func (r *run) add(ctx context.Context, worker, row int, result core.Result) {
	r.scoring.Load().add(ctx, worker, row, result)
	for _, t := range r.tallies {
		t.add(worker, row, result)
	}
	r.digests[row].Store(uint64(corpus.DigestOf(result)))
}

// digest is zero until the row has been parsed.
func (r *run) digest(row int) corpus.Digest {
	if r == nil {
		return 0
	}
	return corpus.Digest(r.digests[row].Load())
}

func (r *run) isSettled() bool { return r != nil && r.settled.Load() }

func (r *run) unfinished() bool {
	for row := range r.digests {
		if r.digest(row) == 0 {
			return true
		}
	}
	return false
}

// stats counts the digests so far. baseline may be nil.
func (r *run) stats(baseline *run) protocol.Stats {
	m := protocol.Stats{Data: r.data.name, Revision: r.build.revision, Total: len(r.digests), Settled: r.settled.Load()}
	m.Seconds = time.Duration(r.busy.Load()).Seconds()
	for row := range r.digests {
		d := r.digest(row)
		switch {
		case d.Matched():
			m.Matched++
		case d.Unmatched():
			m.Unmatched++
		case d.Failed():
			m.Limit++
		}
		if d.Guess() {
			m.Guesses++
		}
		if d.Ambiguous() {
			m.Ambiguous++
		}
		switch d.Since(baseline.digest(row)) {
		case corpus.Gained:
			m.Gained++
		case corpus.Lost:
			m.Lost++
		case corpus.Changed:
			m.Changed++
		case corpus.OtherTree:
			m.Tree++
		}
	}
	m.Done = m.Matched + m.Unmatched + m.Limit
	for _, t := range r.tallies {
		t.report(&m)
	}
	return m
}
