package session

import "github.com/espalier-ide/espalier/core/internal/match/forest"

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
