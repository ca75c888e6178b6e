package column

import (
	"github.com/espalier-ide/espalier/core/internal/match/engine"
)

// Marks is a set of small numbers that empties in constant time.
type Marks struct {
	rounds []uint32
	round  uint32
}

// Clear empties the set, and makes room for the numbers below n.
func (m *Marks) Clear(n int) {
	if m.round++; len(m.rounds) < n || m.round == 0 {
		m.rounds, m.round = make([]uint32, n), 1
	}
}

// Has reports whether i is in the set.
func (m *Marks) Has(i int32) bool { return m.rounds[i] == m.round }

// Add puts i in the set, and reports whether it is new.
func (m *Marks) Add(i int32) bool {
	fresh := m.rounds[i] != m.round
	m.rounds[i] = m.round
	return fresh
}

// Lookahead is the set of symbols that can begin with a fragment that leaves one position.
type Lookahead struct {
	Marks
	found []int32
}

// Look fills the set for a position, and returns the steps that it took.
func (l *Lookahead) Look(job *engine.Job, position int32) (steps int) {
	g := job.Grammar
	l.Clear(len(g.Symbols))
	found := l.found[:0]
	for _, edge := range job.Lattice.From(position) {
		if symbol := g.TerminalSymbol[edge.Terminal]; l.Add(symbol) {
			found = append(found, symbol)
		}
	}
	for i := 0; i < len(found); i++ {
		above := g.CornerOf.Of(found[i])
		steps += 1 + len(above)/4
		for _, symbol := range above {
			if l.Add(symbol) {
				found = append(found, symbol)
			}
		}
	}
	l.found = found
	return steps
}
