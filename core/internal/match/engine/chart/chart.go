// Package chart is the bottom-up chart parser, from left to right.
//
// An active edge is a node of the rules' prefix net over a span, so one edge
// serves all rules that begin alike. An inactive edge is a constituent, packed
// by symbol and span. Nothing is predicted: a constituent itself opens the rules
// that begin with it. Fragments of several tokens enter like any other.
//
// All edges that end at one position are finished before the next position
// begins. Within a position the agenda's order is free, and changes no edge.
package chart

import (
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/match/engine/column"
	"github.com/espalier-ide/espalier/core/internal/match/engine/prefix"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/work"
)

const none = grammar.None

// Options tunes an Engine. The zero value finds every constituent of the text.
type Options struct {
	Agenda Agenda
	// Unshared makes one active edge for each dotted rule.
	Unshared bool
	// LeftCorner leaves out the edges that nothing to their left has a use
	// for, and those that the next fragments give no way to go on.
	LeftCorner bool
	// Trace, if set, is called for each edge as it leaves the agenda.
	Trace func(Edge)
	// Net, if set, is shared with other engines of the same grammar and Unshared.
	Net *prefix.Shared[prefix.Net]
}

// Edge is a constituent or an active edge. The other one of Symbol and Prefix is None.
type Edge struct{ From, To, Symbol, Prefix int32 }

// Counts describes a run.
type Counts struct {
	Active, Inactive int64 // edges
	Joins            int64 // of an active edge with the constituent or fragment after it
}

// Engine implements engine.Engine.
type Engine struct {
	Counts Counts // of the latest run

	opts    Options
	g       *grammar.Grammar
	source  prefix.Source[prefix.Net]
	net     *prefix.Net
	job     *engine.Job
	forest  *forest.Forest
	columns column.Columns
	corners corners
	agenda  agenda

	// The column being built.
	edges  work.Table   // (task.what, origin) to the forest's node
	looked column.Marks // the net's nodes whose entry in viable holds
	viable [][2]int32   // by node: a range of moves
	moves  []prefix.Move
	steps  int
}

// New returns an engine for g.
func New(g *grammar.Grammar, opts Options) *Engine {
	e := &Engine{opts: opts, g: g, corners: corners{words: (len(g.Symbols) + 63) / 64}, agenda: agenda{order: opts.Agenda}}
	e.source.Shared = opts.Net
	e.source.Build = func(rules []int32) *prefix.Net { return prefix.New(g, rules, !opts.Unshared) }
	return e
}

// States returns the dotted rules that share an active edge of the latest run.
func (e *Engine) States(prefix int32) []int32 { return e.net.States(e.g, prefix) }

// Run implements engine.Engine. A search leaves off where no edge goes on.
func (e *Engine) Run(job *engine.Job) int32 {
	e.job, e.forest, e.Counts = job, job.Forest, Counts{}
	if e.net = e.source.For(job); e.net == nil {
		return job.Lattice.Last()
	}
	if job.Lattice.Last() == 0 {
		column.MatchEmptyText(job)
		return 0
	}
	if len(e.viable) < e.net.Nodes {
		e.viable = make([][2]int32, e.net.Nodes)
	}
	e.corners.start(job.From)
	e.agenda.start()
	for e.columns.Start(job); e.columns.Alive() && job.Meter.Err() == nil; e.columns.Close() {
		e.buildColumn()
	}
	return e.columns.Resume()
}

func (e *Engine) buildColumn() {
	at, lat := e.columns.At, e.job.Lattice
	e.steps, e.moves = 8, e.moves[:0]
	e.edges.Clear()
	e.looked.Clear(e.net.Nodes)
	if e.opts.LeftCorner {
		e.steps += e.corners.next.Look(e.job, at)
	}
	for _, i := range e.columns.Arrivals() {
		e.combine(e.g.TerminalSymbol[lat.Edges[i].Terminal], lat.Edges[i].From, forest.Leaf(i))
		if !e.mayGoOn() {
			return
		}
	}
	e.drain()
	if e.opts.LeftCorner {
		e.steps += e.corners.admit(e.g, e.columns.Awaited(), e.columns.SeeksRoot(at))
	}
	e.steps += len(e.net.Empties)
	for _, m := range e.net.Empties {
		if e.isWanted(m.To, at) {
			e.stepOver(m, at, forest.None)
		}
	}
	e.drain()
	for i := lat.First[at]; i < lat.First[at+1]; i++ {
		if symbol := e.g.TerminalSymbol[lat.Edges[i].Terminal]; e.columns.IsAwaited(symbol) || e.opens(symbol, at) {
			e.columns.Send(i)
		}
	}
	e.charge()
}

