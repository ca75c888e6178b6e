package grammar

// A search tries the root only where two fragments in a row can open a match. SecondInRoot
// tells that roughly, for any first terminal. For one that a text has, the exact set is
// worked out when it is first needed. Either way no match is passed over.

import (
	"sync/atomic"

	"github.com/espalier-ide/espalier/core/internal/work"
)

// maxExactOpenings is the most moves of a grammar whose openings are exact. Each costs a pass over the grammar.
const maxExactOpenings = 20_000

// openings holds the sets of second terminals. Goroutines that race to make one make the same.
type openings struct {
	moves   Index // by symbol: the states to which it leads as the first child of a node that a match begins with
	seconds []atomic.Pointer[[]bool]
}

// markOpenings takes the symbols that a match can begin with.
func (a *analysis) markOpenings(corner []bool) {
	var firsts []pair
	for i, m := range a.Moves {
		if a.useful[i] && a.emptyHead[m.From] && a.consuming[m.Symbol] && corner[a.Rules[a.States[m.From].Rule].LHS] {
			firsts = append(firsts, pair{Key: m.Symbol, Value: m.To})
		}
	}
	a.markSeconds(firsts)
	if len(a.Moves) <= maxExactOpenings {
		a.openings = openings{work.Group(len(a.Symbols), firsts), make([]atomic.Pointer[[]bool], len(a.Terminals))}
	}
}

// markSeconds finds the terminals that can be the second of a match, and some more: all that
// can begin the second child, not counting empty ones, of a node that a match begins with.
func (a *analysis) markSeconds(firsts []pair) {
	var seconds, todo []int32
	afterFirst := make([]bool, len(a.States))
	reach := func(state int32) {
		if !afterFirst[state] {
			afterFirst[state], todo = true, append(todo, state)
		}
	}
	for _, first := range firsts {
		reach(first.Value)
	}
	for i := 0; i < len(todo); i++ {
		for _, m := range a.Out(todo[i]) {
			seconds = append(seconds, m.Symbol)
			if a.Symbols[m.Symbol].Empty {
				reach(m.To)
			}
		}
	}
	_, a.SecondInRoot = a.beginnings(seconds)
}

// SecondAfter tells, by index in Terminals, what can follow a terminal that begins a match.
func (g *Grammar) SecondAfter(terminal int32) []bool {
	if !g.KnowsOpenings() {
		return g.SecondInRoot
	}
	known := &g.openings.seconds[terminal]
	if known.Load() == nil {
		_, seconds := g.beginnings(g.AwaitedAfter(terminal))
		known.Store(&seconds)
	}
	return *known.Load()
}

// KnowsOpenings reports whether the grammar is small enough for AwaitedAfter.
func (g *Grammar) KnowsOpenings() bool { return g.openings.seconds != nil }

// AwaitedAfter returns the symbols that can come next once a match has read nothing but a terminal.
func (g *Grammar) AwaitedAfter(terminal int32) (symbols []int32) {
	seen := make([]bool, len(g.States))
	todo := append([]int32(nil), g.openings.moves.Of(g.TerminalSymbol[terminal])...)
	for i := 0; i < len(todo); i++ {
		state := todo[i]
		if seen[state] {
			continue
		}
		seen[state] = true
		if g.States[state].Accept {
			todo = append(todo, g.openings.moves.Of(g.Rules[g.States[state].Rule].LHS)...)
		}
		for _, m := range g.Out(state) {
			symbols = append(symbols, m.Symbol)
			if g.Symbols[m.Symbol].Empty {
				todo = append(todo, m.To)
			}
		}
	}
	return symbols
}

// Deferrable tells, by index in Terminals, which need be matched only where a rule awaits them.
// The others are looked for on their own: by a guard, or by a search for where a match starts or may end.
func (g *Grammar) Deferrable() []bool {
	sought := make([]bool, len(g.Symbols))
	for i := range g.Symbols {
		switch s := &g.Symbols[i]; {
		case !s.Live:
		case s.Kind == Starting:
			sought[s.Of] = true
		case s.Kind >= Ahead:
			for _, m := range g.Lookarounds[s.Of].Moves {
				sought[m.Symbol] = true
			}
		}
	}
	deferrable := make([]bool, len(g.Terminals))
	for t, symbol := range g.TerminalSymbol {
		bounds := g.Settings.Search && (g.BeginsRoot[t] || g.HasText && (g.EndsRoot == nil || g.EndsRoot[t]))
		deferrable[t] = !sought[symbol] && !bounds
	}
	return deferrable
}
