package draw

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/assist/ambiguity"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
)

const maxForks = 50

type whyThisView struct {
	Count string `json:"count"` // "0" if the text does not match
	Forks []fork `json:"forks"` // the smallest first
	Total int    `json:"total"` // of the forks

	// The rest is about one fork.
	Fork   int    `json:"fork"`
	Rank   int    `json:"rank"` // of the rival, from 1
	More   bool   `json:"more"`
	Trees  trees  `json:"trees"`  // the winner and the rival
	Shared []int  `json:"shared"` // the nodes whose whole subtree both have
	Reason string `json:"reason"`
}

// fork is a node of the best tree that can also be made in another way.
type fork struct {
	span
	Name string `json:"name"`
	Text string `json:"text"`
}

// whyThis is where a match's other trees differ from the best one, and why they lose.
func (r *request) whyThis() (any, error) {
	v := whyThisView{Count: "0", Forks: []fork{}, Trees: newTrees(), Shared: []int{}}
	root, err := r.root()
	if root == forest.None {
		return v, err
	}
	v.Count = r.count(root)
	nodes := r.forks(root)
	v.Total, nodes = len(nodes), nodes[:min(len(nodes), maxForks)]
	for _, n := range nodes {
		from, to := r.Forest.Span(n)
		v.Forks = append(v.Forks, fork{r.span(from, to), r.Grammar.Symbols[r.Forest.Symbol(n)].Name, r.between(from, to)})
	}
	if len(nodes) == 0 {
		return v, nil
	}
	v.Fork, v.Rank = min(max(r.Fork, 0), len(nodes)-1), min(max(r.Rank, 1), maxRank)
	n := nodes[v.Fork]
	winner, rival := r.Forest.BestTree(n, nil), r.Forest.Rival(n, v.Rank)
	if rival == nil {
		v.Rank, rival = 1, r.Forest.Rival(n, 1)
	}
	v.More = v.Rank < maxRank && r.Forest.Rival(n, v.Rank+1) != nil
	if len(winner) == 0 || len(rival) == 0 {
		return v, r.Meter.Err()
	}
	v.Shared = append(append(v.Shared, shared(winner, rival, 0)...), shared(rival, winner, len(winner))...)
	v.Reason = r.verdict(winner, rival)
	err = cmp.Or(v.Trees.add(r, winner, true), v.Trees.add(r, rival, false))
	return v, err
}

// forks returns the nodes of the best tree that have rivals: the shortest
// first, and of those the leftmost and innermost.
func (r *request) forks(root forest.Ref) []forest.Ref {
	var nodes []forest.Ref
	seen := map[forest.Ref]bool{}
	for _, n := range slices.Backward(r.BestTree(root)) {
		if n.Ref >= 0 && !seen[n.Ref] && r.Forest.HasRivals(n.Ref) {
			seen[n.Ref], nodes = true, append(nodes, n.Ref)
		}
	}
	slices.SortStableFunc(nodes, func(a, b forest.Ref) int {
		aFrom, aTo := r.Forest.Span(a)
		bFrom, bTo := r.Forest.Span(b)
		return cmp.Or(cmp.Compare(aTo-aFrom, bTo-bFrom), cmp.Compare(aFrom, bFrom))
	})
	return nodes
}

// shared returns the nodes below the root of tree that other has too, counted from base.
func shared(tree, other forest.Tree, base int) []int {
	has := map[forest.Ref]bool{}
	for _, n := range other[1:] {
		has[n.Ref] = true
	}
	var nodes []int
	for i, n := range tree {
		if i > 0 && has[n.Ref] {
			nodes = append(nodes, base+i)
		}
	}
	return nodes
}

// verdict names the first of the ranking's keys on which two trees of one node differ.
func (r *request) verdict(winner, rival forest.Tree) string {
	winnerCost, winnerSize := r.score(winner)
	rivalCost, rivalSize := r.score(rival)
	switch {
	case winnerCost != rivalCost:
		return fmt.Sprintf("It has the higher confidence: %.4g against %.4g.", r.confidence(winner), r.confidence(rival))
	case winnerSize != rivalSize:
		return fmt.Sprintf("The confidences tie, and it has fewer nodes: %d against %d.", winnerSize, rivalSize)
	case winner[0].Rule != rival[0].Rule:
		a, b := r.place(winner[0].Rule, ""), r.place(rival[0].Rule, "")
		if a == b {
			return fmt.Sprintf("Confidence and size tie, and its rule stands first on %s.", a.where())
		}
		return fmt.Sprintf("Confidence and size tie, and its rule comes first: %s before %s.", a.where(), b.where())
	}
	ours, theirs := children(winner), children(rival)
	for i := range min(len(ours), len(theirs)) {
		from, to := r.Forest.Span(ours[i])
		if otherFrom, otherTo := r.Forest.Span(theirs[i]); to != otherTo {
			return fmt.Sprintf("Confidence, size and rule tie, and its %s is longer: “%s” against “%s”.", childName(i), r.between(from, to), r.between(otherFrom, otherTo))
		}
	}
	return "All else ties, and it takes the rule's earlier alternative, or the list's earlier entry."
}

func childName(index int) string {
	if ordinals := []string{"first", "second", "third"}; index < len(ordinals) {
		return ordinals[index] + " child"
	}
	return fmt.Sprintf("child %d", index+1)
}

func (p place) where() string {
	if p.File != "" {
		return fmt.Sprintf("line %d of %s", p.Line, p.File)
	}
	return fmt.Sprintf("line %d", p.Line)
}

func (r *request) score(tree forest.Tree) (cost int64, size int) {
	for _, n := range tree {
		if n.Rule != forest.None {
			cost, size = cost+r.Grammar.Rules[n.Rule].Cost, size+1
		}
	}
	return cost, size
}

func children(tree forest.Tree) []forest.Ref {
	var refs []forest.Ref
	for _, n := range tree {
		if n.Parent == 0 {
			refs = append(refs, n.Ref)
		}
	}
	return refs
}

// ambiguous is a short sentence with several trees, if a bounded search finds one.
func (r *request) ambiguous() (any, error) {
	return ambiguity.Shortest(r.ctx, r.parser, r.text)
}
