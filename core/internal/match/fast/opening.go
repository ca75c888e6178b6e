package fast

// In a large grammar a match can begin with very many names, and one token rules out few of them. So an attempt first
// finds out which terminals really start there, and the keys of the spots after them. These facts make a
// narrower key, which is negative, and whose plans keep only what can take two such fragments in a row, or end sooner.

import "slices"

// manyNames is the most names that a match can begin with, for which one token is enough to go by.
const manyNames = 8

func (p *Program) beginsInManyWays() bool {
	if p.g.HasText && p.g.BeginsRoot[p.g.Symbols[p.g.Text].Terminal] {
		return false
	}
	names := []int32{p.g.Root}
	for i := 0; i < len(names) && len(names) <= manyNames; i++ {
		for _, name := range p.g.Corners.Of(names[i]) {
			if len(names) <= manyNames && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return len(names) > manyNames
}

// opening is a key, narrowed by one more fact: firstIs plus a symbol, or secondIs plus a key.
type opening struct{ key, fact int32 }

// open returns the narrow key of the spot at which an attempt starts.
func (m *Machine) open(sp spot) int32 {
	key, seen := sp.key, int32(0)
	firsts := m.opsOf(m.plan(atFirsts, key))
	for i := range firsts {
		o := &firsts[i]
		for end := m.match(o, sp); end != 0; end = m.matchAgain(o, sp, end) {
			if key = m.narrow(key, firstIs+o.symbol); end != seen {
				key, seen = m.narrow(key, secondIs+m.spotAt(end).key), end
			}
		}
	}
	if key >= 0 && !m.g.Symbols[m.g.Root].Empty {
		return noKey
	}
	return key
}

func (m *Machine) appendFirsts(ops []op, key int32) []op {
	set := m.symbolsOf(key)
	for t, symbol := range m.g.TerminalSymbol {
		if m.g.BeginsRoot[t] && set.has(symbol) {
			ops = m.appendTerminal(ops, op{symbol: symbol}, key)
		}
	}
	return ops
}

func (m *Machine) narrow(key, fact int32) int32 {
	id := planID(fact, key)
	if e := m.entry(id); e.id == id {
		return e.first
	}
	m.openings = append(m.openings, opening{key, fact})
	narrower := -int32(len(m.openings))
	return m.remember(id, plan{narrower, narrower}).first
}

// ways is what a plan of an opening may do.
type ways uint8

const (
	takesNothing ways = 1 << iota // and ends
	takesOne                      // fragment, and ends
	takesTwo
)

// narrowed appends the ops of a state's plan that an opening leaves.
func (m *Machine) narrowed(ops []op, state, key int32) []op {
	var firstRoom, secondRoom [8]int32
	firsts, seconds, plain := firstRoom[:0], secondRoom[:0], key
	for ; plain < 0; plain = m.openings[-plain-1].key {
		if fact := m.openings[-plain-1].fact; fact&^stateMask == firstIs {
			firsts = append(firsts, fact&stateMask)
		} else {
			seconds = append(seconds, fact&stateMask)
		}
	}
	var all ways
	for _, o := range m.opsOf(m.plan(state, plain)) {
		var own, inner ways
		switch o.kind {
		case opAccept:
			own = takesNothing
		case opGuard:
			o.then, own = m.narrowPlan(o.to, key)
		case opName:
			if o.then, inner = m.narrowPlan(atName+o.symbol, key); inner != 0 && m.grows[o.symbol] {
				inner |= takesOne | takesTwo
			}
		default:
			if slices.Contains(firsts, o.symbol) {
				inner = takesOne
			}
		}
		if own |= m.waysAfter(&o, inner, key, seconds); own != 0 {
			ops, all = append(ops, o), all|own
		}
	}
	m.ways[planID(state, key)] = all
	return ops
}

func (m *Machine) narrowPlan(state, key int32) (plan, ways) {
	p := m.plan(state, key)
	return p, m.ways[planID(state, key)]
}

// waysAfter returns what a rule may do by way of a child that may do inner.
func (m *Machine) waysAfter(o *op, inner ways, key int32, seconds []int32) ways {
	if o.rule == none {
		return inner
	}
	all := inner & takesTwo
	if inner&takesNothing != 0 {
		_, rest := m.narrowPlan(o.to, key)
		all |= rest
	}
	for i := 0; i < len(seconds) && inner&takesOne != 0; i++ {
		takes, ends := m.outlook(o.to, m.symbolsOf(seconds[i]))
		if takes {
			all |= takesTwo
		}
		if ends {
			all |= takesOne
		}
	}
	return all
}
