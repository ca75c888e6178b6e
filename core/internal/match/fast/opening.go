package fast

// In a large grammar a match can begin with very many names, and one token rules out few of them. So an attempt first
// finds out which terminals really start there, and what may come after each. These pairs make a narrower
// key, which is negative, and whose plans keep only what can take two such fragments in a row, or end sooner.

import (
	"encoding/binary"
	"slices"
)

// manyNames is the most names that a match can begin with, for which one token is enough to go by.
const manyNames = 8

func (p *Program) beginsInManyWays() bool {
	if !p.g.KnowsOpenings() || p.g.HasText && p.g.BeginsRoot[p.g.Symbols[p.g.Text].Terminal] {
		return false
	}
	names := []int32{p.g.Root}
	for i := 0; i < len(names); i++ {
		for _, name := range p.g.Corners.Of(names[i]) {
			if len(names) > manyNames {
				return true
			} else if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return false
}

// pair is a terminal that begins a match, and the symbols that may follow it, as far as a match awaits them.
type pair struct {
	terminal int32
	seconds  symbolSet
}

// opening is a key, narrowed by one more pair.
type opening struct{ key, pair int32 }

type openings struct {
	pairs    []pair
	pairOf   table[int32]     // by the terminal and the next spot's key; none if no match begins so
	alike    map[string]int32 // the pairs, by their contents
	awaited  map[int32]symbolSet
	narrower []opening    // by -1-key
	narrow   table[int32] // their keys, by pair and key
	ways     table[ways]  // of their plans that are not empty, by state and key
}

func (o *openings) reset() {
	o.alike, o.awaited = map[string]int32{}, map[int32]symbolSet{}
	o.pairOf.resize(128)
	o.narrow.resize(128)
	o.ways.resize(128)
}

// open returns the narrow key of the spot at which an attempt starts, or endKey if no terminal there begins a match.
func (m *Machine) open(sp spot) int32 {
	key, next := sp.key, sp
	for o := m.plan(atFirsts, key); o != nil; o = o.next {
		for end := m.match(o, sp); end != 0; end = m.matchAgain(o, sp, end) {
			if next.at != end {
				next = m.spotAt(end)
			}
			if pair := m.pair(o.terminal, next.key); pair != none {
				key = m.narrowKey(key, pair)
			}
		}
	}
	if key >= 0 {
		return endKey
	}
	return key
}

func (m *Machine) appendFirsts(ops []op, key int32) []op {
	set := m.symbolsOf(key)
	for t, symbol := range m.g.TerminalSymbol {
		if m.g.BeginsRoot[t] && set.has(symbol) {
			ops = append(ops, op{})
			m.aim(&ops[len(ops)-1], symbol, key)
		}
	}
	return ops
}

func (m *Machine) pair(terminal, nextKey int32) int32 {
	id := idOf(terminal, nextKey)
	if e := m.pairOf.find(id); e.id == id {
		return e.value
	}
	awaited := m.awaited[terminal]
	if awaited == nil {
		awaited = m.newSet()
		for _, symbol := range m.g.AwaitedAfter(terminal) {
			awaited.add(symbol)
		}
		m.awaited[terminal] = awaited
	}
	m.planBytes += 64
	set, goesOn := m.symbolsOf(nextKey), m.g.FillsRoot[terminal]
	contents := binary.LittleEndian.AppendUint32(make([]byte, 0, 128), uint32(terminal))
	for i := range set {
		if both := set[i] & awaited[i]; both != 0 {
			contents, goesOn = binary.LittleEndian.AppendUint64(binary.AppendUvarint(contents, uint64(i)), both), true
		}
	}
	if !goesOn {
		return m.pairOf.add(id, none)
	}
	number, known := m.alike[string(contents)]
	if !known {
		seconds := m.newSet()
		for i := range seconds {
			seconds[i] = set[i] & awaited[i]
		}
		number = int32(len(m.pairs))
		m.alike[string(contents)], m.pairs = number, append(m.pairs, pair{terminal, seconds})
	}
	return m.pairOf.add(id, number)
}

func (m *Machine) narrowKey(key, pair int32) int32 {
	id := idOf(pair, key)
	if e := m.narrow.find(id); e.id == id {
		return e.value
	}
	m.narrower, m.planBytes = append(m.narrower, opening{key, pair}), m.planBytes+64
	return m.narrow.add(id, -int32(len(m.narrower)))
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
	var room [8]pair
	pairs, plain := room[:0], key
	for ; plain < 0; plain = m.narrower[-1-plain].key {
		pairs = append(pairs, m.pairs[m.narrower[-1-plain].pair])
	}
	var all ways
	for o := m.plan(state, plain); o != nil; o = o.next {
		var own ways
		then := o.then
		switch o.kind {
		case opAccept:
			own = takesNothing
		case opGuard:
			then, own = m.narrowPlan(o.to, key)
		case opName:
			if then, own = m.narrowPlan(atName+o.symbol, key); own != 0 && m.grows[o.symbol] {
				own |= takesOne | takesTwo
			}
			own = m.waysAfter(o, own, key, pairs)
		default:
			if i := slices.IndexFunc(pairs, func(p pair) bool { return p.terminal == o.terminal }); i >= 0 {
				own = m.waysAfter(o, takesOne, key, pairs)
			}
		}
		if own != 0 {
			ops, all = append(ops, *o), all|own
			ops[len(ops)-1].then = then
		}
	}
	if all != 0 {
		m.ways.add(idOf(state, key), all)
	}
	return ops
}

func (m *Machine) narrowPlan(state, key int32) (*op, ways) {
	plan := m.plan(state, key)
	if plan == nil {
		return nil, 0
	}
	return plan, m.ways.find(idOf(state, key)).value
}

// waysAfter returns what a rule may do by way of a child that may do inner.
func (m *Machine) waysAfter(o *op, inner ways, key int32, pairs []pair) ways {
	if o.rule == none {
		return inner
	}
	all := inner & takesTwo
	if inner&takesNothing != 0 {
		_, rest := m.narrowPlan(o.to, key)
		all |= rest
	}
	for i := 0; i < len(pairs) && inner&takesOne != 0; i++ {
		takes, ends := m.outlook(o.to, pairs[i].seconds)
		if takes {
			all |= takesTwo
		}
		if ends {
			all |= takesOne
		}
	}
	return all
}
