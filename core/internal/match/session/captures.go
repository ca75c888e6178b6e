package session

import (
	"math"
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
	Capture    int32 // in Captures.List
	Node       int32 // in the tree; None for a group, whose value is its text
	Start, End int32 // bytes of the lattice's text
}

// Capture returns the outermost non-empty occurrences of each capture in a
// best tree, in pre-order. The result is valid until the next call.
func (s *Session) Capture(c *Captures, tree forest.Tree) []Found {
	s.found = s.found[:0]
	s.captured = append(s.captured[:0], make([]int32, len(c.List))...) // where each one's latest occurrence ends
	s.parts.pending = s.parts.pending[:0]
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
		if label != "" {
			for _, id := range c.byLabel[label] {
				if s.seesLabels(&c.List[id], parent) {
					s.take(id, int32(i), t.Ref)
				}
			}
		}
		if s.Grammar.CapturesLabels && t.Rule != forest.None && s.Grammar.Rules[t.Rule].HasParts {
			s.awaitParts(c, t.Ref)
		}
	}
	s.takeParts(math.MaxInt32)
	return slices.Clip(s.found)
}

// seesLabels reports whether a capture that goes by label takes those of a rule.
func (s *Session) seesLabels(c *grammar.Capture, rule *grammar.Rule) bool {
	return c.Parent == rule.LHS || c.Parent == grammar.None && rule.Module == s.Grammar.Main
}

func (s *Session) take(id, node int32, r forest.Ref) {
	start, end := s.Bytes(r, 0)
	if len(s.parts.pending) > 0 && start < end {
		s.takeParts(start)
	}
	s.keep(Found{id, node, start, end})
}

func (s *Session) keep(f Found) {
	if f.Start < f.End && f.Start >= s.captured[f.Capture] {
		s.captured[f.Capture] = f.End
		s.found = append(s.found, f)
	}
}

// awaitParts puts the captured groups of a node among the pending ones, of which the last is due first.
func (s *Session) awaitParts(c *Captures, node forest.Ref) {
	if start, end := s.Bytes(node, 0); start < end {
		s.takeParts(start)
	}
	id, children := s.Forest.Best(node, s.refs[:0])
	if s.refs = children; id == forest.None {
		return
	}
	rule := &s.Grammar.Rules[id]
	for _, p := range slices.Backward(s.partsOf(offspring{rule: id, node: node, children: children}, grammar.None)) {
		for _, capture := range slices.Backward(c.byLabel[rule.Slots[p.slot].Label]) {
			if p.start < p.end && s.seesLabels(&c.List[capture], rule) {
				s.parts.pending = append(s.parts.pending, Found{capture, forest.None, p.start, p.end})
			}
		}
	}
}

// takeParts takes the pending groups that start at a byte or before it.
func (s *Session) takeParts(upTo int32) {
	pending := s.parts.pending
	for ; len(pending) > 0 && pending[len(pending)-1].Start <= upTo; pending = pending[:len(pending)-1] {
		s.keep(pending[len(pending)-1])
	}
	s.parts.pending = pending
}
