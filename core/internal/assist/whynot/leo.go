package whynot

import "slices"

// leoAfter is how far a probe goes before it reduces right recursion. Chains
// leave constituents out, so they wait until the square of the length would hurt.
const leoAfter = 200

// chain returns the forest's chain for a symbol that completes from a position, or none.
func (p *probe) chain(position, symbol int32) int32 {
	if p.bottomUp || p.at-p.base < leoAfter {
		return none
	}
	type step struct {
		key pair
		waiter
	}
	var steps []step
	chain := int32(none)
	for key := (pair{position, symbol}); ; {
		if known, ok := p.chains[key]; ok {
			chain = known
			break
		}
		w, ok := p.soleCompletion(key)
		if !ok {
			break
		}
		steps = append(steps, step{key, w})
		key = pair{w.origin, p.g.Rules[p.g.States[w.to].Rule].LHS}
	}
	for _, s := range slices.Backward(steps) {
		chain = p.s.Forest.AddChain(s.node, s.to, s.origin, chain)
		p.chains[s.key] = chain
	}
	return chain
}

// soleCompletion returns the only thing that awaits a symbol at a position, if all it can do next is complete.
func (p *probe) soleCompletion(key pair) (waiter, bool) {
	position, symbol := key.a, key.b
	if !p.g.Symbols[symbol].RightRecursive || p.g.Symbols[symbol].Cyclic || position == p.base {
		return waiter{}, false
	}
	var w waiter
	count := 0
	for i := p.firstWaiter(key); i != none && count < 2; i = p.waiters[i].next {
		w, count = p.waiters[i], count+1
	}
	for _, o := range p.g.OpenersOf(symbol) {
		if p.seeks(position, o.LHS) {
			w, count = waiter{to: o.To, origin: position, node: none}, count+1
		}
	}
	state := &p.g.States[w.to]
	rule := &p.g.Rules[state.Rule]
	return w, count == 1 && state.Accept && state.First == state.Last && len(rule.SpanChecks)+len(rule.ChildChecks) == 0
}
