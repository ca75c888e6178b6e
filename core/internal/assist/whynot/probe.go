package whynot

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
)

const none = -1

// probe is a left-corner chart parser that looks at no token in advance. The
// engines drop an item as soon as the next token rules it out; those are the
// very items that say what was expected.
type probe struct {
	s *session.Session
	g *grammar.Grammar

	bottomUp bool                 // every non-terminal is sought from every position
	maxSteps int64                // the meter's reading at which it gives up; 0 for never
	banned   map[Constituent]bool // refused by validators that name children
	since    int32                // the first position at which an attempt may begin
	until    int32                // the last position to reach

	mayBegin func(lattice.Edge) bool // unless nil, a search begins only with these

	base    int32 // the position of sets[0]
	at      int32 // of the set being built
	sets    []set
	items   []item
	waiters []waiter
	heads   map[pair]int32      // by position and symbol: the newest waiter
	nodes   map[pair]forest.Ref // of this set, by state or ^symbol, and origin
	chains  map[pair]int32      // by position and symbol: Leo chains
	agenda  []item
	found   []forest.Ref // the symbol nodes that span something
	judged  []forest.Ref // those whose validity is known only afterwards
	taken   []int32      // by node: the fragments under it, other than [Text]
	stack   []int32
	wanted  []uint64 // a symbol above a rule, so that they sort as numbers
	openers []int32  // the Empty symbols with which a rule starts
}

type pair struct{ a, b int32 }

// Constituent is a symbol between two positions.
type Constituent struct{ Symbol, From, To int32 }

type set struct {
	first, last       int32    // its items
	predicted         []uint64 // a bit for each non-terminal sought from here
	due               []int32  // the edges that end here and that something awaits
	fragments         int32    // the fewest that lead here from the base
	progress, entered int32    // the most of any of its items, and of any that awaits a non-terminal
	matched           bool     // the root ends here
}

func (s *set) predicts(symbol int32) bool {
	return s.predicted != nil && s.predicted[symbol>>6]&(1<<(symbol&63)) != 0
}

// item is a dotted rule, or with a negative state a node of the symbol ^state.
type item struct {
	state, origin int32
	node          forest.Ref
}

// waiter is an item's move on a symbol.
type waiter struct {
	to, origin int32
	node       forest.Ref
	next       int32
}

func newProbe(s *session.Session) *probe {
	p := &probe{s: s, g: s.Grammar, banned: map[Constituent]bool{}, until: s.Lattice.Last()}
	for i := int32(0); p.g.HasEmpty && int(i) < len(p.g.Symbols); i++ {
		if p.g.Symbols[i].Empty && len(p.g.OpenersOf(i)) > 0 {
			p.openers = append(p.openers, i)
		}
	}
	return p
}

// run parses from a position, and reports whether it got through. Whether a node
// is valid does not depend on what surrounds it, so one more pass, without the
// nodes that validators refused, leaves only items that could really go on.
func (p *probe) run(from int32) bool {
	if !p.pass(from) {
		return false
	}
	known := len(p.banned)
	for _, n := range p.judged {
		if !p.s.Forest.Valid(n) {
			p.banned[p.constituent(n)] = true
		}
		if !p.spend(0) {
			return false
		}
	}
	return p.s.Meter.Err() == nil && (len(p.banned) == known || p.pass(from))
}

func (p *probe) constituent(r forest.Ref) Constituent {
	from, to := p.s.Forest.Span(r)
	return Constituent{p.s.Forest.Symbol(r), from, to}
}

func (p *probe) pass(from int32) bool {
	p.s.ResetForest()
	p.base, p.sets = from, append(p.sets[:0], set{})
	p.items, p.waiters, p.found, p.judged, p.agenda = p.items[:0], p.waiters[:0], p.found[:0], p.judged[:0], p.agenda[:0]
	p.heads, p.chains, p.taken = emptied(p.heads), emptied(p.chains), p.taken[:0]
	if p.bottomUp {
		p.set(p.s.Lattice.Last())
	}
	for p.at = from; int(p.at-from) < len(p.sets) && p.at <= p.until; p.at++ {
		if !p.buildSet() {
			return false
		}
	}
	return true
}

// emptied clears a small map and replaces a large one, whose clearing would cost its size each time.
func emptied[V any](m map[pair]V) map[pair]V {
	if m == nil || len(m) > 256 {
		return map[pair]V{}
	}
	clear(m)
	return m
}

