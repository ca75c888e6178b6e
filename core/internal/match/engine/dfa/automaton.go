package dfa

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/work"
)

const none = -1

// automaton is the split LR(0) automaton, built as far as the texts have needed
// it. A kernel state is a set of dotted rules past their start. A non-kernel
// state, a prediction, is a set of non-terminals and stands for the start of all their rules.
type automaton struct {
	g    *grammar.Grammar
	keep work.Bits // the rules that a filter has left; nil for all

	kernels     []kernel
	moves       []move
	lists       []int32 // the dotted rules, accepted rules and seeds that others refer to
	predictions []prediction
	seedings    []seeding
	classes     []class
	words       int // in a set of symbols
	held        int // how many of those are held
	spare       work.Bits

	kernelByRules, predictionBySet, seedingBySeeds work.Table
	gotos, widened                                 work.Table
	emptyOpeners                                   []int32   // the Empty symbols with which some rule starts
	always                                         work.Bits // the Empty symbols
	follower                                       *follower

	pairs []uint64 // scratch
	stack []int32
}

// span is a part of one of the automaton's arenas.
type span struct{ first, last int32 }

type kernel struct {
	rules, accepts span // of lists
	moves          span

	visit int64 // the last Earley set that looked at it

	// The moves that the last class of lookahead let through, while the engine's epoch lasts.
	epoch  int64
	class  int32
	viable span // of Engine.viable
	alive  bool // one of them is viable, or a rule can end
}

// move is a transition. Its target is built when it is first taken.
type move struct {
	symbol int32
	rules  span  // of lists: the target's dotted rules
	to     int32 // a kernel state; unbuilt; or complete

	// If the target is one dotted rule that can only complete, and has no
	// validator on its span: that rule and its left side. Else none.
	rule, lhs int32
}

const (
	unbuilt  = -1
	complete = -2 // the rule completes at once, so no item is needed
)

func newAutomaton(g *grammar.Grammar) *automaton {
	a := &automaton{g: g, words: len(g.Symbols)/64 + 1, follower: newFollower(g)}
	a.always = a.newSet()
	for i := range int32(len(g.Symbols)) {
		if s := &g.Symbols[i]; s.Empty && s.Live {
			a.always.Add(i)
			if len(g.OpenersOf(i)) > 0 {
				a.emptyOpeners = append(a.emptyOpeners, i)
			}
		}
	}
	a.reset(nil)
	return a
}

// reset forgets all states. Those built next use only the given rules, unless that is nil.
func (a *automaton) reset(rules []int32) {
	a.kernels, a.moves, a.lists, a.held = a.kernels[:0], a.moves[:0], a.lists[:0], 0
	a.predictions, a.seedings, a.keep = nil, a.seedings[:0], nil
	for _, t := range []*work.Table{&a.kernelByRules, &a.predictionBySet, &a.seedingBySeeds, &a.gotos, &a.widened} {
		t.Clear()
	}
	a.classes = []class{{begins: a.newSet(), viable: a.always, prospects: a.follower.first()}}
	if rules != nil {
		a.keep = work.NewBits(len(a.g.Rules))
		for _, rule := range rules {
			a.keep.Add(rule)
		}
	}
}

// bytes returns the memory that the states hold.
func (a *automaton) bytes() int {
	tables := a.kernelByRules.Bytes() + a.predictionBySet.Bytes() + a.seedingBySeeds.Bytes() + a.gotos.Bytes() + a.widened.Bytes()
	p := a.classes[0].prospects
	return 8*(len(p.states)+len(p.symbols))*len(a.classes) + 56*len(a.kernels) + 24*len(a.moves) + 4*len(a.lists) + (48+8*a.words)*a.held + int(tables)
}

func (a *automaton) newSet() work.Bits {
	a.held++
	if len(a.spare) < a.words {
		a.spare = make(work.Bits, 16*a.words)
	}
	set := a.spare[:a.words:a.words]
	a.spare = a.spare[a.words:]
	return set
}

func (a *automaton) list(s span) []int32 { return a.lists[s.first:s.last] }

// addMove adds a move to the dotted rules at the end of lists, from first on.
func (a *automaton) addMove(symbol, first int32) int32 {
	m := move{symbol: symbol, rules: span{first, int32(len(a.lists))}, to: unbuilt, rule: none, lhs: none}
	a.moves = work.Push(a.moves, m)
	return int32(len(a.moves) - 1)
}

// build makes the target of a move, and returns the move.
func (a *automaton) build(i int32) *move {
	m := a.moves[i]
	m.to = a.target(&m)
	a.moves[i] = m
	return &a.moves[i]
}

func (a *automaton) target(m *move) int32 {
	rules := a.list(m.rules)
	if len(rules) == 1 {
		end := rules[0]
		for tail, ok := a.g.EmptyTail(end); ok; tail, ok = a.g.EmptyTail(end) {
			end = tail.To
		}
		s := &a.g.States[end]
		if r := &a.g.Rules[s.Rule]; s.Accept && s.First == s.Last && len(r.SpanChecks) == 0 {
			m.rule, m.lhs = s.Rule, r.LHS
			if end == rules[0] {
				return complete
			}
		}
	}
	hash := uint64(0)
	for _, state := range rules {
		hash += scatter(state)
	}
	id, key := a.kernelByRules.Search(hash, func(id int32) bool { return slices.Equal(a.list(a.kernels[id].rules), rules) })
	if id == none {
		id = a.addKernel(m.rules)
		a.kernelByRules.Put(key, id)
	}
	return id
}

func (a *automaton) addKernel(rules span) int32 {
	k := kernel{rules: rules, accepts: span{first: int32(len(a.lists))}, moves: span{first: int32(len(a.moves))}}
	a.pairs = a.pairs[:0]
	for _, state := range a.list(rules) {
		if s := &a.g.States[state]; s.Accept {
			a.lists = work.Push(a.lists, s.Rule)
		}
		for _, m := range a.g.Out(state) {
			a.pairs = append(a.pairs, work.Key(m.Symbol, m.To))
		}
	}
	k.accepts.last = int32(len(a.lists))
	slices.Sort(a.pairs)
	for i := 0; i < len(a.pairs); {
		symbol, first := int32(a.pairs[i]>>32), int32(len(a.lists))
		for ; i < len(a.pairs) && int32(a.pairs[i]>>32) == symbol; i++ {
			a.lists = work.Push(a.lists, int32(a.pairs[i]))
		}
		a.addMove(symbol, first)
	}
	k.moves.last = int32(len(a.moves))
	a.kernels = work.Push(a.kernels, k)
	return int32(len(a.kernels) - 1)
}

// scatter spreads a number over 64 bits, so that the sum over a set tells sets apart.
func scatter(n int32) uint64 {
	const golden = 0x9E3779B97F4A7C15
	h := (uint64(n) + 1) * golden
	h = (h ^ h>>32) * golden
	return h ^ h>>29
}
