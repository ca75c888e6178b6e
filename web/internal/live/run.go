package live

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// The frequent values are found among those that are met first, and that are short.
const (
	distinctValues = 5000
	longestValue   = 200
)

// dataset is the samples or the corpus. It never changes.
type dataset struct {
	name   protocol.DataName
	rows   []string
	faults map[int]store.RowFault // the rows that could not be read
	corpus store.Corpus           // zero for the samples
}

func (d *dataset) row(id int) corpus.Row {
	fault := d.faults[id]
	return corpus.Row{ID: id, Text: d.rows[id], Input: d.corpus.Input, Status: core.Status(fault.Status), Message: fault.Message}
}

// run is one pass of a build over a dataset. It may be read while it goes on.
type run struct {
	build   *build
	data    *dataset
	digests []atomic.Uint64
	tallies []*tally // one for each worker
	began   time.Time
	settled atomic.Bool  // every row has had its turn in the quick lane
	busy    atomic.Int64 // nanoseconds from began to the end of the last pass
}

// tally is what one worker counted.
type tally struct {
	mu              sync.Mutex
	build           *build
	cell            []byte
	lines           map[int]*served
	values          []map[string]*[]int32 // for each column, the rows that have each value
	partial         []bool                // for each column, whether values were left out
	counted         []countedValues       // for each column; shared by the run's tallies
	validatorErrors int
	validatorError  string
}

// countedValues are the values of a column whose rows are kept. A value is taken
// in when any worker first meets it or never, so it has all of its rows.
type countedValues struct {
	mu     sync.Mutex
	full   atomic.Bool // values no longer changes, and needs no lock
	values map[string]bool
}

func (c *countedValues) admit(value []byte) bool {
	if !c.full.Load() {
		c.mu.Lock()
		defer c.mu.Unlock()
	}
	if !c.full.Load() && len(value) <= longestValue {
		c.values[string(value)] = true
		c.full.Store(len(c.values) == distinctValues)
		return true
	}
	return c.values[string(value)]
}

// served counts the rows that use a rule.
type served struct{ rows, lastRow int }

func newRun(b *build, data *dataset, workers int) *run {
	r := &run{build: b, data: data, began: time.Now(), digests: make([]atomic.Uint64, len(data.rows))}
	counted := make([]countedValues, len(b.captures)+1)
	for i := range counted {
		counted[i].values = map[string]bool{}
	}
	for range min(workers, 1+len(data.rows)/256) {
		t := &tally{build: b, lines: map[int]*served{}, partial: make([]bool, len(counted)), counted: counted}
		for range len(b.captures) + 1 {
			t.values = append(t.values, map[string]*[]int32{})
		}
		r.tallies = append(r.tallies, t)
	}
	return r
}

// digest is zero until the row has been parsed.
func (r *run) digest(row int) corpus.Digest {
	if r == nil {
		return 0
	}
	return corpus.Digest(r.digests[row].Load())
}

// passQuickly gives every row its turn in the quick lane.
func (s *session) passQuickly(ctx context.Context, r *run) {
	opts := corpus.Options{Workers: len(r.tallies), Turn: schedule.Turn, Admit: s.admit(schedule.Quick)}
	err := corpus.Each(ctx, len(r.digests), opts, func(ctx context.Context, worker, row int) {
		r.parse(ctx, r.tallies[worker], row, schedule.Quick)
	})
	r.busy.Store(int64(time.Since(r.began)))
	r.settled.Store(err == nil)
}

// admit has a worker's turns wait for a place in a tier's lane.
func (s *session) admit(tier schedule.Tier) func(context.Context, func(context.Context)) error {
	return func(ctx context.Context, turn func(context.Context)) error {
		return s.account.Background(ctx, tier, turn)
	}
}

func (r *run) unfinished() bool {
	for row := range r.digests {
		if r.digest(row) == 0 {
			return true
		}
	}
	return false
}

