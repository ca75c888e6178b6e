package table

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/text/byteset"
	"github.com/espalier-ide/espalier/core/table/internal/formula"
)

// newCSVWriter writes lines as they come if the header is known from the start.
func newCSVWriter(l *layout, w io.Writer, delimiter byte) (writer, error) {
	format := newCSVFormat(cmp.Or(l.delimiter, delimiter))
	format.raw, format.bom, format.margin = l.RawCSV, l.bom, l.margin
	columns := l.table(l.columns)
	if len(l.selected) == 0 && !l.fixed || hasSparse(columns) {
		return newHeldCSV(l, w, format)
	}
	return &streamWriter{w: w, head: format.header(namesOf(columns)), encoders: func(input []string) encoder {
		e := &csvEncoder{csvFormat: format, grammar: l.grammar, columns: l.table(input)}
		return l.byLine(e.appendLine)
	}}, nil
}

func hasSparse(columns []column) bool {
	return slices.ContainsFunc(columns, func(c column) bool { return c.sparse })
}

const byteOrderMark = "\uFEFF"

type csvFormat struct {
	delimiter   byte
	raw, bom    bool
	margin      int // blank lines above the header
	needsQuotes *byteset.Set
}

func newCSVFormat(delimiter byte) csvFormat {
	special := append([]byte("\"\r\n,;\t"), delimiter) // and every delimiter at which some spreadsheet splits
	return csvFormat{delimiter: delimiter, needsQuotes: byteset.New(func(b byte) bool { return slices.Contains(special, b) })}
}

func (f *csvFormat) header(names []string) (dst []byte) {
	if f.bom {
		dst = append(dst, byteOrderMark...)
	}
	dst = append(dst, strings.Repeat("\n", f.margin)...)
	start := len(dst)
	for _, name := range names {
		dst = append(appendField(dst, name, f), f.delimiter)
	}
	return endLine(dst, start)
}

// endLine ends the line that began at start, each of whose cells is followed by a delimiter.
func endLine(dst []byte, start int) []byte {
	if len(dst) <= start+1 { // a blank line would be no row
		return append(dst[:start], "\"\"\n"...)
	}
	dst[len(dst)-1] = '\n'
	return dst
}

func appendField[T string | []byte](dst []byte, text T, f *csvFormat) []byte {
	quoted := byteset.Index(text, f.needsQuotes) < len(text)
	if quoted {
		dst = append(dst, '"')
	}
	if !f.raw && formula.NeedsGuard(text) {
		dst = append(dst, '\'')
	}
	if !quoted {
		return append(dst, text...)
	}
	for at := indexQuote(text); at >= 0; at = indexQuote(text) {
		dst, text = append(append(dst, text[:at+1]...), '"'), text[at+1:]
	}
	return append(append(dst, text...), '"')
}

func indexQuote[T string | []byte](text T) int {
	if text, ok := any(text).(string); ok {
		return strings.IndexByte(text, '"')
	}
	return bytes.IndexByte([]byte(text), '"')
}

type csvEncoder struct {
	csvFormat
	grammar *core.Grammar
	columns []column
	joined  []byte
	plain   string // as much of the row's text as needs no quotes
}

func (e *csvEncoder) appendLine(dst []byte, ln *line) ([]byte, error) {
	start := len(dst)
	if !ln.again {
		e.plain = ln.row.Text[:byteset.Index(ln.row.Text, e.needsQuotes)]
	}
	for i := range e.columns {
		var text string
		if c := &e.columns[i]; c.carries() {
			text = ln.cell(c).Text
		} else if c.isStatus {
			dst = append(dst, ln.found[c.text].Status...)
		} else if values := ln.values(c); len(values) == 1 && values[0].Text() != "" {
			text = values[0].Text()
		} else if len(values) > 0 {
			dst = e.appendValues(dst, values)
		}
		switch {
		case text == "":
		case isSliceOf(text, e.plain) && !formula.MayStart(text[0]):
			dst = append(dst, text...)
		default:
			dst = appendField(dst, text, &e.csvFormat)
		}
		dst = append(dst, e.delimiter)
	}
	return endLine(dst, start), nil
}

func (e *csvEncoder) appendValues(dst []byte, values []core.Value) []byte {
	if len(values) == 1 {
		switch values[0].Kind() {
		case core.KindInt, core.KindFloat, core.KindBool:
			return e.grammar.AppendJSON(dst, values[0])
		}
	}
	joined := e.joined[:0]
	for i, value := range values {
		if i > 0 {
			joined = append(joined, itemSeparator...)
		}
		if value.Kind() == core.KindText {
			joined = append(joined, value.Text()...)
		} else if value != none {
			joined = e.grammar.AppendJSON(joined, value)
		}
	}
	e.joined = joined
	return appendField(dst, joined, &e.csvFormat)
}

// itemSeparator joins the items of a cell.
const itemSeparator = ", "

// heldCSV keeps the lines in a spool while their header may still change: until
// the last row, or until the input pauses. A column that turns up after that
// is an error.
type heldCSV struct {
	*spoolWriter
	csvFormat
	input    []string // the source's columns so far
	released bool
	buf      []byte
	scratch  []byte
}

func newHeldCSV(l *layout, w io.Writer, format csvFormat) (writer, error) {
	h := &heldCSV{csvFormat: format}
	spool, err := newSpoolWriter(l, w, h.writeSpool)
	if err != nil {
		return nil, err
	}
	h.spoolWriter, spool.blind = spool, !hasSparse(l.table(l.columns))
	return h, nil
}

func (h *heldCSV) write(encoded []byte, input []string) error {
	if !h.released {
		h.input = input
		return h.spoolWriter.write(encoded, input)
	}
	if len(input) > len(h.input) {
		return optionErrorf("select", "the key %q turned up after the header was written; name the columns to write, or write to a file with -o", input[len(h.input)])
	}
	var cells []packed
	for rows := packed(encoded); len(rows) > 0; {
		cells, rows = rows.nextRow(cells[:0])
		if err := h.addLine(cells); err != nil {
			return err
		}
	}
	return h.flush()
}

func (h *heldCSV) inputPaused(ctx context.Context) error {
	if h.input == nil {
		return nil
	}
	return h.finish(ctx, h.input)
}

func (h *heldCSV) finish(ctx context.Context, input []string) error {
	if h.released {
		return nil
	}
	h.released = true
	return h.spoolWriter.finish(ctx, input)
}

func (h *heldCSV) writeSpool(ctx context.Context, s *spoolWriter) error {
	h.buf = h.csvFormat.header(s.header)
	if err := s.eachRow(ctx, h.addLine); err != nil {
		return err
	}
	return h.flush()
}

func (h *heldCSV) addLine(cells []packed) error {
	start := len(h.buf)
	for _, cell := range cells {
		_, text := cell.joined(&h.scratch)
		h.buf = append(appendField(h.buf, text, &h.csvFormat), h.delimiter)
	}
	const flushBytes = 256 << 10
	h.buf = endLine(h.buf, start)
	if len(h.buf) < flushBytes {
		return nil
	}
	return h.flush()
}

func (h *heldCSV) flush() error {
	_, err := h.w.Write(h.buf)
	h.buf = h.buf[:0]
	return err
}
