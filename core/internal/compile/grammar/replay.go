package grammar

import "slices"

// Child is one child of a node, as a rule's pattern sees it.
type Child struct {
	Symbol int32
	To     int32 // the position at which it ends
	Slot   int32 // set by Replayer.Assign
}

// Guards tells whether a guard holds at a position.
type Guards interface {
	Holds(guard, position int32) bool
}

// Replayer runs patterns over children that are known to match, to learn what
// the deterministic automaton left out. The zero value is ready to use.
type Replayer struct {
	tried []uint64
	stack []thread
}

type thread struct{ step, child int32 }

// Assign sets the slot of each child of a node that starts at position from, as
// the earliest way through the rule gives them. It returns the steps it took.
func (r *Replayer) Assign(rule *Rule, from int32, children []Child, guards Guards) int {
	p := rule.Pattern
	if p != nil && !p.bySymbol && len(rule.Slots) > 0 {
		return r.backtrack(p, from, children, guards)
	}
	for i := range children {
		child := &children[i]
		if p == nil && len(rule.slotAt) > 0 {
			child.Slot = rule.slotAt[i]
		} else {
			child.Slot = int32(slices.IndexFunc(rule.Slots, func(s Slot) bool { return slices.Contains(s.Symbols, child.Symbol) }))
		}
	}
	return len(children)
}

// backtrack tries the ways in order of preference, and each (step, child) once.
func (r *Replayer) backtrack(p *Pattern, from int32, children []Child, guards Guards) (steps int) {
	r.start(len(p.Steps)*(len(children)+1), p.Start)
	for len(r.stack) > 0 {
		t, fresh := r.pop(len(p.Steps))
		if steps++; !fresh {
			continue
		}
		switch step := &p.Steps[t.step]; {
		case t.step == End:
			if int(t.child) == len(children) {
				return steps
			}
		case step.Symbol == None:
			r.stack = append(r.stack, thread{step.Else, t.child}, thread{step.Next, t.child})
		case step.Guard:
			at := from
			if t.child > 0 {
				at = children[t.child-1].To
			}
			if guards.Holds(step.Symbol, at) {
				r.stack = append(r.stack, thread{step.Next, t.child})
			}
		case int(t.child) < len(children) && children[t.child].Symbol == step.Symbol:
			children[t.child].Slot = step.Slot // The way that succeeds writes last.
			r.stack = append(r.stack, thread{step.Next, t.child + 1})
		}
	}
	return steps
}

// Next appends the steps that can consume, or accept, first when step begins at
// a position, in order of preference.
func (r *Replayer) Next(dst []int32, p *Pattern, step, position int32, guards Guards) []int32 {
	r.start(len(p.Steps), step)
	for len(r.stack) > 0 {
		t, fresh := r.pop(0)
		switch s := &p.Steps[t.step]; {
		case !fresh:
		case t.step == End || s.Symbol != None && !s.Guard:
			dst = append(dst, t.step)
		case !s.Guard:
			r.stack = append(r.stack, thread{step: s.Else}, thread{step: s.Next})
		case guards.Holds(s.Symbol, position):
			r.stack = append(r.stack, thread{step: s.Next})
		}
	}
	return dst
}

func (r *Replayer) start(bits int, step int32) {
	r.tried = append(r.tried[:0], make([]uint64, bits/64+1)...)
	r.stack = append(r.stack[:0], thread{step: step})
}

func (r *Replayer) pop(stride int) (t thread, fresh bool) {
	t, r.stack = r.stack[len(r.stack)-1], r.stack[:len(r.stack)-1]
	bit := int(t.child)*stride + int(t.step)
	fresh = r.tried[bit/64]&(1<<(bit%64)) == 0
	r.tried[bit/64] |= 1 << (bit % 64)
	return t, fresh
}
