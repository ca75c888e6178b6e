package table

import (
	"fmt"

	"github.com/espalier-ide/espalier/core/table/internal/parquetfile"
	"github.com/espalier-ide/espalier/core/table/internal/typed"
	"github.com/espalier-ide/espalier/core/table/internal/xlsx"
)

// Cell is one field of a row.
type Cell struct {
	Text string    // the exact value: 2.49, however a workbook rounds it, and a date as 2020-04-03
	JSON bool      // Text is a JSON number, boolean, list or object, or is empty for null
	Type *CellType // nil where Text and JSON say all
}

var null = Cell{JSON: true}

// cellAt returns the cell in a column, which is null if the row has none there.
func cellAt(cells []Cell, column int) Cell {
	if column < 0 || column >= len(cells) {
		return null
	}
	return cells[column]
}

func (c Cell) isNull() bool { return c.JSON && c.Text == "" }

func (c Cell) isNumber() bool { return c.JSON && startsAsNumber(c.Text) }

func startsAsNumber(json string) bool {
	return json != "" && (json[0] == '-' || '0' <= json[0] && json[0] <= '9')
}

// Spelled returns the text that a grammar is given for the cell. A typed number or date
// gets a spelling that has one reading under every locale: no grouping, no exponent,
// ISO 8601, and never three decimals that could be taken for a group of thousands.
// The error is for a cell that has no value, such as a workbook's #DIV/0!.
func (c Cell) Spelled() (string, error) {
	switch t := c.Type; {
	case t == nil:
	case t.class == typed.Error:
		return c.Text, fmt.Errorf("the cell holds the error %.40s", c.Text)
	case t.class == typed.Uncomputed:
		return c.Text, fmt.Errorf("the workbook lacks the result of the formula %.60s; open it in a spreadsheet program and save it", c.Text)
	case t.format != nil:
		return t.format.Spell(t.class, c.Text)
	}
	if c.isNumber() {
		return typed.SpellNumber(c.Text, 0)
	}
	return c.Text, nil
}

// readsBackFrom reports whether the cell is spelled the same once it has been
// written in a format and read again.
func (c Cell) readsBackFrom(format string) bool {
	var from origin
	if c.Type != nil {
		from = c.Type.origin
	}
	switch format {
	case "jsonl":
		spelled, _ := c.Spelled() // a row with an error is written as it is
		plain, _ := Cell{Text: c.Text, JSON: c.JSON}.Spelled()
		return spelled == plain
	case "xlsx":
		return from.format != nil || c.isNumber() && xlsx.HoldsNumber(c.Text)
	case "parquet":
		return from.field != nil
	}
	return false
}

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

// cellSlab hands out the cells of many rows from one allocation.
type cellSlab []Cell

// take returns n empty cells.
func (s *cellSlab) take(n int) []Cell {
	if len(*s) < n {
		*s = make([]Cell, max(n, 512))
	}
	cells := (*s)[:n:n]
	*s = (*s)[n:]
	return cells
}

func (s *cellSlab) copyOf(cells ...Cell) []Cell {
	if cells == nil {
		return nil
	}
	out := s.take(len(cells))
	copy(out, cells)
	return out
}
