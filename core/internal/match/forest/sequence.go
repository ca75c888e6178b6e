package forest

import (
	"cmp"
	"slices"
)

// sequence is some children of a node, from the first on. Sequences share their beginnings.
type sequence struct {
	rest   *sequence // all but the last child; nil for no children
	child  Ref       // of a [Text], its first token
	to     int32     // where the child ends
	length int32

	// step is where the earliest way through the rule goes on after these
	// children, and rank is its place among the steps that might have come next.
	step, rank int32
}

// choice is one way to make a node.
type choice struct {
	score    Score // with each child's best tree
	rule     int32 // None for a prefix node
	children *sequence

	link  int32 // through which it was made,
	index int   // and from which of its prefix's choices
}

// unpack returns the rule and appends the children. A nil choice has the rule None.
func (f *Forest) unpack(c *choice, dst []Ref) (int32, []Ref) {
	if c == nil {
		return None, dst
	}
	base := len(dst)
	for s := c.children; s.rest != nil; s = s.rest {
		if f.g.HasText && f.isText(s.child) {
			dst = append(dst, f.textLeaf(f.edge(s.child).From, s.to))
		} else {
			dst = append(dst, s.child)
		}
	}
	slices.Reverse(dst[base:])
	return c.rule, dst
}

// compareChoices orders the choices of one node as trees rank.
func (f *Forest) compareChoices(a, b *choice) int {
	if order := a.score.Compare(b.score); order != 0 {
		return order
	}
	return f.breakTie(a, b)
}

// breakTie prefers the earlier rule; then the longer first child, second child
// and so on; then the earlier alternative; then the earlier list entry.
func (f *Forest) breakTie(a, b *choice) int {
	if a.rule != b.rule {
		return cmp.Compare(a.rule, b.rule)
	}
	x, y, steps := a.children, b.children, 1
	for ; x.length > y.length; steps++ {
		x = x.rest
	}
	for ; y.length > x.length; steps++ {
		y = y.rest
	}
	// The walk goes backwards, so the difference seen last is the one that counts.
	var longer, alternative, entry int
	for ; x != y; x, y, steps = x.rest, y.rest, steps+1 {
		longer = cmp.Or(f.g.CompareEnds(x.to, y.to, f.isText(x.child), f.isText(y.child)), longer)
		alternative = cmp.Or(cmp.Compare(x.rank, y.rank), alternative)
		if x.child < None && y.child < None {
			entry = cmp.Or(cmp.Compare(Edge(x.child), Edge(y.child)), entry)
		}
	}
	f.meter.Spend(steps)
	return cmp.Or(longer, cmp.Compare(a.children.length, b.children.length), alternative, entry)
}

// ComparePrefixes breaks the tie between two ways to make one node by one rule, which go on
// from the prefix nodes a and b with a child that ends at the same place, later than both.
func (f *Forest) ComparePrefixes(a, b Ref) int {
	x, y := f.choice(a, 0), f.choice(b, 0)
	if x == nil || y == nil {
		return 0
	}
	return f.breakTie(x, y)
}
