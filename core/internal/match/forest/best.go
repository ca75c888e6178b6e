package forest

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/work"
)

// Tree is a tree in pre-order.
type Tree []TreeNode

// TreeNode is a symbol node or a leaf at one place in a Tree.
type TreeNode struct {
	Ref    Ref
	Rule   int32 // None for a leaf
	Parent int32 // None for the root
	Slot   int32 // in the parent's rule, or None
}

// Best returns the rule of a valid symbol node's best tree, and appends its
// children to dst. If the meter stops it, the rule is None.
//
// Only scores are computed from the bottom up. Ties are broken from the top
// down, as trees rank, and only at the nodes of the tree that is wanted.
func (f *Forest) Best(n Ref, dst []Ref) (rule int32, children []Ref) {
	base := len(dst)
	for at := n; at != None; {
		i := f.firstLink(at)
		if f.links[i].next != None {
			f.chose = true
			if i = f.onlyBestLink(at); i == None {
				return f.unpack(f.choice(n, 0), dst[:base])
			}
		}
		l := &f.links[i]
		if at == n {
			rule = l.rule
		}
		if l.right != None {
			dst = append(dst, l.right)
		}
		at = l.left
	}
	slices.Reverse(dst[base:])
	if f.g.HasText {
		dst = f.joinTexts(dst[:base], dst[base:])
	}
	return rule, dst
}

// onlyBestLink returns the link that wins by score and rule alone, or None.
func (f *Forest) onlyBestLink(n Ref) int32 {
	if !f.settle(n, true) {
		return None
	}
	best, tied := int32(None), false
	for i := f.nodes[n].link; i != None; i = f.links[i].next {
		f.meter.Spend(1)
		switch l := &f.links[i]; {
		case !f.isTight(n, l):
		case best == None || l.rule < f.links[best].rule:
			best, tied = i, false
		case l.rule == f.links[best].rule:
			tied = true
		}
	}
	if tied || f.meter.Err() != nil {
		return None
	}
	return best
}

// BestTree returns the best tree of a valid symbol node, in dst's memory.
func (f *Forest) BestTree(root Ref, dst Tree) Tree {
	f.chose = false
	return f.tree(root, nil, dst, nil)
}

// TrimmedTree is BestTree with the children of only those nodes that opens accepts. It is asked in pre-order.
func (f *Forest) TrimmedTree(root Ref, dst Tree, opens func(TreeNode) bool) Tree {
	return f.tree(root, nil, dst, opens)
}

// Chose reports whether the last BestTree had a choice anywhere. If not, its root has only that tree.
func (f *Forest) Chose() bool { return f.chose }

// tree builds the tree that departs from the best choices by turns, and nowhere else.
func (f *Forest) tree(root Ref, turns []turn, dst Tree, opens func(TreeNode) bool) Tree {
	nodes := int(f.nodes[root].to - f.nodes[root].from)
	if opens == nil {
		nodes *= 3
	}
	dst = work.Reserve(dst[:0], nodes)
	pending := append(f.pending[:0], TreeNode{Ref: root, Rule: None, Parent: None, Slot: None})
	for len(pending) > 0 {
		t, index := pending[len(pending)-1], int32(len(dst))
		pending = pending[:len(pending)-1]
		if t.Ref < None {
			dst = work.Push(dst, t)
			continue
		}
		if len(turns) > 0 && turns[0].index == index {
			t.Rule, f.refs = f.unpack(f.choice(t.Ref, turns[0].rank), f.refs[:0])
			turns = turns[1:]
		} else {
			t.Rule, f.refs = f.Best(t.Ref, f.refs[:0])
		}
		if !f.meter.Spend(2+3*len(f.refs)) || index%4096 == 4095 && !f.meter.Hold(f.Bytes()+16*int64(index)) {
			return dst[:0]
		}
		dst = work.Push(dst, t)
		if opens == nil || opens(t) {
			pending = f.pushChildren(pending, t, index)
		}
	}
	f.pending = pending
	return dst
}

// pushChildren pushes f.refs, the children of t, so that the first is popped first.
func (f *Forest) pushChildren(pending []TreeNode, t TreeNode, index int32) []TreeNode {
	labelled := f.g.CapturesLabels && len(f.g.Rules[t.Rule].Slots) > 0
	if labelled {
		f.Slots(t.Rule, t.Ref, f.refs)
	}
	for i, child := range slices.Backward(f.refs) {
		if child < None && f.g.Settings.HTML && f.g.Symbols[f.Symbol(child)].Hidden {
			continue
		}
		slot := int32(None)
		if labelled {
			slot = f.children[i].Slot
		}
		pending = work.Push(pending, TreeNode{Ref: child, Rule: None, Parent: index, Slot: slot})
	}
	return pending
}
