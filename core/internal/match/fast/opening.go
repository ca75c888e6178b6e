package fast

import (
	"encoding/binary"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/work"
)

// In a large grammar a match can begin with very many names, and one token rules out few of them. So an attempt first
// finds out which terminals really start there, and what may come after each. These pairs make an opening,
// whose plan keeps only what can take two such fragments in a row, or end sooner.

// manyNames is the number of names that a match can begin with, above which openings are used.
const manyNames = 8

func (p *Program) beginsInManyWays() bool {
	if !p.g.KnowsOpenings() || p.g.HasText && p.g.BeginsRoot[p.g.Symbols[p.g.Text].Terminal] {
		return false
	}
	names := []int32{p.g.Root}
	for i := 0; i < len(names); i++ {
		for _, name := range p.g.Corners.Of(names[i]) {
			if len(names) > manyNames || p.g.Symbols[name].Empty { // An empty name would run, validators and all, before any terminal is tried.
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
	seconds  work.Bits
}

// opening is a key with a set of pairs.
type opening struct {
	fewer, pair int32 // the opening without its last pair, or -1-key if that is its only one; that pair
	made        bool
	plan        *op // of the root
}

type openings struct {
	pairs    []pair
	pairOf   table[int32]     // by the terminal and the next spot's key; none if no match begins so
	alike    map[string]int32 // the pairs, by their contents
	awaited  map[int32]work.Bits
	all      []opening
	withPair table[int32] // an opening, by its last pair and the one without that

	// Of the opening whose plan is being made.
	own      []pair
	narrowed map[*op]narrowPlan
}

func (o *openings) forgetOpenings() {
	o.alike, o.awaited, o.narrowed = map[string]int32{}, map[int32]work.Bits{}, map[*op]narrowPlan{}
	o.pairOf.resize(128)
	o.withPair.resize(128)
}

// open narrows the root's plan to what really starts at a spot.
func (m *Machine) open(root *op, sp spot) *op {
	number, next := -1-sp.key, sp
	for o := m.plan(atFirsts, sp.key); o != nil; o = o.next {
		for end := m.match(o, sp); end != 0; end = m.matchAgain(o, sp, end) {
			if next.at != end {
				next = m.spotAt(end)
			}
			if pair := m.pair(o.terminal, next.key); pair != none {
				number = m.addPair(number, pair)
			}
		}
	}
	if number < 0 {
		return nil
	}
	o := &m.all[number]
	if !o.made {
		for m.own = m.own[:0]; number >= 0; number = m.all[number].fewer {
			m.own = append(m.own, m.pairs[m.all[number].pair])
		}
		clear(m.narrowed)
		o.made, o.plan = true, m.narrow(root, sp.key).plan
	}
	return o.plan
}

func (m *Machine) appendFirsts(ops []op, key int32) []op {
	set := m.symbolsOf(key)
	for t, symbol := range m.g.TerminalSymbol {
		if m.g.BeginsRoot[t] && set.Has(symbol) {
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
			awaited.Add(symbol)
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

func (m *Machine) addPair(fewer, pair int32) int32 {
	id := idOf(pair, fewer)
	if e := m.withPair.find(id); e.id == id {
		return e.value
	}
	m.all, m.planBytes = append(m.all, opening{fewer: fewer, pair: pair}), m.planBytes+96
	return m.withPair.add(id, int32(len(m.all)-1))
}

// ways is what a plan of an opening may do.
type ways uint8

const (
	takesNothing ways = 1 << iota // and ends
	takesOne                      // fragment, and ends
	takesTwo
)

type narrowPlan struct {
	plan *op
	ways ways
}

// narrow returns what the opening leaves of a plan for its key. That is the plan itself if it leaves all.
func (m *Machine) narrow(plan *op, key int32) narrowPlan {
	result, known := m.narrowed[plan]
	if known || plan == nil || m.outgrown() {
		return result
	}
	var room [2]op
	ops, same := room[:0], true
	for o := plan; o != nil; o = o.next {
		var own ways
		inner, ifEmpty := narrowPlan{plan: o.then}, o.ifEmpty
		switch o.kind {
		case opAccept:
			own = takesNothing
		case opGuard:
			inner = m.narrow(o.then, key)
			own = inner.ways
		case opName:
			if inner = m.narrow(o.then, key); inner.ways != 0 && m.grows[o.symbol] {
				inner.ways |= takesOne | takesTwo
			}
			own = m.waysAfter(o, inner.ways)
			if inner.ways&takesNothing != 0 && o.rule != none {
				rest := m.narrow(m.plan(o.to, key), key)
				own, ifEmpty = own|rest.ways, rest.plan
			}
		default:
			if slices.ContainsFunc(m.own, func(p pair) bool { return p.terminal == o.terminal }) {
				own = m.waysAfter(o, takesOne)
			}
		}
		same = same && own != 0 && inner.plan == o.then && ifEmpty == o.ifEmpty
		if own != 0 {
			ops, result.ways = append(ops, *o), result.ways|own
			ops[len(ops)-1].then, ops[len(ops)-1].ifEmpty = inner.plan, ifEmpty
		}
	}
	result.plan = plan
	if !same {
		result.plan = m.chain(ops)
	}
	m.narrowed[plan] = result
	return result
}

// waysAfter returns what a rule may do by way of a child that takes one or two fragments, as inner allows.
func (m *Machine) waysAfter(o *op, inner ways) ways {
	if o.rule == none {
		return inner &^ takesNothing
	}
	all := inner & takesTwo
	if o.final {
		return all | inner&takesOne
	}
	for i := 0; i < len(m.own) && inner&takesOne != 0; i++ {
		takes, ends := m.outlook(o.to, m.own[i].seconds)
		if takes {
			all |= takesTwo
		}
		if ends {
			all |= takesOne
		}
	}
	return all
}
