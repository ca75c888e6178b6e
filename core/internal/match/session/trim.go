package session

import (
	"math/bits"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/outcome"
)

// A capture takes only its outermost occurrences, so much of a long match's tree is never read.
const (
	fewestTrimmed = 256 // positions; a shorter match's tree is built whole
	alwaysRead    = 63  // the bit of a confidence, or of a value that can fail; the lower ones are captures
)

// trimmer knows what can be read below each symbol.
type trimmer struct {
	captures *outcome.Captures
	below    []uint64
}

// TreeFor is BestTree for Capture, CheckValues and the root's confidence. With OnlyBest, it may
// leave out the children of a node below which these would find nothing.
func (s *Session) TreeFor(c *outcome.Captures, root forest.Ref) forest.Tree {
	g, f := s.Grammar, s.Forest
	if from, to := f.Span(root); !s.opts.OnlyBest || to-from < fewestTrimmed || g.CapturesLabels || len(c.List) > alwaysRead {
		return s.BestTree(root)
	}
	if s.trimmer.captures != c {
		s.trimmer = trimmer{c, readBelow(g, c)}
	}
	var taken [alwaysRead + 1]int32 // by capture: the position up to which it has what it takes
	s.tree = f.TrimmedTree(root, s.tree, func(t forest.TreeNode) bool {
		rule := &g.Rules[t.Rule]
		_, to := f.Span(t.Ref)
		if t.Parent != forest.None {
			s.captured = c.AppendOf(s.captured[:0], rule.LHS, rule, grammar.None) // without a label, any parent will do
			for _, id := range s.captured {
				taken[id] = max(taken[id], to)
			}
		}
		for wanted := s.trimmer.below[rule.LHS]; wanted != 0; wanted &= wanted - 1 {
			if id := bits.TrailingZeros64(wanted); id == alwaysRead || taken[id] < to {
				return true
			}
		}
		return false
	})
	return s.tree
}

func readBelow(g *grammar.Grammar, c *outcome.Captures) []uint64 {
	own, below, users := make([]uint64, len(g.Symbols)), make([]uint64, len(g.Symbols)), make([][]int32, len(g.Symbols))
	for id, capture := range c.List {
		if capture.Symbol != grammar.None {
			own[capture.Symbol] |= 1 << id
		}
	}
	for i := range g.Rules {
		if r := &g.Rules[i]; r.Cost > 0 || r.Value != nil && r.Value.CanFail() {
			own[r.LHS] |= 1 << alwaysRead
		}
	}
	var todo []int32
	for _, m := range g.Moves {
		if users[m.Symbol] == nil {
			todo = append(todo, m.Symbol)
		}
		users[m.Symbol] = append(users[m.Symbol], g.Rules[g.States[m.From].Rule].LHS)
	}
	for i := 0; i < len(todo); i++ {
		read := own[todo[i]] | below[todo[i]]
		for _, user := range users[todo[i]] {
			if read&^below[user] != 0 {
				below[user], todo = below[user]|read, append(todo, user)
			}
		}
	}
	return below
}
