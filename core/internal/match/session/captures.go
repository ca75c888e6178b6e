package session

import (
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/outcome"
)

// Capture returns the outermost non-empty occurrences of each capture in a best tree,
// in pre-order. Their Node is an index in the tree. The result is valid until the next call.
func (s *Session) Capture(c *outcome.Captures, tree forest.Tree) []outcome.Found {
	s.collector.Reset(c)
	for i, t := range tree {
		var parent *grammar.Rule
		if i > 0 {
			parent = &s.Grammar.Rules[tree[t.Parent].Rule]
		}
		s.captured = c.AppendOf(s.captured[:0], s.Forest.Symbol(t.Ref), parent, t.Slot)
		for _, id := range s.captured {
			start, end := s.Bytes(t.Ref, 0)
			s.collector.Take(outcome.Found{Capture: id, Node: int32(i), Start: start, End: end})
		}
		if s.Grammar.CapturesLabels && t.Rule != forest.None && s.Grammar.Rules[t.Rule].HasParts {
			s.awaitParts(t.Ref)
		}
	}
	return s.collector.Finish()
}

func (s *Session) awaitParts(node forest.Ref) {
	id, children := s.Forest.Best(node, s.refs[:0])
	if s.refs = children; id != forest.None {
		start, end := s.Bytes(node, 0)
		n := s.replay(id, node, children)
		s.collector.Await(n.Rule, start, end, s.slotReader.Parts(&n, grammar.None))
	}
}

// replay returns a node with its children's slots, and its groups. They are valid until the forest's next Slots.
func (s *Session) replay(rule int32, node forest.Ref, children []forest.Ref) outcome.Node {
	from, _ := s.Forest.Span(node)
	slots := s.Forest.Slots(rule, node, children)
	s.groups = s.Forest.Groups(s.groups[:0], rule)
	return outcome.Node{Rule: &s.Grammar.Rules[rule], From: from, Children: slots, Groups: s.groups}
}
