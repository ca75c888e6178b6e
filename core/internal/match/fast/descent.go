package fast

import "github.com/espalier-ide/espalier/core/internal/match/forest"

// A name that is called at a position runs its rules' automata from there, and returns its best node for each end.
// A rule without repetition tries its paths depth first. One with repetition takes them in the order of their
// positions, so that those which meet in one state go on as one, and no call is made for each round.

// node is the best tree of a name between two positions.
type node struct {
	rule     int32
	last     int32 // the link of its last child, or none
	from, to int32
	start    int32 // the byte at which it starts; not before to if it is empty
	next     int32 // the node of the same call that ends next before it, or none
	value    int32 // its place in values, plus 1
	rivals   bool  // it has other trees
	settled  bool  // its value, once it has one, can be reported without Settle
	unclear  bool  // its children's slots may be known only after a replay of its rule
}

// link is a child, and through prev all the children before it.
type link struct {
	op        *op
	prev      int32
	node      int32 // below 0 for a leaf: minus the tokens of a [Text], if they have been counted
	start, to int32
	rivals    bool // other children lead to the same state and position

	// These are set when the tree of a match is walked.
	after int32 // the next child that matters
	slot  int32 // from a replay, if the op's slot is Unclear
}

// item is a path on the agenda.
type item struct{ at, state, link int32 }

// memo is a cache entry: the result of a name or a guard at a position. One that is overwritten is computed again.
type memo struct{ stamp, symbol, at, found int32 }

func (k *memo) is(stamp, symbol, at int32) bool {
	return k.stamp == stamp && k.symbol == symbol && k.at == at
}

// chart is the memory of one attempt.
type chart struct {
	nodes  []node
	links  []link
	agenda []item // each call's part is sorted, with the nearest last
	scores []forest.Score
	memos  [1024]memo
	stamp  int32
}

func (c *chart) clearChart() {
	c.nodes, c.links, c.agenda, c.scores = c.nodes[:0], c.links[:0], c.agenda[:0], c.scores[:0]
	if c.stamp++; c.stamp < 0 {
		c.memos, c.stamp = [len(c.memos)]memo{}, 1
	}
}

func (c *chart) memoOf(symbol, at int32) *memo {
	return &c.memos[uint32(symbol+at*97)%uint32(len(c.memos))]
}

// extend returns a new last element of an arena, which is not cleared. Filling it field by field
// is several times as fast as copying a struct that has just been written.
func extend[T any](arena *[]T) *T {
	n := len(*arena)
	if n == cap(*arena) {
		*arena = append(*arena, *new(T))
	}
	*arena = (*arena)[:n+1]
	return &(*arena)[n]
}

func (c *chart) addLink(o *op, prev, node, start, to int32) int32 {
	l := extend(&c.links)
	l.op, l.prev, l.node, l.start, l.to, l.rivals = o, prev, node, start, to, false
	return int32(len(c.links) - 1)
}

// frame is a call under way.
type frame struct {
	from, start int32
	longest     int32 // node
	agenda      int32 // where its part begins
}

// call returns the longest node of a name, given its plan at the spot, or none.
func (m *Machine) call(symbol int32, plan *op, sp spot) int32 {
	known := m.memoOf(symbol, sp.at)
	if known.is(m.stamp, symbol, sp.at) {
		return known.found
	}
	f := frame{from: sp.at, start: sp.start, longest: none, agenda: int32(len(m.agenda))}
	m.run(&f, plan, sp, none)
	if len(m.agenda) > int(f.agenda) {
		m.drain(&f)
	}
	if f.longest != none && m.grows[symbol] {
		m.grow(&f, symbol)
	}
	*known = memo{m.stamp, symbol, sp.at, f.longest}
	return f.longest
}

