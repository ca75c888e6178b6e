package fast

// A plan is what a state can do at a spot with some key: its moves, less those that the key rules out, and with the
// guards that the key decides already passed. Plans are made when they are first needed, and cost a row none of its budget.

import (
	"math/bits"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/phrase"
)

// plan is Machine.ops[first:end].
type plan struct{ first, end int32 }

// op is one thing that a plan tries.
type op struct {
	kind    opKind
	final   bool // nothing but the end of the rule, or of the look-around, can follow
	merges  bool // its rule repeats, so paths that meet go on as one
	checked bool // its rule has validators
	named   bool // its child is a name, whose value a rule of one child has

	symbol, terminal int32
	rule             int32
	to               int32 // the next state
	then             plan  // of a name, its own plan; of a guard, the next state's

	step, slot int32 // as by Grammar.StepOf
	capture    int32 // the one that takes this child, or none, or several

	lastKey  int32 // with which the next state was last reached,
	lastPlan plan  // and its plan there
}

// several is the capture of an op whose child may be taken by more than one.
const several = -2

type opKind uint8

const (
	opAccept opKind = iota
	opName
	opGuard
	opBack // in a look-behind: a terminal ends here

	// The terminals.
	opWord      // the literal that is the spot's word
	opCasedWord // the same, if it has the right case
	opLiteral   // any other
	opToken
	opLetters
	opDigits
	opDecimal
	opInteger
	opRegexp
	opRest // a [Text] that can only end with the row
	opText
	opAnnotation
)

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
	firstIs                           // these two are no states; see opening.go
	secondIs

	stateMask = atName - 1
)

// maxPlanBytes is the memory past which a Machine forgets its plans, and starts again.
const maxPlanBytes = 64 << 20

// planner holds a Machine's plans.
type planner struct {
	ops       []op
	table     []planEntry // open addressing, at most half full
	entries   int
	shift     uint8
	planBytes int

	sets     map[int32]symbolSet // by key
	openings []opening
	ways     map[uint64]ways            // of the plans of openings
	repeats  map[int32]bool             // by rule
	uses     [][]grammar.Move           // by name
	into     map[int32][][]grammar.Move // by a look-around's first state; see movesInto
	taken    []int32
}

type planEntry struct {
	id uint64 // never 0
	plan
}

func planID(state, key int32) uint64 { return uint64(state+1)<<32 | uint64(uint32(key)) }

func (m *Machine) forgetPlans() {
	m.planner = planner{sets: map[int32]symbolSet{}, ways: map[uint64]ways{}, repeats: map[int32]bool{}, into: map[int32][][]grammar.Move{}}
	m.resize(128)
}

func (p *planner) resize(size int) {
	old := p.table
	p.table, p.shift = make([]planEntry, size), uint8(64-bits.TrailingZeros(uint(size)))
	for _, e := range old {
		if e.id != 0 {
			*p.entry(e.id) = e
		}
	}
}

// entry returns the table's entry for an id, or else the free one where it belongs.
func (p *planner) entry(id uint64) *planEntry {
	for i := int(id * 0x9E3779B97F4A7C15 >> (p.shift & 63)); ; i = (i + 1) & (len(p.table) - 1) {
		if e := &p.table[i]; e.id == id || e.id == 0 {
			return e
		}
	}
}

func (p *planner) remember(id uint64, made plan) plan {
	if p.entries++; 2*p.entries > len(p.table) {
		p.resize(4 * len(p.table))
	}
	*p.entry(id) = planEntry{id, made}
	p.planBytes += 96 + 48*int(made.end-made.first)
	return made
}

func (m *Machine) plan(state, key int32) plan {
	id := planID(state, key)
	if e := m.entry(id); e.id == id {
		return e.plan
	}
	return m.makePlan(state, key)
}

func (m *Machine) opsOf(p plan) []op { return m.ops[p.first:p.end] }

// makePlan recurses on the grammar: through guards, empty names and the names that a name begins with, which form no cycle.
func (m *Machine) makePlan(state, key int32) plan {
	var room [4]op
	ops, number := room[:0], state&stateMask
	switch kind := state &^ stateMask; {
	case key < 0:
		ops = m.narrowed(ops, state, key)
	case kind == 0:
		ops = m.appendMoves(ops, state, key, none)
	case kind == atName:
		for _, rule := range m.g.RulesOf.Of(number) {
			ops = m.appendMoves(ops, m.g.Rules[rule].Start, key, number)
		}
	case kind == atRound:
		for _, opener := range m.g.OpenersOf(number) {
			if opener.LHS == number {
				ops = append(ops, m.child(op{kind: opName, symbol: number}, grammar.Move{From: m.g.Rules[opener.Rule].Start, Symbol: number, To: opener.To}))
			}
		}
	case kind == atSought:
		ops = m.appendTerminal(ops, op{symbol: number, final: true}, key)
	case kind == atRoot:
		if then := m.plan(atName+m.g.Root, key); then.first < then.end {
			ops = append(ops, op{kind: opName, symbol: m.g.Root, rule: none, slot: none, then: then, capture: m.captureOf(m.g.Root, nil, none)})
		}
	case kind == atFirsts:
		ops = m.appendFirsts(ops, key)
	default:
		ops = m.appendLook(ops, kind, number, key)
	}
	made := plan{int32(len(m.ops)), int32(len(m.ops) + len(ops))}
	m.ops = append(m.ops, ops...)
	return m.remember(planID(state, key), made)
}

