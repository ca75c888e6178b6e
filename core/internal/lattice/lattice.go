// Package lattice turns a text into the overlapping fragments that a grammar's
// terminals match: tokens, literals, regular expressions and annotations.
package lattice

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
}

// Last returns the position after the last token.
func (l *Lattice) Last() int32 { return int32(len(l.Start) - 1) }

// From returns the edges that leave position p.
func (l *Lattice) From(p int32) []Edge { return l.Edges[l.First[p]:l.First[p+1]] }
