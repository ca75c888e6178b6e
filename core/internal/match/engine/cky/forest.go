package cky

import (
	"math/bits"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// builder is what a table needs to make the forest.
type builder struct {
	nodes   []forest.Ref // plus 1; see vector
	entries []entry

	// The waits of one start, chained by their targets: indexes plus 1.
	newest, older []int32
}

// entry is a category over a span, whose node has yet to get its links.
type entry struct {
	category, to int32
	node         forest.Ref
	older        int32 // the next one with the same start
}

// span is an entry with its start.
type span struct {
	entry
	from int32
}

// buildForest reports the matches, and makes the nodes below them. No child starts before its parent.
func (t *table[W]) buildForest() {
	if t.job.Goal == engine.Whole {
		t.match(0, t.length)
	} else {
		t.search()
	}
	t.newest = work.Extend(t.newest, t.categories())
	for from := range t.length + 1 {
		s := &t.starts[from]
		if s.pending == 0 {
			continue
		}
		t.addEndings(s)
		t.older, t.steps = t.older[:0], t.steps+len(s.waits)/2
		for i, w := range s.waits {
			t.older = append(t.older, t.newest[w.target])
			t.newest[w.target] = int32(i + 1)
		}
		for s.pending != 0 && t.mayGoOn() {
			e := span{t.entries[s.pending], from}
			s.pending = e.older
			t.linkUnary(e)
			for i := t.newest[e.category]; i != 0; i = t.older[i-1] {
				t.linkWait(e, &s.waits[i-1])
			}
		}
		for _, w := range s.waits {
			t.newest[w.target] = 0
		}
	}
}

func (t *table[W]) search() {
	greedy := t.job.Goal == engine.Leftmost && !t.g.HasJudged
	for from := int32(0); from < t.length && t.mayGoOn(); from++ {
		longest := t.starts[from].longest
		switch {
		case longest == 0 || !t.job.CanStart(t.base+from):
		case greedy:
			t.match(from, longest)
			from = longest - 1
		default:
			for to := longest; to > from; to-- {
				t.match(from, to)
			}
		}
	}
}

func (t *table[W]) match(from, to int32) {
	t.steps++
	if v := t.vector(to, t.g.Root); v != nil && t.holds(v, from) {
		t.job.Matches = append(t.job.Matches, t.node(v, from, from, to))
	}
}

func (t *table[W]) vector(position, category int32) *vector {
	if v, ok := t.vectorAt.Get(work.Key(position, category)); ok {
		return &t.vectors[v]
	}
	return nil
}

// addEndings adds a wait for no symbol for each rule that ends with one of a start's prefixes.
func (t *table[W]) addEndings(s *start) {
	for v := s.prefixes; v != 0; v = t.vectors[v].older {
		for _, rule := range t.net.Accepts.Of(t.vectors[v].category - t.symbols) {
			s.waits = append(s.waits, wait{symbol: none, target: t.g.Rules[rule].LHS, vector: v, rule: rule})
			t.waits++
		}
	}
}

// linkUnary adds to an entry's node its derivations from one symbol.
func (t *table[W]) linkUnary(e span) {
	rules := t.unary.Of(e.category)
	t.steps += 3 + len(rules)/2
	for _, u := range rules {
		if e.from == e.to {
			if child, ok := t.empties.Get(work.Key(e.to, u.symbol)); ok {
				t.job.Forest.Link(e.node, u.rule, forest.None, child)
			}
		} else if t.seen.Has(u.symbol) {
			if starts := t.vector(e.to, u.symbol); starts != nil && t.holds(starts, e.from) {
				t.linkChild(e, u.rule, forest.None, starts, e.from)
			}
		}
	}
}

// linkWait adds to an entry's node its derivations by one rule, at every split point.
func (t *table[W]) linkWait(e span, w *wait) {
	ends := &t.vectors[w.vector]
	t.steps++
	if ends.low > e.to {
		return
	}
	if w.symbol == none {
		if f := t.job.Forest; t.holds(ends, e.to) && f.Passes(w.rule, t.base+e.from, t.base+e.to) {
			f.Link(e.node, w.rule, t.node(ends, e.to, e.from, e.to), forest.None)
		}
		return
	}
	if t.g.HasEmpty && t.holds(ends, e.to) {
		if child, ok := t.empties.Get(work.Key(e.to, w.symbol)); ok {
			t.job.Forest.Link(e.node, w.rule, t.node(ends, e.to, e.from, e.to), child)
		}
	}
	starts := t.vector(e.to, w.symbol)
	if starts == nil {
		return
	}
	for i := max(ends.low, starts.low) >> t.shift; i <= min(ends.high, starts.high)>>t.shift; i++ {
		t.steps++
		for both := uint64(t.words[ends.origin+int(i)] & t.words[starts.origin+int(i)]); both != 0; both &= both - 1 {
			split := i<<t.shift + int32(bits.TrailingZeros64(both))
			t.linkChild(e, w.rule, t.node(ends, split, e.from, split), starts, split)
		}
	}
}

// linkChild adds the derivations whose last child starts at split: one, or one for each of equal fragments.
func (t *table[W]) linkChild(e span, rule int32, left forest.Ref, starts *vector, split int32) {
	symbol := &t.g.Symbols[starts.category]
	t.steps++
	if symbol.Kind == grammar.Nonterminal {
		t.job.Forest.Link(e.node, rule, left, t.node(starts, split, split, e.to))
		return
	}
	lat := t.job.Lattice
	edges := lat.From(t.base + split)
	t.steps += len(edges) / 2
	for i := range edges {
		if edges[i].Terminal == symbol.Terminal && edges[i].To == t.base+e.to {
			t.job.Forest.Link(e.node, rule, left, forest.Leaf(lat.First[t.base+split]+int32(i)))
		}
	}
}

// node returns the forest's node for one position of a vector, which stands for its category over a span.
func (t *table[W]) node(v *vector, position, from, to int32) forest.Ref {
	if v.nodes == 0 {
		size := int(v.high-v.low) + 1
		v.nodes, t.steps = len(t.nodes), t.steps+size/8
		t.nodes = work.Extend(t.nodes, v.nodes+size)
	}
	known := &t.nodes[v.nodes+int(position-v.low)]
	if *known == 0 {
		symbol, s := v.category, &t.starts[from]
		if symbol >= t.symbols {
			symbol = none
		}
		*known = t.job.Forest.AddNode(symbol, t.base+from, t.base+to) + 1
		t.entries = work.Push(t.entries, entry{v.category, to, *known - 1, s.pending})
		s.pending = int32(len(t.entries) - 1)
	}
	return *known - 1
}
