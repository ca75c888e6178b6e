package tally

import (
	"encoding/binary"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/espalier-ide/espalier/core/corpus"
)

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

// rowList holds the rows that one worker met something in, at about a byte for each.
type rowList struct {
	steps       []byte // from each row to the next, as varints
	count, last int
}

// rowListBytes is about what a new list takes, with its entry in a map.
const rowListBytes = 100

// add adds some equal rows, unless they were also the last ones added.
func (l *rowList) add(rows []int32, grown *atomic.Int64) {
	if l.count > 0 && int(rows[len(rows)-1]) == l.last {
		return
	}
	had := cap(l.steps)
	for _, row := range rows {
		l.push(int(row))
	}
	if had == 0 {
		grown.Add(rowListBytes + int64(cap(l.steps)))
	} else if cap(l.steps) > had {
		grown.Add(int64(cap(l.steps) - had))
	}
}

func (l *rowList) push(row int) {
	l.steps = binary.AppendVarint(l.steps, int64(row-l.last))
	l.count, l.last = l.count+1, row
}

func (l *rowList) each(visit func(row int)) {
	for steps, row := l.steps, 0; len(steps) > 0; {
		step, size := binary.Varint(steps)
		steps, row = steps[size:], row+int(step)
		visit(row)
	}
}

// addKept adds the rows of another list that are not stale.
func (l *rowList) addKept(other *rowList, stale corpus.Set) {
	l.steps = slices.Grow(l.steps, len(other.steps))
	other.each(func(row int) {
		if !stale.Has(row) {
			l.push(row)
		}
	})
}
