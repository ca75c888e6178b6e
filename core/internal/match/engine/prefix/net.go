// Package prefix joins a grammar's rules into one net for the bottom-up engines.
//
// Plain sequences form a trie, so that all rules with a common beginning share
// its nodes, whatever their left sides. A rule with operators brings the states
// of its own automaton. Either way a sequence of children leads to a rule's end
// on one path only, so nodes of the net can key the forest's prefix nodes.
package prefix

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/work"
)

const none = grammar.None

// Root is the node of the empty prefix. No move leads to it.
const Root = 0

// Net is immutable.
type Net struct {
	Moves    work.Lists[Move]  // by node; those of Root are only in Openings
	Openings work.Lists[Move]  // by symbol: the moves that leave Root
	Empties  []Move            // the openings on Empty symbols
	Accepts  work.Lists[int32] // by node: the rules that end there
	Goals    work.Lists[int32] // by node: the left sides of the rules that pass through it

	Nodes int

	nodeOf []int32 // by state, counted through those rules
	rules  []int32
}

// Move consumes a symbol. If all that can follow is that one rule ends, and that
// has no validator on its span, the move names the Rule, and To is ^LHS.
type Move struct{ Symbol, To, Rule int32 }

// New builds the net of some live rules, or of all if rules is nil. Unless share
// is set, each rule has nodes of its own.
func New(g *grammar.Grammar, rules []int32, share bool) *Net {
	if rules == nil {
		for i := range g.Rules {
			if g.Rules[i].Live {
				rules = append(rules, int32(i))
			}
		}
	}
	b := builder{g: g, nodes: []draft{{goal: none}}}
	b.children.Clear()
	for _, rule := range rules {
		if share && g.Rules[rule].Pattern == nil {
			b.addSequence(rule)
		} else {
			b.addAutomaton(rule)
		}
	}
	return b.finish(rules)
}

// States returns the dotted rules that a node stands for. It reads the whole grammar, and is for display.
func (n *Net) States(g *grammar.Grammar, node int32) []int32 {
	var states []int32
	nodeOf := n.nodeOf
	for _, rule := range n.rules {
		for s := g.Rules[rule].Start; s < g.Rules[rule].End; s, nodeOf = s+1, nodeOf[1:] {
			if nodeOf[0] == node && len(g.Out(s)) > 0 {
				states = append(states, s)
			}
		}
	}
	return states
}

type builder struct {
	g        *grammar.Grammar
	children work.Table // (node, symbol) to node, in the trie
	nodes    []draft
	nodeOf   []int32
	moves    []work.Keyed[Move]
	accepts  []work.Keyed[int32]
	goals    []work.Keyed[int32]
}

type draft struct {
	ways           int32 // its moves and the rules that end there
	rule           int32 // one of those rules
	goal           int32 // the latest left side
	ends, bypassed bool
}

func (b *builder) addNode() int32 {
	b.nodes = append(b.nodes, draft{goal: none})
	return int32(len(b.nodes) - 1)
}

func (b *builder) addMove(from, symbol, to int32) {
	b.nodes[from].ways++
	b.moves = append(b.moves, work.Keyed[Move]{Key: from, Value: Move{symbol, to, none}})
}

// place has a node stand for the next state of a rule.
func (b *builder) place(node, rule, state int32) {
	b.nodeOf = append(b.nodeOf, node)
	if node == Root {
		return // What spans nothing is the forest's to make.
	}
	d := &b.nodes[node]
	if lhs := b.g.Rules[rule].LHS; d.goal != lhs {
		d.goal, b.goals = lhs, append(b.goals, work.Keyed[int32]{Key: node, Value: lhs})
	}
	if b.g.States[state].Accept {
		d.ways, d.rule, d.ends = d.ways+1, rule, true
		b.accepts = append(b.accepts, work.Keyed[int32]{Key: node, Value: rule})
	}
}

func (b *builder) addSequence(rule int32) {
	r, node := &b.g.Rules[rule], int32(Root)
	for s := r.Start; s < r.End; s++ {
		b.place(node, rule, s)
		for _, m := range b.g.Out(s) {
			child, ok := b.children.Get(work.Key(node, m.Symbol))
			if !ok {
				child = b.addNode()
				b.children.Put(work.Key(node, m.Symbol), child)
				b.addMove(node, m.Symbol, child)
			}
			node = child
		}
	}
}

// addAutomaton gives each state a node. Root repeats the moves of the first, to which a loop may lead back.
func (b *builder) addAutomaton(rule int32) {
	r := &b.g.Rules[rule]
	offset := int32(len(b.nodes)) - r.Start
	for s := r.Start; s < r.End; s++ {
		b.place(b.addNode(), rule, s)
	}
	for s := r.Start; s < r.End; s++ {
		for _, m := range b.g.Out(s) {
			if !b.g.Symbols[m.Symbol].Live {
				continue
			}
			b.addMove(offset+s, m.Symbol, offset+m.To)
			if s == r.Start {
				b.addMove(Root, m.Symbol, offset+m.To)
			}
		}
	}
}

func (b *builder) finish(rules []int32) *Net {
	n := &Net{Nodes: len(b.nodes), nodeOf: b.nodeOf, rules: rules}
	var openings []work.Keyed[Move]
	inner := b.moves[:0]
	for _, m := range b.moves {
		if d := &b.nodes[m.Value.To]; d.ends && d.ways == 1 && len(b.g.Rules[d.rule].SpanChecks) == 0 {
			m.Value.To, m.Value.Rule = ^d.goal, d.rule
			d.bypassed = true
		}
		if m.Key != Root {
			inner = append(inner, m)
			continue
		}
		openings = append(openings, work.Keyed[Move]{Key: m.Value.Symbol, Value: m.Value})
		if b.g.Symbols[m.Value.Symbol].Empty {
			n.Empties = append(n.Empties, m.Value)
		}
	}
	accepts := slices.DeleteFunc(b.accepts, func(a work.Keyed[int32]) bool { return b.nodes[a.Key].bypassed })
	n.Moves, n.Openings = work.Group(n.Nodes, inner), work.Group(len(b.g.Symbols), openings)
	n.Accepts, n.Goals = work.Group(n.Nodes, accepts), work.Group(n.Nodes, b.goals)
	return n
}
