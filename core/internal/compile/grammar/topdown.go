package grammar

// What a parser needs to know that goes down from the root.

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
)

// IsUseful reports whether Moves[i] lies on a way through a rule that derives something.
func (g *Grammar) IsUseful(i int32) bool { return g.useful[i] }

// RuleOnCycle returns a live rule through which a node can hold itself, or repeat nothing without end. It is nil if there is none.
func (g *Grammar) RuleOnCycle() *Rule {
	for i := range g.Rules {
		if g.onCycle[i] && g.Rules[i].Live {
			return &g.Rules[i]
		}
	}
	return nil
}

// IndirectlyLeftRecursive returns a live rule that can begin with its own name, other than
// by naming it first of all. It is nil if there is none.
func (g *Grammar) IndirectlyLeftRecursive() *Rule {
	component := components(&g.Corners)
	for i, m := range g.Moves {
		r := &g.Rules[g.States[m.From].Rule]
		if component[m.Symbol] == component[r.LHS] && r.Live && g.useful[i] && g.emptyHead[m.From] && (m.Symbol != r.LHS || m.From != r.Start) {
			return r
		}
	}
	return nil
}

// Unclear stands for a step or a slot that depends on the children which follow.
const Unclear = -2

// StepOf returns the step of its rule's Pattern that a move on a child takes, or None if the rule has no Pattern, and the child's slot.
func (g *Grammar) StepOf(m Move) (step, slot int32) {
	r := &g.Rules[g.States[m.From].Rule]
	step, slot = None, None
	if r.Pattern == nil {
		if len(r.slotAt) > 0 {
			slot = r.slotAt[m.From-r.Start]
		}
		return step, slot
	}
	for _, i := range r.Pattern.dots[m.From-r.Start] {
		switch s := &r.Pattern.Steps[i]; {
		case s.Symbol != m.Symbol:
		case step == None:
			step, slot = i, s.Slot
		case s.Slot == slot:
			step = Unclear
		default:
			return Unclear, Unclear
		}
	}
	return step, slot
}

// HasUnclearSlot reports whether StepOf gives the slot Unclear for some move of a rule.
func (g *Grammar) HasUnclearSlot(r *Rule) bool {
	if r.Pattern == nil || r.Pattern.bySymbol || len(r.Slots) == 0 {
		return false
	}
	slots := map[int32]int32{}
	for _, next := range r.Pattern.dots {
		clear(slots)
		for _, i := range next {
			s := &r.Pattern.Steps[i]
			if slot, seen := slots[s.Symbol]; seen && slot != s.Slot {
				return true
			}
			slots[s.Symbol] = s.Slot
		}
	}
	return false
}

// HasChecks reports whether a rule has validators.
func (a *Actions) HasChecks() bool { return len(a.SpanChecks)+len(a.ChildChecks) > 0 }

// HasGuards reports whether a rule has any.
func (r *Rule) HasGuards() bool {
	return r.Pattern != nil && slices.ContainsFunc(r.Pattern.Steps, func(s Step) bool { return s.Guard })
}

// Reads reports whether one of a rule's expressions reads a built-in name.
func (a *Actions) Reads(b expr.Builtin) bool {
	reads := func(e Expression) bool {
		return slices.ContainsFunc(e.Sources, func(s Source) bool { return s.Builtin == b })
	}
	return slices.ContainsFunc(a.SpanChecks, reads) || slices.ContainsFunc(a.ChildChecks, reads) || a.Value != nil && reads(*a.Value)
}
