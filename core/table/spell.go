package table

// A file that holds a number or a date as such leaves no doubt about it. So it is
// given to a grammar in a spelling that has one reading under every locale: no
// grouping, no exponent, ISO 8601 dates, and never three decimals that could be
// taken for a group of thousands.

import (
	"fmt"

	"github.com/espalier-ide/espalier/core/table/internal/typed"
	"github.com/espalier-ide/espalier/core/table/internal/xlsx"
)

// Spelled returns the text that a grammar is given for the cell. The error is for
// a cell that has no value, such as a workbook's #DIV/0!.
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
