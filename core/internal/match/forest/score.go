package forest

import (
	"cmp"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
)

// score is the first three keys by which trees rank. All add up, and less is better.
type score struct {
	cost int64 // the sum of the rules' costs
	size int64 // textToken for each token under a [Text], and 1 for each node that is no leaf
}

// textToken is more than the nodes of any tree that fits in memory.
const textToken = 1 << 30

// ceiling keeps sums from overflowing. Only a tree far past the work limit reaches it.
const ceiling = 1 << 58

// dead is the score of a node that has no tree.
var dead = score{cost: 1 << 61}

func (s score) isDead() bool { return s.cost >= dead.cost }

func (s score) plus(t score) score { return score{s.cost + t.cost, s.size + t.size} }

func (s score) minus(t score) score { return score{s.cost - t.cost, s.size - t.size} }

func (s score) less(t score) bool { return s.cost < t.cost || s.cost == t.cost && s.size < t.size }

func (s score) compare(t score) int {
	return cmp.Or(cmp.Compare(s.cost, t.cost), cmp.Compare(s.size, t.size))
}

func (s score) capped() score {
	if s.isDead() {
		return dead
	}
	return score{min(s.cost, ceiling), min(s.size, ceiling)}
}

// leafSizes returns what a leaf adds to a score's size, by terminal, or nil if none adds anything.
func leafSizes(g *grammar.Grammar) []int64 {
	if !g.HasText {
		return nil
	}
	sizes := make([]int64, len(g.Terminals))
	sizes[g.Symbols[g.Text].Terminal], sizes[g.Symbols[g.MoreText].Terminal] = textToken, textToken
	return sizes
}

// ownScore is what a link adds to its prefix. It is kept small enough to be inlined.
func (f *Forest) ownScore(l *link) score {
	var s score
	if l.right >= 0 {
		s = f.settler.scores[l.right]
	} else if f.leafSizes != nil && l.right < None {
		s.size = f.leafSizes[f.lat.Edges[Edge(l.right)].Terminal]
	}
	if l.rule >= 0 {
		s.size++
		if f.g.Weighted {
			s.cost += f.g.Rules[l.rule].Cost
		}
	}
	return s
}

// linkScore is the score of the best tree through a link.
func (f *Forest) linkScore(l *link) score {
	if l.left >= 0 {
		return f.ownScore(l).plus(f.settler.scores[l.left])
	}
	return f.ownScore(l)
}

// isTight reports whether a best tree of the settled node n can go through l.
func (f *Forest) isTight(n Ref, l *link) bool {
	return f.linkScore(l).capped() == f.settler.scores[n]
}
