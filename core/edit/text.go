package edit

// Inside this package places are bytes. They become UTF-16 units on the way out.

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// extent is a place as the editor counts it.
type extent struct {
	From int `json:"from"`
	To   int `json:"to"`
}

// change is an edit as the editor applies it.
type change struct {
	extent
	Insert string `json:"insert"`
}

// changes is the answer of the actions that edit.
type changes struct {
	Edits []change `json:"edits"`
}

// replacement is an edit in bytes.
type replacement struct {
	span syntax.Span
	text string
}

func insertion(at int, text string) replacement {
	return replacement{syntax.Span{Start: at, End: at}, text}
}

// ruler turns bytes of one text into UTF-16 units. It starts from the last place
// that it was asked for, so places in order cost one pass.
type ruler struct {
	text         string
	bytes, units int
}

func (r *ruler) at(offset int) int {
	for ; r.bytes < offset; r.bytes++ {
		r.units += unitsOf(r.text[r.bytes])
	}
	for ; r.bytes > offset; r.bytes-- {
		r.units -= unitsOf(r.text[r.bytes-1])
	}
	return r.units
}

// unitsOf charges a character's units to its first byte.
func unitsOf(b byte) int {
	switch {
	case b >= 0xF0:
		return 2
	case utf8.RuneStart(b):
		return 1
	}
	return 0
}

func (r *ruler) extent(span syntax.Span) extent { return extent{r.at(span.Start), r.at(span.End)} }

// byteOffset returns the byte at which a UTF-16 offset lies, held within the text.
func byteOffset(text string, units int) int {
	for i, r := range text {
		if units -= utf16.RuneLen(r); units < 0 {
			return i
		}
	}
	return len(text)
}

// changes puts replacements in order, and cuts from each what it leaves as it is.
func (d *document) changes(replacements ...replacement) changes {
	slices.SortStableFunc(replacements, func(a, b replacement) int {
		return cmp.Or(cmp.Compare(a.span.Start, b.span.Start), cmp.Compare(a.span.End, b.span.End))
	})
	edits := []change{}
	for _, r := range replacements {
		r.text = syntax.WithLineEnds(r.text, d.lineEnd)
		if r = r.narrowed(d.Source); r.text != "" || r.span.Start < r.span.End {
			edits = append(edits, change{d.ruler.extent(r.span), r.text})
		}
	}
	return changes{edits}
}

func (r replacement) narrowed(source string) replacement {
	for {
		c, size := utf8.DecodeRuneInString(r.text)
		if size == 0 || !strings.HasPrefix(source[r.span.Start:r.span.End], string(c)) {
			break
		}
		r.text, r.span.Start = r.text[size:], r.span.Start+size
	}
	for {
		c, size := utf8.DecodeLastRuneInString(r.text)
		if size == 0 || !strings.HasSuffix(source[r.span.Start:r.span.End], string(c)) {
			return r
		}
		r.text, r.span.End = r.text[:len(r.text)-size], r.span.End-size
	}
}

func lineStart(text string, at int) int {
	start := strings.LastIndexAny(text[:at], "\r\n") + 1
	if start == 0 && strings.HasPrefix(text[:at], syntax.BOM) {
		return len(syntax.BOM)
	}
	return start
}

func lineEnd(text string, at int) int {
	if i := strings.IndexAny(text[at:], "\r\n"); i >= 0 {
		return at + i
	}
	return len(text)
}

// wordAround returns the longest run of characters that pass ok around a place.
func wordAround(text string, at int, ok func(rune) bool) syntax.Span {
	return syntax.Span{Start: len(strings.TrimRightFunc(text[:at], ok)), End: len(text) - len(strings.TrimLeftFunc(text[at:], ok))}
}

func holds(span syntax.Span, at int) bool { return span.Start <= at && at <= span.End }

// removal deletes a line of the grammar. A comment at its end stays.
func (d *document) removal(span syntax.Span) replacement {
	rest := strings.TrimLeft(d.Source[span.End:], " \t")
	if !strings.HasPrefix(rest, "#") {
		span.Start, rest = lineStart(d.Source, span.Start), d.Source[lineEnd(d.Source, span.End):]
		rest = strings.TrimPrefix(strings.TrimPrefix(rest, "\r"), "\n")
	}
	return replacement{span: syntax.Span{Start: span.Start, End: len(d.Source) - len(rest)}}
}

// lineAfter inserts a line below the one that holds a place.
func (d *document) lineAfter(at int, line string) replacement {
	return insertion(lineEnd(d.Source, at), "\n"+line)
}
