package dfa

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// Graph is the automaton for people to read, built as far as it is walked. It
// is the engine's without what depends on a text: no lookahead narrows a
// non-kernel state, and each kernel state has an ε-move to its own.
type Graph struct {
	a        *automaton
	meter    *work.Meter
	all      work.Bits
	finished map[int32]int32 // the kernel states that the engine does without, by dotted rule
	epsilons map[Node]Node
}

// Node is a state of a Graph: a kernel state from 0 up, a non-kernel state below NoNode.
type Node int32

// NoNode is where a move leads that a state does not have.
const NoNode Node = none

// Epsilon is the symbol of the move from a kernel state to what it predicts.
const Epsilon = none

// IsKernel reports whether the state's dotted rules are past their start.
func (n Node) IsKernel() bool { return n >= 0 }

func (n Node) prediction() int32 { return -2 - int32(n) }

// NewGraph returns the graph of a grammar. Walking it spends the meter.
func NewGraph(g *grammar.Grammar, meter *work.Meter) *Graph {
	x := &Graph{a: newAutomaton(g), meter: meter, finished: map[int32]int32{}, epsilons: map[Node]Node{}}
	x.all = x.a.newSet()
	for i := range int32(len(g.Symbols)) {
		if g.Symbols[i].Live {
			x.all.Add(i)
		}
	}
	return x
}

// Start returns the state that predicts the root.
func (x *Graph) Start() Node { return x.predicting([]int32{x.a.g.Root}) }

func (x *Graph) predicting(seeds []int32) Node {
	x.meter.Spend(len(x.a.g.Symbols) / 4)
	return Node(-2 - x.a.closure(seeds, x.all))
}

// Rules returns the dotted rules of a state, in the grammar's order.
func (x *Graph) Rules(n Node) []int32 {
	g := x.a.g
	var states []int32
	if n.IsKernel() {
		states = slices.Clone(x.a.list(x.a.kernels[n].rules))
	} else {
		for symbol := range int32(len(g.Symbols)) {
			if x.a.predictions[n.prediction()].symbols.Has(symbol) {
				for _, rule := range g.RulesOf.Of(symbol) {
					states = append(states, g.Rules[rule].Start)
				}
			}
		}
	}
	x.meter.Spend(1 + len(states))
	slices.Sort(states)
	return states
}

// Symbols returns those on which a state has a move, Epsilon first and the
// others as its rules mention them.
func (x *Graph) Symbols(n Node) []int32 {
	var symbols []int32
	if x.Goto(n, Epsilon) != NoNode {
		symbols = append(symbols, Epsilon)
	}
	seen := map[int32]bool{}
	for _, state := range x.Rules(n) {
		for _, m := range x.a.g.Out(state) {
			if s := &x.a.g.Symbols[m.Symbol]; !seen[m.Symbol] && (s.Live || s.IsGuard()) {
				seen[m.Symbol], symbols = true, append(symbols, m.Symbol)
			}
		}
	}
	return symbols
}

// Goto returns the state that a move leads to, or NoNode.
func (x *Graph) Goto(n Node, symbol int32) Node {
	x.meter.Spend(4)
	x.meter.Hold(int64(x.a.bytes()))
	switch {
	case symbol == Epsilon:
		return x.epsilon(n)
	case !n.IsKernel():
		return x.follow(x.a.opening(n.prediction(), symbol))
	}
	moves := x.a.kernels[n].moves
	i, found := slices.BinarySearchFunc(x.a.moves[moves.first:moves.last], symbol, func(m move, symbol int32) int { return int(m.symbol - symbol) })
	if !found {
		return NoNode
	}
	return x.follow(moves.first + int32(i))
}

func (x *Graph) epsilon(n Node) Node {
	if !n.IsKernel() {
		return NoNode
	}
	to, known := x.epsilons[n]
	if !known {
		var seeds []int32
		moves := x.a.kernels[n].moves
		for _, m := range x.a.moves[moves.first:moves.last] {
			if x.a.g.Symbols[m.symbol].Kind == grammar.Nonterminal && x.all.Has(m.symbol) {
				seeds = append(seeds, m.symbol)
			}
		}
		to = NoNode
		if len(seeds) > 0 {
			to = x.predicting(seeds)
		}
		x.epsilons[n] = to
	}
	return to
}

func (x *Graph) follow(i int32) Node {
	if i == none {
		return NoNode
	}
	m := x.a.moves[i]
	if m.to == unbuilt {
		m = *x.a.build(i)
	}
	if m.to != complete {
		return Node(m.to)
	}
	state := x.a.lists[m.rules.first]
	if _, ok := x.finished[state]; !ok {
		x.finished[state] = x.a.addKernel(m.rules)
	}
	return Node(x.finished[state])
}

// Arc is a move of a Graph.
type Arc struct {
	From   Node
	Symbol int32
}

// Found is a symbol that a text holds from some position to To.
type Found struct{ Symbol, To int32 }

// Step is a move that a text takes between two positions.
type Step struct {
	Arc
	Node       Node // that it leads to
	Start, End int32
}

// Use is what a text makes of a Graph.
type Use struct {
	Sets  [][]Node // by position: the states of the Earley set
	Steps []Step   // by Start
}

// stepCost keeps the memory of a Use, and of what is made of it, in proportion to the meter's steps.
const stepCost = 100

// Use walks the graph from the positions in starts, over the symbols found at each position.
func (x *Graph) Use(starts []int32, found [][]Found) Use {
	type visit struct {
		node     Node
		position int32
	}
	u := Use{Sets: make([][]Node, len(found))}
	seen, start := map[visit]bool{}, x.Start()
	reach := func(n Node, position int32) {
		if !seen[visit{n, position}] {
			seen[visit{n, position}], u.Sets[position] = true, append(u.Sets[position], n)
		}
	}
	for _, position := range starts {
		reach(start, position)
	}
	for position := range int32(len(found)) {
		steps := append([]Found{{Epsilon, position}}, found[position]...)
		for i := 0; i < len(u.Sets[position]) && x.meter.Err() == nil; i++ {
			for _, step := range steps {
				arc := Arc{u.Sets[position][i], step.Symbol}
				if to := x.Goto(arc.From, arc.Symbol); to != NoNode && int(step.To) < len(found) {
					u.Steps = append(u.Steps, Step{arc, to, position, step.To})
					x.meter.Spend(stepCost)
					reach(to, step.To)
				}
			}
		}
	}
	return u
}

// Size returns the number of the graph's states, or of those found until the meter stopped.
func (x *Graph) Size() int {
	todo := []Node{x.Start()}
	seen := map[Node]bool{todo[0]: true}
	for i := 0; i < len(todo) && x.meter.Err() == nil; i++ {
		for _, symbol := range x.Symbols(todo[i]) {
			if to := x.Goto(todo[i], symbol); to != NoNode && !seen[to] {
				seen[to], todo = true, append(todo, to)
			}
		}
	}
	return len(todo)
}
