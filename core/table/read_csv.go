package table

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// delimited reads CSV and its kin. encoding/csv will not do: it holds a row of
// any length in memory, does not end a line at a lone CR, and lets one stray
// quote either stop the file or swallow the rows after it.
type delimited struct {
	*Reader
	w         *window
	delimiter byte // '\n' where there is one column
	spaced    bool // as in the header, a space after the delimiter belongs to it
	fenced    bool // the table is a Markdown code block
	fieldEnds *byteSet
	cells     []Cell
	slab      cellSlab
}

var (
	quotes          = setOf(`"`)
	quotesOrNewline = setOf("\"\r\n")
	toLF            = strings.NewReplacer("\r\n", "\n", "\r", "\n")
)

func newDelimited(r *Reader, w *window, delimiter byte) *delimited {
	return &delimited{Reader: r, w: w, delimiter: delimiter, fieldEnds: setOf("\r\n" + string(rune(delimiter)))}
}

func (d *delimited) read() (record, error) {
	w := d.w
	if !w.startRow() {
		return record{}, w.failure()
	}
	rec := record{line: w.lines + 1}
	d.cells = d.cells[:0]
	for start := 0; ; {
		text, end := d.field(start)
		if end > w.limit || len(d.cells) == d.opts.MaxColumns {
			if rec.cells = d.slab.copyOf(d.cells...); end > w.limit {
				d.tooLong(&rec)
			} else {
				d.tooWide(&rec)
			}
			return rec, d.skipRow(start)
		}
		d.cells = append(d.cells, Cell{Text: text})
		if end == len(w.text) || lineEnds[w.text[end]] {
			if rec.cells = d.slab.copyOf(d.cells...); !utf8.ValidString(w.text[:end]) {
				d.damaged(&rec)
			}
			if d.fenced && w.text[:end] == codeFence && len(d.columns) > 0 {
				rec.cells = nil
			}
			return rec, w.endRow(end)
		}
		start = end + 1
	}
}

// field reads the field at start, and returns the offset of what ends it.
func (d *delimited) field(start int) (text string, end int) {
	w := d.w
	open := d.skipSpaces(start)
	if w.has(open) && w.text[open] == '"' {
		if text, end, ok := d.quoted(open); ok {
			return text, end
		}
		d.warnf("line %d: a quote does not enclose its whole cell, so it is read as text", w.lines+1)
	}
	if d.spaced && 0 < start && start < open {
		start++
	}
	end = w.find(start, d.fieldEnds)
	return w.text[start:end], end
}

// quoted reads the field whose opening quote is at open, if it is well formed.
func (d *delimited) quoted(open int) (text string, end int, ok bool) {
	w := d.w
	doubled, multiline := false, false
	i := open + 1
	for {
		if i = w.find(i, quotesOrNewline); i > w.limit {
			return "", i, true
		}
		if i == len(w.text) {
			return "", 0, false
		}
		if w.text[i] != '"' {
			multiline, i = true, i+1
		} else if w.has(i+1) && w.text[i+1] == '"' {
			doubled, i = true, i+2
		} else {
			break
		}
	}
	if end = d.skipSpaces(i + 1); end <= w.limit && w.has(end) && !d.fieldEnds[w.text[end]] {
		return "", 0, false
	}
	text = w.text[open+1 : i]
	if doubled {
		text = strings.ReplaceAll(text, `""`, `"`)
	}
	if multiline && end <= w.limit {
		text = toLF.Replace(text)
		w.lines += strings.Count(text, "\n")
	}
	return text, end, true
}

func (d *delimited) skipSpaces(i int) int {
	for d.delimiter != ' ' && i <= d.w.limit && d.w.has(i) && d.w.text[i] == ' ' {
		i++
	}
	return i
}

// skipRow drops the rest of a row, from the field at start, without holding it.
func (d *delimited) skipRow(start int) error {
	w := d.w
	first := w.lines + 1
	for w.text = w.text[start:]; ; w.text = w.text[1:] {
		for w.has(0) && w.text[0] == '"' { // a doubled quote closes and opens again
			if !d.skipQuoted() {
				return fmt.Errorf("line %d: a quote is never closed", first)
			}
		}
		if w.discard(d.fieldEnds); !w.has(0) || lineEnds[w.text[0]] {
			return w.endRow(0)
		}
	}
}

// skipQuoted drops the text from an opening quote to the next quote.
func (d *delimited) skipQuoted() (closed bool) {
	w := d.w
	for w.text = w.text[1:]; w.has(0); {
		end := w.find(0, quotes)
		w.lines += strings.Count(w.text[:end], "\n")
		if w.text = w.text[end:]; w.has(0) && w.text[0] == '"' {
			w.text = w.text[1:]
			return true
		}
	}
	return false
}
