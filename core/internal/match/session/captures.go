package session

import (
	"math"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/outcome"
)

// Capture returns the outermost non-empty occurrences of each capture in a best tree,
// in pre-order. Their Node is an index in the tree. The result is valid until the next call.
func (s *Session) Capture(c *outcome.Captures, tree forest.Tree) []outcome.Found {
	s.collector.Reset(c)
	s.found = s.found[:0]
	keep := func(f outcome.Found) { s.found = append(s.found, f) }
	for i, t := range tree {
		var parent *grammar.Rule
		if i > 0 {
			parent = &s.Grammar.Rules[tree[t.Parent].Rule]
		}
		s.captured = c.AppendOf(s.captured[:0], s.Forest.Symbol(t.Ref), parent, t.Slot)
		hasParts := s.Grammar.CapturesLabels && t.Rule != forest.None && s.Grammar.Rules[t.Rule].HasParts
		if len(s.captured) == 0 && !hasParts {
			continue
		}
		start, end := s.Bytes(t.Ref, 0)
		if start < end {
			s.collector.TakeDue(start, keep)
		}
		for _, id := range s.captured {
			if s.collector.Keeps(id, start, end) {
				keep(outcome.Found{Capture: id, Node: int32(i), Start: start, End: end})
			}
		}
		if hasParts {
			s.awaitParts(t.Ref)
		}
	}
	s.collector.TakeDue(math.MaxInt32, keep)
	return slices.Clip(s.found)
}

func (s *Session) awaitParts(node forest.Ref) {
	id, children := s.Forest.Best(node, s.refs[:0])
	s.refs = children
	if id != forest.None {
		n := s.replay(id, node, children)
		s.collector.Await(n.Rule, s.slotReader.Parts(&n, grammar.None))
	}
}

// replay returns a node with its children's slots, and its groups. They are valid until the forest's next Slots.
func (s *Session) replay(rule int32, node forest.Ref, children []forest.Ref) outcome.Node {
	from, _ := s.Forest.Span(node)
	slots := s.Forest.Slots(rule, node, children)
	s.groups = s.Forest.Groups(s.groups[:0], rule)
	return outcome.Node{Rule: &s.Grammar.Rules[rule], From: from, Children: slots, Groups: s.groups}
}

// Label is a label of a rule, and the bytes of the lattice's text that it stands for in one node.
type Label struct {
	Name       string
	Start, End int32
}

// Labels returns the labelled groups and named groups of a node, each before those inside it, and then its labelled children.
func (s *Session) Labels(rule int32, node forest.Ref, children []forest.Ref) []Label {
	var labels []Label
	r := &s.Grammar.Rules[rule]
	if r.HasParts {
		n := s.replay(rule, node, children)
		for _, p := range s.slotReader.Parts(&n, forest.None) {
			labels = append(labels, Label{r.Slots[p.Slot].Label, p.Start, p.End})
		}
	}
	if len(r.Slots) == 0 {
		return labels
	}
	for i, child := range s.Forest.Slots(rule, node, children) {
		if child.Slot != forest.None && r.Slots[child.Slot].Label != "" {
			start, end := s.Bytes(children[i], 0)
			labels = append(labels, Label{r.Slots[child.Slot].Label, start, end})
		}
	}
	return labels
}
