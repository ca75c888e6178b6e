package records

// A line without quotes is cut at its delimiters. encoding/csv reads a record that
// has quotes. Files that people type, or that programs write without quoting, also
// use the quote as an inch mark or a ditto mark, and there the library either
// refuses the record or joins rows. Such a record is read again by quotes.go.

import (
	"encoding/csv"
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
	w       *Window
	cells   []string
	library *csv.Reader
	feed    lineFeed
}

// NewScanner reads from the start of w.
func NewScanner(w *Window, d Dialect) *Scanner {
	s := &Scanner{Dialect: d, w: w, feed: lineFeed{w: w}}
	s.library = csv.NewReader(&s.feed)
	s.library.Comma, s.library.FieldsPerRecord, s.library.ReuseRecord = rune(d.Delimiter), -1, true
	s.library.TrimLeadingSpace = d.Spaced && d.Delimiter > ' '
	return s
}

// Read returns the next record, or io.EOF. The next call reuses its Cells.
func (s *Scanner) Read() (rec Record, err error) {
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

// readStandard reads a record that follows RFC 4180, and returns its end.
func (s *Scanner) readStandard() (end int, ok bool) {
	if s.Delimiter == OneColumn {
		return 0, false
	}
	s.feed.at, s.feed.end = 0, -1
	cells, err := s.library.Read()
	s.cells = append(s.cells[:0], cells...)
	return s.feed.end, err == nil
}

// lineFeed shows the library the window's lines one at a time, so that it takes no
// more than one record. It stops at a large record, which the library would copy
// twice, and whose cells it would hold however many they are.
type lineFeed struct {
	w   *Window
	at  int
	end int // of the line being fed
}

var errLarge = errors.New("the record is large")

func (f *lineFeed) Read(p []byte) (int, error) {
	if !f.w.Has(f.at) {
		return 0, io.EOF
	}
	if f.at > f.end {
		f.end = f.w.Index(f.at, '\n')
	}
	if f.end > min(chunkBytes, f.w.limit) {
		return 0, errLarge
	}
	n := copy(p, f.w.text[f.at:min(f.end+1, len(f.w.text))])
	f.at += n
	return n, nil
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
	for n > 0 && isBlank(r.Cells[n-1]) {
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

func isBlank(cell string) bool { return strings.TrimSpace(cell) == "" }
