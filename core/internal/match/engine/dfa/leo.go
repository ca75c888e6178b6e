package dfa

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// leo remembers the forest's chain for a symbol that completes from one set.
type leo struct{ symbol, chain, next int32 }

// climb is a step of a chain whose upper part is not yet known.
type climb struct {
	position int32
	waiter   waiter
}

// usesLeo leaves out cyclic symbols, whose chain could lead back to itself.
func (e *Engine) usesLeo(symbol int32) bool {
	s := &e.g.Symbols[symbol]
	return (e.job.Leo == engine.LeoOn || e.job.Leo == engine.LeoAuto && s.RightRecursive) && !s.Cyclic
}

// chain returns the chain that a symbol starts when it completes from a closed
// set, or none. It climbs to the first step already known, and records the rest on the way down.
func (e *Engine) chain(position, symbol int32) int32 {
	chain := int32(none)
	e.climbed = e.climbed[:0]
	for e.usesLeo(symbol) {
		if chain = e.knownChain(position, symbol); chain != none {
			break
		}
		w, ok := e.onlyCompletion(position, symbol)
		if !ok {
			break
		}
		work.Add(&e.climbed, climb{position, w})
		position, symbol = w.origin, e.moves[w.move].lhs
	}
	for _, c := range slices.Backward(e.climbed) {
		state := e.lists[e.moves[c.waiter.move].rules.first]
		chain = e.forest.AddChain(c.waiter.item, state, c.waiter.origin, chain)
		s := e.set(c.position)
		work.Add(&e.leos, leo{c.waiter.symbol, chain, s.leo})
		s.leo = int32(len(e.leos) - 1)
	}
	e.steps += len(e.climbed)
	return chain
}

func (e *Engine) knownChain(position, symbol int32) int32 {
	for i := e.set(position).leo; i != none; i = e.leos[i].next {
		if e.leos[i].symbol == symbol {
			return e.leos[i].chain
		}
	}
	return none
}

// onlyCompletion returns the one thing that awaits a symbol in a set, if all it
// can do next is complete. A root that is sought from there is awaited by the search too.
func (e *Engine) onlyCompletion(position, symbol int32) (waiter, bool) {
	waiters, opening := e.waiting(position, symbol), e.opening(e.set(position).prediction, symbol)
	w := waiter{symbol: symbol, item: forest.None, origin: position, move: opening}
	switch {
	case symbol == e.g.Root && position < e.seededTo && e.isStart(position):
		return w, false
	case len(waiters) == 1 && opening == none:
		w = waiters[0]
	case len(waiters) > 0 || opening == none:
		return w, false
	}
	m := &e.moves[w.move]
	if m.to == unbuilt {
		m = e.build(w.move)
	}
	return w, m.rule != none
}
