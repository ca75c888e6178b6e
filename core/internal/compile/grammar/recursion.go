package grammar

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// findRecursion marks cycles and right recursion. Both are cycles in the graph
// that has an edge A→B where a rule of A ends in B, empty symbols aside.
//
// It is a cycle of the grammar if on every edge nothing need come before B, and
// right recursion if on some edge something can. The ε-DFA's own cycles tell
// neither: S → a b S c | x has one, and A → a A | a has only a self-loop.
func (a *analysis) findRecursion(scratch []pair) {
	var ends []Move
	for i, m := range a.Moves {
		if a.useful[i] && a.emptyTail[m.To] && a.Symbols[m.Symbol].Kind == Nonterminal {
			ends = append(ends, m)
		}
	}
	lhs := func(m Move) int32 { return a.Rules[a.States[m.From].Rule].LHS }
	componentsOf := func(keep func(Move) bool) []int32 {
		scratch = scratch[:0]
		for _, m := range ends {
			if keep(m) {
				scratch = append(scratch, pair{Key: lhs(m), Value: m.Symbol})
			}
		}
		graph := work.Group(len(a.Symbols), scratch)
		return components(&graph)
	}
	unit := componentsOf(func(m Move) bool { return a.emptyHead[m.From] })
	right := componentsOf(func(Move) bool { return true })

	a.onCycle, a.rightRecursive = make([]bool, len(a.Rules)), make([]bool, len(a.Rules))
	growing := make([]bool, len(a.Symbols)+1) // by component
	consumed := a.afterInput()
	for _, m := range ends {
		rule := a.States[m.From].Rule
		if a.emptyHead[m.From] && unit[lhs(m)] == unit[m.Symbol] {
			a.onCycle[rule], a.Symbols[m.Symbol].Cyclic = true, true
		}
		if consumed[m.From] && right[lhs(m)] == right[m.Symbol] {
			a.rightRecursive[rule], growing[right[m.Symbol]] = true, true
		}
	}
	for s := range a.Symbols {
		a.Symbols[s].RightRecursive = growing[right[s]]
	}
	a.findSlowRecursion(ends, right)
	a.findEmptyLoops(scratch[:0])
}

// findSlowRecursion finds the right recursion that Leo chains cannot keep linear.
// A chain takes a step only where one rule awaits the name, and can then do nothing
// but complete. One step that it cannot take breaks it in every round, so the cause
// holds for all the names of a component.
func (a *analysis) findSlowRecursion(ends []Move, component []int32) {
	ruleOf := func(m Move) *Rule { return &a.Rules[a.States[m.From].Rule] }
	inRound := func(m Move) bool {
		return a.Symbols[m.Symbol].RightRecursive && component[ruleOf(m).LHS] == component[m.Symbol]
	}
	if !slices.ContainsFunc(ends, inRound) {
		return
	}
	before := make([]int32, len(a.States)) // a symbol that leads to the state, plus 1
	for _, m := range a.Moves {
		before[m.To] = m.Symbol + 1
	}
	siteOf := func(m Move) [3]int32 { return [3]int32{ruleOf(m).LHS, before[m.From], m.Symbol} }
	goesOn, left := map[[3]int32]bool{}, components(&a.Corners)
	for i, m := range a.Moves {
		if a.useful[i] && inRound(m) && !a.onlyCompletes(m.To) {
			goesOn[siteOf(m)] = true
		}
	}
	causes := map[int32]string{}
	for _, m := range ends {
		name, cause := a.Symbols[m.Symbol].Name, ""
		switch {
		case !inRound(m):
			continue
		case len(ruleOf(m).SpanChecks) > 0:
			cause = fmt.Sprintf("a validator of [%s] tests every round; use + or *, or let the rule begin with its own name", a.Symbols[ruleOf(m).LHS].Name)
		case goesOn[siteOf(m)]:
			cause = fmt.Sprintf("more may follow the inner [%s], and could belong to any round; use + or *", name)
		case !a.Symbols[m.Symbol].Cyclic && slices.ContainsFunc(a.Corners.Of(m.Symbol), func(s int32) bool { return left[s] == left[m.Symbol] }):
			cause = fmt.Sprintf("[%s] can also begin with itself, so a chain can be grouped in many ways; recurse on one side only", name)
		}
		causes[component[m.Symbol]] = cmp.Or(causes[component[m.Symbol]], cause)
	}
	a.slowRecursion = map[int32]string{}
	for _, m := range ends {
		if inRound(m) {
			a.slowRecursion[ruleOf(m).LHS] = causes[component[m.Symbol]]
		}
	}
}

// onlyCompletes reports whether all that a rule can do from a state is complete.
func (a *analysis) onlyCompletes(state int32) bool {
	for range len(a.States) { // Empty symbols may form a loop.
		tail, ok := a.EmptyTail(state)
		if !ok {
			break
		}
		state = tail.To
	}
	return len(a.Out(state)) == 0
}

// noteRightRecursion warns of a right-recursive rule that is slow, and else gives a hint.
func (c *compiler) noteRightRecursion(a *analysis, r *Rule) {
	const code = "right-recursion"
	name := c.Symbols[r.LHS].Name
	if cause := a.slowRecursion[r.LHS]; cause != "" {
		c.warnf(c.Main, r.Syntax.Span, code, "[%s] can end in itself, which here can be slow on long texts: %s", name, cause)
	} else if c.warnings < maxListed {
		c.warnings++
		message := fmt.Sprintf("[%s] can end in itself, which is fine; for a plain list, + or * gives a flatter tree", name)
		c.report(c.Main, syntax.Problem{Span: r.Syntax.Span, Code: code, Warning: true, Hint: true, Message: message})
	}
}

// afterInput finds the states that a rule can reach having consumed something.
func (a *analysis) afterInput() []bool {
	states := make([]bool, len(a.States))
	var todo []int32
	for i, m := range a.Moves {
		if a.useful[i] && a.consuming[m.Symbol] {
			todo = append(todo, m.To)
		}
		for len(todo) > 0 {
			s := todo[len(todo)-1]
			todo = todo[:len(todo)-1]
			if !states[s] {
				states[s] = true
				for _, next := range a.Out(s) {
					todo = append(todo, next.To)
				}
			}
		}
	}
	return states
}

// findEmptyLoops marks the rules that repeat a non-terminal which can be empty.
func (a *analysis) findEmptyLoops(moves []pair) {
	children := false
	for i, m := range a.Moves {
		if s := &a.Symbols[m.Symbol]; s.Empty && a.useful[i] && a.Rules[a.States[m.From].Rule].Pattern != nil {
			moves = append(moves, pair{Key: m.From, Value: m.To})
			children = children || !s.IsGuard()
		}
	}
	if !children {
		return
	}
	graph := work.Group(len(a.States), moves)
	component := components(&graph)
	for _, m := range moves {
		if component[m.Key] == component[m.Value] {
			a.onCycle[a.States[m.Key].Rule] = true
		}
	}
}

// checkCycles refuses a validator that would have to judge children without end.
func (c *compiler) checkCycles(a *analysis) {
	for i := range c.Rules {
		if r := &c.Rules[i]; a.onCycle[i] && len(r.ChildChecks) > 0 {
			c.errorf(r.Module, r.Syntax.Span, "cycle",
				"a validator that names children cannot stand on a cycle, and this rule of [%s] can repeat without consuming text; make it consume some, or test text instead", c.Symbols[r.LHS].Name)
		}
	}
}