// run tries a plan at a spot, after the children up to prev. It goes on with a plan's last choice in place.
func (m *Machine) run(f *frame, o *op, sp spot, prev int32) {
	if m.depth++; m.depth > maxDepth {
		m.giveUp()
	}
	for o != nil && m.left >= 0 {
		m.left--
		child, to := int32(-1), int32(none)
		switch o.kind {
		case opAccept:
			m.complete(f, o, prev, sp.at)
		case opGuard:
			if !m.holds(o, sp) {
				break
			}
			if o.next == nil {
				o = o.then
				continue
			}
			m.run(f, o.then, sp, prev)
		case opName:
			for child = m.call(o.symbol, o.then, sp); child != none; child = m.nodes[child].next {
				to = m.nodes[child].to
				if m.nodes[child].next == none {
					break
				}
				m.advance(f, o, prev, child, sp.start, to)
			}
		case opText, opAnnotation:
			for end := m.match(o, sp); end != 0; end, child = m.nextEnd(o, sp, end), child-1 {
				m.advance(f, o, prev, child, sp.start, end)
			}
		case opWord:
			to = sp.end
		default:
			if to = m.match(o, sp); to == 0 {
				to = none
			}
		}
		switch {
		case to == none:
		case o.final:
			m.complete(f, o, m.addLink(o, prev, child, sp.start, to), to)
		case o.next != nil || o.merges || to <= sp.start:
			m.advance(f, o, prev, child, sp.start, to)
		default:
			prev, sp = m.addLink(o, prev, child, sp.start, to), m.spotAt(to)
			o = m.planAfter(o, sp.key)
			continue
		}
		o = o.next
	}
	m.depth--
}

// advance goes on after one more child.
func (m *Machine) advance(f *frame, o *op, prev, child, start, to int32) {
	if m.left--; m.left < 0 {
		return
	}
	if o.final {
		m.complete(f, o, m.addLink(o, prev, child, start, to), to)
		return
	}
	sp := m.spotAt(to)
	plan := o.ifEmpty
	if plan == nil || start < to {
		plan = m.planAfter(o, sp.key)
	}
	switch {
	case plan == nil:
	case o.merges && start < to:
		m.enqueue(f, item{to, o.to, m.addLink(o, prev, child, start, to)})
	default:
		m.run(f, plan, sp, m.addLink(o, prev, child, start, to))
	}
}

// enqueue puts a path on the agenda. If another is there with the same state and position, the better stays,
// unless validators have to see the children of each.
func (m *Machine) enqueue(f *frame, it item) {
	i := len(m.agenda)
	for ; i > int(f.agenda) && m.agenda[i-1].at <= it.at; i-- {
		other := &m.agenda[i-1]
		if other.at == it.at && other.state == it.state && len(m.g.Rules[m.g.States[it.state].Rule].ChildChecks) == 0 {
			if m.isBetterPath(it.link, other.link, f.from) {
				other.link = it.link
			}
			m.links[other.link].rivals = true
			return
		}
	}
	m.left -= (len(m.agenda) - i) / 4
	m.agenda = append(m.agenda, it)
	copy(m.agenda[i+1:], m.agenda[i:])
	m.agenda[i] = it
}

func (m *Machine) drain(f *frame) {
	for len(m.agenda) > int(f.agenda) {
		it := m.agenda[len(m.agenda)-1]
		m.agenda = m.agenda[:len(m.agenda)-1]
		sp := m.spotAt(it.at)
		m.run(f, m.plan(it.state, sp.key), sp, it.link)
	}
}

// grow runs the rules that begin with their own name over its nodes, from the shortest up. Each makes only longer ones.
func (m *Machine) grow(f *frame, symbol int32) {
	rounds := m.plan(atRound+symbol, endKey)
	for done := int32(-1); m.left >= 0; {
		seed, passed := int32(none), 0
		for n := f.longest; n != none && m.nodes[n].to > done; n = m.nodes[n].next {
			seed, passed = n, passed+1
		}
		if seed == none {
			return
		}
		done, m.left = m.nodes[seed].to, m.left-passed/4
		for o := rounds; o != nil; o = o.next {
			m.advance(f, o, none, seed, f.start, done)
		}
		m.drain(f)
	}
}

// complete adds a node for the rule of o, if it is valid and the best so far for its end.
func (m *Machine) complete(f *frame, o *op, last, to int32) {
	index := int32(len(m.nodes))
	n := extend(&m.nodes)
	n.rule, n.last, n.from, n.to, n.start, n.value, n.rivals, n.unclear = o.rule, last, f.from, to, f.start, 0, false, o.unclear
	if o.checked && !m.isValid(n) {
		m.nodes = m.nodes[:index]
		return
	}
	place := &f.longest
	for ; *place != none && m.nodes[*place].to > to; m.left-- {
		place = &m.nodes[*place].next
	}
	if *place == none || m.nodes[*place].to < to {
		n.next, *place = *place, index
		return
	}
	other := &m.nodes[*place]
	if m.isBetterNode(n, other) {
		other.rule, other.last, other.unclear = n.rule, n.last, n.unclear
	}
	other.rivals, m.nodes = true, m.nodes[:index]
}
