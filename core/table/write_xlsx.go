package table

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"
)

// xlsxBook writes a workbook, in which text is always a string cell and so is
// never taken for a formula.
type xlsxBook struct {
	*spoolWriter
	book    *excelize.File
	sheet   *excelize.StreamWriter
	sheets  int
	line    int // the last written on the sheet
	values  []any
	scratch []byte
}

func writeXLSX(ctx context.Context, s *spoolWriter) error {
	x := &xlsxBook{spoolWriter: s, book: excelize.NewFile()}
	defer x.book.Close()
	if err := x.startSheet(); err != nil {
		return err
	}
	if err := s.eachRow(ctx, x.addRow); err != nil {
		return err
	}
	if err := x.sheet.Flush(); err != nil {
		return err
	}
	return x.book.Write(s.w)
}

// startSheet starts a sheet with a bold header that stays in view.
func (x *xlsxBook) startSheet() error {
	x.sheets++
	name := "Sheet" + strconv.Itoa(x.sheets)
	if _, err := x.book.NewSheet(name); err != nil {
		return err
	}
	bold, err := x.book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	if err != nil {
		return err
	}
	if x.sheet, err = x.book.NewStreamWriter(name); err != nil {
		return err
	}
	if err := x.sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}); err != nil {
		return err
	}
	x.line = 1
	header := make([]any, len(x.header))
	for i, name := range x.header {
		header[i] = excelize.Cell{StyleID: bold, Value: x.text(name)}
	}
	return x.sheet.SetRow("A1", header)
}

func (x *xlsxBook) addRow(cells []packed) error {
	if x.line == excelize.TotalRows {
		x.warnf("a sheet holds %d rows; the rest go on in further sheets", excelize.TotalRows)
		if err := x.sheet.Flush(); err != nil {
			return err
		}
		if err := x.startSheet(); err != nil {
			return err
		}
	}
	x.line++
	x.values = x.values[:0]
	for _, cell := range cells {
		x.values = append(x.values, x.value(cell))
	}
	return x.sheet.SetRow("A"+strconv.Itoa(x.line), x.values)
}

func (x *xlsxBook) value(cell packed) any {
	const exactDigits = 15 // a spreadsheet would round a longer integer
	switch k, text := cell.joined(&x.scratch); {
	case len(text) == 0:
		return nil
	case k == kindBool:
		return text[0] == 't'
	case k == kindFloat || k == kindInteger && len(text) <= exactDigits:
		number, _ := strconv.ParseFloat(string(text), 64) // its kind vouches for it
		return number
	default:
		return x.text(string(text))
	}
}

// text warns of what a cell cannot hold, since excelize drops it in silence.
func (x *xlsxBook) text(text string) string {
	place := func() string { return fmt.Sprintf("row %d of sheet %d", x.line, x.sheets) }
	if len(text) > excelize.TotalCellChars && len(utf16.Encode([]rune(text))) > excelize.TotalCellChars {
		x.warnf("%s: a cell holds %d characters, so longer texts are cut; the other formats keep them whole", place(), excelize.TotalCellChars)
	}
	if strings.ContainsFunc(text, notInXML) {
		x.warnf("%s: a workbook cannot hold control characters, so they are replaced by U+FFFD", place())
	}
	return text
}

func notInXML(c rune) bool {
	return c < ' ' && c != '\t' && c != '\n' && c != '\r' || c == 0xFFFE || c == 0xFFFF
}