// appendMoves appends what a state of a rule can do, but for a move on one symbol.
func (m *Machine) appendMoves(ops []op, state, key, except int32) []op {
	g, set := m.g, m.symbolsOf(key)
	s := &g.States[state]
	if s.Accept && m.mayFollow(s.Rule, key) {
		ops = append(ops, op{kind: opAccept, rule: s.Rule, checked: g.Rules[s.Rule].HasChecks()})
	}
	for i := s.First; i < s.Last; i++ {
		move := g.Moves[i]
		symbol := &g.Symbols[move.Symbol]
		switch {
		case !set.has(move.Symbol) && !symbol.Empty, !g.IsUseful(i), move.Symbol == except, move.Symbol == g.MoreText:
		case symbol.IsGuard():
			ops = m.appendGuard(ops, move.Symbol, move.To, key)
		case symbol.Kind == grammar.Terminal:
			ops = m.appendTerminal(ops, m.child(op{symbol: move.Symbol}, move), key)
			if last := &ops[len(ops)-1]; last.kind == opText && m.onlyEndsRow(move.To) {
				last.kind = opRest
			}
		case set.has(move.Symbol) || len(m.opsOf(m.plan(move.To, key))) > 0:
			if then := m.plan(atName+move.Symbol, key); then.first < then.end {
				ops = append(ops, m.child(op{kind: opName, symbol: move.Symbol, then: then}, move))
			}
		}
	}
	return ops
}

// appendGuard appends a guard, or what follows it if the key shows that it holds.
func (m *Machine) appendGuard(ops []op, guard, next, key int32) []op {
	s := &m.g.Symbols[guard]
	absent := (s.Kind == grammar.Starting || s.Kind == grammar.Ahead) && len(m.opsOf(m.sought(s, key))) == 0
	if absent && !s.Opposite {
		return ops
	}
	then := m.plan(next, key)
	if absent || then.first == then.end {
		return append(ops, m.opsOf(then)...)
	}
	return append(ops, op{kind: opGuard, symbol: guard, to: next, then: then})
}

// appendTerminal appends o with the kind of its symbol, unless the key rules that out.
func (m *Machine) appendTerminal(ops []op, o op, key int32) []op {
	if !m.symbolsOf(key).has(o.symbol) {
		return ops
	}
	o.terminal = m.g.Symbols[o.symbol].Terminal
	t := &m.terminals[o.terminal]
	if o.kind = t.kind; t.kind == opLiteral && key&unsure == 0 && t.word == key>>wordShift {
		if o.kind = opWord; t.exact != "" {
			o.kind = opCasedWord
		}
	}
	return append(ops, o)
}

// child completes the op of a move that makes a child.
func (m *Machine) child(o op, move grammar.Move) op {
	to := &m.g.States[move.To]
	rule := &m.g.Rules[to.Rule]
	o.rule, o.to, o.checked, o.lastKey = to.Rule, move.To, rule.HasChecks(), noKey
	o.final, o.named = to.Accept && to.First == to.Last, m.g.Symbols[move.Symbol].IsNamed()
	o.merges = rule.Pattern != nil && m.repeating(to.Rule)
	o.step, o.slot = m.g.StepOf(move)
	if o.capture = several; o.slot != grammar.Unclear {
		o.capture = m.captureOf(move.Symbol, rule, o.slot)
	}
	return o
}

// noKey is the key of no spot.
const noKey = 253

func (m *Machine) captureOf(symbol int32, parent *grammar.Rule, slot int32) int32 {
	switch m.taken = m.captures.AppendOf(m.taken[:0], symbol, parent, slot); len(m.taken) {
	case 0:
		return none
	case 1:
		return m.taken[0]
	}
	return several
}

// repeating reports whether a rule has a loop, a count or a [Text].
func (m *Machine) repeating(rule int32) bool {
	repeats, known := m.repeats[rule]
	if r := &m.g.Rules[rule]; !known {
		repeats = m.g.HasText && slices.ContainsFunc(r.Pattern.Steps, func(s grammar.Step) bool { return s.Symbol == m.g.Text })
		r.Syntax.Pattern.Walk(func(p *syntax.Pattern) { repeats = repeats || p.Repeats() })
		m.repeats[rule] = repeats
	}
	return repeats
}

// symbolSet has a bit for each symbol.
type symbolSet []uint64

func (s symbolSet) has(symbol int32) bool { return s[symbol>>6]&(1<<(symbol&63)) != 0 }

// symbolsOf returns the terminals that may start at a spot with some key, and the names that can begin with them.
func (m *Machine) symbolsOf(key int32) symbolSet {
	set, known := m.sets[key]
	if known {
		return set
	}
	set = make(symbolSet, len(m.g.Symbols)/64+1)
	m.sets[key], m.planBytes = set, m.planBytes+64+8*len(set)
	todo := m.taken[:0]
	add := func(terminals []int32) {
		for _, t := range terminals {
			todo = append(todo, m.g.TerminalSymbol[t])
		}
	}
	switch key {
	case endKey, noKey:
	case anyKey:
		todo = append(todo, m.g.TerminalSymbol...)
	default:
		add(m.groups[key&0xFF])
		longest := m.words[key>>wordShift].key
		for w := key >> wordShift; w != 0; w = m.words[w].shorter {
			if n := len(m.words[w].key); n == len(longest) || key&unsure != 0 || !phrase.InsideRun(longest[n-1], longest[n]) {
				add(m.words[w].terminals)
			}
		}
	}
	for len(todo) > 0 {
		symbol := todo[len(todo)-1]
		if todo = todo[:len(todo)-1]; !set.has(symbol) {
			set[symbol>>6] |= 1 << (symbol & 63)
			todo = append(todo, m.g.CornerOf.Of(symbol)...)
		}
	}
	m.taken = todo
	return set
}
