package forest

import "github.com/espalier-ide/espalier/core/internal/compile/grammar"

// empties derives the nodes that span nothing. Guards and validators make them
// depend on the position, but never on the chart, so an engine can step over an
// empty symbol the moment it meets one.
type empties struct {
	position int32
	serial   int64 // of this visit to the position
	symbols  []emptySymbol
	states   []emptyState
	waiters  []emptyWaiter
	agenda   []emptyItem
}

type emptySymbol struct {
	serial  int64
	node    Ref
	waiters int32
}

type emptyState struct {
	serial int64
	node   Ref
}

type emptyItem struct {
	state int32
	node  Ref
}

type emptyWaiter struct {
	left     Ref
	to, next int32
}

func (e *empties) forget() { e.position = None }

// Empty reports whether an Empty symbol matches nothing at a position. child
// is what to Link: the symbol's node there, or None for a guard.
func (f *Forest) Empty(symbol, position int32) (child Ref, ok bool) {
	if f.g.Symbols[symbol].IsGuard() {
		return None, f.Holds(symbol, position)
	}
	e := &f.empties
	if e.symbols == nil {
		e.symbols, e.states, e.position = make([]emptySymbol, len(f.g.Symbols)), make([]emptyState, len(f.g.States)), None
	}
	if e.position != position {
		e.position, e.waiters = position, e.waiters[:0]
		e.serial++
	}
	for f.predictEmpty(symbol); len(e.agenda) > 0; {
		item := e.agenda[len(e.agenda)-1]
		e.agenda = e.agenda[:len(e.agenda)-1]
		f.extendEmpty(item)
	}
	return e.symbols[symbol].node, e.symbols[symbol].node != None
}

func (f *Forest) predictEmpty(symbol int32) {
	e := &f.empties
	if e.symbols[symbol].serial != e.serial {
		e.symbols[symbol] = emptySymbol{serial: e.serial, node: None, waiters: None}
		for _, rule := range f.g.RulesOf.Of(symbol) {
			e.agenda = append(e.agenda, emptyItem{f.g.Rules[rule].Start, None})
		}
	}
}

func (f *Forest) extendEmpty(item emptyItem) {
	e := &f.empties
	moves := f.g.Out(item.state)
	f.meter.Spend(1 + len(moves)/4)
	for _, m := range moves {
		switch s := &f.g.Symbols[m.Symbol]; {
		case !s.Empty || !s.Live:
		case s.Kind != grammar.Nonterminal:
			if f.Holds(m.Symbol, e.position) {
				f.advanceEmpty(m.To, item.node, None)
			}
		default:
			f.predictEmpty(m.Symbol)
			if awaited := &e.symbols[m.Symbol]; awaited.node != None {
				f.advanceEmpty(m.To, item.node, awaited.node)
			} else {
				e.waiters = append(e.waiters, emptyWaiter{item.node, m.To, awaited.waiters})
				awaited.waiters = int32(len(e.waiters) - 1)
			}
		}
	}
	state := &f.g.States[item.state]
	if !state.Accept || !f.Passes(state.Rule, e.position, e.position) {
		return
	}
	lhs := f.g.Rules[state.Rule].LHS
	done := &e.symbols[lhs]
	if done.node == None {
		done.node = f.AddNode(lhs, e.position, e.position)
		for w := done.waiters; w != None; w = e.waiters[w].next {
			f.advanceEmpty(e.waiters[w].to, e.waiters[w].left, done.node)
		}
	}
	f.Link(done.node, state.Rule, item.node, None)
}

func (f *Forest) advanceEmpty(state int32, left, right Ref) {
	e := &f.empties
	s := &e.states[state]
	if s.serial != e.serial {
		s.serial, s.node = e.serial, f.AddNode(None, e.position, e.position)
		e.agenda = append(e.agenda, emptyItem{state, s.node})
	}
	f.Link(s.node, None, left, right)
}
