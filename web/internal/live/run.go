package live

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// run is what a build gives on all of a dataset. It may be read while it goes on.
type run struct {
	*results
	build      *build
	data       *dataset
	footprints *footprints // nil in the baseline's run
	workers    perWorker[runWorker]
	scoring    atomic.Pointer[scoring] // which is shown the results too

	began    time.Time
	settled  atomic.Bool  // every row has had its turn under the quick budget
	finished atomic.Bool  // every row has its result
	busy     atomic.Int64 // nanoseconds from began to the end of the last pass
}

// results is what a run keeps for each row. Runs whose rows all have the same results share it.
// The baseline's has only the digests.
type results struct {
	digests []uint64 // read and written atomically until the run has ended
	numbers []uint32 // of the footprints; likewise
	values  *valueTally
	grown   *growth
}

type runWorker struct {
	parsed int // texts
	rows   []int32
	footprintReader
}

// newRun returns a run whose results are yet to be allocated, or taken over.
func newRun(b *build, data *dataset, workers int, isBaseline bool) *run {
	r := &run{results: &results{grown: new(growth)}, build: b, data: data, workers: make(perWorker[runWorker], workers), began: time.Now()}
	if !isBaseline {
		r.footprints = newFootprints([]*footprint{nil})
	}
	return r
}

// startEmpty allocates the results.
func (r *run) startEmpty() {
	r.digests = make([]uint64, len(r.data.rows))
	if r.footprints != nil {
		r.numbers, r.values = make([]uint32, len(r.data.rows)), newValueTally(r.build, len(r.workers), r.grown)
	}
}

// left lists the rows that have no result yet, but for those that equal an earlier one.
func (r *run) left() listing {
	rows := []int32{}
	for row, digest := range r.digests {
		if digest == 0 && !r.data.index.IsCopy(row) {
			rows = append(rows, int32(row))
		}
	}
	return listing{r.data, rows}
}

// add is the visitor of the run's pass. It gives the result to the rows that equal this one too.
func (r *run) add(ctx context.Context, worker, first int, result core.Result) {
	r.workers.with(worker, func(w *runWorker) {
		w.parsed++
		w.rows = append(w.rows[:0], int32(first))
		for row := r.data.index.Next(first); row != 0; row = r.data.index.Next(row) {
			w.rows = append(w.rows, int32(row))
		}
		var digest corpus.Digest
		if r.footprints == nil {
			digest = corpus.DigestOf(result)
		} else {
			digest = r.values.add(r.build, worker, w.rows, &result)
			number := w.read(r.footprints, &result, digest.Failed() || result.Stats.Steps > r.build.manySteps, r.grown)
			for _, row := range w.rows {
				r.scoring.Load().add(ctx, worker, int(row), result)
				atomic.StoreUint32(&r.numbers[row], number)
			}
		}
		for _, row := range w.rows {
			atomic.StoreUint64(&r.digests[row], uint64(digest))
		}
	})
}

// digest is zero until the row has been parsed.
func (r *run) digest(row int) corpus.Digest {
	if r == nil {
		return 0
	}
	return corpus.Digest(atomic.LoadUint64(&r.digests[row]))
}

func (r *run) number(row int) int { return int(atomic.LoadUint32(&r.numbers[row])) }

func (r *run) isSettled() bool  { return r != nil && r.settled.Load() }
func (r *run) isFinished() bool { return r != nil && r.finished.Load() }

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
	r.workers.each(func(w *runWorker) { m.Parsed += w.parsed })
	r.reportFootprints(&m)
	m.Filled = r.values.filled()
	return m
}
