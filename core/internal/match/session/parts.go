package session

import (
	"cmp"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// part is a labelled group, or a named group of a regular expression. It is no
// node of a tree, but expressions and captures see it as a child whose value is its text.
type part struct {
	slot       int32
	start, end int32 // bytes of the lattice's text
}

// parts is scratch memory.
type parts struct {
	found   []part
	groups  []grammar.Group
	pending []Found
}

// partsOf returns a node's parts in one slot, or with None in all: by their
// starts, each before those inside it. The result is valid until the next call.
func (s *Session) partsOf(o offspring, slot int32) []part {
	f, p := s.Forest, &s.parts
	f.Slots(o.rule, o.node, o.children)
	p.found, p.groups = p.found[:0], f.Groups(p.groups[:0], o.rule)
	position := func(child int32) int32 {
		if child == 0 {
			from, _ := f.Span(o.node)
			return from
		}
		_, to := f.Span(o.children[child-1])
		return to
	}
	add := func(found part) {
		if slot == grammar.None || found.slot == slot {
			p.found = append(p.found, found)
		}
	}
	for _, g := range p.groups {
		start, end := s.bytesBetween(position(g.First), position(g.Last), 0)
		add(part{g.Slot, start, end})
	}
	for _, g := range s.Grammar.Rules[o.rule].NamedGroups {
		if slot != grammar.None && !slices.Contains(g.Slots, slot) {
			continue
		}
		for _, child := range o.children {
			if f.Symbol(child) == g.Symbol {
				start, end := s.Bytes(child, 0)
				s.findGroups(&g, int(start), int(end), add)
			}
		}
	}
	slices.SortStableFunc(p.found, func(a, b part) int { return cmp.Compare(a.start, b.start) })
	return p.found
}

func (s *Session) findGroups(g *grammar.NamedGroups, start, end int, add func(part)) {
	if !s.Meter.Spend(g.Work(end-start) / 4) {
		return
	}
	if !g.Find(s.Lattice.Text, start, end, func(name, start, end int) { add(part{g.Slots[name], int32(start), int32(end)}) }) {
		s.Meter.Fail(&work.LimitError{Message: "a regular expression is too large or too deep for its named groups to be read"})
	}
}

// partsValue is slotValue for a slot that parts fill, maybe among ordinary children. A list leaves out empty parts.
func (s *Session) partsValue(rule *grammar.Rule, slot, floor int32, o offspring) (expr.Value, error) {
	var list []expr.Value
	isList, parts := rule.Slots[slot].List, s.partsOf(o, slot)
	addParts := func(upTo int32) {
		for ; len(parts) > 0 && parts[0].start <= upTo; parts = parts[1:] {
			if p := parts[0]; p.start < p.end || !isList {
				list = append(list, expr.String(s.Lattice.Text[p.start:p.end]))
			}
		}
	}
	for i, child := range o.slots {
		if child.Slot != slot {
			continue
		}
		v, err := s.childValue(o.children[i], floor)
		if err != nil {
			return v, err
		}
		start, end := s.Bytes(o.children[i], 0)
		addParts(min(start, end-1)) // An empty child comes before a part that starts at its place.
		list = append(list, v)
	}
	addParts(int32(len(s.Lattice.Text)))
	s.Meter.Spend(len(list))
	switch {
	case isList:
		return expr.List(list), s.Meter.Err()
	case len(list) == 0:
		return expr.Value{}, s.Meter.Err()
	}
	return list[0], s.Meter.Err()
}
