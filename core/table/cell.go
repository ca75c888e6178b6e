package table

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