// finish parses the rows that the quick pass left, one in each turn.
func (s *session) finish(ctx context.Context, r *run) {
	for tier := schedule.Slow; tier < schedule.Tiers; tier++ {
		var left []int
		for row := range r.digests {
			if r.digest(row) == 0 {
				left = append(left, row)
			}
		}
		parse := func(ctx context.Context, _, i int) { r.parse(ctx, r.tallies[0], left[i], tier) }
		if corpus.Each(ctx, len(left), corpus.Options{Workers: 1, Admit: s.admit(tier)}, parse) != nil {
			return
		}
	}
	r.busy.Store(int64(time.Since(r.began)))
}

func (r *run) parse(ctx context.Context, t *tally, row int, tier schedule.Tier) {
	if result, final := r.build.parse(ctx, r.data.row(row), tier); final {
		t.add(row, result)
		r.digests[row].Store(uint64(corpus.DigestOf(result)))
	}
}

func (t *tally) add(row int, result core.Result) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.validatorErrors += result.Stats.ValidatorErrors
	t.validatorError = cmp.Or(t.validatorError, result.Stats.ValidatorError)
	for _, m := range result.Matches {
		for _, line := range m.Lines {
			if s := t.lines[line]; s == nil {
				t.lines[line] = &served{1, row}
			} else if s.lastRow != row {
				*s = served{s.rows + 1, row}
			}
		}
	}
	t.cell = t.build.eachCell(t.cell, result, func(column int, cell []byte) {
		switch rows := t.values[column][string(cell)]; {
		case rows == nil && !t.counted[column].admit(cell):
			t.partial[column] = true
		case rows == nil:
			t.values[column][string(cell)] = &[]int32{int32(row)}
		case (*rows)[len(*rows)-1] != int32(row):
			*rows = append(*rows, int32(row))
		}
	})
}

// eachTally visits the tallies, each while its worker waits.
func (r *run) eachTally(visit func(*tally)) {
	for _, t := range r.tallies {
		t.mu.Lock()
		visit(t)
		t.mu.Unlock()
	}
}

// stats counts the digests so far. baseline may be nil.
func (r *run) stats(baseline *run) protocol.Stats {
	m := protocol.Stats{Data: r.data.name, Revision: r.build.revision, Total: len(r.digests), Settled: r.settled.Load(), Lines: map[int]int{}}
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
		}
	}
	m.Done = m.Matched + m.Unmatched + m.Limit
	r.eachTally(func(t *tally) {
		for line, s := range t.lines {
			m.Lines[line] += s.rows
		}
		m.ValidatorErrors += t.validatorErrors
		m.ValidatorError = cmp.Or(m.ValidatorError, t.validatorError)
	})
	return m
}

// columns names the captures, and then the root's value by "".
func (b *build) columns() []string { return append(slices.Clip(b.captures), "") }

// rowsWith returns the rows in which a column has a value, in order.
func (r *run) rowsWith(column, value string) []int32 {
	found := []int32{}
	if i := slices.Index(r.build.columns(), column); i >= 0 {
		r.eachTally(func(t *tally) {
			if rows := t.values[i][value]; rows != nil {
				found = append(found, *rows...)
			}
		})
	}
	slices.Sort(found)
	return found
}

// frequent returns each column's n most frequent values.
func (r *run) frequent(n int) (columns []protocol.ColumnValues) {
	for i, name := range r.build.columns() {
		column, counts := protocol.ColumnValues{Column: name}, map[string]int{}
		r.eachTally(func(t *tally) {
			column.Partial = column.Partial || t.partial[i]
			for value, rows := range t.values[i] {
				counts[value] += len(*rows)
			}
		})
		for value, rows := range counts {
			column.Values = append(column.Values, protocol.ValueCount{Value: value, Rows: rows})
		}
		slices.SortFunc(column.Values, func(a, b protocol.ValueCount) int { return cmp.Or(b.Rows-a.Rows, cmp.Compare(a.Value, b.Value)) })
		column.Distinct, column.Values = len(counts), column.Values[:min(n, len(counts))]
		columns = append(columns, column)
	}
	return columns
}
