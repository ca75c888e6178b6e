package forest

// A look-around's automaton is run over the lattice from left to right. For !x it
// starts at the position in question. For <!x it starts at each position from which its
// longest sequence of fragments could reach that one. If those are many, it starts at every
// position, in one pass over the row that marks where it ends. Either way an answer is found once.

import (
	"cmp"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
)

// looker remembers what the look-arounds have found in a row.
type looker struct {
	found   [][]finding // by look-around and position; empty before its first use
	origins []int32     // by position: the earliest from which a fragment leads to it or to a later one; empty before its first use
	bytes   int64
	walkers queue[walker]
}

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
	l.origins, l.bytes = l.origins[:0], 0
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

// startsAt reports whether what a look-around seeks is the next thing at a position, looking past a block's edge.
func (f *Forest) startsAt(id, position int32) bool {
	if f.lat.BeforeCrossing(position) {
		position++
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
		if p < to && f.mayBegin(l, p) {
			f.looker.walkers.push(walker{p, 0}, compareWalkers)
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

// mayBegin reports whether an automaton has a first move at a position. Most positions have none, and need no walker.
func (f *Forest) mayBegin(l *grammar.Lookaround, position int32) bool {
	moves := l.Moves[l.States[0].First:l.States[0].Last]
	if len(moves) > 0 && f.g.Symbols[moves[0].Symbol].IsGuard() {
		return true
	}
	for _, e := range f.lat.From(position) {
		if _, ok := f.moveOn(moves, e.Terminal); ok {
			return true
		}
	}
	return false
}

func (f *Forest) moveOn(moves []grammar.Move, terminal int32) (int, bool) {
	return slices.BinarySearchFunc(moves, f.g.TerminalSymbol[terminal], func(m grammar.Move, symbol int32) int { return cmp.Compare(m.Symbol, symbol) })
}

// walk moves the walkers on, as far as those at a position. It stops, and reports true, when one accepts.
func (f *Forest) walk(l *grammar.Lookaround, upTo int32) bool {
	walkers := &f.looker.walkers
	for len(*walkers) > 0 && (*walkers)[0].position <= upTo {
		w := walkers.pop(compareWalkers)
		if len(*walkers) > 0 && (*walkers)[0] == w {
			continue
		}
		state, edges := &l.States[w.state], f.lat.From(w.position)
		if !f.meter.Spend(1 + len(edges)/2) {
			return false
		}
		moves := l.Moves[state.First:state.Last]
		if len(moves) > 0 && f.g.Symbols[moves[0].Symbol].IsGuard() {
			for _, m := range moves {
				if f.Holds(m.Symbol, w.position) {
					walkers.push(walker{w.position, m.To}, compareWalkers)
				}
			}
			continue
		}
		for _, e := range edges {
			if i, ok := f.moveOn(moves, e.Terminal); ok {
				walkers.push(walker{e.To, moves[i].To}, compareWalkers)
			}
		}
		if state.Accept {
			return true
		}
	}
	return false
}
