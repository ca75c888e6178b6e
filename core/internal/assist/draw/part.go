package draw

// An automaton may have millions of states, so a drawing is a part of it that grows by rules of thumb.

import (
	"cmp"
	"math"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/match/engine/dfa"
)

const (
	fanOut  = 6  // moves of one state that are followed at a time
	leadIn  = 3  // moves drawn of the way to a state that the drawing starts from
	wayCost = 50 // steps, for each symbol of a way that is sent
)

// part is some states of the automaton, numbered as they join it, and some of the moves between them.
type part struct {
	*request
	usage
	graph    *dfa.Graph
	limit    int // states
	maxMoves int
	states   []member
	numbers  map[dfa.Node]int
	drawn    map[dfa.Arc]bool
	moves    []dfa.Arc
}

type member struct {
	node    dfa.Node
	way     []int32 // symbols that lead to it from the start
	symbols []int32 // those of its moves, by usage.rank
}

// newPart returns an empty part. With traced, it knows what the text uses.
func (r *request) newPart(limit int, traced bool) (p *part, err error) {
	p = &part{request: r, graph: dfa.NewGraph(r.Grammar, r.Meter), limit: limit, maxMoves: math.MaxInt, numbers: map[dfa.Node]int{}, drawn: map[dfa.Arc]bool{}}
	if traced {
		p.usage, err = r.usage(p.graph)
	}
	return p, err
}

// join adds a state if there is room, and reports whether the part has it.
func (p *part) join(n dfa.Node, way []int32) bool {
	if _, known := p.numbers[n]; known || len(p.states) >= p.limit {
		return known
	}
	symbols := p.graph.Symbols(n)
	slices.SortStableFunc(symbols, func(a, b int32) int {
		return cmp.Compare(p.rank(dfa.Arc{From: n, Symbol: a}), p.rank(dfa.Arc{From: n, Symbol: b}))
	})
	p.Meter.Spend(wayCost * len(way))
	p.numbers[n], p.states = len(p.states), append(p.states, member{n, way, symbols})
	return true
}

func (p *part) target(arc dfa.Arc) dfa.Node { return p.graph.Goto(arc.From, arc.Symbol) }

// draw adds a move from a state of the part, and reports whether it was new and had room.
func (p *part) draw(arc dfa.Arc) bool {
	if p.drawn[arc] || len(p.moves) >= p.maxMoves || !p.join(p.target(arc), append(slices.Clip(p.states[p.numbers[arc.From]].way), arc.Symbol)) {
		return false
	}
	p.drawn[arc], p.moves = true, append(p.moves, arc)
	return true
}

// open draws up to n more moves of a state, of those whose rank is at most worst.
func (p *part) open(number, n, worst int) {
	for _, symbol := range p.states[number].symbols {
		arc := dfa.Arc{From: p.states[number].node, Symbol: symbol}
		if n == 0 || p.rank(arc) > worst {
			return
		}
		if p.draw(arc) {
			n--
		}
	}
}

// spread walks breadth first from the first state, but not on from those skipped. A few moves of each state come
// first, so that one state with thousands does not take all the room; then the rest.
func (p *part) spread(worst int, skipped func(number int) bool) {
	for _, n := range []int{fanOut, math.MaxInt} {
		for i := 0; i < len(p.states) && p.Meter.Err() == nil; i++ {
			if skipped == nil || !skipped(i) {
				p.open(i, n, worst)
			}
		}
	}
}

// follow draws the end of a way from the start, and reports whether there is such a way.
func (p *part) follow(way []int32) bool {
	nodes := []dfa.Node{p.graph.Start()}
	for i, symbol := range way {
		if symbol < dfa.Epsilon || int(symbol) >= len(p.Grammar.Symbols) {
			return false
		}
		nodes = append(nodes, p.graph.Goto(nodes[i], symbol))
		if nodes[i+1] == dfa.NoNode {
			return false
		}
	}
	p.join(nodes[len(way)], way)
	for i := len(way) - 1; i >= max(0, len(way)-leadIn); i-- {
		if p.join(nodes[i], way[:i]) {
			p.draw(dfa.Arc{From: nodes[i], Symbol: way[i]})
		}
	}
	return true
}

// arrive draws the states of an Earley set, each with the step that led to it. The steps that it draws become those of their moves.
func (p *part) arrive(set int32) {
	steps := slices.DeleteFunc(slices.Clone(p.Steps), func(step dfa.Step) bool { return step.End != set-p.First })
	slices.SortStableFunc(steps, func(a, b dfa.Step) int { return cmp.Compare(p.rank(a.Arc), p.rank(b.Arc)) })
	if start := p.graph.Start(); slices.Contains(p.sets[start], set) {
		p.join(start, []int32{})
	}
	for _, step := range steps {
		lacking := 0
		for _, n := range []dfa.Node{step.From, step.Node} {
			if _, known := p.numbers[n]; !known {
				lacking++
			}
		}
		if len(p.states)+lacking <= p.limit && p.join(step.From, p.wayTo(step.From)) && p.draw(step.Arc) {
			p.taken[step.Arc] = step
		}
	}
}
