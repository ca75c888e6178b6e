package fast

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// op is one thing that a plan tries. A plan is its first op, or nil if it has none.
type op struct {
	next *op // of the same plan

	kind     opKind
	final    bool // nothing but the end of the rule, or of the look-around, can follow
	merges   bool // its rule repeats, so paths that meet go on as one
	checked  bool // its rule has validators
	unclear  bool // its rule has a move whose slot is grammar.Unclear
	named    bool // its child is a name, whose value a rule of one child has
	isText   bool // its child's value is its text
	settled  bool // its child's value is short, or a part of the text, and needs no rounding
	wraps    uint8
	lastKey  int32 // the key with which the next state was last reached
	lastPlan *op   // that state's plan for lastKey

	// then is a name's own plan, and after a guard that of the next state.
	//
	// A name that can only be one terminal, and whose value takes no computing, needs no call and no node. Its op has the
	// terminal's kind, and wraps counts the rules down to that. constant is its value, unless that is the terminal's.
	then     *op
	ifEmpty  *op // the next state's plan after an empty child, or nil if that has to be looked up
	constant *expr.Value

	symbol, terminal int32
	rule             int32
	to               int32 // the next state
	step, slot       int32 // as by Grammar.StepOf
	place            int32 // its child's slot in the value of a rule that IsRecord, or none
	capture          int32 // the one that takes this child, or none, or several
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
	opVerbatim  // a literal, where each character is a token
	opToken
	opLetters
	opDigits
	opRegexp
	opDecimal
	opInteger
	opRest // a [Text] that can only end with the row
	opText
	opAnnotation
)

// child completes the op of a move that makes a child.
func (m *Machine) child(o op, move grammar.Move) op {
	to := &m.g.States[move.To]
	rule := &m.g.Rules[to.Rule]
	o.symbol, o.to, o.lastKey = move.Symbol, move.To, neverKey
	m.setRule(&o, to.Rule)
	o.final, o.named = to.Accept && to.First == to.Last && !m.g.Symbols[rule.LHS].RightRecursive, m.g.Symbols[move.Symbol].IsNamed()
	o.isText = o.kind >= opWord && o.constant == nil && o.kind != opDecimal && o.kind != opInteger && o.kind != opAnnotation
	o.settled = o.kind >= opWord && o.kind != opAnnotation && (o.constant == nil || isSettled(*o.constant))
	o.step, o.slot = m.g.StepOf(move)
	o.place = none
	if o.slot >= 0 && rule.Value != nil && rule.Value.IsRecord && rule.Value.InputOf[o.slot] != none {
		o.place = int32(rule.Value.Places[rule.Value.InputOf[o.slot]])
	}
	o.capture = several
	if o.slot != grammar.Unclear {
		o.capture = m.captureOf(move.Symbol, rule, o.slot)
	}
	return o
}

func isSettled(constant expr.Value) bool {
	const shortText = 64
	return constant.Kind() <= expr.KindInt || constant.Kind() == expr.KindText && len(constant.Text()) <= shortText
}

// setRule copies to o what it needs to know of its rule.
func (m *Machine) setRule(o *op, rule int32) {
	r, known := &m.g.Rules[rule], &m.rules[rule]
	if r.Pattern != nil && !known.studied {
		known.studied, known.unclear = true, m.g.HasUnclearSlot(r)
		known.repeats = m.g.HasText && slices.ContainsFunc(r.Pattern.Steps, func(s grammar.Step) bool { return s.Symbol == m.g.Text })
		r.Syntax.Pattern.Walk(func(p *syntax.Pattern) { known.repeats = known.repeats || p.Repeats() })
	}
	o.rule, o.checked, o.merges, o.unclear = rule, r.HasChecks(), known.repeats, known.unclear
}

// ruleTraits caches what setRule finds in a rule's pattern.
type ruleTraits struct{ studied, repeats, unclear bool }

func (m *Machine) captureOf(symbol int32, parent *grammar.Rule, slot int32) int32 {
	switch m.taken = m.captures.AppendOf(m.taken[:0], symbol, parent, slot); len(m.taken) {
	case 0:
		return none
	case 1:
		return m.taken[0]
	}
	return several
}

// nameOp returns the op of a name whose plan is then.
func (m *Machine) nameOp(symbol int32, then *op) op {
	call := op{kind: opName, symbol: symbol, then: then}
	const mostWraps = 8
	if then.next != nil || then.kind < opWord || then.kind >= opRest || !then.final || then.checked || then.capture != none || then.wraps == mostWraps {
		return call
	}
	rule := &m.g.Rules[then.rule]
	if rule.Cost != 0 || rule.HasParts || m.grows[symbol] {
		return call
	}
	wrapped := op{kind: then.kind, symbol: symbol, terminal: then.terminal, then: then, wraps: then.wraps + 1, constant: then.constant}
	switch e := rule.Value; {
	case e == nil:
	case e.CanFail():
		return call
	case len(e.Sources) == 0:
		value, _ := e.Constant()
		wrapped.constant = &value
	case e.Sources[0].Slot == none || e.Sources[0].Slot != then.slot || rule.Slots[then.slot].List:
		return call
	}
	return wrapped
}
