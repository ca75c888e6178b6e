package filter

import (
	"slices"
	"sort"
)

// PlainTree is the terminal tree without early termination, to measure Tree
// against. Level i splits rules on having terminal i, until one is alone or the
// terminals run out, so it can have as many nodes as rules times terminals.
type PlainTree struct {
	rules *Rules
	order []int32
	nodes []plainNode
}

type plainNode struct {
	first, end    int32 // its range of order
	with, without int32 // 0 if that side is empty; a leaf has neither
}

// NewPlainTree indexes rules, which must not change afterwards.
func NewPlainTree(rules *Rules) *PlainTree {
	t := &PlainTree{rules: rules, order: rules.sorted(int32(rules.terminals)), nodes: []plainNode{{end: int32(rules.Len())}}}
	side := func(first, end int32) int32 {
		if first == end {
			return 0
		}
		t.nodes = append(t.nodes, plainNode{first: first, end: end})
		return int32(len(t.nodes) - 1)
	}
	for level, i := int32(0), 0; int(level) < rules.terminals; level++ {
		for levelEnd := len(t.nodes); i < levelEnd; i++ {
			if n := t.nodes[i]; n.end-n.first > 1 {
				middle := n.first + int32(sort.Search(int(n.end-n.first), func(k int) bool {
					_, has := slices.BinarySearch(rules.of(t.order[int(n.first)+k]), level)
					return !has
				}))
				n.with, n.without = side(n.first, middle), side(middle, n.end)
				t.nodes[i] = n
			}
		}
	}
	return t
}

// Keep implements Filter.
func (t *PlainTree) Keep(kept []int32, in *Input) ([]int32, int) {
	type place struct{ node, level int32 }
	deepest, touched := in.deepestAbsent(), 0
	for todo := append(make([]place, 0, 64), place{}); len(todo) > 0; touched++ {
		p := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		n := &t.nodes[p.node]
		rules := t.order[n.first:n.end]
		if p.level > deepest || n.with == 0 && n.without == 0 {
			// Above the last level a leaf has one rule at most, with terminals yet to be tested.
			if touched += len(rules); p.level > deepest || len(rules) == 1 && in.hasAll(t.rules.of(rules[0])) {
				kept = t.rules.keepShort(kept, rules, in)
			}
			continue
		}
		if n.without != 0 {
			todo = append(todo, place{n.without, p.level + 1})
		}
		if n.with != 0 && in.present[p.level] {
			todo = append(todo, place{n.with, p.level + 1})
		}
	}
	return kept, touched
}