func (p *probe) set(position int32) *set {
	for int(position-p.base) >= len(p.sets) {
		p.sets = append(p.sets, set{})
	}
	return &p.sets[position-p.base]
}

// spend counts map look-ups, each several of the engines' steps.
func (p *probe) spend(n int) bool {
	return p.s.Meter.Spend(4*n) && (p.maxSteps == 0 || p.s.Meter.Steps() < p.maxSteps)
}

func (p *probe) buildSet() bool {
	l, f := p.s.Lattice, p.s.Forest
	p.nodes = emptied(p.nodes)
	p.set(p.at).first = int32(len(p.items))
	for _, edge := range p.set(p.at).due {
		p.advance(p.constituent(forest.Leaf(edge)), forest.Leaf(edge))
	}
	if p.at == p.base {
		p.predict(p.g.Root)
	}
	if !p.drain() {
		return false
	}
	for _, symbol := range p.openers {
		for _, o := range p.g.OpenersOf(symbol) {
			if p.spend(1) && p.seeks(p.at, o.LHS) {
				p.stepOver(symbol, item{o.To, p.at, forest.None})
			}
		}
	}
	if !p.drain() {
		return false
	}
	p.set(p.at).last = int32(len(p.items))
	for i, e := range l.From(p.at) {
		if p.awaits(p.g.TerminalSymbol[e.Terminal]) {
			fragments, to := p.set(p.at).fragments+1, p.set(e.To)
			if len(to.due) == 0 || fragments < to.fragments {
				to.fragments = fragments
			}
			to.due = append(to.due, l.First[p.at]+int32(i))
		}
	}
	return p.spend(4) && f.Keep(80+8*len(p.set(p.at).predicted)+60*int(p.set(p.at).last-p.set(p.at).first))
}

func (p *probe) seeks(position, symbol int32) bool {
	return p.bottomUp || p.set(position).predicts(symbol)
}

func (p *probe) awaits(symbol int32) bool {
	if _, ok := p.heads[pair{p.at, symbol}]; ok {
		return true
	}
	for _, o := range p.g.OpenersOf(symbol) {
		if p.seeks(p.at, o.LHS) {
			return true
		}
	}
	return false
}

// predict has a non-terminal and its left corners sought from here.
func (p *probe) predict(symbol int32) {
	if p.bottomUp {
		return
	}
	s := p.set(p.at)
	if s.predicted == nil {
		s.predicted = make([]uint64, len(p.g.Symbols)/64+1)
	}
	steps := 0
	for p.stack = append(p.stack[:0], symbol); len(p.stack) > 0; steps++ {
		symbol, p.stack = p.stack[len(p.stack)-1], p.stack[:len(p.stack)-1]
		if !s.predicts(symbol) {
			s.predicted[symbol>>6] |= 1 << (symbol & 63)
			p.stack = append(p.stack, p.g.Corners.Of(symbol)...)
		}
	}
	p.spend(steps / 4)
}

func (p *probe) drain() bool {
	for len(p.agenda) > 0 {
		if !p.spend(1) || !p.s.Forest.Keep(0) {
			return false
		}
		it := p.agenda[len(p.agenda)-1]
		p.agenda = p.agenda[:len(p.agenda)-1]
		if it.state >= 0 {
			p.extend(it)
		} else {
			p.handUp(Constituent{^it.state, it.origin, p.at}, it.node)
		}
	}
	return true
}

// extend completes an item's rule if it can, and has it await what may come next.
func (p *probe) extend(it item) {
	f, state := p.s.Forest, &p.g.States[it.state]
	rule := &p.g.Rules[state.Rule]
	if state.Accept && it.origin < p.at && !p.banned[Constituent{rule.LHS, it.origin, p.at}] && f.Passes(state.Rule, it.origin, p.at) {
		n := p.node(^rule.LHS, rule.LHS, it.origin)
		f.Link(n, state.Rule, it.node, forest.None)
		p.credit(n, it.node, forest.None)
		if len(rule.ChildChecks) > 0 {
			p.judged = append(p.judged, n)
		}
	}
	if state.First < state.Last {
		p.items = append(p.items, it)
		p.set(p.at).progress = max(p.set(p.at).progress, p.progress(it))
	}
	for _, m := range p.g.Out(it.state) {
		symbol := &p.g.Symbols[m.Symbol]
		if symbol.Empty {
			p.stepOver(m.Symbol, item{m.To, it.origin, it.node})
		}
		if symbol.Kind == grammar.Nonterminal {
			p.predict(m.Symbol)
			p.set(p.at).entered = max(p.set(p.at).entered, p.progress(it))
		}
		key := pair{p.at, m.Symbol}
		p.waiters = append(p.waiters, waiter{m.To, it.origin, it.node, p.firstWaiter(key)})
		p.heads[key] = int32(len(p.waiters) - 1)
	}
	p.spend(int(state.Last - state.First))
}

