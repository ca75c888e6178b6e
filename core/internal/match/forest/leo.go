package forest

import "github.com/espalier-ide/espalier/core/internal/work"

// Leo chains keep right recursion linear. Where a completion can only lead to
// another and that to the next, an engine jumps to the last. The nodes between
// are made here, and only under a match that is looked at.
//
// Invariant: no skipped completion has a validator on its span or is a match,
// so chains change the number of nodes and nothing else.

const (
	deferredBit  = 1 << 30 // in a node's symbol: it has deferred links
	deferredRule = -2      // in such a link, whose left is a chain
)

// chain is the one thing that a non-terminal does once it completes from some
// position: it ends the rule of state, after the prefix left.
type chain struct {
	left         Ref
	state        int32 // after the non-terminal; at most an empty tail follows
	origin       int32
	parent, top  int32 // the chain of the rule's own left side, or None; the last one above
	child, until int32 // during expand: the non-terminal's node, if it ends at until
	lhs          int32
}

// AddChain records a step of a chain, and returns its number.
func (f *Forest) AddChain(left Ref, state, origin, parent int32) int32 {
	id := int32(len(f.chains))
	c := chain{left: left, state: state, origin: origin, parent: parent, top: id, until: None, lhs: f.g.Rules[f.g.States[state].Rule].LHS}
	if parent != None {
		c.top = f.chains[parent].top
	}
	work.Add(&f.chains, c)
	return id
}

// ChainTop returns the non-terminal that a chain completes in the end, and its origin.
func (f *Forest) ChainTop(id int32) (symbol, origin int32) {
	top := &f.chains[f.chains[id].top]
	return top.lhs, top.origin
}

// Defer makes top, the node of ChainTop, out of child by way of a chain.
func (f *Forest) Defer(top Ref, id int32, child Ref) {
	f.Link(top, deferredRule, id, child)
	f.nodes[top].symbol |= deferredBit
}

// expand replaces a node's deferred links by the nodes that they skipped.
// Chains that meet share their nodes from there up, real ones included.
func (f *Forest) expand(top Ref) {
	f.nodes[top].symbol &^= deferredBit
	to := f.nodes[top].to
	deferred := int32(None)
	for at := &f.nodes[top].link; *at != None; {
		i := *at
		if l := &f.links[i]; l.rule != deferredRule {
			at = &l.next
		} else {
			f.chains[l.left].child, f.chains[l.left].until = l.right, to
			*at, l.next, deferred = l.next, deferred, i
		}
	}
	for ; deferred != None; deferred = f.links[deferred].next {
		for id := f.links[deferred].left; id != None; {
			c := f.chains[id]
			n := top
			id = None
			if c.parent != None {
				parent := &f.chains[c.parent]
				if parent.until != to {
					parent.child, parent.until, id = f.AddNode(c.lhs, c.origin, to), to, c.parent
				}
				n = parent.child
			}
			f.linkChain(n, c, to)
		}
	}
}

func (f *Forest) linkChain(n Ref, c chain, to int32) {
	f.meter.Spend(2)
	left, right := c.left, c.child
	for m, ok := f.g.EmptyTail(c.state); ok; m, ok = f.g.EmptyTail(m.To) {
		prefix := f.AddNode(None, c.origin, to)
		f.Link(prefix, None, left, right)
		left = prefix
		right, _ = f.Empty(m.Symbol, to)
	}
	f.Link(n, f.g.States[c.state].Rule, left, right)
}
