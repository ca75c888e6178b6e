package fast

import (
	"sort"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
)

// What ! seeks is found by running its automaton forwards. What <! seeks is found by running it
// backwards: the tokens before a position are tried as the starts of the terminals that can end there.

// Holds implements grammar.Guards.
func (m *Machine) Holds(guard, position int32) bool {
	return m.holds(&op{symbol: guard, lastKey: neverKey}, m.spotAt(position))
}

// holds answers for a guard's op, which keeps the plan of what is sought as its lastPlan.
func (m *Machine) holds(o *op, sp spot) bool {
	guard, s := o.symbol, &m.g.Symbols[o.symbol]
	switch s.Kind {
	case grammar.Touching:
		return sp.at == sp.start != s.Opposite
	case grammar.AtBreak:
		gap := m.text[sp.at:sp.start]
		if m.cuts.Characters && sp.at > 0 { // A line end is a token, and the break follows it.
			gap = m.text[m.tokenBefore(sp.at).start:sp.at]
		}
		return tokenize.HasBreak(gap) != s.Opposite
	case grammar.Behind:
		if !m.mayFinish(s.Of, sp.at) {
			return s.Opposite
		}
	}
	if s.Opposite {
		guard--
	}
	known := m.memoOf(guard, sp.at)
	if !known.is(m.stamp, guard, sp.at) {
		if o.lastKey != sp.key {
			o.lastPlan, o.lastKey = m.sought(s, sp.key), sp.key
		}
		found := int32(none)
		if m.finds(o.lastPlan, sp) {
			found = 0
		}
		*known = memo{m.stamp, guard, sp.at, found}
	}
	return known.found != none != s.Opposite
}

// sought returns the plan of what a guard looks for.
func (m *Machine) sought(s *grammar.Symbol, key int32) *op {
	switch s.Kind {
	case grammar.Starting:
		return m.plan(atSought+s.Of, key)
	case grammar.Ahead:
		return m.plan(atLook+m.lookBase[s.Of], key)
	}
	return m.plan(atLookEnd+m.lookBase[s.Of+1]-1, key)
}

// finds reports whether a plan of a look-around gets to its goal.
func (m *Machine) finds(o *op, sp spot) (found bool) {
	if m.depth++; m.depth > maxDepth {
		m.giveUp()
	}
	for ; o != nil && !found && m.left >= 0; o = o.next {
		m.left--
		switch o.kind {
		case opAccept:
			found = true
		case opGuard:
			found = m.holds(o, sp) && m.finds(o.then, sp)
		case opBack:
			found = sp.at > 0 && m.findsBefore(o.to, sp.at)
		default:
			for end := m.match(o, sp); end != 0 && !found; end = m.matchAgain(o, sp, end) {
				if found = o.final; !found {
					next := m.spotAt(end)
					found = m.finds(m.planAfter(o, next.key), next)
				}
			}
		}
	}
	m.depth--
	return found
}

// appendLook appends the ops of a look-around's state. Its last state, which the grammar does not have, follows each that accepts.
func (m *Machine) appendLook(ops []op, kind, number, key int32) []op {
	id := sort.Search(len(m.g.Lookarounds), func(i int) bool { return m.lookBase[i+1] > number })
	l, base := &m.g.Lookarounds[id], m.lookBase[id]
	state, set := number-base, m.symbolsOf(key)
	switch {
	case kind == atLook && l.States[state].Accept, kind == atLookEnd && state == 0:
		return append(ops, op{kind: opAccept})
	case kind == atLook:
		for _, move := range l.Moves[l.States[state].First:l.States[state].Last] {
			if m.g.Symbols[move.Symbol].IsGuard() {
				ops = m.appendGuard(ops, move.Symbol, atLook+base+move.To, key, set)
			} else if set.Has(move.Symbol) {
				ops = append(ops, op{to: atLook + base + move.To, final: l.States[move.To].Accept, lastKey: neverKey})
				m.aim(&ops[len(ops)-1], move.Symbol, key)
			}
		}
		return ops
	case int(state) == len(l.States):
		for i, s := range l.States {
			if s.Accept {
				ops = appendPlan(ops, m.plan(atLookEnd+base+int32(i), key))
			}
		}
		return ops
	}
	afterTerminal := false
	for _, move := range m.movesInto(l, base)[state] {
		s, from := &m.g.Symbols[move.Symbol], atLookEnd+base+move.From
		switch {
		case s.IsGuard() && kind == atLookEnd:
			ops = m.appendGuard(ops, move.Symbol, from, key, set)
		case s.IsGuard() || s.Terminal == none:
		case kind == atLookEnd:
			afterTerminal = true
		case set.Has(move.Symbol) || m.terminals[s.Terminal].holds != byteSet{}: // The latter may start before the last token.
			ops = append(ops, op{to: from, lastKey: neverKey})
			m.aim(&ops[len(ops)-1], move.Symbol, key)
		}
	}
	if afterTerminal {
		ops = append(ops, op{kind: opBack, to: atLookBack + number})
	}
	return ops
}

// movesInto lists a look-around's moves by the state that they lead to.
func (m *Machine) movesInto(l *grammar.Lookaround, base int32) [][]grammar.Move {
	into := m.into[base]
	if into == nil {
		into = make([][]grammar.Move, len(l.States))
		for _, move := range l.Moves {
			into[move.To] = append(into[move.To], move)
		}
		m.into[base] = into
	}
	return into
}
