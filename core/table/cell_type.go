package table

import (
	"github.com/espalier-ide/espalier/core/table/internal/parquetfile"
	"github.com/espalier-ide/espalier/core/table/internal/typed"
	"github.com/espalier-ide/espalier/core/table/internal/xlsx"
)

// CellType is what a workbook or a Parquet file says about a cell besides its
// value. It lets the cell be written again as it was.
type CellType struct {
	class typed.Class
	origin
	stored string // a Parquet cell's values, for [parquetfile.Field.AppendValues]
}

// origin is the part of a type that many cells share. At most one field is set.
type origin struct {
	format *xlsx.Format
	field  *parquetfile.Field
}

// typeSlab hands out the types of many cells from one allocation.
type typeSlab []CellType

// cell returns a cell of a type.
func (s *typeSlab) cell(text string, t CellType) Cell {
	if t == (CellType{class: typed.Text}) {
		return Cell{Text: text}
	}
	if len(*s) == cap(*s) {
		*s = make([]CellType, 0, 128)
	}
	*s = append(*s, t)
	return Cell{Text: text, JSON: t.class.IsJSON(), Type: &(*s)[len(*s)-1]}
}
