package sample

import (
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/session"
)

// habits counts what the best trees of a grammar's examples use. They are all
// that a grammar says about which of its texts are everyday ones.
type habits struct {
	rules   map[int32]int
	symbols map[child]int
}

// child is a symbol that stands in a rule.
type child struct{ rule, symbol int32 }

// learn counts the matches in the text that s has started on.
func (h *habits) learn(s *session.Session) {
	type use struct {
		rule  int32
		child child
	}
	var uses []use
	err := s.Matches(func(root forest.Ref) error {
		tree := s.BestTree(root)
		for _, node := range tree {
			u := use{node.Rule, child{forest.None, s.Forest.Symbol(node.Ref)}}
			if node.Parent != forest.None {
				u.child.rule = tree[node.Parent].Rule
			}
			uses = append(uses, u)
		}
		return nil
	}, func() { uses = nil })
	if err != nil {
		return
	}
	for _, u := range uses {
		h.rules[u.rule]++
		h.symbols[u.child]++
	}
}

// usual is the weight of a choice that the examples make n times. It grows
// faster than n, since authors give a rare form an example as surely as a common one.
func usual(n int) float64 { return 0.25 + float64(n)*float64(n) }
