package forest

import (
	"cmp"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
)

// Score holds the first three keys by which trees, or parts of trees, rank. All add up, and less is better.
type Score struct {
	Cost int64 // the sum of the rules' costs
	Size int64 // TextToken for each token under a [Text], and 1 for each node that is no leaf
}

// TextToken is more than the nodes of any tree that fits in memory.
const TextToken = 1 << 30

// ceiling keeps sums from overflowing. Only a tree far past the work limit reaches it.
const ceiling = 1 << 58

// dead is the score of a node that has no tree.
var dead = Score{Cost: 1 << 61}

// IsDead reports whether validators have left one of the parts without a tree.
func (s Score) IsDead() bool { return s.Cost >= dead.Cost }

// Plus returns the score of the parts of both. A sum that will be added to again must be Capped.
func (s Score) Plus(t Score) Score { return Score{s.Cost + t.Cost, s.Size + t.Size} }

func (s Score) minus(t Score) Score { return Score{s.Cost - t.Cost, s.Size - t.Size} }

func (s Score) less(t Score) bool { return s.Cost < t.Cost || s.Cost == t.Cost && s.Size < t.Size }

// Compare orders two scores, the better first.
func (s Score) Compare(t Score) int {
	return cmp.Or(cmp.Compare(s.Cost, t.Cost), cmp.Compare(s.Size, t.Size))
}

// Capped returns s, lowered so that sums cannot overflow.
func (s Score) Capped() Score {
	if s.IsDead() {
		return dead
	}
	return Score{min(s.Cost, ceiling), min(s.Size, ceiling)}
}

// ScoreOf returns the score of a node's best tree. An engine may ask once it has made all the links that end where the node does.
func (f *Forest) ScoreOf(n Ref) Score {
	if !f.settle(n, true) {
		return dead
	}
	return f.settler.scores[n]
}

// leafSizes returns what a leaf adds to a score's size, by terminal, or nil if none adds anything.
func leafSizes(g *grammar.Grammar) []int64 {
	if !g.HasText {
		return nil
	}
	sizes := make([]int64, len(g.Terminals))
	sizes[g.Symbols[g.Text].Terminal], sizes[g.Symbols[g.MoreText].Terminal] = TextToken, TextToken
	return sizes
}

// ownScore is what a link adds to its prefix. It is kept small enough to be inlined.
func (f *Forest) ownScore(l *link) Score {
	var s Score
	if l.right >= 0 {
		s = f.settler.scores[l.right]
	} else if f.leafSizes != nil && l.right < None {
		s.Size = f.leafSizes[f.lat.Edges[Edge(l.right)].Terminal]
	}
	if l.rule >= 0 {
		s.Size++
		if f.g.Weighted {
			s.Cost += f.g.Rules[l.rule].Cost
		}
	}
	return s
}

// linkScore is the score of the best tree through a link.
func (f *Forest) linkScore(l *link) Score {
	if l.left >= 0 {
		return f.ownScore(l).Plus(f.settler.scores[l.left])
	}
	return f.ownScore(l)
}

// isTight reports whether a best tree of the settled node n can go through l.
func (f *Forest) isTight(n Ref, l *link) bool {
	return f.linkScore(l).Capped() == f.settler.scores[n]
}
