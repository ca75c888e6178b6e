package live

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/espalier-ide/espalier/web/internal/protocol"
)

const (
	shownValues  = 50 // of a column
	valueColumns = 25 // in one request
)

// frequent returns a column's most frequent values.
func (r *run) frequent(column int) protocol.ColumnValues {
	var values []protocol.ValueCount
	for value, rows := range r.values.Counts(r.build.appendCell, column) {
		values = append(values, protocol.ValueCount{Value: value, Rows: rows})
	}
	slices.SortFunc(values, func(a, b protocol.ValueCount) int { return cmp.Or(b.Rows-a.Rows, cmp.Compare(a.Value, b.Value)) })
	return protocol.ColumnValues{Distinct: len(values), Partial: r.values.IsPartial(column), Values: values[:min(shownValues, len(values))]}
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
			found := c.run.frequent(column)
			found.Column = name
			columns = append(columns, found)
		}
	}
	return columns, nil
}

// filled returns the captures that some row has.
func (r *run) filled() (captures []string) {
	for column, name := range r.build.captures {
		if r.values.IsFilled(column) {
			captures = append(captures, name)
		}
	}
	return captures
}

// rarities tells, by column, how unusual each value is. A value that few rows have
// counts only as far as the column's values repeat: among prices or names, all are rare.
func (r *run) rarities() []map[string]float64 {
	rarities := make([]map[string]float64, len(r.build.column))
	for column := range rarities {
		if r.values.IsPartial(column) {
			continue
		}
		counts, all := r.values.Counts(r.build.appendCell, column), 0
		for _, rows := range counts {
			all += rows
		}
		rarities[column] = make(map[string]float64, len(counts))
		for value, rows := range counts {
			rarities[column][value] = (1 - float64(len(counts))/float64(all)) / float64(rows)
		}
	}
	return rarities
}
