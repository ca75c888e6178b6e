package draw

import (
	"cmp"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/match/engine/dfa"
	"github.com/espalier-ide/espalier/core/internal/source/clip"
)

const (
	firstStates   = 30  // drawn before the user opens any
	maxStates     = 250 // drawn at all
	fanOut        = 6   // moves of one state that are followed at a time
	maxDotted     = 40  // rules listed for one state
	usedPositions = 200 // of the text, for which the states used are found
)

type automatonView struct {
	States []automatonState `json:"states"` // the start first
	Moves  []automatonMove  `json:"moves"`
	Whole  bool             `json:"whole"` // nothing is left out
	Full   bool             `json:"full"`  // no more states can be opened
}

type automatonState struct {
	Kernel  bool    `json:"kernel"`
	Accepts bool    `json:"accepts"` // the root completes
	Rules   []place `json:"rules"`
	Total   int     `json:"total"` // of its dotted rules
	More    int     `json:"more"`  // moves that are not drawn
	Sets    []int32 `json:"sets"`  // the Earley sets of the text that hold it
}

type automatonMove struct {
	From   int    `json:"from"`
	To     int    `json:"to"`
	Symbol string `json:"symbol"` // "" for ε
	Used   bool   `json:"used"`
}

// part is a connected part of the automaton. States are numbered as they join it.
type part struct {
	*request
	graph   *dfa.Graph
	use     dfa.Use
	goesOn  map[dfa.Node]bool // the text takes a symbol from there
	limit   int               // states
	nodes   []dfa.Node
	numbers map[dfa.Node]int
	symbols [][]int32 // by number: those of its moves, the ones that take the text furthest first
	drawn   map[dfa.Arc]bool
	moves   []automatonMove
}

// newPart returns the start state alone. With traced, it knows what the text uses.
func (r *request) newPart(limit int, traced bool) (*part, error) {
	p := &part{request: r, graph: dfa.NewGraph(r.Grammar, r.Meter), limit: limit, numbers: map[dfa.Node]int{}, drawn: map[dfa.Arc]bool{}}
	if traced {
		constituents, starts, err := whynot.Constituents(r.Session, usedPositions)
		if err != nil {
			return nil, err
		}
		found := make([][]dfa.Found, min(usedPositions, r.Lattice.Last())+1)
		for _, c := range constituents {
			found[c.From] = append(found[c.From], dfa.Found{Symbol: c.Symbol, To: c.To})
		}
		p.use, p.goesOn = p.graph.Use(starts, found), map[dfa.Node]bool{}
		for arc := range p.use.Arcs {
			p.goesOn[arc.From] = p.goesOn[arc.From] || arc.Symbol != dfa.Epsilon
		}
	}
	p.join(p.graph.Start())
	return p, nil
}

func (p *part) join(n dfa.Node) {
	var leading, used, unused []int32
	for _, symbol := range p.graph.Symbols(n) {
		switch {
		case !p.use.Arcs[dfa.Arc{From: n, Symbol: symbol}]:
			unused = append(unused, symbol)
		case symbol == dfa.Epsilon || p.goesOn[p.graph.Goto(n, symbol)]:
			leading = append(leading, symbol)
		default:
			used = append(used, symbol)
		}
	}
	p.numbers[n], p.nodes, p.symbols = len(p.nodes), append(p.nodes, n), append(p.symbols, slices.Concat(leading, used, unused))
}

// draw adds a move from a state of the part, and reports whether it was new and had room.
func (p *part) draw(arc dfa.Arc) bool {
	if p.drawn[arc] {
		return false
	}
	to := p.graph.Goto(arc.From, arc.Symbol)
	if _, known := p.numbers[to]; !known {
		if len(p.nodes) >= p.limit {
			return false
		}
		p.join(to)
	}
	m := automatonMove{From: p.numbers[arc.From], To: p.numbers[to], Used: p.use.Arcs[arc]}
	if arc.Symbol != dfa.Epsilon {
		m.Symbol = clip.Shorten(p.Grammar.Spell(arc.Symbol), maxLabel)
	}
	p.drawn[arc], p.moves = true, append(p.moves, m)
	return true
}

// open draws up to n more moves of a state.
func (p *part) open(number, n int, onlyUsed bool) {
	for _, symbol := range p.symbols[number] {
		arc := dfa.Arc{From: p.nodes[number], Symbol: symbol}
		if n == 0 || onlyUsed && !p.use.Arcs[arc] {
			return
		}
		if p.draw(arc) {
			n--
		}
	}
}

// spread walks breadth first. A few moves of each state come first, so that one
// state with thousands does not take all the room; then the rest, of those that have at most widest.
func (p *part) spread(maxMoves, widest int, onlyUsed bool) {
	for round, n := range []int{fanOut, widest} {
		for i := 0; i < len(p.nodes) && len(p.moves) < maxMoves && p.Meter.Err() == nil; i++ {
			if round == 0 || len(p.symbols[i]) <= widest {
				p.open(i, min(n, maxMoves-len(p.moves)), onlyUsed)
			}
		}
	}
}

// reach draws the way by which the text first came to a state.
func (p *part) reach(n dfa.Node) {
	var way []dfa.Arc
	for _, known := p.numbers[n]; !known; _, known = p.numbers[n] {
		way = append(way, p.use.Via[n])
		n = p.use.Via[n].From
	}
	if len(p.nodes)+len(way) <= p.limit {
		for _, arc := range slices.Backward(way) {
			p.draw(arc)
		}
	}
}

func (p *part) view(rulesEach int) automatonView {
	g := p.Grammar
	v := automatonView{Moves: append([]automatonMove{}, p.moves...), Whole: true, Full: len(p.nodes) >= p.limit}
	for i, n := range p.nodes {
		rules := p.graph.Rules(n)
		s := automatonState{Kernel: n.IsKernel(), Total: len(rules), More: len(p.symbols[i]), Rules: []place{}, Sets: []int32{}}
		for k, state := range rules {
			s.Accepts = s.Accepts || g.States[state].Accept && g.Rules[g.States[state].Rule].LHS == g.Root
			if k < rulesEach {
				s.Rules = append(s.Rules, p.dotted(state))
			}
		}
		v.States = append(v.States, s)
	}
	for _, m := range p.moves {
		v.States[m.From].More--
	}
	for position, set := range p.use.Sets {
		for _, n := range set {
			if number, ok := p.numbers[n]; ok {
				v.States[number].Sets = append(v.States[number].Sets, int32(position))
			}
		}
	}
	v.Whole = !slices.ContainsFunc(v.States, func(s automatonState) bool { return s.More > 0 })
	return v
}

// automaton is the first states of the automaton, or of those that the text
// uses, and then some more moves of each state in Open. The same parameters give
// the same numbers, so the client explores by lengthening Open.
func (r *request) automaton() (any, error) {
	p, err := r.newPart(firstStates, true)
	if err != nil {
		return nil, err
	}
	if r.Set != nil && *r.Set >= 0 && *r.Set < len(p.use.Sets) {
		for _, n := range p.use.Sets[*r.Set] {
			p.reach(n)
		}
	}
	p.spread(3*firstStates, firstStates, r.Used)
	p.limit = maxStates
	for _, number := range r.Open[:min(len(r.Open), maxStates)] {
		if number >= 0 && number < len(p.nodes) {
			p.open(number, fanOut, false)
		}
	}
	v := p.view(maxDotted)
	slices.SortStableFunc(v.Moves, func(a, b automatonMove) int { return cmp.Compare(a.From, b.From) })
	return v, nil
}
