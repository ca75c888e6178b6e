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
	stack []way
	marks []thread // the edges of groups on the way that backtrack took
	open  []int32
}

// thread is a step, and the child that comes next there.
type thread struct{ step, child int32 }

// way is a thread with the number of marks that lead up to it.
type way struct {
	thread
	marks int32
}

// Group is a labelled group in a node: its children from First up to Last.
type Group struct{ Slot, First, Last int32 }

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
		r.marks = r.marks[:t.marks]
		switch step := &p.Steps[t.step]; {
		case t.step == End:
			if int(t.child) == len(children) {
				return steps
			}
		case step.edge != 0:
			r.marks = append(r.marks, t.thread)
			r.push(step.Next, t.child)
		case step.Symbol == None:
			r.push(step.Else, t.child)
			r.push(step.Next, t.child)
		case step.Guard:
			if guards.Holds(step.Symbol, positionOf(t.child, from, children)) {
				r.push(step.Next, t.child)
			}
		case int(t.child) < len(children) && children[t.child].Symbol == step.Symbol:
			children[t.child].Slot = step.Slot // The way that succeeds writes last.
			r.push(step.Next, t.child+1)
		}
	}
	return steps
}

// Groups appends the labelled groups of the node that Assign has just seen, each before those inside it.
func (r *Replayer) Groups(dst []Group, rule *Rule) []Group {
	if rule.Pattern == nil || rule.Pattern.bySymbol {
		return dst
	}
	r.open = r.open[:0]
	for _, m := range r.marks {
		switch step := &rule.Pattern.Steps[m.step]; step.edge {
		case opens:
			r.open = append(r.open, int32(len(dst)))
			dst = append(dst, Group{Slot: step.Slot, First: m.child})
		case closes:
			dst[r.open[len(r.open)-1]].Last = m.child
			r.open = r.open[:len(r.open)-1]
		}
	}
	return dst
}

// LooksAhead reports whether some way through a rule tests what follows, once it
// has taken some number of a node's children. It returns the steps it took too.
func (r *Replayer) LooksAhead(g *Grammar, rule *Rule, from int32, children []Child, taken int32, guards Guards) (looks bool, steps int) {
	p, places := rule.Pattern, int32(len(children))+1
	if p == nil {
		return false, 0
	}
	// A thread that has looked counts its children from places.
	for r.start(2*len(p.Steps)*int(places), p.Start); len(r.stack) > 0; steps++ {
		t, fresh := r.pop(len(p.Steps))
		switch step, child := &p.Steps[t.step], t.child%places; {
		case !fresh:
		case t.step == End:
			looks = looks || t.child == 2*places-1
		case step.Symbol == None:
			r.push(step.Else, t.child)
			r.push(step.Next, t.child)
		case !step.Guard:
			if child < places-1 && children[child].Symbol == step.Symbol {
				r.push(step.Next, t.child+1)
			}
		case !guards.Holds(step.Symbol, positionOf(child, from, children)):
		case child >= taken && g.Symbols[step.Symbol].Kind != Behind:
			r.push(step.Next, places+child)
		default:
			r.push(step.Next, t.child)
		}
	}
	return looks, steps
}

// MayLookAhead reports whether a guard that tests what follows can come straight after a symbol in a rule.
func (r *Replayer) MayLookAhead(g *Grammar, rule *Rule, symbol int32) bool {
	p := rule.Pattern
	if p == nil {
		return false
	}
	r.start(len(p.Steps), End)
	for _, step := range p.StepsOn(symbol) {
		r.push(p.Steps[step].Next, 0)
	}
	for len(r.stack) > 0 {
		t, fresh := r.pop(len(p.Steps))
		switch step := &p.Steps[t.step]; {
		case !fresh || t.step == End:
		case step.Symbol == None:
			r.push(step.Else, 0)
			r.push(step.Next, 0)
		case !step.Guard:
		case g.Symbols[step.Symbol].Kind != Behind:
			return true
		default:
			r.push(step.Next, 0)
		}
	}
	return false
}

// positionOf returns where a child starts, in a node that starts at from.
func positionOf(child, from int32, children []Child) int32 {
	if child == 0 {
		return from
	}
	return children[child-1].To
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
			r.push(s.Else, 0)
			r.push(s.Next, 0)
		case guards.Holds(s.Symbol, position):
			r.push(s.Next, 0)
		}
	}
	return dst
}

func (r *Replayer) start(bits int, step int32) {
	r.tried = append(r.tried[:0], make([]uint64, bits/64+1)...)
	r.stack, r.marks = r.stack[:0], r.marks[:0]
	r.push(step, 0)
}

func (r *Replayer) push(step, child int32) {
	r.stack = append(r.stack, way{thread{step, child}, int32(len(r.marks))})
}

func (r *Replayer) pop(stride int) (t way, fresh bool) {
	t, r.stack = r.stack[len(r.stack)-1], r.stack[:len(r.stack)-1]
	bit := int(t.child)*stride + int(t.step)
	fresh = r.tried[bit/64]&(1<<(bit%64)) == 0
	r.tried[bit/64] |= 1 << (bit % 64)
	return t, fresh
}
