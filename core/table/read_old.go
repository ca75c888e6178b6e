package table

import "strings"

// What the workbook's reader and the writers still call.

type header struct {
	row   int
	named bool
}

func (r *Reader) findHeader(sample []record) header {
	g, _ := r.newGrid(replay(append([]record(nil), sample...), noRecords))
	return header{named: g != nil && g.named}
}

func (r *Reader) openGrid(_ []record, _ int, next func() (record, error)) error {
	g, err := r.newGrid(next)
	if err != nil {
		return err
	}
	return r.useGrid(g)
}

var toLF = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func jsonCell(value string) (Cell, bool) { return cellOfJSON(value), true }
