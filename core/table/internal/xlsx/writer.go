package xlsx

import (
	"archive/zip"
	"bufio"
	"cmp"
	"compress/flate"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/espalier-ide/espalier/core/table/internal/typed"
)

// Writer writes one table as a workbook, in constant memory. Rows past MaxRows
// go on in further sheets. Text is always a string cell, and never a formula.
type Writer struct {
	archive *zip.Writer
	out     *bufio.Writer // to the part that is open; it keeps its first error
	names   []string
	margin  int
	sheets  int
	line    int // the last written on the sheet
	styles  map[formatName]int
	formats []formatName // by style, from firstStyle
	row     []byte
}

// NewWriter writes the header, below a margin of empty rows.
func NewWriter(out io.Writer, names []string, margin int) (*Writer, error) {
	if len(names) > MaxColumns {
		return nil, fmt.Errorf("there are %d columns, and a sheet holds %d", len(names), MaxColumns)
	}
	if margin+1 >= MaxRows {
		return nil, fmt.Errorf("the header is on line %d, and a sheet holds %d", margin+1, MaxRows)
	}
	for i, name := range names {
		if err := CheckLength(name); err != nil {
			return nil, fmt.Errorf("the name of column %d: %w", i+1, err)
		}
	}
	w := &Writer{archive: zip.NewWriter(out), out: bufio.NewWriterSize(nil, 64<<10), names: names, margin: margin, styles: map[formatName]int{}}
	w.archive.RegisterCompressor(zip.Deflate, func(out io.Writer) (io.WriteCloser, error) { return flate.NewWriter(out, flate.BestSpeed) })
	return w, w.startSheet()
}

// CheckLength refuses a text that is too long for a cell.
func CheckLength(text string) error {
	length := 0
	for _, c := range text {
		length += utf16.RuneLen(c)
	}
	if length > MaxCellLength {
		return fmt.Errorf("a text has %d characters, and a cell of a workbook holds %d", length, MaxCellLength)
	}
	return nil
}

// Sheets counts the sheets so far.
func (w *Writer) Sheets() int { return w.sheets }

func (w *Writer) startPart(name string) error {
	if err := w.out.Flush(); err != nil {
		return err
	}
	part, err := w.archive.Create(name)
	if err != nil {
		return err
	}
	w.out.Reset(part)
	_, err = w.out.WriteString(`<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n")
	return err
}

func (w *Writer) startSheet() error {
	w.sheets++
	if err := w.startPart(fmt.Sprintf("xl/worksheets/sheet%d.xml", w.sheets)); err != nil {
		return err
	}
	w.startRow(w.margin + 1)
	for i, name := range w.names {
		w.startCell(i, headerStyle)
		w.addText(name)
	}
	_, err := fmt.Fprintf(w.out, sheetStart+"%s</row>", max(len(w.names), 1), w.row)
	return err
}

// WriteRow writes cells that are in order from left to right, and that have
// passed CheckLength. A value that a spreadsheet would alter is written as text.
func (w *Writer) WriteRow(cells []Cell) error {
	if w.line == MaxRows {
		_, _ = w.out.WriteString(sheetEnd)
		if err := w.startSheet(); err != nil {
			return err
		}
	}
	w.startRow(w.line + 1)
	for _, cell := range cells {
		kind, value, format := stored(cell)
		w.startCell(cell.Column, w.style(format))
		if value == "" {
			w.addText(cell.Text)
		} else {
			w.add(kind, "><v>", value, "</v></c>")
		}
	}
	w.add("</row>")
	_, err := w.out.Write(w.row)
	return err
}

func (w *Writer) add(pieces ...string) {
	for _, piece := range pieces {
		w.row = append(w.row, piece...)
	}
}

func (w *Writer) startRow(line int) {
	w.line, w.row = line, w.row[:0]
	w.add(`<row r="`, strconv.Itoa(line), `">`)
}

func (w *Writer) startCell(column, style int) {
	w.add(`<c r="`)
	w.row = strconv.AppendInt(appendLetters(w.row, column), int64(w.line), 10)
	w.add(`" s="`, strconv.Itoa(style), `"`)
}

func appendLetters(dst []byte, column int) []byte {
	if column >= 26 {
		dst = appendLetters(dst, column/26-1)
	}
	return append(dst, byte('A'+column%26))
}

func (w *Writer) addText(text string) {
	w.add(` t="inlineStr"><is><t xml:space="preserve">`)
	w.row = appendEscaped(w.row, text)
	w.add("</t></is></c>")
}

var (
	allDigitsFormat = builtInFormat(1)
	timeFormats     = map[typed.Class]*Format{
		typed.Date: newFormat("yyyy-mm-dd"), typed.Timestamp: newFormat("yyyy-mm-dd hh:mm:ss"),
		typed.Time: builtInFormat(21), typed.Duration: builtInFormat(46),
	}
	// Excel takes a workbook that holds any other error for a damaged one.
	errorValues = []string{"#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A"}
)

// stored returns a cell's attribute t, its value and its format. The value is
// empty if the cell is to be text.
func stored(cell Cell) (kind, value string, format *Format) {
	switch cell.Class {
	case typed.Text:
		return "", "", cell.Format
	case typed.Bool:
		if cell.Text == "true" {
			return ` t="b"`, "1", nil
		}
		return ` t="b"`, "0", nil
	case typed.Error:
		if slices.Contains(errorValues, cell.Text) {
			return ` t="e"`, cell.Text, nil
		}
	case typed.Code:
		return "", cmp.Or(strings.TrimLeft(cell.Text, "0"), "0"), cell.Format
	case typed.Number:
		const generalDigits = 11 // past this the format General shows an exponent
		switch digits := strings.TrimPrefix(cell.Text, "-"); {
		case cell.Format != nil: // it comes from a workbook
			return "", cell.Text, cell.Format
		case !HoldsNumber(cell.Text):
		case len(digits) > generalDigits && allDigits(digits):
			return "", cell.Text, allDigitsFormat
		default:
			return "", cell.Text, nil
		}
	case typed.Date, typed.Timestamp, typed.Time, typed.Duration:
		if serial, ok := serialOf(cell.Class, cell.Text); ok {
			return "", formatFloat(serial), cmp.Or(cell.Format, timeFormats[cell.Class])
		}
	}
	return "", "", nil
}

// HoldsNumber reports whether a spreadsheet keeps a number as it is. It would show
// a whole number's digits past the 15th as 0.
func HoldsNumber(number string) bool {
	digits := strings.TrimPrefix(number, "-")
	return typed.FitsDouble(number) && (len(digits) <= typed.DoubleDigits || !allDigits(digits))
}

func (w *Writer) style(format *Format) int {
	if format == nil || format.formatName == (formatName{}) {
		return 0
	}
	if w.styles[format.formatName] == 0 {
		w.styles[format.formatName] = firstStyle + len(w.formats)
		w.formats = append(w.formats, format.formatName)
	}
	return w.styles[format.formatName]
}

// Close writes the rest of the workbook.
func (w *Writer) Close() error {
	_, _ = w.out.WriteString(sheetEnd)
	for _, part := range w.otherParts() {
		if err := w.startPart(part.name); err != nil {
			return err
		}
		_, _ = w.out.WriteString(part.content)
	}
	if err := w.out.Flush(); err != nil {
		return err
	}
	return w.archive.Close()
}
