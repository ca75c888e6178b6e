package table

import (
	"bytes"
	"io"
	"unicode/utf8"
)

func newCSVWriter(l *layout, w io.Writer, delimiter byte) writer {
	var header packed
	names := l.names(nil)
	for _, name := range names {
		header = header.input(Cell{Text: name})
	}
	head := &csvEncoder{delimiter: delimiter, raw: l.RawCSV}
	return &streamWriter{w: w, head: head.appendRows(nil, header.endRow()), encoders: func() encoder {
		e := &csvEncoder{delimiter: delimiter, raw: l.RawCSV}
		var rows packed
		return func(dst []byte, row *Row, found *outcome) []byte {
			if len(row.Cells) > len(l.columns) {
				l.warnf("some rows have cells in columns that the first rows lack; those stand at the end, under no name")
			}
			rows = l.pack(rows[:0], row, found)
			return e.appendRows(dst, rows)
		}
	}}
}

type csvEncoder struct {
	delimiter byte
	raw       bool
	cells     []packed
	scratch   []byte
}

func (e *csvEncoder) appendRows(dst []byte, rows packed) []byte {
	for len(rows) > 0 {
		start := len(dst)
		e.cells, rows = rows.nextRow(e.cells[:0])
		for i, cell := range e.cells {
			if i > 0 {
				dst = append(dst, e.delimiter)
			}
			dst = e.appendField(dst, cell)
		}
		if len(dst) == start { // a blank line would be no row
			dst = append(dst, `""`...)
		}
		dst = append(dst, '\n')
	}
	return dst
}

// needsQuotes includes every delimiter at which some spreadsheet splits.
var needsQuotes = setOf("\",;\t\r\n")

func (e *csvEncoder) appendField(dst []byte, cell packed) []byte {
	k, text := cell.joined(&e.scratch)
	quote := false
	for _, b := range text {
		if needsQuotes[b] {
			quote = true
			break
		}
	}
	if quote {
		dst = append(dst, '"')
	}
	if k == kindText && !e.raw && looksLikeFormula(text) {
		dst = append(dst, '\'')
	}
	if !quote {
		return append(dst, text...)
	}
	for at := bytes.IndexByte(text, '"'); at >= 0; at = bytes.IndexByte(text, '"') {
		dst, text = append(append(dst, text[:at+1]...), '"'), text[at+1:]
	}
	return append(append(dst, text...), '"')
}

// looksLikeFormula reports whether a spreadsheet might compute text rather than
// show it. A signed number, or a sign alone, is no formula.
func looksLikeFormula(text []byte) bool {
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	switch first, size := utf8.DecodeRune(text); first {
	case '=', '@', '＝', '＠':
		return true
	case '+', '-', '＋', '－':
		return len(bytes.TrimLeft(text[size:], "0123456789.")) > 0
	}
	return false
}
