// Package lattice turns a text into the overlapping fragments that a grammar's
// terminals match: tokens, literals, regular expressions and annotations.
package lattice

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/text/html"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
)

// Kind tells what a Terminal matches.
type Kind uint8

// The kinds of Terminal.
const (
	Literal    Kind = iota // Text, after folding; in its own letter case if Exact
	Regexp                 // Text, in Go's syntax
	Any                    // any one token
	Annotation             // what Source finds
	Crossing               // the step over a block's edge in HTML
)

// Terminal is one thing that a grammar can match in a text.
type Terminal struct {
	Kind   Kind
	Exact  bool
	Text   string // the literal, the expression, or the annotation's name
	Source Source // of an Annotation
}

// Edge is a fragment: one terminal matched between two positions. From < To.
// Two edges agree in terminal and positions only if their values differ, and
// then the earlier list entry comes first.
type Edge struct {
	Terminal int32 // index into Config.Terminals
	From, To int32
	ref      int32 // where Lattice.Value finds the value
}

// Lattice is the fragments of one text. A position is a place between tokens
// together with all the white space there. Positions are numbered in text
// order from 0, before the first token, to Last, after the last one; a text
// without tokens has the one position 0.
//
// A block's edge between two tokens of an HTML page is two positions with equal
// offsets. The only edge that leaves the first is a Crossing to the second, and
// no other edge passes over them.
//
// The zero value is ready for Lexer.Build, which reuses its memory.
type Lattice struct {
	Text  string  // what is parsed: the text as given, or a page's visible text
	Start []int32 // by position: the byte of Text where the next token starts
	End   []int32 // by position: the byte of Text where the previous token ends; 0 at position 0
	Edges []Edge  // ordered by From
	First []int32 // Edges[First[p]:First[p+1]] leave position p

	// Where no locale is stated, Build takes the Assumed reading, and notes in Doubts what depended on it.
	Assumed locale.Reading
	Doubts  locale.Doubts
	Locale  locale.Locale // the lexer's, or else none with the Assumed reading

	lexer    *Lexer
	flags    []flag  // by position
	overlaps bool    // tokens holds the tokens; otherwise one runs from each position to the next
	tokens   []span  // positions, in order
	blocks   []int32 // the first positions of blocks' edges
	page     html.Page
	offsets  offsets
	values   []any // of custom annotations
	united   []unitedRef
	builder
}

// flag marks what is unusual about a position.
type flag uint8

const (
	noStart  flag = 1 << iota // no token starts here
	noEnd                     // no token ends here
	wall                      // no fragment passes over: the last position, or the first of a block's edge
	crossing                  // the first position of a block's edge
)

// span is a pair of positions, or of bytes.
type span struct{ from, to int32 }

func (s span) compare(t span) int {
	return cmp.Or(cmp.Compare(s.from, t.from), cmp.Compare(s.to, t.to))
}

// Last returns the position after the last token.
func (l *Lattice) Last() int32 { return int32(len(l.Start) - 1) }

// From returns the edges that leave position p.
func (l *Lattice) From(p int32) []Edge { return l.Edges[l.First[p]:l.First[p+1]] }

// Value returns the value of Edges[edge]: an annotation's own, or else the text.
func (l *Lattice) Value(edge int32) any {
	e := l.Edges[edge]
	switch t := &l.lexer.terminals[e.Terminal]; t.Kind {
	case Annotation:
		return t.Source.value(l, e)
	case Crossing:
		return ""
	}
	return l.between(e.From, e.To)
}

func (l *Lattice) between(from, to int32) string { return l.Text[l.Start[from]:l.End[to]] }

// Touching reports whether there is no white space at p.
func (l *Lattice) Touching(p int32) bool { return l.End[p] == l.Start[p] }

// Break reports whether [Break] holds at p: at a line end, and in HTML at a
// <br>, a block's edge at either end of the text, or the second position of a
// block's edge.
func (l *Lattice) Break(p int32) bool {
	if l.lexer.html && (p == 0 && l.page.BreakFirst || p == l.Last() && l.page.BreakLast) {
		return true
	}
	return !l.BeforeCrossing(p) && strings.ContainsAny(l.Text[l.End[p]:l.Start[p]], "\n\r\v\f\u0085\u2028\u2029")
}

// BeforeCrossing reports whether p is the first position of a block's edge.
func (l *Lattice) BeforeCrossing(p int32) bool { return l.flags[p]&crossing != 0 }

// Starts reports whether a terminal is the next thing at p, looking past a block's edge.
func (l *Lattice) Starts(terminal, p int32) bool {
	if l.BeforeCrossing(p) {
		p++
	}
	return slices.ContainsFunc(l.From(p), func(e Edge) bool { return e.Terminal == terminal })
}

// Tokens returns the texts of the tokens between two positions. Where tokens
// overlap, it takes the longest that fits, from left to right.
func (l *Lattice) Tokens(from, to int32) []string {
	texts := make([]string, 0, max(to-from, 0))
	for p := from; p < to; {
		next := p + 1
		if l.overlaps {
			k := sort.Search(len(l.tokens), func(k int) bool {
				return l.tokens[k].from > p || l.tokens[k].from == p && l.tokens[k].to > to
			})
			if k > 0 && l.tokens[k-1].from == p {
				next = l.tokens[k-1].to
			}
		}
		if l.flags[p]&noStart == 0 {
			texts = append(texts, l.between(p, next))
		}
		p = next
	}
	return texts
}

// TokenSpans returns every token as bytes of Text, by start and then by end.
func (l *Lattice) TokenSpans() [][2]int32 {
	var spans [][2]int32
	for from, to := range l.eachToken {
		spans = append(spans, [2]int32{l.Start[from], l.End[to]})
	}
	return spans
}

// eachToken yields the positions of every token, in order.
func (l *Lattice) eachToken(yield func(from, to int32) bool) {
	if l.overlaps {
		for _, t := range l.tokens {
			if !yield(t.from, t.to) {
				return
			}
		}
		return
	}
	for p := range l.Last() {
		if l.flags[p]&noStart == 0 && !yield(p, p+1) {
			return
		}
	}
}

// Within reports whether the bytes of Text from start to end lie in one HTML element with one of these names.
func (l *Lattice) Within(start, end int32, tags []string) bool {
	return l.lexer.html && l.page.Within(start, end, tags)
}

// Touches reports whether some of the bytes from start to end lie in an HTML element with one of these names.
func (l *Lattice) Touches(start, end int32, tags []string) bool {
	return l.lexer.html && l.page.Touches(start, end, tags)
}

// Href returns the address of the first link that holds some of the bytes from start to end, or "".
func (l *Lattice) Href(start, end int32) string {
	if !l.lexer.html {
		return ""
	}
	return l.page.Href(start, end)
}
