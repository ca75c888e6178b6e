// Package lattice turns a text into the overlapping fragments that a grammar's
// terminals match: tokens, literals, regular expressions and annotations.
package lattice

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/text/annotate"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/rex"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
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
	Kind       Kind
	Exact      bool
	Unaccented bool            // a literal matches with or without accents
	Text       string          // the literal, the expression, or the annotation's name
	Source     annotate.Source // of an Annotation
}

// Edge is a fragment: one terminal matched between two positions. From < To.
// Two edges agree in terminal and positions only if their values differ, and
// then the earlier list entry comes first.
type Edge struct {
	Terminal int32 // index into Config.Terminals
	From, To int32
	ref      int32 // where Lattice.Value finds the value
}

// Lattice is the fragments of one text, as edges between the positions of its Row.
// The only edge that leaves the first position of a block's edge is a Crossing to the second.
//
// The zero value is ready for Lexer.Build, which reuses its memory.
type Lattice struct {
	tokenize.Row
	Edges []Edge  // ordered by From, but for those of Demand
	First []int32 // Edges[First[p]:First[p+1]] leave position p

	OnDemand bool // Build may leave terminals Pending
	partial  bool // it has

	lexer  *Lexer
	finder annotate.Finder
	runs   []run
	folder chars.Folder
	trails map[trailKey]trail
	sifted *regexpSet // whose sieve that is
	sieve  *rex.Sieve
	skipping
}

// From returns the edges that leave position p.
func (l *Lattice) From(p int32) []Edge { return l.Edges[l.First[p]:l.First[p+1]] }

// Value returns the value of Edges[edge]: an annotation's own, or else the text.
func (l *Lattice) Value(edge int32) any {
	e := l.Edges[edge]
	switch t := &l.lexer.terminals[e.Terminal]; t.Kind {
	case Annotation:
		return l.finder.Value(t.Source, annotate.Fragment{From: e.From, To: e.To, Ref: e.ref})
	case Crossing:
		return ""
	}
	return l.Between(e.From, e.To)
}

// Starts reports whether a terminal is the next thing at p, looking past a block's edge.
func (l *Lattice) Starts(terminal, p int32) bool {
	if l.BeforeCrossing(p) {
		p++
	}
	return slices.ContainsFunc(l.From(p), func(e Edge) bool { return e.Terminal == terminal })
}
