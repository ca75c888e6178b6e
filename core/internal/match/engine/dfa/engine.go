// Package dfa is the default recognizer: Earley's algorithm over a split LR(0)
// automaton, after Aycock and Horspool, with lookahead and Leo reduction.
//
// An item is a kernel state and an origin. Two things differ from the published
// automaton. Each Earley set has one non-kernel state, the closure of all that
// its items await; and an empty symbol is a move like any other, taken at once,
// since guards and validators make emptiness depend on the place. So from one
// origin each sequence of children leads to exactly one item, and items can
// serve as the forest's prefix nodes without doubling any derivation.
package dfa

import (
	"errors"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// ErrFull stops a row whose states outgrow the budget. The engine has then
// forgotten them all, so the row can be tried again, with or without it.
var ErrFull = errors.New("the automaton is full")

// maxViable is how many moves Engine.viable gathers before it is emptied.
const maxViable = 1 << 12

// setSteps is what a set costs before its items.
const setSteps = 4

// Engine implements engine.Engine.
type Engine struct {
	*automaton
	budget   int
	filtered int64 // the row whose filtered rules the automaton is made of, or none

	job    *engine.Job
	forest *forest.Forest
	chart
	window
	thinner

	// The set being built.
	at        int32 // its position
	visit     int64 // counts all sets ever built
	class     int32
	ahead     *prospects
	nodes     work.Table
	firstNode forest.Ref // the forest's first that ends here
	agenda    []task
	seeds     []int32

	plain  bool    // prospects are ignored, so that --leo off shows what Leo reduction saves
	viable []int32 // the allowed moves of kernel states
	epoch  int64   // changes when viable is emptied, or no longer holds

	last     int32 // of the text; a Leo chain would save nothing there
	seededTo int32 // the root is sought from the positions before this one
	steps    int
	climbed  []climb
}

// task is an item to extend, or with a negative state a node of the symbol ^state to hand up.
type task struct {
	node          forest.Ref
	state, origin int32
}

// New returns an engine that keeps at most budget bytes of states.
func New(g *grammar.Grammar, budget int) *Engine {
	e := &Engine{automaton: newAutomaton(g), budget: budget, filtered: none, epoch: 1}
	e.awaited = make([]int32, len(g.Symbols))
	return e
}

// IsFresh reports whether the engine holds no states.
func (e *Engine) IsFresh() bool { return len(e.moves) == 0 }

// Run implements engine.Engine. A search leaves off where no item is alive.
func (e *Engine) Run(job *engine.Job) int32 {
	e.start(job)
	last := job.Lattice.Last()
	if last == 0 {
		if root, ok := e.emptyRoot(); ok {
			job.Matches = append(job.Matches, root)
		}
		return last
	}
	for e.at = job.From; int(e.at-e.base) < len(e.sets); e.at++ {
		if job.Window != nil && !e.enterWindow(job.Window) {
			break
		}
		e.buildSet()
		if job.Goal == engine.Whole {
			e.forest.Foresee(e.at, last)
		}
		if e.mayThin && (e.crowded || e.failures > 1 && e.at-e.base >= crowd) {
			e.thin()
		}
		if e.automaton.bytes() > e.budget {
			job.Meter.Fail(ErrFull)
			e.reset(nil)
			e.filtered, e.window = none, window{}
		}
		if !e.charge() {
			break
		}
	}
	if job.Window != nil {
		e.leaveWindow(job.Window)
	}
	return min(e.at, e.seededTo)
}

// charge puts the latest steps and the memory in use on the meter, and reports whether work may go on.
func (e *Engine) charge() bool {
	steps := e.steps
	e.steps = 0
	return e.job.Meter.Spend(steps) && e.job.Meter.Hold(e.forest.Bytes()+e.chart.bytes()+e.thinnerBytes)
}

func (e *Engine) start(job *engine.Job) {
	e.job, e.forest, e.barred, e.context = job, job.Forest, none, none
	if e.row != job.Row {
		e.row, e.hopeless, e.failures, e.latest = job.Row, nil, 0, e.latest[:0]
		clear(e.contexts)
	}
	e.traces = e.traces[:0]
	if job.Rules != nil && e.filtered != job.Row {
		e.reset(job.Rules)
		e.filtered = job.Row
	} else if job.Rules == nil && e.filtered != none {
		e.reset(nil)
		e.filtered = none
	}
	if plain := job.Leo == engine.LeoOff && job.Goal == engine.Whole; plain != e.plain {
		e.plain = plain
		e.epoch++
	}
	job.Lattice.ForgetDemands()
	e.last = job.Lattice.Last()
	e.seededTo = e.last
	positions := 1
	if job.Goal == engine.Whole {
		e.seededTo, positions = 1, int(e.last)+1
		e.forest.Reserve(min(3*positions, 1<<22))
	}
	e.begin(job.From, min(positions, 1<<20))
	e.startThinning()
}

func (e *Engine) emptyRoot() (forest.Ref, bool) {
	if !e.g.Symbols[e.g.Root].Empty {
		return forest.None, false
	}
	return e.forest.Empty(e.g.Root, 0)
}

// buildSet scans the fragments that end here, completes, predicts, and sends the next fragments on their way.
func (e *Engine) buildSet() {
	e.open(e.at)
	if e.set(e.at).due == none && e.at >= e.seededTo {
		e.steps = 1
		e.close(e.at)
		return
	}
	e.visit++
	e.steps = setSteps
	if len(e.viable) > maxViable {
		e.viable = e.viable[:0]
		e.epoch++
	}
	e.nodes.Clear()
	e.firstNode = forest.Ref(e.forest.Len())
	e.class = e.classAt(e.at)
	e.ahead = &e.classes[e.class].prospects
	if e.plain {
		e.ahead = &unlimited
	}

	for i := e.set(e.at).due; i != none; i = e.scans[i].next {
		s := e.scans[i]
		e.advance(s.from, e.waiting(s.from, s.symbol), s.opening, forest.Leaf(s.edge))
	}
	e.drain()
	predicted := e.predictSet()
	e.set(e.at).prediction = predicted
	if predicted != none && e.g.HasEmpty {
		for s := e.predictions[predicted].empties; s.first < s.last; s.first++ {
			e.stepOver(e.lists[s.first], forest.None, e.at)
		}
		e.drain()
	}
	e.send(predicted)
	e.close(e.at)
}

// send schedules the fragments that start here and are awaited, and matches the pending terminals that are.
func (e *Engine) send(predicted int32) {
	l := e.job.Lattice
	edges, pending := l.From(e.at), l.Pending(e.at)
	e.steps += len(edges) + len(pending)
	for i, edge := range edges {
		symbol := e.g.TerminalSymbol[edge.Terminal]
		if opening := e.opening(predicted, symbol); opening != none || e.awaited[symbol] > 0 && symbol != e.barred {
			e.schedule(edge.To, scan{from: e.at, edge: l.First[e.at] + int32(i), symbol: symbol, opening: opening})
		}
	}
	for _, terminal := range pending {
		symbol := e.g.TerminalSymbol[terminal]
		if opening := e.opening(predicted, symbol); opening != none || e.awaited[symbol] > 0 {
			if edge, ok := l.Demand(terminal, e.at); ok {
				e.schedule(l.Edges[edge].To, scan{from: e.at, edge: edge, symbol: symbol, opening: opening})
			}
		}
	}
}

// classAt returns the class of the terminals that may start at a position.
func (e *Engine) classAt(position int32) (class int32) {
	for _, terminal := range e.job.Lattice.Pending(position) {
		class = e.widen(class, e.g.TerminalSymbol[terminal])
	}
	for _, edge := range e.job.Lattice.From(position) {
		class = e.widen(class, e.g.TerminalSymbol[edge.Terminal])
	}
	return class
}

// predictSet returns the non-kernel state for what the set awaits, or none.
func (e *Engine) predictSet() int32 {
	begins, root := e.classes[e.class].begins, e.g.Root
	e.seeds = e.seeds[:0]
	for _, symbol := range e.symbols {
		if e.g.Symbols[symbol].Kind == grammar.Nonterminal {
			e.seeds = append(e.seeds, symbol)
		}
	}
	seeded := e.awaited[root] == 0 && e.at < e.seededTo && begins.Has(root) && e.isStart(e.at)
	if seeded {
		e.seeds, e.awaited[root] = append(e.seeds, root), 1
	}
	predicted := int32(none)
	if len(e.seeds) > 0 {
		predicted = e.predict(e.seeds, e.class, e.awaited)
	}
	if seeded {
		e.awaited[root] = 0
	}
	return predicted
}

// isStart reports whether a match may start at a position before seededTo.
func (e *Engine) isStart(position int32) bool {
	return !e.g.Settings.HTML || e.job.Goal == engine.Whole || e.job.CanStart(position)
}

func (e *Engine) drain() {
	for len(e.agenda) > 0 {
		t := e.agenda[len(e.agenda)-1]
		e.agenda = e.agenda[:len(e.agenda)-1]
		if t.state >= 0 {
			e.extend(t)
		} else {
			e.handUp(^t.state, t.origin, t.node)
		}
	}
}

// extend completes the rules that an item accepts, and has it await what may come next.
func (e *Engine) extend(t task) {
	if e.context != none && t.origin == e.base && e.isHopeless(trace{e.context, t.state, e.at}) {
		return
	}
	k := &e.kernels[t.state]
	accepts, viable := k.accepts, k.viable
	e.steps += 2 + int(accepts.last-accepts.first+viable.last-viable.first)
	for ; accepts.first < accepts.last && t.origin < e.at; accepts.first++ {
		if rule := e.lists[accepts.first]; e.ahead.canEnd(e.g.Rules[rule].LHS) && e.forest.Passes(rule, t.origin, e.at) {
			e.forest.Link(e.symbolNode(e.g.Rules[rule].LHS, t.origin), rule, t.node, forest.None)
		}
	}
	for ; viable.first < viable.last; viable.first++ {
		i := e.viable[viable.first]
		symbol := e.moves[i].symbol
		if e.g.HasEmpty && e.always.Has(symbol) {
			e.stepOver(i, t.node, t.origin)
			if !e.classes[e.class].begins.Has(symbol) {
				continue
			}
		}
		e.await(waiter{symbol: symbol, item: t.node, origin: t.origin, move: i})
	}
}

// stepOver takes a move on an Empty symbol, if that matches nothing here.
func (e *Engine) stepOver(i int32, left forest.Ref, origin int32) {
	m := &e.moves[i]
	if m.to == unbuilt {
		m = e.build(i)
	}
	e.steps++
	if m.to == complete && origin == e.at || m.to != complete && !e.isAlive(m.to) {
		return // Nodes that span nothing are the forest's to make.
	}
	if child, ok := e.forest.Empty(m.symbol, e.at); ok {
		e.take(i, left, origin, child)
	}
}

// handUp advances all that awaited a symbol at origin.
func (e *Engine) handUp(symbol, origin int32, node forest.Ref) {
	if symbol == e.g.Root && origin < e.seededTo {
		e.matched(origin, node)
	}
	waiters, opening := e.waiting(origin, symbol), e.opening(e.set(origin).prediction, symbol)
	if len(waiters) <= 1 && e.at < e.last && e.usesLeo(symbol) {
		if chain := e.chain(origin, symbol); chain != none {
			e.steps += 2
			e.forest.Defer(e.symbolNode(e.forest.ChainTop(chain)), chain, node)
			return
		}
	}
	e.advance(origin, waiters, opening, node)
}

func (e *Engine) matched(origin int32, node forest.Ref) {
	job := e.job
	if job.Goal == engine.Whole && e.at != e.last || !e.isStart(origin) {
		return
	}
	job.Matches = append(job.Matches, node)
	if job.Goal == engine.Leftmost {
		e.seededTo = min(e.seededTo, e.at)
	}
}

// advance moves the waiters of the set at from, and its prediction, over child.
func (e *Engine) advance(from int32, waiters []waiter, opening int32, child forest.Ref) {
	e.steps += 2 + len(waiters)
	for i := range waiters {
		w := &waiters[i]
		e.take(w.move, w.item, w.origin, child)
	}
	if opening != none {
		e.take(opening, forest.None, from, child)
	}
}

// take follows a move from the prefix left over child, into the current set.
func (e *Engine) take(i int32, left forest.Ref, origin int32, child forest.Ref) {
	m := &e.moves[i]
	if m.to == unbuilt {
		m = e.build(i)
	}
	switch {
	case m.to != complete:
		if e.isAlive(m.to) {
			e.forest.Link(e.nodeOf(m.to, forest.None, origin), none, left, child)
		}
	case e.ahead.canEnd(m.lhs):
		e.forest.Link(e.symbolNode(m.lhs, origin), m.rule, left, child)
	}
}

// symbolNode finds or makes the node of a symbol from origin to here. The first from each origin is found without hashing.
func (e *Engine) symbolNode(symbol, origin int32) forest.Ref {
	from := e.set(origin)
	if from.node < e.firstNode {
		from.node = e.addNode(^symbol, symbol, origin)
	} else if e.forest.NodeSymbol(from.node) != symbol {
		return e.nodeOf(^symbol, symbol, origin)
	}
	return from.node
}

// nodeOf finds or makes the node of a task.
func (e *Engine) nodeOf(state, symbol, origin int32) forest.Ref {
	s, found := e.nodes.Find(work.Key(state, origin))
	if found {
		return s.Value
	}
	node := e.addNode(state, symbol, origin)
	e.nodes.Fill(s, work.Key(state, origin), node)
	return node
}

func (e *Engine) addNode(state, symbol, origin int32) forest.Ref {
	node := e.forest.AddNode(symbol, origin, e.at)
	work.Add(&e.agenda, task{node, state, origin})
	return node
}

// isAlive reports whether an item in a kernel state could do anything in the current set.
func (e *Engine) isAlive(state int32) bool {
	k := &e.kernels[state]
	if k.visit != e.visit {
		e.lookAhead(k)
	}
	return k.alive
}

func (e *Engine) lookAhead(k *kernel) {
	k.visit = e.visit
	e.steps += int(k.moves.last-k.moves.first) / 8
	if k.class == e.class && k.epoch == e.epoch {
		return
	}
	k.class, k.epoch, k.viable.first = e.class, e.epoch, int32(len(e.viable))
	class := &e.classes[e.class]
	for i := k.moves.first; i < k.moves.last; i++ {
		m := &e.moves[i]
		if class.begins.Has(m.symbol) || class.viable.Has(m.symbol) && e.ahead.hasAny(e.list(m.rules)) {
			e.viable = append(e.viable, i)
		}
	}
	k.viable.last = int32(len(e.viable))
	k.alive = (k.viable.first < k.viable.last || k.accepts.first < k.accepts.last) && e.ahead.hasAny(e.list(k.rules))
}
