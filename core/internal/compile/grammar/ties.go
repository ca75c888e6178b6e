package grammar

import "cmp"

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
