// Package tally records, for each column of a table of results, the rows that have each value.
//
// Several workers add rows at once, and the counts may be read meanwhile. Only so many values
// are counted in a column. Invariant: a value that is counted has all of its rows.
package tally

import (
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

// The values that are counted are those that are met first, and that are short.
const (
	distinctValues    = 5000    // in a column
	allDistinctValues = 100_000 // in all columns, which share them evenly
	longestValue      = 200
)

// Format appends a value as the table shows it.
type Format func(dst []byte, value any) []byte

// Tally knows values by their hashes, and columns by their indexes in the names that it was made with.
type Tally struct {
	names   []string
	columns []countedValues
	parts   perWorker[[]map[uint64]*rowList] // by column; nil until that has a value
	grown   *atomic.Int64
}

// leftOut stands for all the values of a column that are not counted.
const leftOut = 0

// countedValues are the values of a column whose rows are kept. A value is taken
// in when any worker first meets it or never, so it has all of its rows.
type countedValues struct {
	mu      sync.Mutex
	full    atomic.Bool // values no longer changes, and needs no lock
	values  map[uint64]any
	room    int
	refused []uint64 // a Bloom filter of those that found no room, which a later run must not take in either
}

const (
	refusedWords = 4   // in a column's filter, for each value that it has room for
	valueBytes   = 500 // about what a short map takes
)

// New returns an empty Tally. It adds the bytes that it allocates to grown.
func New(names []string, workers int, grown *atomic.Int64) *Tally {
	t := &Tally{names: names, grown: grown, parts: make(perWorker[[]map[uint64]*rowList], workers)}
	t.columns = make([]countedValues, len(t.names))
	for i := range t.columns {
		t.columns[i].values, t.columns[i].room = map[uint64]any{}, min(distinctValues, 1+allDistinctValues/len(t.columns))
	}
	t.parts.each(func(part *[]map[uint64]*rowList) { *part = make([]map[uint64]*rowList, len(t.columns)) })
	return t
}

// Add counts the values of some equal rows.
func (t *Tally) Add(format Format, worker int, rows []int32, values []corpus.SummedValue) {
	if len(values) == 0 {
		return
	}
	t.parts.with(worker, func(part *[]map[uint64]*rowList) {
		for _, v := range values {
			list := (*part)[v.Column][v.Hash]
			if list == nil {
				if !t.columns[v.Column].admit(format, v.Value, v.Hash, t.grown) {
					v.Hash = leftOut
				}
				list = listOf(&(*part)[v.Column], v.Hash)
			}
			list.add(rows, t.grown)
		}
	})
}

func listOf(lists *map[uint64]*rowList, hash uint64) *rowList {
	if *lists == nil {
		*lists = map[uint64]*rowList{}
	}
	list := (*lists)[hash]
	if list == nil {
		list = &rowList{}
		(*lists)[hash] = list
	}
	return list
}

func (c *countedValues) admit(format Format, value core.Value, hash uint64, grown *atomic.Int64) bool {
	if !c.full.Load() {
		c.mu.Lock()
		defer c.mu.Unlock()
	}
	if _, admitted := c.values[hash]; admitted {
		return true
	}
	if c.refused != nil {
		word, bit := &c.refused[hash>>6%uint64(len(c.refused))], uint64(1)<<(hash&63)
		if atomic.LoadUint64(word)&bit != 0 {
			return false
		} else if c.full.Load() {
			atomic.OrUint64(word, bit)
			return false
		}
	}
	plain := value.Any()
	if len(format(nil, plain)) > longestValue {
		return false
	}
	c.keep(plain, hash, grown)
	return true
}

func (c *countedValues) keep(value any, hash uint64, grown *atomic.Int64) {
	c.values[hash] = value
	grown.Add(valueBytes)
	if len(c.values) < c.room {
		return
	}
	if c.refused == nil {
		c.refused = make([]uint64, refusedWords*c.room)
		grown.Add(8 * int64(len(c.refused)))
	}
	c.full.Store(true)
}

// TakeOver gives a new tally the rows of an earlier one that are not stale.
func (t *Tally) TakeOver(earlier *Tally, stale corpus.Set) {
	for from, name := range earlier.names {
		column := slices.Index(t.names, name)
		if column < 0 {
			continue
		}
		var lists map[uint64]*rowList
		earlier.eachList(from, func(hash uint64, list *rowList) { listOf(&lists, hash).addKept(list, stale) })
		maps.DeleteFunc(lists, func(_ uint64, list *rowList) bool { return list.count == 0 })
		c, old := &t.columns[column], &earlier.columns[from]
		if lists[leftOut] != nil {
			c.refused = slices.Clone(old.refused)
			t.grown.Add(8 * int64(len(c.refused)))
		}
		for hash, list := range lists {
			t.grown.Add(rowListBytes + int64(cap(list.steps)))
			if hash != leftOut {
				c.keep(old.values[hash], hash, t.grown)
			}
		}
		t.parts[0].value[column] = lists
	}
}

func (t *Tally) eachList(column int, visit func(hash uint64, list *rowList)) {
	t.parts.each(func(part *[]map[uint64]*rowList) {
		for hash, list := range (*part)[column] {
			visit(hash, list)
		}
	})
}

// has reports whether some worker's lists of a column pass a test.
func (t *Tally) has(column int, test func(map[uint64]*rowList) bool) (found bool) {
	t.parts.each(func(part *[]map[uint64]*rowList) { found = found || test((*part)[column]) })
	return found
}

// IsFilled reports whether some row has a value in a column.
func (t *Tally) IsFilled(column int) bool {
	return t.has(column, func(lists map[uint64]*rowList) bool { return len(lists) > 0 })
}

// IsPartial reports whether a column has values that are not counted.
func (t *Tally) IsPartial(column int) bool {
	return t.has(column, func(lists map[uint64]*rowList) bool { return lists[leftOut] != nil })
}

// eachCounted shows the lists of a column's counted values. A value may come more than once.
func (t *Tally) eachCounted(format Format, column int, visit func(cell string, list *rowList)) {
	c := &t.columns[column]
	c.mu.Lock()
	values := maps.Clone(c.values)
	c.mu.Unlock()
	t.eachList(column, func(hash uint64, list *rowList) {
		if value, counted := values[hash]; counted {
			visit(string(format(nil, value)), list)
		}
	})
}

// RowsWith returns the rows in which a column has a value, in no fixed order.
func (t *Tally) RowsWith(format Format, column int, value string) (rows []int32) {
	t.eachCounted(format, column, func(cell string, list *rowList) {
		if cell == value {
			list.each(func(row int) { rows = append(rows, int32(row)) })
		}
	})
	return rows
}

// Uncounted returns the rows in which a column has a value that is not counted, in no fixed order.
func (t *Tally) Uncounted(column int) (rows []int32) {
	t.eachList(column, func(hash uint64, list *rowList) {
		if hash == leftOut {
			list.each(func(row int) { rows = append(rows, int32(row)) })
		}
	})
	return rows
}

// Counts returns how many rows have each of a column's counted values.
func (t *Tally) Counts(format Format, column int) map[string]int {
	counts := map[string]int{}
	t.eachCounted(format, column, func(cell string, list *rowList) { counts[cell] += list.count })
	return counts
}
