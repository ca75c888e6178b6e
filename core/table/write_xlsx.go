package table

import (
	"context"
	"fmt"
	"io"

	"github.com/espalier-ide/espalier/core/table/internal/typed"
	"github.com/espalier-ide/espalier/core/table/internal/xlsx"
)

const otherFormats = "; write .csv, .jsonl or .parquet instead"

func newXLSXWriter(l *layout, w io.Writer) (writer, error) {
	l.check = l.checkCellLengths
	return newTypedSpool(l, w, writeXLSX)
}

// checkCellLengths refuses a line as soon as it is parsed, not after all the others.
func (l *layout) checkCellLengths(line packed, columns []column) error {
	if len(line) <= xlsx.MaxCellLength {
		return nil
	}
	var scratch []byte
	cells, _ := line.nextRow(nil)
	for i, cell := range cells {
		_, items := cell.cutType()
		_, text := items.joined(&scratch)
		if err := xlsx.CheckLength(string(text)); err != nil {
			remedy := otherFormats
			if l.skipped == nil { // These are results; unmatched rows keep all their columns.
				remedy += ", or leave the column out with --select (in the editor, Choose columns)"
			}
			return fmt.Errorf("column %.60q: %w%s", columns[i].name, err, remedy)
		}
	}
	return nil
}

var classOfKind = map[kind]typed.Class{
	kindText: typed.Text, kindJSON: typed.JSON, kindBool: typed.Bool, kindDate: typed.Date,
	kindInteger: typed.Number, kindFloat: typed.Number,
}

func writeXLSX(ctx context.Context, s *spoolWriter) error {
	book, err := xlsx.NewWriter(s.w, s.header, s.margin)
	if err != nil {
		return fmt.Errorf("%w"+otherFormats, err)
	}
	var row []xlsx.Cell
	var scratch []byte
	err = s.eachRow(ctx, func(cells []packed) error {
		row = row[:0]
		for i := range cells {
			cell := s.origins.unpack(cells[i])
			if k, text := cell.items.joined(&scratch); len(text) > 0 {
				class := cell.class
				if class == typed.Null {
					class = classOfKind[k]
				}
				row = append(row, xlsx.Cell{Column: i, Class: class, Text: string(text), Format: cell.format})
			}
		}
		return book.WriteRow(row)
	})
	if err != nil {
		return err
	}
	if book.Sheets() > 1 {
		s.warnf("a sheet holds %d rows; the rest go on in further sheets", xlsx.MaxRows)
	}
	return book.Close()
}
