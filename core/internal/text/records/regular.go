package records

// Nearly every record is one line that follows RFC 4180. Searching it once for each
// of its line end, quotes, delimiters and non-ASCII bytes costs several calls for a
// cell of a few bytes. So one pass stops at all of those that matter. It gives up at
// anything else, and never reads a record differently from readAny.

import (
	"strings"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/byteset"
)

// stops holds the bytes that matter outside quotes, and inside them.
type stops [2]*byteset.Set

func newStops(delimiter byte, nonASCII bool) stops {
	inside := func(b byte) bool { return b == '"' || b == '\n' || b >= utf8.RuneSelf && nonASCII }
	return stops{byteset.New(func(b byte) bool { return b == delimiter || inside(b) }), byteset.New(inside)}
}

// readRegular reads a regular record into s.cells, and returns its line end, or else -1.
func (s *Scanner) readRegular() (end int, quoted bool) {
	if s.Spaced {
		return -1, false
	}
	text := s.w.text[:min(len(s.w.text), s.w.limit)]
	s.cells = s.cells[:0]
	start, quotes := 0, 0 // of the cell
	stops := &s.whileASCII
	for ; ; end++ {
		if end += byteset.Index(text[end:], stops[quotes&1]); end == len(text) {
			return -1, false
		}
		b := text[end]
		if b >= utf8.RuneSelf {
			stops = &s.afterASCII
			continue
		}
		if b == '"' {
			if quotes&1 == 0 && end > start && (quotes == 0 || text[end-1] != '"') {
				return -1, false // it neither opens the cell nor doubles a quote
			}
			quotes++
			continue
		}
		cell := text[start:end]
		switch {
		case quotes == 0:
		case quotes&1 == 1 || text[end-1] != '"':
			return -1, false
		case quotes == 2:
			cell, quoted = cell[1:len(cell)-1], true
		default:
			cell, quoted = s.undouble(cell[1:len(cell)-1]), true
		}
		s.cells = append(s.cells, cell)
		start, quotes = end+1, 0
		if len(s.cells) > s.MaxColumns {
			return -1, false
		}
		if b != '\n' {
			continue
		}
		if quoted && (s.List || len(s.cells) < s.Width) || stops == &s.afterASCII && !utf8.ValidString(text[:end]) {
			return -1, false
		}
		return end, quoted
	}
}

// undouble makes each pair of quotes one. Many cells share an allocation.
func (s *Scanner) undouble(cell string) string {
	out := &s.undoubled
	if out.Cap()-out.Len() < len(cell) {
		out.Reset()
		out.Grow(max(len(cell), 4<<10))
	}
	start := out.Len()
	for at := strings.IndexByte(cell, '"'); at >= 0; at = strings.IndexByte(cell, '"') {
		out.WriteString(cell[:at+1])
		cell = cell[at+2:]
	}
	out.WriteString(cell)
	return out.String()[start:]
}
