package live

import (
	"cmp"
	"encoding/binary"
	"sync"
	"sync/atomic"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// A tally gathers something from each result of a run. newRun lists them.
type tally interface {
	// add is called once for each row, by several workers at a time.
	add(worker, row int, result core.Result)
	// report writes what it has so far into the counts, at any time.
	report(*protocol.Stats)
}

// perWorker holds a T for each worker of a pass, so that they never wait for each other.
type perWorker[T any] []struct {
	mu    sync.Mutex
	value T
	_     [64]byte // keeps workers out of each other's cache lines
}

// with shows a worker its T.
func (p perWorker[T]) with(worker int, use func(*T)) {
	own := &p[worker%len(p)]
	own.mu.Lock()
	defer own.mu.Unlock()
	use(&own.value)
}

// each shows every T, each while its worker waits.
func (p perWorker[T]) each(use func(*T)) {
	for worker := range p {
		p.with(worker, use)
	}
}

// growth counts the bytes that a run's tallies have taken, and that nobody has been charged for.
type growth struct{ atomic.Int64 }

// chargedAtOnce is the least growth that is worth charging.
const chargedAtOnce = 1 << 20

// due returns the bytes to charge now, and counts them as charged.
func (g *growth) due() int {
	if bytes := g.Load(); bytes >= chargedAtOnce && g.CompareAndSwap(bytes, 0) {
		return int(bytes)
	}
	return 0
}

// rowSet holds the rows that one worker met something in, at about a byte for each.
type rowSet struct {
	steps       []byte // from each row to the next, as varints
	count, last int
}

// rowSetBytes is about what a new set takes, with its entry in a map.
const rowSetBytes = 100

// add ignores a row that was also the last one added.
func (s *rowSet) add(row int, grown *growth) {
	if s.count > 0 && row == s.last {
		return
	}
	had := cap(s.steps)
	s.steps = binary.AppendVarint(s.steps, int64(row-s.last))
	s.count, s.last = s.count+1, row
	if had == 0 {
		grown.Add(rowSetBytes)
	} else if cap(s.steps) > had {
		grown.Add(int64(cap(s.steps) - had))
	}
}

// appendTo appends the rows. A nil set has none.
func (s *rowSet) appendTo(rows []int32) []int32 {
	if s == nil {
		return rows
	}
	for steps, row := s.steps, int64(0); len(steps) > 0; {
		step, size := binary.Varint(steps)
		steps, row = steps[size:], row+step
		rows = append(rows, int32(row))
	}
	return rows
}

// usageTally records which rows use each line of the grammar, and the validators that failed.
type usageTally struct {
	workers perWorker[usage]
	grown   *growth
}

type usage struct {
	lines           map[int]*rowSet
	validatorErrors int
	validatorError  string
}

func newUsageTally(workers int, grown *growth) *usageTally {
	t := &usageTally{make(perWorker[usage], workers), grown}
	t.workers.each(func(u *usage) { u.lines = map[int]*rowSet{} })
	return t
}

func (t *usageTally) add(worker, row int, result core.Result) {
	t.workers.with(worker, func(u *usage) {
		u.validatorErrors += result.Stats.ValidatorErrors
		u.validatorError = cmp.Or(u.validatorError, result.Stats.ValidatorError)
		for _, m := range result.Matches {
			for _, line := range m.Lines {
				rows := u.lines[line]
				if rows == nil {
					rows = &rowSet{}
					u.lines[line] = rows
				}
				rows.add(row, t.grown)
			}
		}
	})
}

func (t *usageTally) report(m *protocol.Stats) {
	m.Lines = map[int]int{}
	t.workers.each(func(u *usage) {
		for line, rows := range u.lines {
			m.Lines[line] += rows.count
		}
		m.ValidatorErrors += u.validatorErrors
		m.ValidatorError = cmp.Or(m.ValidatorError, u.validatorError)
	})
}

// rowsUsing returns the rows whose best trees use a line, in no fixed order.
func (t *usageTally) rowsUsing(line int) (rows []int32) {
	t.workers.each(func(u *usage) { rows = u.lines[line].appendTo(rows) })
	return rows
}
