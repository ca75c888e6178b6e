package live

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// The frequent values are found among those that are met first, and that are short.
const (
	distinctValues    = 5000    // in a column
	allDistinctValues = 100_000 // in all columns, which share them evenly
	longestValue      = 200

	shownValues  = 50 // of a column
	valueColumns = 25 // in one request
)

// valueTally records the rows in which each column has each value. It knows values by their hashes.
type valueTally struct {
	names   []string
	columns []countedValues
	parts   perWorker[[]map[uint64]*rowList] // by column; nil until that has a value
	grown   *growth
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

func newValueTally(b *build, workers int, grown *growth) *valueTally {
	t := &valueTally{names: b.columns(), grown: grown, parts: make(perWorker[[]map[uint64]*rowList], workers)}
	t.columns = make([]countedValues, len(t.names))
	for i := range t.columns {
		t.columns[i].values, t.columns[i].room = map[uint64]any{}, min(distinctValues, 1+allDistinctValues/len(t.columns))
	}
	t.parts.each(func(part *[]map[uint64]*rowList) { *part = make([]map[uint64]*rowList, len(t.columns)) })
	return t
}

// add counts the values of some equal rows.
func (t *valueTally) add(b *build, worker int, rows []int32, values []corpus.SummedValue) {
	if len(values) == 0 {
		return
	}
	t.parts.with(worker, func(part *[]map[uint64]*rowList) {
		for _, v := range values {
			list := (*part)[v.Column][v.Hash]
			if list == nil {
				if !t.columns[v.Column].admit(b, v.Value, v.Hash, t.grown) {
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

func (c *countedValues) admit(b *build, value core.Value, hash uint64, grown *growth) bool {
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
	if len(b.appendCell(nil, plain)) > longestValue {
		return false
	}
	c.keep(plain, hash, grown)
	return true
}

func (c *countedValues) keep(value any, hash uint64, grown *growth) {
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

// takeOver gives a new tally the rows of an earlier one that are not stale.
func (t *valueTally) takeOver(earlier *valueTally, stale corpus.Set) {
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

func (t *valueTally) eachList(column int, visit func(hash uint64, list *rowList)) {
	t.parts.each(func(part *[]map[uint64]*rowList) {
		for hash, list := range (*part)[column] {
			visit(hash, list)
		}
	})
}

// has reports whether some worker's lists of a column pass a test.
func (t *valueTally) has(column int, test func(map[uint64]*rowList) bool) (found bool) {
	t.parts.each(func(part *[]map[uint64]*rowList) { found = found || test((*part)[column]) })
	return found
}

func (t *valueTally) isPartial(column int) bool {
	return t.has(column, func(lists map[uint64]*rowList) bool { return lists[leftOut] != nil })
}

// filled returns the captures that some row has.
func (t *valueTally) filled() (captures []string) {
	for column, name := range t.names[:len(t.names)-1] {
		if t.has(column, func(lists map[uint64]*rowList) bool { return len(lists) > 0 }) {
			captures = append(captures, name)
		}
	}
	return captures
}

// eachCounted shows the lists of a column's counted values, with each value as a build writes it. A value may come more than once.
func (t *valueTally) eachCounted(b *build, column int, visit func(cell string, list *rowList)) {
	c := &t.columns[column]
	c.mu.Lock()
	values := maps.Clone(c.values)
	c.mu.Unlock()
	t.eachList(column, func(hash uint64, list *rowList) {
		if value, counted := values[hash]; counted {
			visit(string(b.appendCell(nil, value)), list)
		}
	})
}

// rowsWith returns the rows in which a column has a value, in no fixed order.
func (t *valueTally) rowsWith(b *build, name, value string) (rows []int32) {
	if column, ok := b.column[name]; ok {
		t.eachCounted(b, column, func(cell string, list *rowList) {
			if cell == value {
				list.each(func(row int) { rows = append(rows, int32(row)) })
			}
		})
	}
	return rows
}

// counts returns how many rows have each of a column's counted values.
func (t *valueTally) counts(b *build, column int) map[string]int {
	counts := map[string]int{}
	t.eachCounted(b, column, func(cell string, list *rowList) { counts[cell] += list.count })
	return counts
}

// frequent returns a column's most frequent values.
func (t *valueTally) frequent(b *build, column int) protocol.ColumnValues {
	var values []protocol.ValueCount
	for value, rows := range t.counts(b, column) {
		values = append(values, protocol.ValueCount{Value: value, Rows: rows})
	}
	slices.SortFunc(values, func(a, b protocol.ValueCount) int { return cmp.Or(b.Rows-a.Rows, cmp.Compare(a.Value, b.Value)) })
	return protocol.ColumnValues{Distinct: len(values), Partial: t.isPartial(column), Values: values[:min(shownValues, len(values))]}
}

// values returns some columns' most frequent values so far.
func (s *session) values(_ context.Context, c call, r protocol.ValuesRequest) (columns []protocol.ColumnValues, _ error) {
	if len(r.Columns) > valueColumns {
		return nil, fmt.Errorf("ask for the values of at most %d columns", valueColumns)
	} else if c.run == nil {
		return nil, nil
	}
	for _, name := range r.Columns {
		if column, ok := c.run.build.column[name]; ok {
			found := c.run.values.frequent(c.run.build, column)
			found.Column = name
			columns = append(columns, found)
		}
	}
	return columns, nil
}
