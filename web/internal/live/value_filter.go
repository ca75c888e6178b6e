package live

// A filter's value is picked among those that a run has counted. A later
// run may have had no room for it, and then its rows are found by parsing.

import (
	"context"
	"slices"
	"weak"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// sought is the rows that have a value that is not counted. It never changes.
type sought struct {
	filter protocol.ValueFilter
	by     weak.Pointer[results]
	rows   []int32
}

// rowsWithValue returns the rows that the watch's value picks, in no fixed order, and false while they are being sought.
func (now state) rowsWithValue() (rows []int32, whole bool) {
	r, filter := now.run, now.watch.Value
	if r == nil || !filter.Set {
		return nil, true
	}
	column, known := r.build.column[filter.Column]
	if !known {
		return nil, true
	} else if found := now.sought; found != nil && found.filter == filter && found.by.Value() == r.results {
		return found.rows, true
	}
	rows = r.values.RowsWith(r.build.appendCell, column, filter.Value)
	return rows, len(rows) > 0 || !r.values.IsPartial(column)
}

// seekValue looks for the watch's value in the rows whose values are not counted, once the run has finished.
func (s *session) seekValue(ctx context.Context) {
	now := s.snapshot()
	r, filter := now.run, now.watch.Value
	if _, whole := now.rowsWithValue(); whole || !r.isFinished() {
		return
	}
	column := r.build.column[filter.Column]
	rows, has := r.values.Uncounted(column), make([]bool, len(r.data.rows))
	slices.Sort(rows)
	s.persist(ctx, "the rows with this value cannot be found yet", func() error {
		err := s.parseRows(ctx, r.build, r.data, rows, func(_ context.Context, _, row int, result core.Result) {
			r.build.eachCell(nil, result, func(in int, cell []byte) { has[row] = has[row] || in == column && string(cell) == filter.Value })
		})
		if err == nil {
			found := &sought{filter, weak.Make(r.results), listing{r.data, rows}.where(func(row int) bool { return has[row] })}
			s.change(ctx, func() { s.sought = found })
		}
		return err
	})
}
