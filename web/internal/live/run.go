package live

import (
	"cmp"
	"context"
	"sync/atomic"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/live/tally"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// run is what a build gives on all of a dataset. It may be read while it goes on.
type run struct {
	*results
	build      *build
	data       *dataset
	footprints *footprints // nil in the baseline's run
	workers    []runWorker
	scoring    atomic.Pointer[scoring] // which is shown the results too

	began    time.Time
	parsed   atomic.Int64 // texts
	settled  atomic.Bool  // every row has had its turn under the quick budget
	finished atomic.Bool  // every row has its result
	busy     atomic.Int64 // nanoseconds from began to the end of the last pass
}

// results is what a run keeps for each row. Runs whose rows all have the same results share it.
// The baseline's has only the digests.
type results struct {
	digests []uint64 // read and written atomically until the run has ended
	numbers []uint32 // of the footprints; likewise
	values  *tally.Tally
	grown   *growth
}

// runWorker is one worker's own memory.
type runWorker struct {
	*corpus.Summary         // of the latest row
	rows            []int32 // that and those that equal it
	footprints      footprintReader
	_               [64]byte // keeps workers out of each other's cache lines
}

// newRun returns a run whose results are yet to be allocated, or taken over.
func newRun(b *build, data *dataset, workers int, isBaseline bool) *run {
	r := &run{results: &results{grown: new(growth)}, build: b, data: data, workers: make([]runWorker, workers), began: time.Now()}
	for i := range r.workers {
		r.workers[i].Summary = corpus.NewSummary(b.grammar)
	}
	if !isBaseline {
		r.footprints = newFootprints([]*footprint{nil})
	}
	return r
}

// startEmpty allocates the results.
func (r *run) startEmpty() {
	r.digests = make([]uint64, len(r.data.rows))
	if r.footprints != nil {
		r.numbers, r.values = make([]uint32, len(r.data.rows)), tally.New(r.build.columns(), len(r.workers), &r.grown.Int64)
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

// scan parses some rows under the quick budget, and returns those that need a greater one.
// It stops when ctx ends. Few rows get a result built, which would take as long as parsing them.
func (r *run) scan(ctx context.Context, worker int, rows []int32) (left []int32) {
	g, err := r.data.corpus.Input.Grammar(ctx, r.build.grammar)
	if err != nil {
		return rows // each of which then has the error as its result
	}
	opts, w, parsed := r.build.options[schedule.Quick], &r.workers[worker], 0
	scanner := g.NewScanner(opts)
	for _, row := range rows {
		if _, faulty := r.data.faults[int(row)]; faulty {
			unread := r.data.row(int(row))
			r.add(worker, int(row), unread.Parse(ctx, g, opts))
			continue
		}
		if r.data.nows != nil {
			scanner.SetNow(cmp.Or(r.data.nows[row], opts.Now))
		}
		found := scanner.Scan(ctx, r.data.rows[row])
		if !found.Fast() && ctx.Err() != nil {
			break
		} else if found.Status == core.StatusLimit {
			left = append(left, row)
			continue
		}
		w.ReadScanned(found)
		r.count(worker, int(row), found.Result)
		parsed++
	}
	scanner.Close() // Not deferred: after a panic it must not be used again.
	r.parsed.Add(int64(parsed))
	return left
}

// add is the visitor of the rows that scan leaves.
func (r *run) add(worker, row int, result core.Result) {
	r.workers[worker].Read(&result)
	r.count(worker, row, func() core.Result { return result })
	r.parsed.Add(1)
}

// count gives a worker's summary to a row, and to those that equal it.
func (r *run) count(worker, first int, result func() core.Result) {
	w := &r.workers[worker]
	w.rows = append(w.rows[:0], int32(first))
	for row := r.data.index.Next(first); row != 0; row = r.data.index.Next(row) {
		w.rows = append(w.rows, int32(row))
	}
	if r.footprints != nil {
		r.scoring.Load().addEqual(w.rows, result)
		r.values.Add(r.build.appendCell, worker, w.rows, w.Values)
		number := w.footprints.read(r.footprints, w.Summary, w.Digest.Failed() || w.Stats.Steps > r.build.manySteps, r.grown)
		for _, row := range w.rows {
			atomic.StoreUint32(&r.numbers[row], number)
		}
	}
	for _, row := range w.rows {
		atomic.StoreUint64(&r.digests[row], uint64(w.Digest))
	}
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
	var kinds [corpus.DigestKinds]int
	for row := range r.digests {
		d := r.digest(row)
		kinds[d.Kind()]++
		if before := baseline.digest(row); before != d && before != 0 {
			countChange(&m, d.Since(before))
		}
	}
	for kind, rows := range kinds {
		countKind(&m, corpus.Digest(kind), rows)
	}
	m.Done = m.Matched + m.Unmatched + m.Limit
	m.Parsed = int(r.parsed.Load())
	r.reportFootprints(&m)
	m.Filled = r.filled()
	return m
}

func countKind(m *protocol.Stats, d corpus.Digest, rows int) {
	switch {
	case d.Matched():
		m.Matched += rows
	case d.Unmatched():
		m.Unmatched += rows
	case d.Failed():
		m.Limit += rows
	}
	if d.Guess() {
		m.Guesses += rows
	}
	if d.Ambiguous() {
		m.Ambiguous += rows
	}
}

func countChange(m *protocol.Stats, change corpus.Change) {
	switch change {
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
