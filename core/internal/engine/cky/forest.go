package cky

import (
	"math/bits"

	"github.com/espalier-ide/espalier/core/internal/engine"
	"github.com/espalier-ide/espalier/core/internal/forest"
	"github.com/espalier-ide/espalier/core/internal/grammar"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// entry is a category over a span, whose node has yet to get its links.
type entry struct {
	category, from, to int32
	node               forest.Ref
}

// buildForest reports the matches, and makes the nodes below them.
func (t *table[W]) buildForest() {
	if t.job.Goal == engine.Whole {
		t.match(0, t.length)
	} else {
		t.search()
	}
	for len(t.pending) > 0 && t.mayGoOn() {
		e := t.pending[len(t.pending)-1]
		t.pending = t.pending[:len(t.pending)-1]
		ways := t.ways.Of(e.category)
		t.steps += 3 + 2*len(ways)
		for _, w := range ways {
			t.link(e, w)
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
		t.job.Matches = append(t.job.Matches, t.node(v, from, t.g.Root, from, to))
	}
}

func (t *table[W]) vector(position, category int32) *vector {
	if v, ok := t.vectorAt.Get(position, category); ok {
		return &t.vectors[v]
	}
	return nil
}

// link adds to an entry's node all its derivations by one rule of the binary form.
func (t *table[W]) link(e entry, w way) {
	f := t.job.Forest
	var ends *vector
	if w.prefix != none {
		if ends = t.vector(e.from, w.prefix); ends == nil {
			return
		}
	}
	if w.symbol == none {
		if t.holds(ends, e.to) && f.Passes(w.rule, t.base+e.from, t.base+e.to) {
			f.Link(e.node, w.rule, t.node(ends, e.to, w.prefix, e.from, e.to), forest.None)
		}
		return
	}
	if t.g.HasEmpty && t.g.Symbols[w.symbol].Empty {
		t.linkEmpty(e, w, ends)
	}
	switch starts := t.vector(e.to, w.symbol); {
	case starts == nil:
	case ends != nil:
		t.linkSplits(e, w, ends, starts)
	case t.holds(starts, e.from):
		t.linkChild(e, w, forest.None, starts, e.from)
	}
}

func (t *table[W]) linkEmpty(e entry, w way, ends *vector) {
	switch child, ok := t.empties.Get(e.to, w.symbol); {
	case !ok:
	case ends == nil && e.from == e.to:
		t.job.Forest.Link(e.node, w.rule, forest.None, child)
	case ends != nil && t.holds(ends, e.to):
		t.job.Forest.Link(e.node, w.rule, t.node(ends, e.to, w.prefix, e.from, e.to), child)
	}
}

func (t *table[W]) linkSplits(e entry, w way, ends, starts *vector) {
	for i := max(ends.low, starts.low) >> t.shift; i <= min(ends.high, starts.high)>>t.shift; i++ {
		t.steps++
		for both := uint64(t.words[ends.origin+int(i)] & t.words[starts.origin+int(i)]); both != 0; both &= both - 1 {
			split := i<<t.shift + int32(bits.TrailingZeros64(both))
			t.linkChild(e, w, t.node(ends, split, w.prefix, e.from, split), starts, split)
		}
	}
}

// linkChild adds the derivations whose last child starts at split: one, or one for each of equal fragments.
func (t *table[W]) linkChild(e entry, w way, left forest.Ref, starts *vector, split int32) {
	if t.steps++; t.g.Symbols[w.symbol].Kind == grammar.Nonterminal {
		t.job.Forest.Link(e.node, w.rule, left, t.node(starts, split, w.symbol, split, e.to))
		return
	}
	lat, terminal := t.job.Lattice, t.g.Symbols[w.symbol].Terminal
	edges := lat.From(t.base + split)
	t.steps += len(edges) / 2
	for i := range edges {
		if edges[i].Terminal == terminal && edges[i].To == t.base+e.to {
			t.job.Forest.Link(e.node, w.rule, left, forest.Leaf(lat.First[t.base+split]+int32(i)))
		}
	}
}

// node returns the forest's node for one position of a vector, which stands for a category over a span.
func (t *table[W]) node(v *vector, position, category, from, to int32) forest.Ref {
	if v.nodes != 0 {
		if known := t.nodes[v.nodes+int(position-v.low)]; known != 0 {
			return known - 1
		}
	} else {
		size := int(v.high-v.low) + 1
		v.nodes, t.steps = len(t.nodes), t.steps+size/8
		t.nodes = work.Reserve(t.nodes, size)[:v.nodes+size]
		clear(t.nodes[v.nodes:])
	}
	symbol := category
	if category >= t.symbols {
		symbol = none
	}
	n := t.job.Forest.AddNode(symbol, t.base+from, t.base+to)
	t.nodes[v.nodes+int(position-v.low)] = n + 1
	t.pending = work.Push(t.pending, entry{category, from, to, n})
	return n
}
