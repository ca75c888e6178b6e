package table

import "github.com/parquet-go/parquet-go"

// CellType is the type that a workbook or a Parquet file gives a cell. It lets
// the cell be written again as it was. Many cells share one, and it never changes.
type CellType struct {
	class  class
	format *numberFormat // in a workbook
	node   parquet.Node  // in a Parquet file
}

// class says what the text of a typed cell stands for.
type class uint8

const (
	classPlain      class = iota // what the text and Cell.JSON say
	classDate                    // 2020-04-03
	classTimestamp               // 2020-04-03T14:30:00, maybe with a fraction and Z
	classTime                    // 14:30:00
	classDuration                // 36:30:00
	classError                   // #DIV/0!
	classUncomputed              // =A1*2, a formula whose result the file lacks
)

// numberFormat is a workbook's number format.
type numberFormat struct{}
