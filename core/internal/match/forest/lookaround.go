package forest

import (
	"cmp"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// A look-around's automaton is run over the lattice from left to right. For !x it
// starts at the position in question. For <!x it starts at each position from which its
// longest sequence of fragments could reach that one. If those are many, it starts at every
// position, in one pass over the row that marks where it ends. Either way an answer is found once.
// Most questions need no walk: no fragment at the position can begin, or end, what is sought.

// looker remembers what the look-arounds have found in a row.
type looker struct {
	found   [][]finding // by look-around and position; empty before its first use
	origins []int32     // by position: the earliest from which a fragment leads to it or to a later one; empty before its first use
	bytes   int64
	walkers work.Heap[walker]

	byTerminal []ends  // nil before its first use
	bare       lookSet // those that can be found with no terminal, by their guards alone
	byPosition []ends  // of the fragments that start and end there; empty before its first use
}

// lookSet has a bit for each look-around. Those that are 64 apart share one, which costs only time.
type lookSet uint64

func lookBit(id int32) lookSet { return 1 << (id % 64) }

// ends is the look-arounds that something can begin, and those that it can end.
type ends struct{ begins, finishes lookSet }

type finding uint8

const (
	unknown finding = iota
	absent
	present
)

// walker is a state of an automaton at a position.
type walker struct{ position, state int32 }

func compareWalkers(a, b walker) int {
	return cmp.Or(cmp.Compare(a.position, b.position), cmp.Compare(a.state, b.state))
}

// ForgetRow must be called before the forest is used with another text.
func (f *Forest) ForgetRow() {
	l := &f.looker
	if l.bytes == 0 {
		return
	}
	for i := range l.found {
		l.found[i] = l.found[i][:0]
	}
	l.origins, l.byPosition, l.bytes = l.origins[:0], l.byPosition[:0], 0
}

// findings returns those of a look-around. They are nil if memory has run out.
func (f *Forest) findings(id int32) []finding {
	l := &f.looker
	if l.found == nil {
		l.found = make([][]finding, len(f.g.Lookarounds))
	}
	if len(l.found[id]) > 0 {
		return l.found[id]
	}
	positions := int(f.lat.Last()) + 1
	l.bytes += int64(positions)
	if !f.meter.Hold(f.Bytes() + l.bytes) {
		return nil
	}
	l.found[id] = append(l.found[id], make([]finding, positions)...)
	return l.found[id]
}

// endsByPosition returns what can begin and end at each position, or nil if memory has run out.
func (f *Forest) endsByPosition() []ends {
	l := &f.looker
	if len(l.byPosition) > 0 {
		return l.byPosition
	}
	if l.byTerminal == nil {
		l.byTerminal, l.bare = endsByTerminal(f.g)
	}
	positions := int(f.lat.Last()) + 1
	l.bytes += 16 * int64(positions)
	if !f.meter.Hold(f.Bytes() + l.bytes) {
		return nil
	}
	f.meter.Scan(len(f.lat.Edges))
	for range positions {
		l.byPosition = append(l.byPosition, ends{l.bare, l.bare})
	}
	for _, e := range f.lat.Edges {
		l.byPosition[e.From].begins |= l.byTerminal[e.Terminal].begins
		l.byPosition[e.To].finishes |= l.byTerminal[e.Terminal].finishes
	}
	return l.byPosition
}

// endsByTerminal finds the first and last terminals of each look-around, as if all its guards held.
func endsByTerminal(g *grammar.Grammar) (byTerminal []ends, bare lookSet) {
	bySymbol := make([]ends, len(g.Symbols))
	for id := range g.Lookarounds {
		l, bit := &g.Lookarounds[id], lookBit(int32(id))
		opens, closes := l.Ends(g)
		if len(l.States) > 0 && closes[0] {
			bare |= bit
		}
		for _, m := range l.Moves {
			if opens[m.From] {
				bySymbol[m.Symbol].begins |= bit
			}
			if closes[m.To] {
				bySymbol[m.Symbol].finishes |= bit
			}
		}
	}
	for _, symbol := range g.TerminalSymbol {
		byTerminal = append(byTerminal, bySymbol[symbol])
	}
	return byTerminal, bare
}

// startsAt reports whether what a look-around seeks is the next thing at a position, looking past a block's edge.
func (f *Forest) startsAt(id, position int32) bool {
	if f.lat.BeforeCrossing(position) {
		position++
	}
	if at := f.endsByPosition(); at == nil || at[position].begins&lookBit(id) == 0 {
		return false
	}
	found := f.findings(id)
	if found == nil {
		return false
	}
	if found[position] == unknown {
		found[position] = absent
		f.looker.walkers = append(f.looker.walkers[:0], walker{position, 0})
		if f.walk(&f.g.Lookarounds[id], f.lat.Last()) {
			found[position] = present
		}
	}
	return found[position] == present
}

// farthestLook is the most positions that are walked to answer for one.
const farthestLook = 32

// endsAt reports whether what a look-around seeks ends at a position, or just before the block's edge there.
func (f *Forest) endsAt(id, position int32) bool {
	at := f.endsByPosition()
	if at == nil || at[position].finishes&lookBit(id) == 0 && (position == 0 || !f.lat.BeforeCrossing(position-1)) {
		return false
	}
	found, l := f.findings(id), &f.g.Lookarounds[id]
	if found == nil {
		return false
	}
	if found[position] != unknown {
		return found[position] == present
	}
	from, to := f.reach(position, l.Depth), position
	if to-from > farthestLook {
		from, to = 0, f.lat.Last()
		for p := range found {
			found[p] = absent
		}
	}
	found[position] = absent
	f.meter.Scan(int(f.lat.First[to+1] - f.lat.First[from]))
	f.looker.walkers = f.looker.walkers[:0]
	for p := from; p <= to; p++ {
		if p < to && at[p].begins&lookBit(id) != 0 {
			f.looker.walkers.Push(walker{p, 0}, compareWalkers)
		}
		for f.walk(l, p) {
			found[p] = present
		}
		if found[p] == present && f.lat.BeforeCrossing(p) {
			found[p+1] = present
		}
	}
	return found[position] == present
}

// reach returns a position before which no sequence of so many fragments starts that ends at a position, or at the block's edge there.
func (f *Forest) reach(position int32, fragments int) int32 {
	l := &f.looker
	if len(l.origins) == 0 {
		for p := range f.lat.Last() + 1 {
			l.origins = append(l.origins, p)
		}
		for _, e := range f.lat.Edges {
			l.origins[e.To] = min(l.origins[e.To], e.From)
		}
		for p := len(l.origins) - 2; p >= 0; p-- {
			l.origins[p] = min(l.origins[p], l.origins[p+1])
		}
		l.bytes += 4 * int64(len(l.origins))
		f.meter.Scan(len(f.lat.Edges))
	}
	if position > 0 && f.lat.BeforeCrossing(position-1) {
		position--
	}
	for ; fragments > 0 && l.origins[position] < position; fragments-- {
		position = l.origins[position]
	}
	return position
}

// moveOn returns the state to which one of some moves, in order of symbol, leads on a terminal, or None.
func (f *Forest) moveOn(moves []grammar.Move, terminal int32) int32 {
	symbol := f.g.TerminalSymbol[terminal]
	for len(moves) > 1 {
		if half := len(moves) / 2; moves[half].Symbol <= symbol {
			moves = moves[half:]
		} else {
			moves = moves[:half]
		}
	}
	if len(moves) == 0 || moves[0].Symbol != symbol {
		return None
	}
	return moves[0].To
}

// walk moves the walkers on, as far as those at a position. It stops, and reports true, when one accepts.
func (f *Forest) walk(l *grammar.Lookaround, upTo int32) bool {
	walkers := &f.looker.walkers
	for len(*walkers) > 0 && (*walkers)[0].position <= upTo {
		w := walkers.Pop(compareWalkers)
		if len(*walkers) > 0 && (*walkers)[0] == w {
			continue
		}
		state, guards := f.pastGuards(l, w)
		edges := f.lat.From(w.position)
		if !f.meter.Spend((1 + len(edges)/2) * (1 + guards/guardsPerStep)) {
			return false
		}
		if state == nil {
			continue
		}
		moves := l.Moves[state.First:state.Last]
		for _, e := range edges {
			if to := f.moveOn(moves, e.Terminal); to != None {
				walkers.Push(walker{e.To, to}, compareWalkers)
			}
		}
		if state.Accept {
			return true
		}
	}
	return false
}

// guardsPerStep is how many guards inside a look-around cost as much as one move on terminals.
const guardsPerStep = 8

// pastGuards returns the state to which the guards lead a walker, or nil if to none, and how many it asked.
// A state that tests a guard has a move for each answer at most.
func (f *Forest) pastGuards(l *grammar.Lookaround, w walker) (state *grammar.State, guards int) {
	for state = &l.States[w.state]; state.First < state.Last && f.g.Symbols[l.Moves[state.First].Symbol].IsGuard(); guards++ {
		move := state.First
		if !f.Holds(l.Moves[move].Symbol, w.position) {
			move++
		}
		if move == state.Last {
			return nil, guards + 1
		}
		state = &l.States[l.Moves[move].To]
	}
	return state, guards
}
