package session

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
)

// Captures is a list of captures, indexed for walking trees.
type Captures struct {
	List     []grammar.Capture
	bySymbol [][]int32
	byLabel  map[string][]int32
}

// NewCaptures indexes a list.
func NewCaptures(g *grammar.Grammar, list []grammar.Capture) *Captures {
	c := &Captures{List: list, bySymbol: make([][]int32, len(g.Symbols)), byLabel: map[string][]int32{}}
	for i, capture := range list {
		if capture.Symbol != grammar.None {
			c.bySymbol[capture.Symbol] = append(c.bySymbol[capture.Symbol], int32(i))
		} else {
			c.byLabel[capture.Label] = append(c.byLabel[capture.Label], int32(i))
		}
	}
	return c
}

// Found is one occurrence of a capture.
type Found struct {
	Capture int32 // in Captures.List
	Node    int32 // in the tree
}

// Capture returns the outermost non-empty occurrences of each capture in a
// tree, in pre-order. The result is valid until the next call.
func (s *Session) Capture(c *Captures, tree forest.Tree) []Found {
	s.found = s.found[:0]
	s.captured = append(s.captured[:0], make([]int32, len(c.List))...) // where each one's latest occurrence ends
	for i := range tree {
		t := &tree[i]
		label, parent := "", (*grammar.Rule)(nil)
		if t.Slot != forest.None {
			parent = &s.Grammar.Rules[tree[t.Parent].Rule]
			label = parent.Slots[t.Slot].Label
		}
		for _, id := range c.bySymbol[s.Forest.Symbol(t.Ref)] {
			if root := c.List[id].Parent; root == grammar.None || i > 0 && (label == "" || parent.LHS != root) {
				s.take(id, int32(i), t.Ref)
			}
		}
		if label == "" {
			continue
		}
		for _, id := range c.byLabel[label] {
			if root := c.List[id].Parent; root == parent.LHS || root == grammar.None && parent.Module == s.Grammar.Main {
				s.take(id, int32(i), t.Ref)
			}
		}
	}
	return slices.Clip(s.found)
}

func (s *Session) take(id, node int32, r forest.Ref) {
	if start, end := s.Bytes(r, 0); start < end && start >= s.captured[id] {
		s.captured[id] = end
		s.found = append(s.found, Found{id, node})
	}
}
