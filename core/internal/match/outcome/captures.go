package outcome

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
)

// Captures is a list of captures, indexed for walking trees.
type Captures struct {
	List  []grammar.Capture
	Names []string       // each once
	Named map[string]int // the index of each in Names
	Index []int          // by index in List: that in Names

	main     *grammar.Module
	bySymbol [][]int32
	byLabel  map[string][]int32
}

// NewCaptures indexes a list.
func NewCaptures(g *grammar.Grammar, list []grammar.Capture) *Captures {
	c := &Captures{List: list, main: g.Main, bySymbol: make([][]int32, len(g.Symbols)), byLabel: map[string][]int32{}, Named: map[string]int{}}
	for i, capture := range list {
		if capture.Symbol != grammar.None {
			c.bySymbol[capture.Symbol] = append(c.bySymbol[capture.Symbol], int32(i))
		} else {
			c.byLabel[capture.Label] = append(c.byLabel[capture.Label], int32(i))
		}
		if _, seen := c.Named[capture.Name]; !seen {
			c.Named[capture.Name], c.Names = len(c.Names), append(c.Names, capture.Name)
		}
		c.Index = append(c.Index, c.Named[capture.Name])
	}
	return c
}

// AppendOf appends the captures that take a node or leaf in a slot of its parent's rule. The top of a tree has the parent nil.
func (c *Captures) AppendOf(ids []int32, symbol int32, parent *grammar.Rule, slot int32) []int32 {
	label := ""
	if slot != grammar.None {
		label = parent.Slots[slot].Label
	}
	for _, id := range c.bySymbol[symbol] {
		if root := c.List[id].Parent; root == grammar.None || parent != nil && (label == "" || parent.LHS != root) {
			ids = append(ids, id)
		}
	}
	if label != "" {
		for _, id := range c.byLabel[label] {
			if c.seesLabels(id, parent) {
				ids = append(ids, id)
			}
		}
	}
	return ids
}

// seesLabels reports whether a capture that goes by label takes those of a rule.
func (c *Captures) seesLabels(id int32, rule *grammar.Rule) bool {
	parent := c.List[id].Parent
	return parent == rule.LHS || parent == grammar.None && rule.Module == c.main
}

// Found is one occurrence of a capture.
type Found struct {
	Capture    int32 // in Captures.List
	Node       int32 // in the tree; None for a group, whose value is its text
	Start, End int32 // bytes
}

// Collector picks the outermost non-empty occurrences of each capture, while a tree is walked in pre-order.
type Collector struct {
	captures *Captures
	pending  []Found // groups, of which the last is due first
	ends     []int32 // by capture: where its latest occurrence ends
}

// Reset starts on a tree.
func (k *Collector) Reset(c *Captures) {
	if k.captures != c {
		k.captures, k.ends = c, make([]int32, len(c.List))
	}
	clear(k.ends)
	k.pending = k.pending[:0]
}

// Keeps reports whether an occurrence counts. If it is not empty, the groups that are due at its start must have been taken.
func (k *Collector) Keeps(capture, start, end int32) bool {
	if start >= end || start < k.ends[capture] {
		return false
	}
	k.ends[capture] = end
	return true
}

// Await notes the parts of a node. If that is not empty, the groups that are due at its start must have been taken.
func (k *Collector) Await(rule *grammar.Rule, parts []Part) {
	for _, p := range slices.Backward(parts) {
		for _, id := range slices.Backward(k.captures.byLabel[rule.Slots[p.Slot].Label]) {
			if p.Start < p.End && k.captures.seesLabels(id, rule) {
				k.pending = append(k.pending, Found{id, grammar.None, p.Start, p.End})
			}
		}
	}
}

// Waits reports whether any group is still pending.
func (k *Collector) Waits() bool { return len(k.pending) > 0 }

// TakeDue visits the groups that count, of those that start at a byte or before it.
func (k *Collector) TakeDue(upTo int32, visit func(Found)) {
	for ; k.Waits() && k.pending[len(k.pending)-1].Start <= upTo; k.pending = k.pending[:len(k.pending)-1] {
		if f := k.pending[len(k.pending)-1]; k.Keeps(f.Capture, f.Start, f.End) {
			visit(f)
		}
	}
}
