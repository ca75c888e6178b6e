package records

// Cells are slices of the window, so only a doubled quote costs a copy. regular.go
// reads the usual record, and quotes.go any other that has a quote. encoding/csv
// cannot do this job: files that people type also use the quote as an inch mark or a
// ditto mark, and there it either refuses the record or joins rows.

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

// OneColumn is the delimiter of a file whose commas are text.
const OneColumn = '\n'

// Fault says why a record could not be read.
type Fault uint8

// The faults. A record that has one holds the cells that could be read.
const (
	TooLong  Fault = iota + 1
	TooWide        // it has more than Dialect.MaxColumns cells
	BadBytes       // it is not valid UTF-8
	BadQuote       // a quote opens a cell, and is not properly closed
)

// Record is one row of a table.
type Record struct {
	Cells      []string
	Line, Last int  // its first and last lines
	Quoted     bool // some cell has a quote
	Fault      Fault
}

// Dialect says how a file separates and quotes its cells.
type Dialect struct {
	Delimiter  byte
	Spaced     bool // spaces after the delimiter belong to it
	Width      int  // how many cells a whole row has; 0 if that is not known
	MaxColumns int

	// List selects the rule for quotes that stored lists depend on: between tabs, a
	// quoted cell holds no tab or line end; otherwise it ends at its closing quote,
	// whatever it holds.
	List bool
}

// Scanner reads records.
type Scanner struct {
	Dialect
	w         *Window
	record    Record
	cells     []string
	undoubled strings.Builder
}

// NewScanner reads from the start of w.
func NewScanner(w *Window, d Dialect) *Scanner { return &Scanner{Dialect: d, w: w} }

// Read returns the next record, or io.EOF. The next call overwrites it, and its Cells.
func (s *Scanner) Read() (rec *Record, err error) {
	rec = &s.record
	end, quoted := s.readRegular()
	if end < 0 {
		*rec, err = s.readAny()
		return rec, err
	}
	w := s.w
	w.text = w.text[end+1:]
	w.lines++
	rec.Cells, rec.Line, rec.Last, rec.Quoted, rec.Fault = s.cells, w.lines, w.lines, quoted, 0
	return rec, nil
}

// readAny is Read for a record of any kind.
func (s *Scanner) readAny() (rec Record, err error) {
	w := s.w
	if !w.Has(0) {
		return Record{}, w.Err()
	}
	rec.Line = w.Line()
	end := w.Index(0, '\n')
	if end <= w.limit && strings.IndexByte(w.text[:end], '"') < 0 {
		s.cut(w.text[:end])
	} else {
		rec.Quoted = true
		end, rec.Fault = s.readQuoted(end)
		if rec.Fault == BadQuote && end == unclosed || rec.Fault == TooLong && !s.skip(end) {
			return rec, s.neverClosed(rec.Line)
		}
		if rec.Fault == TooLong {
			end = 0
		}
		w.lines += strings.Count(w.text[:end], "\n")
	}
	if rec.Fault == 0 && len(s.cells) > s.MaxColumns {
		rec.Fault = TooWide
	} else if rec.Fault == 0 && !utf8.ValidString(w.text[:end]) {
		rec.Fault = BadBytes
	}
	rec.Cells, rec.Last = s.cells[:min(len(s.cells), s.MaxColumns)], w.Line()
	return rec, w.endLine(end)
}

func (s *Scanner) neverClosed(line int) error {
	if err := s.w.Err(); !errors.Is(err, io.EOF) {
		return err
	}
	return fmt.Errorf("line %d: a double quote is never closed; the file may be cut off", line)
}

// cut splits a line at every delimiter.
func (s *Scanner) cut(line string) {
	s.cells = s.cells[:0]
	for len(s.cells) < s.MaxColumns+1 {
		end := strings.IndexByte(line, s.Delimiter)
		if end < 0 {
			s.add(line)
			return
		}
		s.add(line[:end])
		line = line[end+1:]
	}
}

// add appends a cell that has no quotes around it.
func (s *Scanner) add(cell string) {
	if s.Spaced {
		cell = strings.TrimLeft(cell, " ")
	}
	s.cells = append(s.cells, cell)
}

// skip drops a record from the cell at start up to its line end, without holding
// it. It reports whether its quotes were closed.
func (s *Scanner) skip(start int) bool {
	for i, cell := range s.cells {
		s.cells[i] = strings.Clone(cell) // which must not keep the long cell alive
	}
	w := s.w
	w.Drop(start)
	inside, mayOpen := false, true
	for w.Has(0) {
		for i, b := range []byte(w.text) {
			switch {
			case b == '"' && (inside || mayOpen): // a doubled quote closes and opens again
				inside, mayOpen = !inside, true
			case b == '\n' && !inside:
				w.Drop(i)
				return true
			default:
				mayOpen = b == s.Delimiter || mayOpen && b == ' '
			}
		}
		w.Drop(len(w.text))
	}
	return !inside
}

// Width counts the cells up to the last that is not blank.
func (r Record) Width() int {
	n := len(r.Cells)
	for n > 0 && IsBlank(r.Cells[n-1]) {
		n--
	}
	return n
}

// Blank reports whether the record was read and holds nothing.
func (r Record) Blank() bool { return r.Fault == 0 && r.Width() == 0 }

func (r Record) clone() Record {
	r.Cells = slices.Clone(r.Cells)
	return r
}

// IsBlank reports whether a text is all white space. Its first byte mostly tells.
func IsBlank(text string) bool {
	return text == "" || (text[0] <= ' ' || text[0] >= utf8.RuneSelf) && strings.TrimSpace(text) == ""
}
