package fast

import (
	"slices"
	"unsafe"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/text/phrase"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// A plan is what a state can do at a spot with some key: its moves, less those that the key rules out, and with the
// guards that the key decides already passed. Plans are made when they are first needed, and cost a row none of its budget.

// A state is one of a rule's automaton, or one of these plus a number.
const (
	atName     = 1 << 27 * (iota + 1) // a symbol: the starts of its rules, less the moves on itself
	atRound                           // a symbol: those moves
	atSought                          // a symbol: just that terminal
	atLook                            // a state of a look-around
	atLookEnd                         // the same, to be reached backwards over guards
	atLookBack                        // the same, over a terminal
	atRoot                            // the call of the root
	atFirsts                          // the terminals that can begin a match

	stateMask = atName - 1
)

// maxPlanBytes is the memory past which a Machine forgets its plans, and starts again. Work that keeps no memory counts too.
const maxPlanBytes = 16 << 20

// planner holds a Machine's plans.
type planner struct {
	plans     table[*op] // by state and key
	toRoot    op         // whose next state is atRoot
	spare     []op
	planBytes int
	openings

	sets  map[int32]work.Bits // by key
	rules []ruleTraits
	uses  [][]grammar.Move           // by name
	into  map[int32][][]grammar.Move // by a look-around's first state; see movesInto
	taken []int32                    // scratch
}

func (m *Machine) forgetPlans() {
	m.planner = planner{sets: map[int32]work.Bits{}, rules: make([]ruleTraits, len(m.g.Rules)), into: map[int32][][]grammar.Move{}}
	m.toRoot = op{to: atRoot, lastKey: neverKey}
	m.plans.resize(128)
	if m.narrows {
		m.forgetOpenings()
	}
}

func (m *Machine) plan(state, key int32) *op {
	id := idOf(state, key)
	if e := m.plans.find(id); e.id == id {
		return e.value
	}
	return m.makePlan(state, key)
}

// planAfter returns the plan of an op's next state.
func (m *Machine) planAfter(o *op, key int32) *op {
	if key != o.lastKey {
		m.replan(o, key)
	}
	return o.lastPlan
}

func (m *Machine) replan(o *op, key int32) { o.lastPlan, o.lastKey = m.plan(o.to, key), key }

// makePlan recurses on the grammar: through guards, empty names and the names that a name begins with, which form no cycle.
func (m *Machine) makePlan(state, key int32) *op {
	if m.outgrown() {
		return nil
	}
	var room [2]op
	ops, number := room[:0], state&stateMask
	switch kind := state &^ stateMask; kind {
	case 0:
		ops = m.appendMoves(ops, state, key, m.symbolsOf(key), none)
	case atName:
		set := m.symbolsOf(key)
		for _, rule := range m.g.RulesOf.Of(number) {
			ops = m.appendMoves(ops, m.g.Rules[rule].Start, key, set, number)
		}
	case atRound:
		for _, opener := range m.g.OpenersOf(number) {
			if opener.LHS == number {
				ops = append(ops, m.child(op{kind: opName}, grammar.Move{From: m.g.Rules[opener.Rule].Start, Symbol: number, To: opener.To}))
			}
		}
	case atSought:
		if m.symbolsOf(key).Has(number) {
			ops = append(ops, op{final: true})
			m.aim(&ops[0], number, key)
		}
	case atRoot:
		if then := m.plan(atName+m.g.Root, key); then != nil {
			ops = append(ops, op{kind: opName, symbol: m.g.Root, rule: none, slot: none, then: then, capture: m.captureOf(m.g.Root, nil, none)})
		}
	case atFirsts:
		ops = m.appendFirsts(ops, key)
	default:
		ops = m.appendLook(ops, kind, number, key)
	}
	m.planBytes += 4 * int(unsafe.Sizeof(m.plans.entries[0]))
	return m.plans.add(idOf(state, key), m.chain(ops))
}

// outgrown hands the row over if one attempt has made too many plans. The unfinished ones are then
// wrong, but the next attempt forgets them all.
func (m *Machine) outgrown() bool {
	if m.planBytes > 2*maxPlanBytes {
		m.giveUp()
	}
	return m.planBytes > 2*maxPlanBytes
}

// chain copies ops, and links them.
func (p *planner) chain(ops []op) (first *op) {
	if len(ops) > len(p.spare) {
		p.spare = make([]op, max(len(ops), min(p.plans.used+16, 512)))
	}
	for i := range slices.Backward(ops) {
		p.spare[i] = ops[i]
		p.spare[i].next, first = first, &p.spare[i]
	}
	p.spare, p.planBytes = p.spare[len(ops):], p.planBytes+len(ops)*int(unsafe.Sizeof(op{}))
	return first
}

func appendPlan(ops []op, plan *op) []op {
	for ; plan != nil; plan = plan.next {
		ops = append(ops, *plan)
	}
	return ops
}

// appendMoves appends what a state of a rule can do, except a move on one symbol. set is symbolsOf(key).
func (m *Machine) appendMoves(ops []op, state, key int32, set work.Bits, except int32) []op {
	g := m.g
	s := &g.States[state]
	if s.Accept {
		o := op{kind: opAccept}
		m.setRule(&o, s.Rule)
		if !o.merges && !g.Symbols[g.Rules[s.Rule].LHS].RightRecursive || m.mayFollow(s.Rule, key) {
			ops = append(ops, o)
		}
	}
	m.planBytes += int(s.Last-s.First) / 4
	for i := s.First; i < s.Last && !m.outgrown(); i++ {
		move := g.Moves[i]
		symbol := &g.Symbols[move.Symbol]
		switch {
		case !set.Has(move.Symbol) && !symbol.Empty, !g.IsUseful(i), move.Symbol == except, move.Symbol == g.MoreText:
		case symbol.IsGuard():
			ops = m.appendGuard(ops, move.Symbol, move.To, key, set)
		case symbol.Kind == grammar.Terminal:
			var o op
			m.aim(&o, move.Symbol, key)
			if o.kind == opText && m.onlyEndsRow(move.To) {
				o.kind = opRest
			}
			ops = append(ops, m.child(o, move))
		case set.Has(move.Symbol) || m.plan(move.To, key) != nil:
			if then := m.plan(atName+move.Symbol, key); then != nil {
				ops = append(ops, m.child(m.nameOp(move.Symbol, then), move))
			}
		}
	}
	return ops
}

// appendGuard appends a guard, or what follows it if the key shows that it holds.
func (m *Machine) appendGuard(ops []op, guard, next, key int32, set work.Bits) []op {
	s := &m.g.Symbols[guard]
	absent := s.Kind == grammar.Starting && !set.Has(s.Of) || s.Kind == grammar.Ahead && m.sought(s, key) == nil
	if absent && !s.Opposite {
		return ops
	}
	then := m.plan(next, key)
	if absent || then == nil {
		return appendPlan(ops, then)
	}
	return append(ops, op{kind: opGuard, symbol: guard, then: then, lastKey: neverKey})
}

// aim makes o match a terminal that a key allows.
func (m *Machine) aim(o *op, symbol, key int32) {
	o.terminal = m.g.Symbols[symbol].Terminal
	t := &m.terminals[o.terminal]
	o.kind = t.kind
	if t.kind == opLiteral && key&unsure == 0 && t.word == key>>wordShift {
		o.kind = opWord
		if t.exact != "" {
			o.kind = opCasedWord
		}
	}
}

func (m *Machine) newSet() work.Bits {
	set := work.NewBits(len(m.g.Symbols))
	m.planBytes += 64 + 8*len(set)
	return set
}

// symbolsOf returns the terminals that may start at a spot with some key, and the names that can begin with them.
func (m *Machine) symbolsOf(key int32) work.Bits {
	set, known := m.sets[key]
	if known {
		return set
	}
	set = m.newSet()
	m.sets[key] = set
	add := func(terminals []int32) {
		for _, t := range terminals {
			m.taken = engine.AddBeginners(m.g, set, m.g.TerminalSymbol[t], m.taken)
		}
	}
	switch key {
	case endKey:
	case anyKey:
		for _, symbol := range m.g.TerminalSymbol {
			m.taken = engine.AddBeginners(m.g, set, symbol, m.taken)
		}
	default:
		add(m.groups[key&0xFF])
		longest := m.words[key>>wordShift].key
		for w := key >> wordShift; w != 0; w = m.words[w].shorter {
			if n := len(m.words[w].key); n == len(longest) || key&unsure != 0 || !phrase.InsideRun(longest[n-1], longest[n]) {
				add(m.words[w].terminals)
			}
		}
	}
	return set
}
