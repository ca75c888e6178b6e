package draw

// The search for states goes by the grammar's rules. Each live rule is in some state, and
// a derivation from the root spells a way to it, so no automaton is too large to search.

import (
	"cmp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/engine/dfa"
)

const maxFinds = 50

type findsView struct {
	Finds []find `json:"finds"` // those that the text uses first, then whole names and words
	Total int    `json:"total"` // of the rules
}

// find is a dotted rule, and the way to a state that holds it.
type find struct {
	place
	Way  []int32 `json:"way"`
	Used bool    `json:"used"`
}

// candidate is a rule that mentions what is sought, with the dot just after that.
type candidate struct {
	state int32
	fit   int      // 0 for a whole name or word, 1 for a part of one
	node  dfa.Node // a state of the text's that holds the rule, or NoNode
}

// finds is the rules that define or mention a name or word that holds Name.
func (r *request) finds() (any, error) {
	p, err := r.newPart(0, true)
	if err != nil {
		return nil, err
	}
	candidates := p.candidates(strings.ToLower(strings.Trim(r.Name, `[]" `)))
	order := func(c candidate) int {
		if c.node == dfa.NoNode {
			return 2 + c.fit
		}
		return c.fit
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(order(a), order(b)) })
	v, ways := findsView{Finds: []find{}, Total: len(candidates)}, newDerivations(r.Grammar)
	for _, c := range candidates[:min(len(candidates), maxFinds)] {
		f := find{place: r.dotted(c.state), Used: c.node != dfa.NoNode}
		if f.Used {
			f.Way = p.wayTo(c.node)
		} else {
			f.Way = ways.to(c.state)
		}
		r.Meter.Spend(wayCost * len(f.Way))
		v.Finds = append(v.Finds, f)
	}
	return v, nil
}

func (p *part) candidates(sought string) []candidate {
	const misfit = 2
	g := p.Grammar
	fits := make([]int, len(g.Symbols))
	for i := range g.Symbols {
		switch name := strings.ToLower(g.Symbols[i].Name); {
		case sought == "" || !strings.Contains(name, sought):
			fits[i] = misfit
		case name != sought:
			fits[i] = 1
		}
	}
	holders := map[int32]dfa.Node{}
	for _, step := range p.Steps {
		if step.Node.IsKernel() && p.via[step.Node] == step {
			for _, state := range p.graph.Rules(step.Node) {
				if _, known := holders[state]; !known {
					holders[state] = step.Node
				}
			}
		}
	}
	var candidates []candidate
	for i := range g.Rules {
		rule, best := &g.Rules[i], candidate{fit: misfit, node: dfa.NoNode}
		eachLiveMove(g, rule, func(m grammar.Move) {
			c := candidate{m.To, min(fits[m.Symbol], fits[rule.LHS]), dfa.NoNode}
			if node, used := holders[m.To]; used {
				c.node = node
			}
			if c.fit < misfit && best.node == dfa.NoNode && (c.fit < best.fit || c.node != dfa.NoNode) {
				best = c
			}
		})
		if best.fit < misfit {
			candidates = append(candidates, best)
		}
	}
	return candidates
}

// eachLiveMove visits the moves of a rule that the automaton has, nearest to the rule's start first.
func eachLiveMove(g *grammar.Grammar, rule *grammar.Rule, visit func(grammar.Move)) {
	seen := make([]bool, rule.End-rule.Start)
	for todo := []int32{rule.Start}; rule.Live && len(todo) > 0; todo = todo[1:] {
		for _, m := range g.Out(todo[0]) {
			if symbol := &g.Symbols[m.Symbol]; !symbol.Live && !symbol.IsGuard() {
				continue
			}
			visit(m)
			if !seen[m.To-rule.Start] {
				seen[m.To-rule.Start], todo = true, append(todo, m.To)
			}
		}
	}
}

// derivations has, for each dotted rule and each non-terminal, the move that comes before it in a shortest derivation from the root.
type derivations struct {
	g               *grammar.Grammar
	states, symbols map[int32]grammar.Move
}

func newDerivations(g *grammar.Grammar) derivations {
	d := derivations{g, map[int32]grammar.Move{}, map[int32]grammar.Move{g.Root: {}}}
	for todo := []int32{g.Root}; len(todo) > 0; todo = todo[1:] {
		for _, id := range g.RulesOf.Of(todo[0]) {
			eachLiveMove(g, &g.Rules[id], func(m grammar.Move) {
				if _, known := d.states[m.To]; !known {
					d.states[m.To] = m
				}
				if _, known := d.symbols[m.Symbol]; !known {
					d.symbols[m.Symbol], todo = m, append(todo, m.Symbol)
				}
			})
		}
	}
	return d
}

// to returns the symbols that lead from the automaton's start to a kernel state with a dotted rule.
func (d derivations) to(state int32) []int32 {
	way, m := []int32{d.states[state].Symbol}, d.states[state]
	for {
		switch rule := &d.g.Rules[d.g.States[m.From].Rule]; {
		case m.From != rule.Start:
			m = d.states[m.From]
			way = append(way, m.Symbol)
		case rule.LHS == d.g.Root:
			slices.Reverse(way)
			return way
		default:
			// A name at the start of a rule is predicted along with that rule; after a symbol, by an ε-move.
			m = d.symbols[rule.LHS]
			if m.From != d.g.Rules[d.g.States[m.From].Rule].Start {
				way = append(way, dfa.Epsilon)
			}
		}
	}
}
