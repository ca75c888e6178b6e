package grammar

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/work"
)

// analysis is what the compiler learns on the way to the indexes, and the warnings use.
type analysis struct {
	*Grammar
	uses       Index  // by symbol: the moves on it
	productive []bool // by symbol: it derives something
	reached    []bool // by state: productive symbols lead to it from its rule's start
	consuming  []bool // by symbol: it can match more than nothing
	emptyTail  []bool // by state: empty symbols alone lead from it to acceptance

	rightRecursive []bool // by rule

	slowRecursion map[int32]string // by right-recursive symbol: why it takes more than linear time
}

func (c *compiler) analyse() *analysis {
	a := &analysis{Grammar: c.Grammar}
	pairs := make([]pair, len(c.Moves))
	for i, m := range c.Moves {
		pairs[i] = pair{Key: m.Symbol, Value: int32(i)}
	}
	a.uses = work.Group(len(c.Symbols), pairs)

	// While there are errors an undefined name counts as productive, so that one fault gives one message.
	lenient := HasErrors(c.problems)
	defined := make([]bool, len(c.Symbols))
	for i := range c.Rules {
		defined[c.Rules[i].LHS] = true
	}
	a.productive, a.reached = a.derive(func(s int32) bool { return c.Symbols[s].Kind != Nonterminal || lenient && !defined[s] || c.withheld[s] }, nil)
	finishes := a.finish(a.productive)
	a.useful = make([]bool, len(c.Moves))
	for i, m := range c.Moves {
		a.useful[i] = a.reached[m.From] && a.productive[m.Symbol] && finishes[m.To]
	}
	c.markLive(a, finishes)
	a.markEmpty()
	a.index(pairs[:0])
	a.markOpenings(a.markBeginnings())
	a.markFillers()
	a.markText()
	a.findRecursion(pairs[:0])
	return a
}

// derive finds the symbols that derive a string of given ones, by rules that
// allowed accepts (all, if it is nil), and the states that such strings reach.
func (a *analysis) derive(given func(symbol int32) bool, allowed func(*Rule) bool) (symbols, states []bool) {
	symbols, states = make([]bool, len(a.Symbols)), make([]bool, len(a.States))
	for s := range symbols {
		symbols[s] = given(int32(s))
	}
	var todo []int32
	reach := func(state int32) {
		if !states[state] {
			states[state] = true
			todo = append(todo, state)
		}
	}
	for i := range a.Rules {
		if allowed == nil || allowed(&a.Rules[i]) {
			reach(a.Rules[i].Start)
		}
		for len(todo) > 0 {
			state := todo[len(todo)-1]
			todo = todo[:len(todo)-1]
			for _, m := range a.Out(state) {
				if symbols[m.Symbol] {
					reach(m.To)
				}
			}
			if s := &a.States[state]; s.Accept && !symbols[a.Rules[s.Rule].LHS] {
				lhs := a.Rules[s.Rule].LHS
				symbols[lhs] = true
				for _, use := range a.uses.Of(lhs) {
					if m := a.Moves[use]; states[m.From] {
						reach(m.To)
					}
				}
			}
		}
	}
	return symbols, states
}

// finish finds the states from which the given symbols lead to acceptance.
func (a *analysis) finish(symbols []bool) []bool {
	states := make([]bool, len(a.States))
	for i := range a.Rules {
		r := &a.Rules[i]
		// Moves mostly lead forward, so one or two passes from the back settle a rule.
		for changed := true; changed; changed = changed && r.Pattern != nil {
			changed = false
			for s := r.End - 1; s >= r.Start; s-- {
				if states[s] {
					continue
				}
				states[s] = a.States[s].Accept
				for _, m := range a.Out(s) {
					states[s] = states[s] || symbols[m.Symbol] && states[m.To]
				}
				changed = changed || states[s]
			}
		}
	}
	return states
}

// eachMove calls visit for the useful moves of a rule.
func (a *analysis) eachMove(r *Rule, visit func(move int32, m Move)) {
	for s := r.Start; s < r.End; s++ {
		for i := a.States[s].First; i < a.States[s].Last; i++ {
			if a.useful[i] {
				visit(i, a.Moves[i])
			}
		}
	}
}

// markLive walks from the root, and lists the terminals that it meets.
func (c *compiler) markLive(a *analysis, finishes []bool) {
	pairs := make([]pair, 0, len(c.Rules))
	for i := range c.Rules {
		if finishes[c.Rules[i].Start] {
			pairs = append(pairs, pair{Key: c.Rules[i].LHS, Value: int32(i)})
		}
	}
	rulesOf := work.Group(len(c.Symbols), pairs)
	var todo []int32
	mark := func(symbol int32) {
		if s := &c.Symbols[symbol]; !s.Live {
			s.Live = true
			todo = append(todo, symbol)
		}
	}
	for mark(c.Root); len(todo) > 0; {
		symbol := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if s := &c.Symbols[symbol]; s.Kind == Starting {
			mark(s.Of)
		} else if s.Kind >= Ahead {
			for _, m := range c.Lookarounds[s.Of].Moves {
				mark(m.Symbol)
			}
		}
		for _, i := range rulesOf.Of(symbol) {
			r := &c.Rules[i]
			r.Live = true
			c.HasJudged, c.Weighted = c.HasJudged || len(r.ChildChecks) > 0, c.Weighted || r.Cost > 0
			c.HasValues = c.HasValues || r.Value != nil
			a.eachMove(r, func(_ int32, m Move) { mark(m.Symbol) })
			r.eachGuard(mark)
		}
	}
	for i := range c.Symbols {
		if s := &c.Symbols[i]; s.Live && s.Kind == Terminal {
			s.Terminal, c.HasAnnotations = int32(len(c.Terminals)), c.HasAnnotations || s.Annotation
			c.Terminals, c.TerminalSymbol = append(c.Terminals, c.terminal.spec[int32(i)]), append(c.TerminalSymbol, int32(i))
		}
	}
}

