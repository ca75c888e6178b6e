package xlsx

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/espalier-ide/espalier/core/table/internal/typed"
)

// The size of a sheet, and of a cell in UTF-16 units.
const (
	MaxRows       = 1 << 20
	MaxColumns    = 1 << 14
	MaxCellLength = 1<<15 - 1
)

// Cell is a cell that holds something.
type Cell struct {
	Column int // from 0
	Class  typed.Class
	Text   string  // the exact value
	Format *Format // nil for a text that its format leaves alone
}

var general = builtInFormat(0)

// Rows reads a sheet.
type Rows struct {
	*scanner
	book  *Book
	line  int
	cells []Cell
}

// Rows starts to read a sheet.
func (b *Book) Rows(sheet Sheet) (*Rows, error) {
	s, err := b.scan(sheet.part)
	return &Rows{scanner: s, book: b}, err
}

// Next returns a row's number and its cells from left to right, or io.EOF. The
// next call reuses the slice.
func (r *Rows) Next() (line int, cells []Cell, err error) {
	if !r.nextElement("row") {
		return 0, nil, cmp.Or(r.fault(), io.EOF)
	}
	stated, _ := strconv.Atoi(r.attribute("r")) // 0 where the file leaves it out
	r.line = max(r.line+1, min(stated, math.MaxInt32))
	r.cells = r.cells[:0]
	for depth, column := r.depth, -1; r.child(depth, false); {
		if r.element.Name.Local != "c" {
			continue
		}
		column = r.columnAfter(column)
		if cell := r.cell(); cell.Text != "" {
			cell.Column = column
			r.cells = append(r.cells, cell)
		}
	}
	return r.line, r.cells, r.fault()
}

// columnAfter returns the column of the cell that has just started.
func (r *Rows) columnAfter(previous int) int {
	name, n := r.attribute("r"), 0
	for i := 0; i < len(name) && name[i] > '9' && n <= MaxColumns; i++ {
		n = 26*n + int(name[i]&^' ') - 'A' + 1
	}
	column := cmp.Or(n, previous+2) - 1
	if column <= previous || column >= MaxColumns {
		r.fail(fmt.Errorf("row %d has a cell %.20q out of place", r.line, name))
	}
	return column
}

func (r *Rows) cell() Cell {
	kind, format := r.attribute("t"), general
	if style := r.attribute("s"); style != "" {
		if i, err := strconv.Atoi(style); err == nil && 0 <= i && i < len(r.book.formats) {
			format = r.book.formats[i]
		}
	}
	var value, formula string
	var stored, inline bool
	for depth := r.depth; r.child(depth, false); {
		switch r.element.Name.Local {
		case "v":
			value, stored = r.content(), true
		case "is":
			value, stored, inline = r.richText(), true, true
		case "f":
			formula = "=" + r.content()
		}
	}
	switch {
	case inline:
		return textCell(value, format)
	case formula != "" && (!stored || value == "" && kind != "str" || value == "0" && kind != "b" && kind != "s" && r.book.uncomputed):
		return Cell{Class: typed.Uncomputed, Text: formula}
	case kind == "str" || kind == "inlineStr":
		return textCell(unescape(value), format)
	}
	if value = strings.TrimSpace(value); value == "" {
		return Cell{}
	}
	switch kind {
	case "s":
		return textCell(r.sharedText(value), format)
	case "b":
		return Cell{Class: typed.Bool, Text: strconv.FormatBool(value == "1" || value == "true")}
	case "e":
		return Cell{Class: typed.Error, Text: value}
	case "d":
		return isoCell(value, format)
	}
	return r.numberCell(value, format)
}

var toLF = strings.NewReplacer("\r\n", "\n", "\r", "\n")

func textCell(text string, format *Format) Cell {
	if strings.Contains(text, "\r") {
		text = toLF.Replace(text)
	}
	if format.textSection() == nil {
		format = nil
	}
	return Cell{Class: typed.Text, Text: text, Format: format}
}

func (r *Rows) sharedText(index string) string {
	ends := r.book.textEnds
	i, err := strconv.Atoi(index)
	switch {
	case err != nil || i < 0 || i >= len(ends):
		r.fail(fmt.Errorf("a cell in row %d names the shared text %.20q, of %d that there are", r.line, index, len(ends)))
		return ""
	case i == 0:
		return r.book.texts[:ends[0]]
	}
	return r.book.texts[ends[i-1]:ends[i]]
}

// isoCell reads a time that is stored as ISO 8601, as in strict workbooks.
func isoCell(value string, format *Format) Cell {
	local := strings.TrimSuffix(value, "Z")
	for _, layout := range []string{typed.TimestampLayout, time.DateOnly} {
		if at, err := time.Parse(layout, local); err == nil {
			class, text := dayOrTimestamp(at, &format.sections[0])
			return Cell{Class: class, Text: text, Format: format}
		}
	}
	if at, err := time.Parse(typed.TimeLayout, local); err == nil {
		return Cell{Class: typed.Time, Text: at.Format(typed.TimeLayout), Format: format}
	}
	return Cell{Class: typed.Text, Text: value}
}

func (r *Rows) numberCell(value string, format *Format) Cell {
	x, err := strconv.ParseFloat(value, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return Cell{Class: typed.Text, Text: value}
	}
	s := format.sectionFor(x)
	if s.date || s.elapsed {
		if class, text, ok := r.book.calendar.timeOf(x, s); ok {
			return Cell{Class: class, Text: text, Format: format}
		}
	}
	// Excel stores 1.1 as 1.1000000000000001. Other programs store whole numbers
	// with more digits than a float64 has.
	if digits := strings.TrimPrefix(value, "-"); digits[0] == '0' || !allDigits(digits) {
		value = formatFloat(x)
	}
	if s.isCode && allDigits(value) {
		return Cell{Class: typed.Code, Text: strings.Repeat("0", max(s.leastDigits()-len(value), 0)) + value, Format: format}
	}
	return Cell{Class: typed.Number, Text: value, Format: format}
}

func allDigits(text string) bool {
	return !strings.ContainsFunc(text, func(c rune) bool { return c < '0' || c > '9' })
}
