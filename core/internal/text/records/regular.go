package records

// Nearly every record is one line that follows RFC 4180. Searching it once for each
// of its line end, quotes, delimiters and non-ASCII bytes costs several calls for a
// cell of a few bytes. So one pass takes eight bytes at a time, and stops only at
// those that matter. That halves the time for a record of four cells (36 ns against 68, and 73
// for encoding/csv), which is a tenth of a whole run with a small grammar. It gives up at
// anything else, and never reads a record differently from readAny.

import (
	"encoding/binary"
	"math/bits"
	"strings"
	"unicode/utf8"
)

const (
	lowBits  = 0x0101010101010101
	highBits = 0x8080808080808080
)

// differing sets the high bit of each byte of word that is not b. Other bits mean nothing.
func differing(word uint64, b byte) uint64 {
	x := word ^ lowBits*uint64(b)
	return x&^highBits + ^uint64(highBits) | x
}

// readRegular reads a regular record into s.cells, and returns its line end, or else -1.
func (s *Scanner) readRegular() (end int, quoted bool) {
	if s.Spaced {
		return -1, false
	}
	text := s.w.text[:min(len(s.w.text), s.w.limit)]
	s.cells = s.cells[:0]
	start, quotes := 0, 0 // of the cell
	var seen uint64
	for at := 0; at+8 <= len(text); at += 8 {
		word := binary.LittleEndian.Uint64([]byte(text[at : at+8]))
		seen |= word
		stops := highBits &^ (differing(word, s.Delimiter) & differing(word, '\n') & differing(word, '"'))
		for ; stops != 0; stops &= stops - 1 {
			end = at + bits.TrailingZeros64(stops)/8
			b := text[end]
			if b == '"' {
				if quotes%2 == 0 && end > start && (quotes == 0 || text[end-1] != '"') {
					return -1, false // it neither opens the cell nor doubles a quote
				}
				quotes++
				continue
			}
			cell := text[start:end]
			switch {
			case quotes == 0:
			case quotes%2 == 1 && b != '\n':
				continue
			case quotes%2 == 1 || text[end-1] != '"':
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
			if quoted && (s.List || len(s.cells) < s.Width) || seen&highBits != 0 && !utf8.ValidString(text[:end]) {
				return -1, false
			}
			return end, quoted
		}
	}
	return -1, false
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
