package fast

// What ! seeks is found by running its automaton forwards. What <! seeks is found by running it
// backwards: the tokens before a position are tried as the starts of the terminals that can end there.

import (
	"sort"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
)

// Holds implements grammar.Guards.
func (m *Machine) Holds(guard, position int32) bool { return m.holds(guard, m.spotAt(position)) }

func (m *Machine) holds(guard int32, sp spot) bool {
	s := &m.g.Symbols[guard]
	switch s.Kind {
	case grammar.Touching:
		return sp.at == sp.start != s.Opposite
	case grammar.AtBreak:
		return tokenize.HasBreak(m.text[sp.at:sp.start]) != s.Opposite
	}
	if s.Opposite {
		guard--
	}
	known := m.memoOf(guard, sp.at)
	if known.is(m.stamp, guard, sp.at) {
		return known.found != none != s.Opposite
	}
	found := int32(none)
	if m.finds(m.sought(s, sp.key), sp) {
		found = 0
	}
	*known = memo{m.stamp, guard, sp.at, found}
	return found != none != s.Opposite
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
		switch m.left--; o.kind {
		case opAccept:
			found = true
		case opGuard:
			found = m.holds(o.symbol, sp) && m.finds(o.then, sp)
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

// findsBefore reports whether a terminal that leads to a state of a look-behind ends at a position, with all that must precede it.
func (m *Machine) findsBefore(state, at int32) bool {
	sp := m.spotBefore(at)
	m.left -= int(at-sp.start) / bytesPerStep
	for o := m.plan(state, sp.key); o != nil; o = o.next {
		t := &m.terminals[o.terminal]
		if t.holds == (byteSet{}) {
			if m.arrives(o, sp, at) {
				return true
			}
			continue
		}
		for from, end := sp, at; m.holdsAll(t.holds, from.start, end); from, end = m.spotBefore(from.at), from.start {
			if t.first.has(m.text[from.start]) && m.arrives(o, from, at) {
				return true
			}
			if from.at == 0 {
				break
			}
		}
	}
	return m.findsLongLiteral(state, sp, at)
}

func (m *Machine) holdsAll(set byteSet, start, end int32) bool {
	for i := end - 1; i >= start; i-- {
		if !set.has(m.text[i]) {
			return false
		}
	}
	m.left -= 1 + int(end-start)/bytesPerStep
	return m.left >= 0
}

// findsLongLiteral is findsBefore for the literals that start before the last token, which is at sp.
// Text that is not ASCII may fold to more tokens than it has, or to fewer.
func (m *Machine) findsLongLiteral(state int32, sp spot, at int32) bool {
	isOdd := func(sp spot) bool { return sp.at == sp.start && m.text[sp.at-1]|m.text[sp.at] >= wide }
	more := m.words[sp.key>>wordShift].tail
	if m.longestTail > 0 && (!m.simple || sp.key&unsure != 0 || !chars.IsASCII(m.text[max(sp.start-1, 0):at])) {
		more = m.longestTail
	}
	for sp.at > 0 && m.left >= 0 {
		if !isOdd(sp) {
			if more--; more < 0 {
				break
			}
		}
		sp = m.spotBefore(sp.at)
		m.left -= 1 + int(at-sp.start)/bytesPerStep
		for o := m.plan(state, sp.key); o != nil; o = o.next {
			if o.kind <= opLiteral && m.arrives(o, sp, at) {
				return true
			}
		}
	}
	return false
}

// arrives reports whether an op's terminal runs from a spot to a position, after all that must precede it.
func (m *Machine) arrives(o *op, sp spot, at int32) bool {
	end := m.match(o, sp)
	for end != 0 && end < at {
		end = m.matchAgain(o, sp, end)
	}
	return end == at && m.finds(m.planAfter(o, sp.key), sp)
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
			} else if set.has(move.Symbol) {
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
		case set.has(move.Symbol) || m.terminals[s.Terminal].holds != byteSet{}: // The latter may start before the last token.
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
