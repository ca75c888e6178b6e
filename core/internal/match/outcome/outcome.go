// Package outcome holds what is read from a best tree in the same way, whether the general
// engine or the fast path found it: the inputs of expressions, captures, and the tree's outline.
package outcome

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
)

// Match is one span that the root covers. Its offsets count code points.
type Match struct {
	Start, End int
	Text       string
	Value      expr.Value
	Confidence float64
	Captures   []Capture // in text order
}

// Capture is one occurrence of a captured name in a Match.
type Capture struct {
	Index      int // of its name, in the grammar's captures
	Start, End int
	Text       string
	Value      expr.Value
}

// Outline sums up a tree, from its nodes in pre-order. The zero value is that of no tree.
type Outline struct {
	lines []int
	hash  uint64
	added int32
}

// Add takes the next node, or with the rule None the next leaf and its bytes, and returns its index. parent is such an index, or None.
//
// It hashes what a drawing of the tree shows, with FNV-1a's step. It reads no number of a rule or symbol, so two grammars' shapes compare.
func (o *Outline) Add(g *grammar.Grammar, parent, symbol, rule, start, end int32) int32 {
	h := o.hash
	if parent == grammar.None {
		h = 14695981039346656037
	}
	add := func(word uint64) { h = (h ^ h>>32 ^ word) * 1099511628211 }
	add(uint64(parent+1)<<8 | 0xFF) // no name has the byte FF
	if s := &g.Symbols[symbol]; rule != grammar.None || s.Annotation {
		for i := range len(s.Name) {
			add(uint64(s.Name[i]))
		}
	}
	if rule == grammar.None {
		add(uint64(start)<<32 | uint64(end))
	} else if line := g.MainLines()[rule]; line != 0 {
		o.lines = append(o.lines, line)
	}
	o.hash, o.added = h, o.added+1
	return o.added - 1
}

// Shape returns the hash of the tree's names and leaves, which is never 0.
func (o *Outline) Shape() uint64 { return max(o.hash, 1) }

// Lines returns the lines of the main file whose rules the tree uses, in order.
func (o *Outline) Lines() []int {
	slices.Sort(o.lines)
	o.lines = slices.Compact(o.lines)
	return o.lines
}
