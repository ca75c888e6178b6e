package grammar

// The parts of ranking that the general engine and the fast path share.

import "cmp"

// MinConfidence is the least confidence that is reported. A long row's product would
// otherwise underflow to 0. Trees are ranked by their costs, which have no such floor.
const MinConfidence = 1e-300

// Multiply returns the confidence of a node, so far as it is known, times that of one of its children.
func Multiply(node, child float64) float64 { return max(node*child, MinConfidence) }

// CompareEnds prefers the longer of two children that start at one place. In a
// search a [Text] stops as soon as it can, and so comes after any other child.
func (g *Grammar) CompareEnds(x, y int32, xIsText, yIsText bool) int {
	switch {
	case !g.HasText || !g.Settings.Search:
	case xIsText && yIsText:
		return cmp.Compare(x, y)
	case xIsText:
		return 1
	case yIsText:
		return -1
	}
	return cmp.Compare(y, x)
}
