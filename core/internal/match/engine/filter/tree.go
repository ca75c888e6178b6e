package filter

import (
	"slices"
	"sort"
)

// Tree is the terminal tree with early termination.
//
// A node splits rules on having its terminal. It holds those that do, as a range
// of one permuted array: first the ones that terminate, since they need no later
// terminal, then its children's. Its next sibling is the side without. Levels at
// which no rule has the terminal are left out. Nodes lie in preorder, so that a
// walk needs no stack.
type Tree struct {
	rules *Rules
	order []int32
	nodes []node  // and one more, at the end of order
	free  int32   // order[:free] need no terminal
	top   []int32 // by terminal: the node of the rules that need no earlier one, or -1
}

type node struct {
	terminal int32
	first    int32 // its own rules run from here to the next node's first
	after    int32 // the first node that is not below it
	checkAt  int32 // of a leaf whose one rule needs more terminals: how many the way here has tested; else 0
}

// NewTree indexes rules, which must not change afterwards.
func NewTree(rules *Rules) *Tree {
	t := &Tree{rules: rules, order: rules.sorted(-1), top: slices.Repeat([]int32{-1}, rules.terminals)}
	type level struct{ node, end int32 }
	at := t.skipTerminating(0, int32(len(t.order)), 0)
	t.free = at
	for path := []level{{-1, int32(len(t.order))}}; len(path) > 0; {
		parent, depth := path[len(path)-1], int32(len(path))
		if at == parent.end {
			path = path[:depth-1]
			if parent.node >= 0 {
				t.nodes[parent.node].after = int32(len(t.nodes))
			}
			continue
		}
		rest := t.order[at:parent.end]
		n := node{terminal: rules.of(rest[0])[depth-1], first: at}
		end := at + int32(sort.Search(len(rest), func(i int) bool { return rules.of(rest[i])[depth-1] > n.terminal }))
		if at = t.skipTerminating(at, end, depth); at == n.first && end == at+1 {
			n.checkAt, at = depth, end
		}
		if depth == 1 {
			t.top[n.terminal] = int32(len(t.nodes))
		}
		path, t.nodes = append(path, level{int32(len(t.nodes)), end}), append(t.nodes, n)
	}
	t.nodes = append(t.nodes, node{first: at})
	return t
}

func (t *Tree) skipTerminating(at, end, depth int32) int32 {
	for at < end && len(t.rules.of(t.order[at])) == int(depth) {
		at++
	}
	return at
}

// Keep implements Filter.
func (t *Tree) Keep(kept []int32, in *Input) ([]int32, int) {
	kept = t.rules.keepShort(kept, t.order[:t.free], in)
	deepest, touched := in.deepestAbsent(), int(t.free)
	for _, terminal := range in.list {
		top := t.top[terminal]
		if top < 0 {
			continue
		}
		for i, end := top, t.nodes[top].after; i < end; touched++ {
			n := &t.nodes[i]
			switch {
			case !in.present[n.terminal], n.checkAt > 0 && !in.hasAll(t.rules.of(t.order[n.first])[n.checkAt:]):
				i = n.after
				continue
			case n.terminal > deepest: // Nothing below can be absent.
				i = n.after
			default:
				i++
			}
			rules := t.order[n.first:t.nodes[i].first]
			kept, touched = t.rules.keepShort(kept, rules, in), touched+len(rules)
		}
	}
	return kept, touched
}
