// Package earley is the textbook recognizer: an item is one dotted rule and an
// origin, and items come about by prediction, scanning and completion.
//
// It is the reference for the faster engines. So it has no automaton and no Leo
// reduction, and it completes empty symbols in its own sets.
package earley

import (
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/match/engine/column"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/work"
)

const none = grammar.None

// Options tunes an Engine. The zero value builds the sets as textbooks print them.
type Options struct {
	// Lookahead leaves out the items that the next fragments give no way to go on.
	Lookahead bool
	// Trace, if set, is called for every step, set by set.
	Trace func(Step)
}

// Op is the way in which an item comes about.
type Op uint8

// The operations.
const (
	Predict  Op = iota
	Scan        // over a fragment
	Complete    // over a non-terminal
	Assert      // over a guard that holds
)

// Step is one derivation of an item.
type Step struct {
	Op            Op
	Set           int32 // a position of the lattice
	State, Origin int32 // the item
	Item          int32 // its number, from 0 in each run
	Again         bool  // an earlier step has made it

	// From is the item that predicted it or whose dot moved; None for the root's rules.
	From int32
	// By is the lattice's edge for Scan, the first finished item of the
	// non-terminal for Complete, the guard for Assert, and else None.
	By int32
}

// Engine implements engine.Engine.
type Engine struct {
	Options
	g      *grammar.Grammar
	job    *engine.Job
	forest *forest.Forest
	sets   column.Columns

	kept    column.Marks // job.Rules
	keptRow int64

	// The set being built.
	items     []item
	earlier   int32      // how many items the sets before it hold
	moved     work.Table // (state, origin) to an index into items, for those whose dot has moved
	finished  work.Table // (symbol, origin) to an index into nodes
	nodes     []constituent
	predicted column.Marks
	next      column.Lookahead
	scratch   []column.Waiter
	steps     int
}

// item is a dotted rule. A predicted one has no node, and stays apart from one
// that a loop over empty symbols has led back to the same state.
type item struct {
	state, origin int32
	node          forest.Ref
}

// constituent is what a dot moves over, with Step.By.
type constituent struct {
	node forest.Ref
	by   int32
}

// New returns an engine for g.
func New(g *grammar.Grammar, opts Options) *Engine {
	return &Engine{Options: opts, g: g, keptRow: none}
}

// Items returns the number of items of the latest run.
func (e *Engine) Items() int { return int(e.earlier) }

// Run implements engine.Engine. A search leaves off where no item is alive.
func (e *Engine) Run(job *engine.Job) int32 {
	e.job, e.forest, e.earlier = job, job.Forest, 0
	if job.Rules != nil && e.keptRow != job.Row {
		e.keptRow = job.Row
		e.kept.Clear(len(e.g.Rules))
		for _, rule := range job.Rules {
			e.kept.Add(rule)
		}
	}
	for e.sets.Start(job); e.sets.Alive() && job.Meter.Err() == nil; e.sets.Close() {
		e.buildSet()
		e.earlier += int32(len(e.items))
	}
	return e.sets.Resume()
}

func (e *Engine) buildSet() {
	at, lat := e.sets.At, e.job.Lattice
	e.items, e.nodes, e.steps = e.items[:0], e.nodes[:0], 8
	e.moved.Clear()
	e.finished.Clear()
	e.predicted.Clear(len(e.g.Symbols))
	if e.Lookahead {
		e.steps += e.next.Look(e.job, at)
	}
	for _, i := range e.sets.Arrivals() {
		edge := &lat.Edges[i]
		e.advanceAll(Scan, e.sets.Waiting(edge.From, e.g.TerminalSymbol[edge.Terminal]), constituent{forest.Leaf(i), i})
		if !e.charge() {
			return
		}
	}
	if e.sets.SeeksRoot(at) {
		e.predict(e.g.Root, none)
	}
	for i := 0; i < len(e.items) && (e.steps < chargeEvery || e.charge()); i++ {
		e.process(e.items[i], e.earlier+int32(i))
	}
	for i := lat.First[at]; i < lat.First[at+1]; i++ {
		e.steps++
		if e.sets.IsAwaited(e.g.TerminalSymbol[lat.Edges[i].Terminal]) {
			e.sets.Send(i)
		}
	}
	e.charge()
}

const chargeEvery = 1 << 12

// charge hands the steps taken to the meter, and reports whether work may go on.
func (e *Engine) charge() bool {
	steps := e.steps
	e.steps = 0
	bytes := e.forest.Bytes() + e.sets.Bytes() + e.moved.Bytes() + e.finished.Bytes() + 12*int64(len(e.items))
	return e.job.Meter.Spend(steps) && e.job.Meter.Hold(bytes)
}

