package grammar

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
				scratch = append(scratch, pair{lhs(m), m.Symbol})
			}
		}
		graph := newIndex(len(a.Symbols), scratch)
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
	a.findEmptyLoops(scratch[:0])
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
			moves = append(moves, pair{m.From, m.To})
			children = children || !s.IsGuard()
		}
	}
	if !children {
		return
	}
	graph := newIndex(len(a.States), moves)
	component := components(&graph)
	for _, m := range moves {
		if component[m.key] == component[m.item] {
			a.onCycle[a.States[m.key].Rule] = true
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
