package draw

import (
	"cmp"
	"encoding/binary"
	"hash/fnv"
	"slices"
	"strconv"

	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/match/engine/dfa"
)

const (
	firstStates = 30  // drawn before the user asks for more
	maxStates   = 500 // drawn at all
	movesEach   = 4   // moves drawn for each of those; they are what makes a layout slow
	maxDotted   = 40  // rules listed for one state
)

type automatonView struct {
	States []automatonState `json:"states"` // first the start, or the state that the drawing starts from
	Moves  []automatonMove  `json:"moves"`
	Whole  bool             `json:"whole"` // this is all of the automaton
	Full   bool             `json:"full"`  // no more states can be drawn

	// The rest is about the text.
	window
	Pieces []piece `json:"pieces"` // of the window
	Used   int     `json:"used"`   // its states, drawn or not
	Sizes  []int   `json:"sizes"`  // of the Earley sets of the window
}

type automatonState struct {
	ID      string  `json:"id"`  // the same in every drawing of one grammar
	Way     []int32 `json:"way"` // for Params.From
	Name    string  `json:"name"`
	Kernel  bool    `json:"kernel"`
	Accepts bool    `json:"accepts"` // the root completes
	Rules   []place `json:"rules"`
	Total   int     `json:"total"`          // of its dotted rules
	More    int     `json:"more"`           // moves that are not drawn
	Sets    []int32 `json:"sets"`           // the Earley sets of the text that hold it
	Span    *span   `json:"span,omitempty"` // the text that led to a kernel state, or that follows a non-kernel one
}

type automatonMove struct {
	From   int    `json:"from"`
	To     int    `json:"to"`
	Symbol string `json:"symbol"`         // "" for ε
	Span   *span  `json:"span,omitempty"` // what the text takes it on, if it does
}

func (p *part) view(rulesEach int) automatonView {
	v := automatonView{States: []automatonState{}, Moves: []automatonMove{}, Pieces: []piece{}, Sizes: []int{}, window: p.usage.window, Used: len(p.sets)}
	for _, m := range p.states {
		v.States = append(v.States, p.state(m, rulesEach))
	}
	for _, arc := range slices.Backward(p.moves) { // so that a state keeps the text of its first move
		m := automatonMove{From: p.numbers[arc.From], To: p.numbers[p.target(arc)]}
		if arc.Symbol != dfa.Epsilon {
			m.Symbol = p.spell(arc.Symbol)
		}
		if step, taken := p.taken[arc]; taken {
			m.Span, v.States[m.To].Span = new(p.span(p.First+step.Start, p.First+step.End)), p.textOf(step)
		}
		v.States[m.From].More--
		v.Moves = append(v.Moves, m)
	}
	slices.Reverse(v.Moves)
	_, hasStart := p.numbers[p.graph.Start()]
	v.Whole = hasStart && !slices.ContainsFunc(v.States, func(s automatonState) bool { return s.More > 0 })
	return v
}

func (p *part) state(m member, rulesEach int) automatonState {
	g, rules := p.Grammar, p.graph.Rules(m.node)
	s := automatonState{Way: m.way, Kernel: m.node.IsKernel(), Total: len(rules), More: len(m.symbols), Rules: []place{}, Sets: append([]int32{}, p.sets[m.node]...)}
	id := fnv.New64a()
	_ = binary.Write(id, binary.LittleEndian, rules) // A hash takes any bytes.
	s.ID = strconv.FormatUint(id.Sum64(), 36) + strconv.FormatBool(s.Kernel)[:1]
	if !s.Kernel {
		rules = p.soughtFirst(m, rules)
	}
	for k, state := range rules {
		lhs := g.Rules[g.States[state].Rule].LHS
		s.Accepts = s.Accepts || g.States[state].Accept && lhs == g.Root
		s.Name = cmp.Or(s.Name, g.Symbols[lhs].Name)
		if k < rulesEach {
			s.Rules = append(s.Rules, p.dotted(state))
		}
	}
	if step, reached := p.via[m.node]; reached {
		s.Span = p.textOf(step)
	} else if len(s.Sets) > 0 {
		s.Span = p.textOf(dfa.Step{Node: m.node, End: s.Sets[0] - p.First})
	}
	return s
}

// soughtFirst puts first, of a non-kernel state's rules, those of the names that are sought there. The others only follow from them.
func (p *part) soughtFirst(m member, rules []int32) []int32 {
	g := p.Grammar
	sought := map[int32]bool{g.Root: len(m.way) == 0}
	if len(m.way) > 0 {
		kernel := p.graph.Start()
		for _, symbol := range m.way[:len(m.way)-1] {
			kernel = p.graph.Goto(kernel, symbol)
		}
		for _, symbol := range p.graph.Symbols(kernel) {
			sought[symbol] = true
		}
	}
	var first, rest []int32
	for _, state := range rules {
		if sought[g.Rules[g.States[state].Rule].LHS] {
			first = append(first, state)
		} else {
			rest = append(rest, state)
		}
	}
	return append(first, rest...)
}

// textOf returns the text that a step took to a kernel state, or the token that a non-kernel state's rules may begin with.
func (p *part) textOf(step dfa.Step) *span {
	if step.Node.IsKernel() {
		return new(p.span(p.First+step.Start, p.First+step.End))
	}
	next := whynot.Next(p.Session, p.First+step.End)
	return new(p.span(next, min(next+1, p.Positions)))
}

// automaton is a part of the automaton: an Earley set, the states after the one that
// From leads to, those that the text uses, or else those after the start. Then come some
// more moves of each state in Open. The same parameters give the same numbers, so the
// client explores by lengthening Open.
func (r *request) automaton() (any, error) {
	p, err := r.newPart(min(max(r.States, firstStates), maxStates), true)
	if err != nil {
		return nil, err
	}
	p.maxMoves = movesEach * p.limit
	switch {
	case r.Set != nil:
		p.arrive(*r.Set)
	case r.From != nil && p.follow(r.From):
		before := len(p.states)
		p.spread(anyMove, func(number int) bool { return number > 0 && number < before })
	case r.Used:
		p.join(p.graph.Start(), []int32{})
		for worst := treeMove; worst <= usedMove; worst++ {
			p.spread(worst, nil)
		}
	default:
		p.join(p.graph.Start(), []int32{})
		p.spread(anyMove, nil)
	}
	p.limit, p.maxMoves = maxStates, movesEach*maxStates
	for _, number := range r.Open[:min(len(r.Open), maxStates)] {
		if number >= 0 && number < len(p.states) {
			p.open(number, fanOut, anyMove)
		}
	}
	v := p.view(maxDotted)
	v.Full, v.Pieces = len(p.states) >= maxStates || len(p.moves) >= p.maxMoves, r.pieces(p.First, p.Last)
	for _, set := range p.Sets {
		v.Sizes = append(v.Sizes, len(set))
	}
	slices.SortStableFunc(v.Moves, func(a, b automatonMove) int { return cmp.Compare(a.From, b.From) })
	return v, nil
}

type sizeView struct {
	States int  `json:"states"`
	Cut    bool `json:"cut"` // a limit stopped the count
}

// size is the number of the automaton's states.
func (r *request) size() (any, error) {
	v := sizeView{States: dfa.NewGraph(r.Grammar, r.Meter).Size(), Cut: isLimit(r.Meter.Err())}
	if v.Cut {
		return v, r.start("")
	}
	return v, nil
}
