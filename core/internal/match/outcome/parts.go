package outcome

import (
	"cmp"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/text/rex"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// Part is a labelled group, or a named group of a regular expression. It is no
// node of a tree, but expressions and captures see it as a child whose value is its text.
type Part struct {
	Slot       int32
	Start, End int32 // bytes
}

// Node is a node of a tree, once its rule has been replayed over its children.
type Node struct {
	Rule     *grammar.Rule
	From     int32 // the position at which it starts
	Children []grammar.Child
	Groups   []grammar.Group // needed only if the rule has parts
}

// position returns where a child starts.
func (n *Node) position(child int32) int32 {
	if child == 0 {
		return n.From
	}
	return n.Children[child-1].To
}

// Slots reads the slots of one text's nodes.
type Slots struct {
	Meter *work.Meter
	Bytes func(from, to int32) (start, end int32) // between two positions

	text   string
	parts  []Part
	latest groupMatch
	groups []Part // of latest, with the index of each one's name as its Slot
}

type groupMatch struct {
	groups     *rex.Groups
	start, end int
}

// Reset starts on a text.
func (s *Slots) Reset(text string) { s.text, s.latest.groups = text, nil }

// Parts returns a node's parts in one slot, or with None in all: by their
// starts, each before those inside it. The result is valid until the next call.
func (s *Slots) Parts(n *Node, slot int32) []Part {
	s.parts = s.parts[:0]
	add := func(found Part) {
		if slot == grammar.None || found.Slot == slot {
			s.parts = append(s.parts, found)
		}
	}
	for _, g := range n.Groups {
		start, end := s.Bytes(n.position(g.First), n.position(g.Last))
		add(Part{g.Slot, start, end})
	}
	for _, g := range n.Rule.NamedGroups {
		if slot != grammar.None && !slices.Contains(g.Slots, slot) {
			continue
		}
		for i, child := range n.Children {
			if child.Symbol == g.Symbol {
				start, end := s.Bytes(n.position(int32(i)), child.To)
				s.findGroups(&g, int(start), int(end), add)
			}
		}
	}
	slices.SortStableFunc(s.parts, func(a, b Part) int { return cmp.Compare(a.Start, b.Start) })
	return s.parts
}

func (s *Slots) findGroups(g *grammar.NamedGroups, start, end int, add func(Part)) {
	// Each slot of a node, and then its captures, ask for the same match.
	if match := (groupMatch{g.Groups, start, end}); match != s.latest {
		s.latest, s.groups = groupMatch{}, s.groups[:0]
		if !s.Meter.Spend(g.Work(end-start) / 4) {
			return
		}
		if !g.Find(s.text, start, end, func(name, start, end int) { s.groups = append(s.groups, Part{int32(name), int32(start), int32(end)}) }) {
			s.Meter.Fail(&work.LimitError{Message: "a regular expression is too large or too deep for its named groups to be read"})
			return
		}
		s.latest = match
	}
	for _, p := range s.groups {
		add(Part{g.Slots[p.Slot], p.Start, p.End})
	}
}

// Value returns what expressions see in a slot, which children and parts may fill. A list leaves out empty parts.
// valueOf returns the value of a child, and must not use s.
func (s *Slots) Value(n *Node, slot int32, valueOf func(child int) (expr.Value, error)) (expr.Value, error) {
	var list []expr.Value
	var parts []Part
	isList := n.Rule.Slots[slot].List
	if n.Rule.Slots[slot].Parts {
		parts = s.Parts(n, slot)
	}
	for i := 0; i <= len(n.Children); i++ {
		upTo := int32(len(s.text))
		if i < len(n.Children) && n.Children[i].Slot != slot {
			continue
		} else if i < len(n.Children) && len(parts) > 0 {
			start, end := s.Bytes(n.position(int32(i)), n.Children[i].To)
			upTo = min(start, end-1) // An empty child comes before a part that starts at its place.
		}
		for ; len(parts) > 0 && parts[0].Start <= upTo; parts = parts[1:] {
			if text := expr.String(s.text[parts[0].Start:parts[0].End]); !isList {
				return text, s.Meter.Err()
			} else if parts[0].Start < parts[0].End {
				list = append(list, text)
			}
		}
		if i < len(n.Children) {
			v, err := valueOf(i)
			if err != nil || !isList {
				return v, cmp.Or(err, s.Meter.Err())
			}
			list = append(list, v)
		}
	}
	s.Meter.Spend(len(list))
	if !isList {
		return expr.Value{}, s.Meter.Err()
	}
	return expr.List(list), s.Meter.Err()
}
