package suggest

// A row is mended in units, which are its tokens with numbers and words kept whole.

import (
	"cmp"
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

// span is a range of bytes in a row.
type span struct{ start, end int }

func (s span) holds(other span) bool {
	return other.end > other.start && s.start <= other.start && other.end <= s.end
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

func (d *diagnosis) unit(i int) string { return d.text[d.units[i].start:d.units[i].end] }

// unitAt returns the first unit that ends after a byte.
func (d *diagnosis) unitAt(at int32) int {
	return sort.Search(len(d.units), func(i int) bool { return d.units[i].end > int(at) })
}

func firstRune(text string) rune {
	r, _ := utf8.DecodeRuneInString(text)
	return r
}

func lastRune(text string) rune {
	r, _ := utf8.DecodeLastRuneInString(text)
	return r
}

func isNumber(unit string) bool {
	for _, r := range unit {
		if !unicode.IsDigit(r) && r != '.' && r != ',' {
			return false
		}
	}
	return unicode.IsDigit(firstRune(unit))
}

// inOneRun reports whether two characters are both letters or both digits.
func inOneRun(a, b rune) bool {
	return unicode.IsLetter(a) && unicode.IsLetter(b) || unicode.IsDigit(a) && unicode.IsDigit(b)
}

func (x *search) unitsOf(l *lattice.Lattice) []span {
	units := make([]span, 0, l.Last())
	for _, token := range l.TokenSpans() {
		t, n := span{int(token[0]), int(token[1])}, len(units)
		switch {
		case n > 0 && t.start == units[n-1].start:
			units[n-1] = t
		case n > 0 && t.start < units[n-1].end:
		case n > 0 && x.g.Settings.Characters && inOneRun(lastRune(l.Text[:t.start]), firstRune(l.Text[t.start:])):
			units[n-1].end = t.end
		case n > 1 && units[n-2].end+1 == t.start && isNumber(l.Text[t.start:t.end]) && isNumber(l.Text[units[n-2].start:t.start]):
			units = append(units[:n-2], span{units[n-2].start, t.end})
		default:
			units = append(units, t)
		}
	}
	return units
}

// over returns the bytes of some units; at the text's end, none.
func (d *diagnosis) over(first, n int) span {
	if first == len(d.units) {
		return span{len(d.text), len(d.text)}
	} else if n == 0 {
		return span{d.units[first].start, d.units[first].start}
	}
	return span{d.units[first].start, d.units[first+n-1].end}
}

// phrase returns some units as a literal would hold them, or "" if a number is among them.
func (d *diagnosis) phrase(first, n int) string {
	for i := range n {
		if first+i >= len(d.units) || isNumber(d.unit(first+i)) {
			return ""
		}
	}
	at := d.over(first, n)
	return cmp.Or(strings.Join(strings.Fields(d.text[at.start:at.end]), " "), d.text[at.start:at.end]) // White space can be a token.
}

// find returns the first run of whole units that spells a text, or the zero span.
func (d *diagnosis) find(text string) span {
	for _, unit := range d.units {
		at := span{unit.start, unit.start + len(text)}
		if text != "" && at.end <= len(d.text) && strings.EqualFold(d.text[at.start:at.end], text) && d.trimmed(at) == at {
			return at
		}
	}
	return span{}
}

// unitsIn returns the units that lie within a span.
func (d *diagnosis) unitsIn(at span) (first, n int) {
	first = d.unitAt(int32(at.start))
	for first+n < len(d.units) && d.units[first+n].end <= at.end {
		n++
	}
	return first, n
}

func (d *diagnosis) trimmed(at span) span {
	if first, n := d.unitsIn(at); n > 0 {
		return d.over(first, n)
	}
	return span{}
}