func (e *Engine) process(it item, number int32) {
	moves := e.g.Out(it.state)
	e.steps += 2 + 2*len(moves)
	for _, m := range moves {
		w := column.Waiter{Next: m.To, Origin: it.origin, Left: it.node, Tag: number}
		switch s := &e.g.Symbols[m.Symbol]; {
		case !e.mayCome(m.Symbol):
		case s.IsGuard():
			if e.forest.Holds(m.Symbol, e.sets.At) {
				e.advance(Assert, w, constituent{forest.None, m.Symbol})
			}
		case s.Kind == grammar.Terminal:
			e.sets.Await(m.Symbol, w)
		default:
			e.sets.Await(m.Symbol, w)
			e.predict(m.Symbol, number)
			// A symbol that has already matched nothing here will not be completed again.
			if i, ok := e.finished.Get(work.Key(m.Symbol, e.sets.At)); ok {
				e.advance(Complete, w, e.nodes[i])
			}
		}
	}
	if state := &e.g.States[it.state]; state.Accept && e.forest.Passes(state.Rule, it.origin, e.sets.At) {
		e.complete(state.Rule, it, number)
	}
}

func (e *Engine) mayCome(symbol int32) bool {
	s := &e.g.Symbols[symbol]
	return s.Live && (!e.Lookahead || s.Empty || e.next.Has(symbol))
}

// isViable reports whether the lookahead lets an item in a state into the set.
func (e *Engine) isViable(state int32) bool {
	if !e.Lookahead || e.g.States[state].Accept {
		return true
	}
	moves := e.g.Out(state)
	e.steps += len(moves) / 2
	for _, m := range moves {
		if e.mayCome(m.Symbol) {
			return true
		}
	}
	return false
}

func (e *Engine) predict(symbol, from int32) {
	if !e.predicted.Add(symbol) {
		return
	}
	rules := e.g.RulesOf.Of(symbol)
	e.steps += len(rules)
	for _, rule := range rules {
		if e.job.Rules != nil && !e.kept.Has(rule) {
			continue
		}
		if start := e.g.Rules[rule].Start; e.isViable(start) {
			e.items = work.Push(e.items, item{start, e.sets.At, forest.None})
			e.trace(Step{Op: Predict, From: from, By: none}, int32(len(e.items)-1))
		}
	}
}

func (e *Engine) complete(rule int32, it item, number int32) {
	lhs, at := e.g.Rules[rule].LHS, e.sets.At
	if i, ok := e.finished.Get(work.Key(lhs, it.origin)); ok {
		e.forest.Link(e.nodes[i].node, rule, it.node, forest.None)
		return
	}
	done := constituent{e.forest.AddNode(lhs, it.origin, at), number}
	e.forest.Link(done.node, rule, it.node, forest.None)
	e.finished.Put(work.Key(lhs, it.origin), int32(len(e.nodes)))
	e.nodes = append(e.nodes, done)
	if lhs == e.g.Root {
		e.sets.Root(it.origin, done.node)
	}
	if it.origin < at {
		e.advanceAll(Complete, e.sets.Waiting(it.origin, lhs), done)
		return
	}
	e.scratch = e.sets.AppendOpen(e.scratch[:0], lhs)
	e.advanceAll(Complete, e.scratch, done)
}

func (e *Engine) advanceAll(op Op, waiters []column.Waiter, over constituent) {
	e.steps += 2 + 2*len(waiters)
	for _, w := range waiters {
		e.advance(op, w, over)
	}
}

// advance moves a waiter's dot, into the current set.
func (e *Engine) advance(op Op, w column.Waiter, over constituent) {
	i, again := e.moved.Get(work.Key(w.Next, w.Origin))
	if !again {
		if !e.isViable(w.Next) {
			return
		}
		i = int32(len(e.items))
		e.items = work.Push(e.items, item{w.Next, w.Origin, e.forest.AddNode(forest.None, w.Origin, e.sets.At)})
		e.moved.Put(work.Key(w.Next, w.Origin), i)
	}
	e.forest.Link(e.items[i].node, none, w.Left, over.node)
	if e.Trace != nil {
		e.trace(Step{Op: op, Again: again, From: w.Tag, By: over.by}, i)
	}
}

// trace reports a step that has led to items[i].
func (e *Engine) trace(step Step, i int32) {
	if e.Trace != nil {
		step.Set, step.State, step.Origin, step.Item = e.sets.At, e.items[i].state, e.items[i].origin, e.earlier+i
		e.Trace(step)
	}
}
