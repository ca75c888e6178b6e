package live

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/espalier-ide/espalier/core"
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

// valueTally records the rows in which each column has each value.
type valueTally struct {
	build   *build
	columns []countedValues
	workers perWorker[valueRows]
	grown   *growth
}

type valueRows struct {
	cell    []byte
	columns []map[string]*rowSet // nil until the column has a value
}

// countedValues are the values of a column whose rows are kept. A value is taken
// in when any worker first meets it or never, so it has all of its rows.
type countedValues struct {
	mu      sync.Mutex
	full    atomic.Bool // values no longer changes, and needs no lock
	partial atomic.Bool // values were left out
	values  map[string]bool
	room    int
}

func (c *countedValues) admit(value []byte) bool {
	if !c.full.Load() {
		c.mu.Lock()
		defer c.mu.Unlock()
	}
	if !c.full.Load() && len(value) <= longestValue {
		c.values[string(value)] = true
		c.full.Store(len(c.values) == c.room)
	}
	admitted := c.values[string(value)]
	if !admitted && !c.partial.Load() {
		c.partial.Store(true)
	}
	return admitted
}

func newValueTally(b *build, workers int, grown *growth) *valueTally {
	t := &valueTally{build: b, grown: grown, columns: make([]countedValues, len(b.captures)+1), workers: make(perWorker[valueRows], workers)}
	for i := range t.columns {
		t.columns[i].values, t.columns[i].room = map[string]bool{}, min(distinctValues, 1+allDistinctValues/len(t.columns))
	}
	t.workers.each(func(v *valueRows) { v.columns = make([]map[string]*rowSet, len(t.columns)) })
	return t
}

func (t *valueTally) add(worker, row int, result core.Result) {
	t.workers.with(worker, func(v *valueRows) {
		v.cell = t.build.eachCell(v.cell, result, func(column int, cell []byte) {
			if v.columns[column] == nil {
				v.columns[column] = map[string]*rowSet{}
			}
			rows := v.columns[column][string(cell)]
			if rows == nil {
				if !t.columns[column].admit(cell) {
					return
				}
				rows = &rowSet{}
				t.grown.Add(2 * int64(len(cell))) // here, and among the counted values
				v.columns[column][string(cell)] = rows
			}
			rows.add(row, t.grown)
		})
	})
}

func (t *valueTally) report(m *protocol.Stats) {
	filled := make([]bool, len(t.columns))
	t.workers.each(func(v *valueRows) {
		for column, values := range v.columns {
			filled[column] = filled[column] || values != nil
		}
	})
	for column, name := range t.build.captures {
		if filled[column] {
			m.Filled = append(m.Filled, name)
		}
	}
}

// rowsWith returns the rows in which a column has a value, in no fixed order.
func (t *valueTally) rowsWith(name, value string) (rows []int32) {
	if column, ok := t.build.column[name]; ok {
		t.workers.each(func(v *valueRows) { rows = v.columns[column][value].appendTo(rows) })
	}
	return rows
}

// counts returns how many rows have each of a column's counted values.
func (t *valueTally) counts(column int) map[string]int {
	counts := map[string]int{}
	t.workers.each(func(v *valueRows) {
		for value, rows := range v.columns[column] {
			counts[value] += rows.count
		}
	})
	return counts
}

// frequent returns a column's most frequent values.
func (t *valueTally) frequent(column int) protocol.ColumnValues {
	var values []protocol.ValueCount
	for value, rows := range t.counts(column) {
		values = append(values, protocol.ValueCount{Value: value, Rows: rows})
	}
	slices.SortFunc(values, func(a, b protocol.ValueCount) int { return cmp.Or(b.Rows-a.Rows, cmp.Compare(a.Value, b.Value)) })
	return protocol.ColumnValues{Distinct: len(values), Partial: t.columns[column].partial.Load(), Values: values[:min(shownValues, len(values))]}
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
			found := c.run.values.frequent(column)
			found.Column = name
			columns = append(columns, found)
		}
	}
	return columns, nil
}
