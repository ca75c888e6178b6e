package dfa

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// This is lookahead by FOLLOW sets. Most attempts of a search fail at the next fragment, and a guard
// hides that fragment from plain lookahead. So in a search with empty symbols, each class also knows
// which dotted rules can continue with it: past empty symbols, and past the ends of rules. An item or a
// node that cannot is never made, and its guards are never tested. No match would contain it.
// Job.NextStart only chooses where an attempt starts; this prunes at every position of the attempt.
//
// A small grammar for whole texts has the same lookahead, so that a symbol is not completed
// if the next fragment cannot follow it. There the root can end only where no fragment follows.

// prospects is what can go on before one class of lookahead. The zero value lets everything go on.
type prospects struct {
	states  work.Bits // the dotted rules that can read one of its terminals next, or end a match
	symbols work.Bits // the symbols after which some such dotted rule stands, and the root
}

var unlimited prospects

func (p *prospects) canEnd(symbol int32) bool { return p.symbols == nil || p.symbols.Has(symbol) }

func (p *prospects) hasAny(states []int32) bool {
	if p.states == nil {
		return true
	}
	for _, state := range states {
		if p.states.Has(state) {
			return true
		}
	}
	return false
}

// follower derives prospects by walking the live rules backwards.
type follower struct {
	g        *grammar.Grammar
	on, into [][]grammar.Move // by symbol; by the state that they lead to
	todo     []int32
}

// mostFollowed is the most moves of a grammar for whole texts that has a follower. Each class costs a pass over them.
const mostFollowed = 2000

// newFollower returns nil if the grammar needs none.
func newFollower(g *grammar.Grammar) *follower {
	if g.Settings.Search && !g.HasEmpty || !g.Settings.Search && len(g.Moves) > mostFollowed {
		return nil
	}
	f := &follower{g: g, on: make([][]grammar.Move, len(g.Symbols)), into: make([][]grammar.Move, len(g.States))}
	for _, m := range g.Moves {
		if g.Rules[g.States[m.From].Rule].Live {
			f.on[m.Symbol], f.into[m.To] = append(f.on[m.Symbol], m), append(f.into[m.To], m)
		}
	}
	return f
}

// first returns the prospects where no fragment follows.
func (f *follower) first() prospects {
	if f == nil {
		return prospects{}
	}
	p := prospects{work.NewBits(len(f.g.States)), work.NewBits(len(f.g.Symbols))}
	f.addSymbol(p, f.g.Root)
	f.spread(p)
	return p
}

// widen returns the prospects of a class before which some more symbols can begin.
func (f *follower) widen(base prospects, isFirst bool, begun []int32) prospects {
	if f == nil {
		return base
	}
	p := prospects{slices.Clone(base.states), slices.Clone(base.symbols)}
	if isFirst && !f.g.Settings.Search {
		clear(p.states)
		clear(p.symbols)
	}
	for _, symbol := range begun {
		for _, m := range f.on[symbol] {
			f.addState(p, m.From)
		}
	}
	f.spread(p)
	return p
}

func (f *follower) addState(p prospects, state int32) {
	if !p.states.Has(state) {
		p.states.Add(state)
		f.todo = append(f.todo, state)
	}
}

func (f *follower) addSymbol(p prospects, symbol int32) {
	if p.symbols.Has(symbol) {
		return
	}
	p.symbols.Add(symbol)
	for _, rule := range f.g.RulesOf.Of(symbol) {
		for state := f.g.Rules[rule].Start; state < f.g.Rules[rule].End; state++ {
			if f.g.States[state].Accept {
				f.addState(p, state)
			}
		}
	}
}

func (f *follower) spread(p prospects) {
	for len(f.todo) > 0 {
		state := f.todo[len(f.todo)-1]
		f.todo = f.todo[:len(f.todo)-1]
		for _, m := range f.into[state] {
			s := &f.g.Symbols[m.Symbol]
			if s.Empty {
				f.addState(p, m.From)
			}
			if !s.IsGuard() {
				f.addSymbol(p, m.Symbol)
			}
		}
	}
}