func (e *Engine) mayGoOn() bool { return e.steps < 1<<12 || e.charge() }

func (e *Engine) charge() bool {
	meter, steps := e.job.Meter, e.steps
	e.steps = 0
	return meter.Spend(steps) && meter.Hold(e.forest.Bytes()+e.columns.Bytes()+e.edges.Bytes()+e.corners.bytes()+e.agenda.bytes())
}

func (e *Engine) drain() {
	for e.mayGoOn() {
		t, ok := e.agenda.pop()
		if !ok {
			return
		}
		if t.what >= 0 {
			e.extend(t)
			continue
		}
		e.Counts.Inactive++
		if e.opts.Trace != nil {
			e.opts.Trace(Edge{t.origin, e.columns.At, ^t.what, none})
		}
		if ^t.what == e.g.Root {
			e.columns.Root(t.origin, t.node)
		}
		e.combine(^t.what, t.origin, t.node)
	}
}

// combine joins a constituent or fragment to the active edges that end where it
// starts, which is the fundamental rule, and opens the rules that begin with it.
func (e *Engine) combine(symbol, from int32, child forest.Ref) {
	waiters, openings := e.columns.Waiting(from, symbol), e.net.Openings.Of(symbol)
	e.steps += 3 + 2*(len(waiters)+len(openings))
	e.Counts.Joins += int64(len(waiters))
	for i := range waiters {
		w := &waiters[i]
		e.add(w.Next, w.Origin, w.Tag, w.Left, child)
	}
	for _, m := range openings {
		if e.isWanted(m.To, from) {
			e.add(m.To, from, m.Rule, forest.None, child)
		}
	}
}

// extend completes the rules that end at a prefix, and has it await what may come next.
func (e *Engine) extend(t task) {
	at := e.columns.At
	if len(e.net.Moves.Of(t.what)) > 0 {
		e.Counts.Active++
		if e.opts.Trace != nil {
			e.opts.Trace(Edge{t.origin, at, none, t.what})
		}
	}
	accepts, moves := e.net.Accepts.Of(t.what), e.viableMoves(t.what)
	e.steps += 3 + 2*(len(accepts)+len(moves))
	for _, rule := range accepts {
		if lhs := e.g.Rules[rule].LHS; t.origin < at && e.isWanted(^lhs, t.origin) && e.forest.Passes(rule, t.origin, at) {
			e.add(^lhs, t.origin, rule, t.node, forest.None)
		}
	}
	for _, m := range moves {
		if !e.isWanted(m.To, t.origin) {
			continue
		}
		if e.g.HasEmpty && e.g.Symbols[m.Symbol].Empty {
			e.stepOver(m, t.origin, t.node)
			if e.g.Symbols[m.Symbol].IsGuard() {
				continue
			}
		}
		e.columns.Await(m.Symbol, column.Waiter{Next: m.To, Origin: t.origin, Left: t.node, Tag: m.Rule})
	}
}

// stepOver takes a move on an Empty symbol, if that matches nothing here.
func (e *Engine) stepOver(m prefix.Move, origin int32, left forest.Ref) {
	if m.Rule != none && origin == e.columns.At {
		return // Constituents that span nothing are the forest's to make.
	}
	if child, ok := e.forest.Empty(m.Symbol, e.columns.At); ok {
		e.add(m.To, origin, m.Rule, left, child)
	}
}

// add packs one derivation into its edge, which goes on the agenda if it is new.
func (e *Engine) add(what, origin, rule int32, left, right forest.Ref) {
	node, known := e.edges.Get(work.Key(what, origin))
	if !known {
		symbol := ^what
		if what >= 0 {
			symbol = none
			if e.opts.LeftCorner && len(e.viableMoves(what))+len(e.net.Accepts.Of(what)) == 0 {
				return
			}
		}
		node = e.forest.AddNode(symbol, origin, e.columns.At)
		e.edges.Put(work.Key(what, origin), node)
	}
	e.forest.Link(node, rule, left, right)
	if e.agenda.order == BestFirst {
		e.steps += 8
		e.agenda.offer(task{what, origin, node}, e.cost(rule)+e.agenda.cost(left)+e.agenda.cost(right))
	} else if !known {
		e.agenda.push(task{what, origin, node})
	}
}

func (e *Engine) cost(rule int32) float64 {
	if rule == none {
		return 0
	}
	return float64(e.g.Rules[rule].Cost)
}
