package forest

// A look-around's automaton is run over the lattice from left to right. For !x it
// starts at the position in question. For <!x it starts at every position, in one
// pass over the row that marks where it ends. Either way an answer is found once.

import (
	"cmp"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
)

// looker remembers what the look-arounds have found in a row.
type looker struct {
	found   [][]finding // by look-around and position; empty before its first use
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
	l.bytes = 0
}

// findings returns those of a look-around, and whether they are new. They are nil if memory has run out.
func (f *Forest) findings(id int32) (found []finding, fresh bool) {
	l := &f.looker
	if l.found == nil {
		l.found = make([][]finding, len(f.g.Lookarounds))
	}
	if len(l.found[id]) > 0 {
		return l.found[id], false
	}
	positions := int(f.lat.Last()) + 1
	l.bytes += int64(positions)
	if !f.meter.Hold(f.Bytes() + l.bytes) {
		return nil, false
	}
	l.found[id] = append(l.found[id], make([]finding, positions)...)
	return l.found[id], true
}

// startsAt reports whether what a look-around seeks is the next thing at a position, looking past a block's edge.
func (f *Forest) startsAt(id, position int32) bool {
	if f.lat.BeforeCrossing(position) {
		position++
	}
	found, _ := f.findings(id)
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

// endsAt reports whether what a look-around seeks ends at a position, or just before the block's edge there.
func (f *Forest) endsAt(id, position int32) bool {
	found, fresh := f.findings(id)
	if fresh {
		l := &f.g.Lookarounds[id]
		f.meter.Scan(len(f.lat.Edges))
		f.looker.walkers = f.looker.walkers[:0]
		for p := range int32(len(found)) {
			if f.mayBegin(l, p) {
				f.looker.walkers.push(walker{p, 0}, compareWalkers)
			}
			for f.walk(l, p) {
				found[p] = present
			}
			if found[p] == present && f.lat.BeforeCrossing(p) {
				found[p+1] = present
			}
		}
	}
	return found != nil && found[position] == present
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
