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

// Range is a piece of a text.
type Range struct {
	From int `json:"from"`
	To   int `json:"to"`
}

// Edit replaces a piece of a text. The edits of one answer are in order, do not
// overlap, and all have the offsets of the unedited text.
type Edit struct {
	Range
	Insert string `json:"insert"`
}

// Apply returns a text with the edits that were made for it.
func Apply(text string, edits []Edit) string {
	var b strings.Builder
	at := 0
	for _, e := range edits {
		from := byteOffset(text, e.From-at)
		b.WriteString(text[:from])
		b.WriteString(e.Insert)
		text, at = text[from+byteOffset(text[from:], e.To-e.From):], e.To
	}
	return b.String() + text
}

// Difference returns the smallest single edit that turns one text into another.
func Difference(before, after string) Edit {
	r := replacement{syntax.Span{End: len(before)}, after}.narrowed(before)
	return Edit{rangeIn(before, r.span), r.text}
}

// Shift returns where an offset is after the edit. One in what it replaces stays as it is.
func (e Edit) Shift(offset int) int {
	if offset < e.To {
		return offset
	}
	return offset + (&ruler{text: e.Insert}).at(len(e.Insert)) - (e.To - e.From)
}

// replacement is an edit in bytes.
type replacement struct {
	span syntax.Span
	text string
}

func insertion(at int, text string) replacement {
	return replacement{syntax.Span{Start: at, End: at}, text}
}

func sortReplacements(replacements []replacement) {
	slices.SortStableFunc(replacements, func(a, b replacement) int {
		return cmp.Or(cmp.Compare(a.span.Start, b.span.Start), cmp.Compare(a.span.End, b.span.End))
	})
}

// replaced returns a piece of a text with the replacements, which lie in it.
func replaced(source string, piece syntax.Span, replacements ...replacement) string {
	replacements = slices.Clone(replacements)
	sortReplacements(replacements)
	var b strings.Builder
	for _, r := range replacements {
		b.WriteString(source[piece.Start:r.span.Start])
		b.WriteString(r.text)
		piece.Start = r.span.End
	}
	return b.String() + source[piece.Start:piece.End]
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

func (r *ruler) measure(span syntax.Span) Range { return Range{r.at(span.Start), r.at(span.End)} }

func rangeIn(text string, span syntax.Span) Range { return (&ruler{text: text}).measure(span) }

// byteOffset returns the byte at which a UTF-16 offset lies, held within the text.
func byteOffset(text string, units int) int {
	for i, r := range text {
		units -= utf16.RuneLen(r)
		if units < 0 {
			return i
		}
	}
	return len(text)
}

func (d *Document) edits(replacements ...replacement) []Edit {
	return d.measureEdits(&ruler{text: d.source}, replacements)
}

// measureEdits puts replacements in order, and cuts from each what it leaves as it is.
func (d *Document) measureEdits(units *ruler, replacements []replacement) []Edit {
	sortReplacements(replacements)
	var edits []Edit
	for _, r := range replacements {
		r.text = syntax.WithLineEnds(r.text, d.lineEnd)
		r = r.narrowed(d.source)
		if r.text != "" || r.span.Start < r.span.End {
			edits = append(edits, Edit{units.measure(r.span), r.text})
		}
	}
	return edits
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

// afterLine returns where the line after the one that holds a place starts.
func afterLine(text string, at int) int {
	return len(text) - len(strings.TrimPrefix(strings.TrimPrefix(text[lineEnd(text, at):], "\r"), "\n"))
}

// wordAround returns the longest run of characters that pass ok around a place.
func wordAround(text string, at int, ok func(rune) bool) syntax.Span {
	return syntax.Span{Start: len(strings.TrimRightFunc(text[:at], ok)), End: len(text) - len(strings.TrimLeftFunc(text[at:], ok))}
}

func holds(span syntax.Span, at int) bool { return span.Start <= at && at <= span.End }

// removal deletes a line of the grammar. A comment at its end stays.
func (d *Document) removal(span syntax.Span) replacement {
	rest := strings.TrimLeft(d.source[span.End:], " \t")
	if !strings.HasPrefix(rest, "#") {
		span.Start, rest = lineStart(d.source, span.Start), d.source[afterLine(d.source, span.End):]
	}
	return replacement{span: syntax.Span{Start: span.Start, End: len(d.source) - len(rest)}}
}

// lineAfter inserts a line below the one that holds a place.
func (d *Document) lineAfter(at int, line string) replacement {
	return insertion(lineEnd(d.source, at), "\n"+line)
}

// selected returns a range in bytes, without the white space at its ends.
func (d *Document) selected(r Range) syntax.Span {
	span := syntax.Span{Start: byteOffset(d.source, min(r.From, r.To)), End: byteOffset(d.source, max(r.From, r.To))}
	if text := strings.TrimLeftFunc(d.file.Text(span), syntax.IsSpace); text != "" {
		span.Start = span.End - len(text)
		span.End = span.Start + len(strings.TrimRightFunc(text, syntax.IsSpace))
	}
	return span
}