func (a *analysis) markEmpty() {
	var empty []bool
	empty, a.emptyHead = a.derive(func(s int32) bool { return a.Symbols[s].IsGuard() }, nil)
	a.emptyTail = a.finish(empty)
	certain, _ := a.derive(func(int32) bool { return false }, func(r *Rule) bool { return len(r.Syntax.Ifs) == 0 })

	a.consuming = make([]bool, len(a.Symbols))
	var todo []int32
	for s := range a.Symbols {
		if a.Symbols[s].Kind == Terminal {
			a.consuming[s], todo = true, append(todo, int32(s))
		}
	}
	for len(todo) > 0 {
		symbol := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		for _, use := range a.uses.Of(symbol) {
			if lhs := a.Rules[a.States[a.Moves[use].From].Rule].LHS; a.useful[use] && !a.consuming[lhs] {
				a.consuming[lhs], todo = true, append(todo, lhs)
			}
		}
	}
	for i := range a.Symbols {
		s := &a.Symbols[i]
		s.Empty, s.AlwaysEmpty = empty[i], certain[i] && !a.consuming[i]
		a.HasEmpty = a.HasEmpty || s.Empty && s.Live
	}
}

// index builds the indexes of the live rules, with scratch as working memory.
func (a *analysis) index(scratch []pair) {
	build := func(group func(int, []pair) Index, visit func(r *Rule, move int32, m Move)) Index {
		scratch = scratch[:0]
		for i := range a.Rules {
			if r := &a.Rules[i]; r.Live {
				a.eachMove(r, func(move int32, m Move) { visit(r, move, m) })
			}
		}
		return group(len(a.Symbols), scratch)
	}
	openers := build(work.Group[int32], func(r *Rule, move int32, m Move) {
		if m.From == r.Start {
			scratch = append(scratch, pair{Key: m.Symbol, Value: move})
		}
	})
	a.openers, a.firstOpener = make([]Opener, len(openers.Values)), openers.Bounds
	for i, move := range openers.Values {
		m := a.Moves[move]
		rule := a.States[m.From].Rule
		a.openers[i] = Opener{Rule: rule, LHS: a.Rules[rule].LHS, To: m.To}
	}
	a.CornerOf = build(newSetIndex, func(r *Rule, _ int32, m Move) {
		if a.emptyHead[m.From] && !a.Symbols[m.Symbol].IsGuard() {
			scratch = append(scratch, pair{Key: m.Symbol, Value: r.LHS})
		}
	})
	corners := scratch[:0]
	for _, p := range scratch {
		if a.Symbols[p.Key].Kind == Nonterminal {
			corners = append(corners, pair{Key: p.Value, Value: p.Key})
		}
	}
	a.Corners = newSetIndex(len(a.Symbols), corners)

	scratch = scratch[:0]
	for i := range a.Rules {
		if a.Rules[i].Live {
			scratch = append(scratch, pair{Key: a.Rules[i].LHS, Value: int32(i)})
		}
	}
	a.RulesOf = work.Group(len(a.Symbols), scratch)
}

// markBeginnings finds the terminals at which a search need try the root, and returns the symbols that a match can begin with.
func (a *analysis) markBeginnings() (corner []bool) {
	corner, a.BeginsRoot = a.beginnings([]int32{a.Root})
	for t, symbol := range a.TerminalSymbol {
		a.BeginsRoot[t] = a.BeginsRoot[t] && !a.Symbols[symbol].Hidden
	}
	return corner
}

// beginnings marks some symbols and the non-terminals that they can begin with, and by their index the terminals among or under these.
func (g *Grammar) beginnings(todo []int32) (corner, terminals []bool) {
	corner, terminals = make([]bool, len(g.Symbols)), make([]bool, len(g.Terminals))
	for len(todo) > 0 {
		symbol := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if !corner[symbol] {
			corner[symbol], todo = true, append(todo, g.Corners.Of(symbol)...)
		}
	}
	for t, symbol := range g.TerminalSymbol {
		terminals[t] = corner[symbol] || slices.ContainsFunc(g.CornerOf.Of(symbol), func(s int32) bool { return corner[s] })
	}
	return corner, terminals
}

// markFillers finds the terminals that can be a match with no other beside them.
func (a *analysis) markFillers() {
	alone := a.below(func(m Move) bool { return a.emptyHead[m.From] && a.emptyTail[m.To] })
	a.FillsRoot = make([]bool, len(a.Terminals))
	for t, symbol := range a.TerminalSymbol {
		a.FillsRoot[t] = alone[symbol]
	}
}

// below marks the symbols that the root reaches by the moves that pass a test.
func (a *analysis) below(passes func(Move) bool) []bool {
	reached := make([]bool, len(a.Symbols))
	for todo := []int32{a.Root}; len(todo) > 0; todo = todo[1:] {
		for _, rule := range a.RulesOf.Of(todo[0]) {
			a.eachMove(&a.Rules[rule], func(_ int32, m Move) {
				if !reached[m.Symbol] && passes(m) {
					reached[m.Symbol], todo = true, append(todo, m.Symbol)
				}
			})
		}
	}
	return reached
}
