package live

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/espalier-ide/espalier/core"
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

// parse is like build.parse, for a row.
func (d *dataset) parse(ctx context.Context, b *build, row int, tier schedule.Tier) (result core.Result, final bool) {
	if fault, ok := d.faults[row]; ok {
		return core.Result{Status: core.Status(fault.Status), Message: fault.Message}, true
	}
	return b.parse(ctx, d.subject(row), tier)
}

func (d *dataset) subject(row int) subject { return subject{d.rows[row], d.corpus.Input} }

// run is one pass of a build over a dataset. It may be read while it goes on.
type run struct {
	build    *build
	data     *dataset
	outcomes []atomic.Uint64
	tallies  []*tally // one for each worker
	began    time.Time
	settled  atomic.Bool  // every row has had its turn in the quick lane
	busy     atomic.Int64 // nanoseconds from began to the end of the last pass
}

// tally is what one worker counted.
type tally struct {
	mu              sync.Mutex
	summariser      summariser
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
	r := &run{build: b, data: data, began: time.Now(), outcomes: make([]atomic.Uint64, len(data.rows))}
	counted := make([]countedValues, len(b.captures)+1)
	for i := range counted {
		counted[i].values = map[string]bool{}
	}
	for range min(workers, 1+len(data.rows)/256) {
		t := &tally{summariser: summariser{build: b}, lines: map[int]*served{}, partial: make([]bool, len(counted)), counted: counted}
		for range len(b.captures) + 1 {
			t.values = append(t.values, map[string]*[]int32{})
		}
		r.tallies = append(r.tallies, t)
	}
	return r
}

func (r *run) outcome(row int) outcome {
	if r == nil {
		return 0
	}
	return outcome(r.outcomes[row].Load())
}

// passQuickly gives every row its turn in the quick lane.
func (s *session) passQuickly(ctx context.Context, r *run) {
	var next atomic.Int64
	var workers sync.WaitGroup
	for _, t := range r.tallies {
		more := true
		takeTurn := func(ctx context.Context) {
			for start := time.Now(); time.Since(start) < schedule.Turn; {
				row := int(next.Add(1)) - 1
				if more = row < len(r.outcomes); !more {
					return
				}
				r.parse(ctx, t, row, schedule.Quick)
			}
		}
		workers.Go(func() {
			s.guard(func() {
				for more && s.account.Background(ctx, schedule.Quick, takeTurn) == nil {
					continue
				}
			})
		})
	}
	workers.Wait()
	r.busy.Store(int64(time.Since(r.began)))
	r.settled.Store(ctx.Err() == nil)
}

func (r *run) unfinished() bool {
	for row := range r.outcomes {
		if r.outcome(row) == 0 {
			return true
		}
	}
	return false
}

// finish parses the rows that the quick pass left.
func (s *session) finish(ctx context.Context, r *run) {
	for tier := schedule.Slow; tier < schedule.Tiers; tier++ {
		for row := range r.outcomes {
			if r.outcome(row) == 0 && s.account.Background(ctx, tier, func(ctx context.Context) { r.parse(ctx, r.tallies[0], row, tier) }) != nil {
				return
			}
		}
	}
	r.busy.Store(int64(time.Since(r.began)))
}

func (r *run) parse(ctx context.Context, t *tally, row int, tier schedule.Tier) {
	if result, final := r.data.parse(ctx, r.build, row, tier); final {
		r.outcomes[row].Store(uint64(t.add(row, result)))
	}
}

func (t *tally) add(row int, result core.Result) outcome {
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
	return t.summariser.outcome(result, func(column int, cell []byte) {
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

// stats counts the outcomes so far. baseline may be nil.
func (r *run) stats(baseline *run) protocol.Stats {
	m := protocol.Stats{Data: r.data.name, Revision: r.build.revision, Total: len(r.outcomes), Settled: r.settled.Load(), Lines: map[int]int{}}
	m.Seconds = time.Duration(r.busy.Load()).Seconds()
	var byStatus [statusBits + 1]int
	for row := range r.outcomes {
		o := r.outcome(row)
		byStatus[o.status()]++
		if o&ambiguousBit != 0 {
			m.Ambiguous++
		}
		switch o.change(baseline.outcome(row)) {
		case "gained":
			m.Gained++
		case "lost":
			m.Lost++
		case "changed":
			m.Changed++
		}
	}
	m.Done, m.Matched, m.Unmatched, m.Limit = m.Total-byStatus[0], byStatus[matched], byStatus[unmatched], byStatus[limited]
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