func (p *probe) firstWaiter(key pair) int32 {
	if head, ok := p.heads[key]; ok {
		return head
	}
	return none
}

// stepOver makes the item next if a symbol matches nothing here. next.node is the prefix before it.
func (p *probe) stepOver(symbol int32, next item) {
	child, ok := p.s.Forest.Empty(symbol, p.at)
	if !ok || p.banned[Constituent{symbol, p.at, p.at}] {
		return
	}
	if child != forest.None && p.g.HasJudged {
		p.judged = append(p.judged, child)
	}
	p.take(next, child)
}

func (p *probe) handUp(c Constituent, n forest.Ref) {
	p.found = append(p.found, n)
	if c.Symbol == p.g.Root && c.From == p.base {
		p.set(p.at).matched, p.set(p.at).progress = true, max(p.set(p.at).progress, p.takenBy(n))
	}
	if chain := p.chain(c.From, c.Symbol); chain != none {
		symbol, origin := p.s.Forest.ChainTop(chain)
		p.s.Forest.Defer(p.node(^symbol, symbol, origin), chain, n)
		return
	}
	p.advance(c, n)
}

// advance moves all that awaited a constituent over it, and starts the rules that begin with it.
func (p *probe) advance(c Constituent, child forest.Ref) {
	for i := p.firstWaiter(pair{c.From, c.Symbol}); i != none; i = p.waiters[i].next {
		w := p.waiters[i]
		p.take(item{w.to, w.origin, w.node}, child)
	}
	openers := p.g.OpenersOf(c.Symbol)
	for _, o := range openers {
		if p.seeks(c.From, o.LHS) {
			p.take(item{o.To, c.From, forest.None}, child)
		}
	}
	p.spend(len(openers) / 4)
}

func (p *probe) take(next item, child forest.Ref) {
	p.spend(1)
	n := p.node(next.state, forest.None, next.origin)
	p.s.Forest.Link(n, forest.None, next.node, child)
	p.credit(n, next.node, child)
}

func (p *probe) node(state, symbol, origin int32) forest.Ref {
	n, ok := p.nodes[pair{state, origin}]
	if !ok {
		n = p.s.Forest.AddNode(symbol, origin, p.at)
		p.nodes[pair{state, origin}] = n
		p.agenda = append(p.agenda, item{state, origin, n})
	}
	return n
}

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

// A [Text] takes any token, so with one every attempt gets to the text's end, and
// that place says nothing. The probe then counts the other fragments that each
// item has taken, and stops where that count is greatest.

// credit counts one way to make a node: a prefix, and then a child. Either may be None.
func (p *probe) credit(n, prefix, child forest.Ref) {
	if p.g.HasText {
		p.taken = append(p.taken, make([]int32, p.s.Forest.Len()-len(p.taken))...)
		p.taken[n] = max(p.taken[n], p.takenBy(prefix)+p.takenBy(child))
	}
}

func (p *probe) takenBy(n forest.Ref) int32 {
	switch {
	case n >= 0 && int(n) < len(p.taken):
		return p.taken[n]
	case n < forest.None && !p.g.Symbols[p.s.Forest.Symbol(n)].Free:
		return 1
	}
	return 0
}

// progress returns the fragments that an item and the rules around it have taken.
func (p *probe) progress(it item) int32 { return p.set(it.origin).entered + p.takenBy(it.node) }

// bestSet returns the position of the set with the greatest progress, and of those the last.
func (p *probe) bestSet() (position, progress int32) {
	position = p.base
	for i := range p.sets {
		if s := &p.sets[i]; (s.first < s.last || s.matched) && s.progress >= progress {
			position, progress = p.base+int32(i), s.progress
		}
	}
	return position, progress
}
