package forest

import (
	"encoding/binary"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/work"
)

// turn is a place where a tree takes another choice than the best.
type turn struct {
	index int32 // in pre-order
	node  Ref
	rank  int
}

// plan is a tree that has not been built yet.
type plan struct {
	extra Score // over the best tree's
	turns []turn
}

// Trees returns the k best trees of a valid symbol node, or all if there are fewer.
//
// This is Lawler's method. A tree is its choices in pre-order. The successors of
// one keep its choices up to some node, no earlier than its last turn, take the
// next choice there, and the best ones after. So each tree has one predecessor,
// which ranks before it.
func (f *Forest) Trees(root Ref, k int) []Tree {
	if k > 1 && f.settle(root, true) && f.settler.cycles {
		root = f.unroll(root)
	}
	var trees []Tree
	plans := work.Heap[plan]{{}}
	for len(trees) < k && len(plans) > 0 && f.meter.Err() == nil {
		p := plans.Pop(f.comparePlans)
		tree := f.tree(root, p.turns, nil, nil)
		if trees = append(trees, tree); f.Keep(16*cap(tree)) && len(trees) < k {
			f.addSuccessors(&plans, p, tree)
		}
	}
	return trees
}

func (f *Forest) addSuccessors(plans *work.Heap[plan], p plan, tree Tree) {
	add := func(kept []turn, t turn) {
		if next := f.choice(t.node, t.rank); next != nil && f.Keep(48+16*len(kept)) {
			extra := p.extra.Plus(next.score).minus(f.choice(t.node, t.rank-1).score)
			plans.Push(plan{extra, append(slices.Clip(kept), t)}, f.comparePlans)
		}
	}
	first := int32(0)
	if n := len(p.turns); n > 0 {
		last := p.turns[n-1]
		add(p.turns[:n-1], turn{last.index, last.node, last.rank + 1})
		first = last.index + 1
	}
	for i := first; int(i) < len(tree) && f.meter.Spend(1); i++ {
		if n := tree[i].Ref; n >= 0 && f.HasRivals(n) {
			add(p.turns, turn{i, n, 1})
		}
	}
}

// HasRivals reports whether a valid symbol node has more than one rule or sequence of children.
func (f *Forest) HasRivals(n Ref) bool {
	for n != None {
		l := &f.links[f.firstLink(n)]
		if l.next != None {
			return true
		}
		n = l.left
	}
	return false
}

// comparePlans orders trees by score, and then at the first node where they part.
func (f *Forest) comparePlans(a, b plan) int {
	if order := a.extra.Compare(b.extra); order != 0 {
		return order
	}
	x, y := a.turns, b.turns
	for len(x) > 0 && len(y) > 0 && x[0] == y[0] {
		x, y = x[1:], y[1:]
	}
	var s, t turn
	switch {
	case len(x) == 0 && len(y) == 0:
		return 0
	case len(y) == 0 || len(x) > 0 && x[0].index < y[0].index:
		s, t.node = x[0], x[0].node
	case len(x) == 0 || y[0].index < x[0].index:
		s.node, t = y[0].node, y[0]
	default:
		s, t = x[0], y[0]
	}
	// Both were found when the plans were made.
	choices := f.vertexOf(s.node, None, nil).found
	return f.breakTie(choices[s.rank], choices[t.rank])
}

// Rival returns the best tree of a valid symbol node among those that make the
// node itself in its rank-th best way, or nil if it has no such way. Rank 0 is BestTree.
func (f *Forest) Rival(n Ref, rank int) Tree {
	if f.choice(n, rank) == nil {
		return nil
	}
	return f.tree(n, []turn{{0, n, rank}}, nil, nil)
}

// RunnerUp is Best for the second best way to make a node. If there is none, the rule is None.
func (f *Forest) RunnerUp(n Ref, dst []Ref) (rule int32, children []Ref) {
	return f.unpack(f.choice(n, 1), dst)
}

// unroll copies the settled forest under root so that no tree of the copy holds
// a non-terminal inside itself over the same span. A node is copied once for
// each set of cyclic symbols that stand above it over its own span.
func (f *Forest) unroll(root Ref) Ref {
	type key struct {
		node  Ref
		above string
	}
	type task struct {
		node, copy Ref
		above      []int32
	}
	copies := map[key]Ref{}
	var tasks []task
	copyOf := func(r Ref, parent task) (Ref, bool) {
		if r < 0 {
			return r, true
		}
		n := f.nodes[r]
		var above []int32
		if p := f.nodes[parent.node]; n.from == p.from && n.to == p.to {
			above = parent.above
		}
		if n.symbol != None && f.g.Symbols[n.symbol].Cyclic {
			at, repeated := slices.BinarySearch(above, n.symbol)
			if repeated {
				return None, false
			}
			above = slices.Insert(slices.Clone(above), at, n.symbol)
		}
		spelled, _ := binary.Append(nil, binary.LittleEndian, above)
		k := key{r, string(spelled)}
		c, ok := copies[k]
		if !ok {
			c = f.AddNode(n.symbol, n.from, n.to)
			copies[k], tasks = c, append(tasks, task{r, c, above})
			f.Keep(100 + 8*len(above))
		}
		return c, true
	}
	root, _ = copyOf(root, task{node: root})
	for len(tasks) > 0 {
		t := tasks[len(tasks)-1]
		tasks = tasks[:len(tasks)-1]
		for i := f.nodes[t.node].link; i != None && f.meter.Spend(choiceSteps); i = f.links[i].next {
			l := f.links[i]
			left, _ := copyOf(l.left, t)
			if right, ok := copyOf(l.right, t); ok {
				f.Link(t.copy, l.rule, left, right)
			}
		}
	}
	f.settler.rejected = true // Some copies have lost all their trees.
	f.settle(root, false)
	return root
}
