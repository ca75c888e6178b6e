package draw

import (
	"cmp"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/assist/ambiguity"
	"github.com/espalier-ide/espalier/core/internal/assist/whythis"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
)

const maxForks = 50

type whyThisView struct {
	Matches int `json:"matches"` // of the text
	Match   int `json:"match"`   // the one drawn: the next from the user's choice on that is ambiguous
	Before  int `json:"before"`  // the nearest other ambiguous matches, or -1
	After   int `json:"after"`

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
	v := whyThisView{Before: -1, After: -1, Count: "0", Forks: []fork{}, Trees: newTrees(), Shared: []int{}}
	all, err := r.survey()
	if err != nil {
		return nil, err
	}
	v.choose(all, r.wanted(all))
	root, err := r.root(all, v.Match)
	if root == forest.None {
		return v, err
	}
	v.Count = whythis.Count(r.Session, root)
	nodes := whythis.Forks(r.Session, r.BestTree(root))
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
	v.Reason = whythis.Reason(r.Session, winner, rival)
	err = cmp.Or(v.Trees.add(r, winner, true), v.Trees.add(r, rival, false))
	return v, err
}

// choose takes the first ambiguous match from the wanted one on, or else the last before it.
func (v *whyThisView) choose(all survey, wanted int) {
	v.Matches, v.Match = all.total, wanted
	if len(all.ambiguous) == 0 {
		return
	}
	i, _ := slices.BinarySearch(all.ambiguous, wanted)
	i = min(i, len(all.ambiguous)-1)
	v.Match = all.ambiguous[i]
	if i > 0 {
		v.Before = all.ambiguous[i-1]
	}
	if i+1 < len(all.ambiguous) {
		v.After = all.ambiguous[i+1]
	}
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

// ambiguous is a short sentence with several trees, if a bounded search finds one.
func (r *request) ambiguous() (any, error) {
	return ambiguity.Shortest(r.ctx, r.parser, r.text, r.Now)
}
