package draw

import (
	"errors"
	"fmt"

	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/source/clip"
)

const (
	maxRank   = 1000    // trees that one can step through
	maxNodes  = 500_000 // in one drawing
	maxValued = 2000    // nodes of a tree that come with their values
)

// trees is one or more trees in pre-order, as columns with an entry for each node.
type trees struct {
	Parent []int32  `json:"parent"` // -1 for a root
	Name   []int32  `json:"name"`   // in Names; -1 for a leaf that is no annotation
	Rule   []int32  `json:"rule"`   // in Rules; -1 for a leaf
	Start  []int    `json:"start"`
	End    []int    `json:"end"`
	Text   []string `json:"text"` // of a leaf

	Names  []string       `json:"names"`
	Rules  []place        `json:"rules"`
	Values map[int]string `json:"values"` // by node, as JSON

	names, rules map[int32]int32
}

func newTrees() trees {
	return trees{
		Parent: []int32{}, Name: []int32{}, Rule: []int32{}, Start: []int{}, End: []int{}, Text: []string{},
		Names: []string{}, Rules: []place{}, Values: map[int]string{},
		names: map[int32]int32{}, rules: map[int32]int32{},
	}
}

// intern returns the index in list of what stands for id, and adds it if it is new.
func intern[T any](list *[]T, index map[int32]int32, id int32, describe func(int32) T) int32 {
	i, ok := index[id]
	if !ok {
		i = int32(len(*list))
		index[id], *list = i, append(*list, describe(id))
	}
	return i
}

// add appends a tree. Only a best tree has values.
func (t *trees) add(r *request, tree forest.Tree, best bool) error {
	base := len(t.Parent)
	if base+len(tree) > maxNodes {
		return fmt.Errorf("the tree has %d nodes, and a drawing holds at most %d", base+len(tree), maxNodes)
	}
	for i, n := range tree {
		from, to := r.Forest.Span(n.Ref)
		at, symbol := r.span(from, to), r.Forest.Symbol(n.Ref)
		parent, name, rule, text := n.Parent, int32(-1), int32(-1), ""
		if parent != forest.None {
			parent += int32(base)
			at.Start = max(at.Start, t.Start[parent])
		}
		if n.Rule == forest.None {
			text = r.between(from, to)
		} else {
			rule = intern(&t.Rules, t.rules, n.Rule, r.rule)
		}
		if r.Grammar.Symbols[symbol].IsNamed() {
			name = intern(&t.Names, t.names, symbol, func(id int32) string { return r.Grammar.Symbols[id].Name })
			if base+len(tree) <= maxValued && (best || n.Rule == forest.None) {
				t.Values[base+i] = r.value(n.Ref, r.Floor(tree, int32(i)))
			}
		}
		t.Parent, t.Name, t.Rule = append(t.Parent, parent), append(t.Name, name), append(t.Rule, rule)
		t.Start, t.End, t.Text = append(t.Start, at.Start), append(t.End, max(at.Start, at.End)), append(t.Text, text)
	}
	return nil
}

// value returns a node's value as JSON, or why it has none.
func (r *request) value(n forest.Ref, floor int32) string {
	v, err := r.Value(n, floor)
	if err != nil {
		return clip.Shorten(err.Error(), maxRule)
	}
	return clip.Shorten(string(whynot.JSON(r.Session, v)), maxRule)
}

var errFound = errors.New("found")

// root returns the node of the wanted match, which stays in the forest, or None if the text has none.
func (r *request) root() (forest.Ref, error) {
	root, seen := forest.Ref(forest.None), 0
	err := r.Matches(func(n forest.Ref) error {
		seen++
		if seen <= r.Match {
			return nil
		}
		root = n
		return errFound
	}, func() { seen = 0 })
	switch {
	case errors.Is(err, errFound):
		return root, nil
	case err == nil && seen > 0: // There are fewer matches now than when the user chose.
		r.Match = 0
		return r.root()
	}
	return forest.None, err
}

func (r *request) count(root forest.Ref) string {
	if count := r.Forest.Count(root); count != nil {
		return count.String()
	}
	return "infinite"
}

func (r *request) confidence(tree forest.Tree) float64 {
	if len(tree) == 0 {
		return 0
	}
	return r.Confidences(tree)[0]
}

type treeView struct {
	Count      string  `json:"count"` // "0" if the text does not match
	Rank       int     `json:"rank"`
	More       bool    `json:"more"` // there is a next tree to step to
	Confidence float64 `json:"confidence"`
	Tree       trees   `json:"tree"`
}

// tree is the Rank-th best tree of a match, or its last.
func (r *request) tree() (any, error) {
	v := treeView{Count: "0", Tree: newTrees()}
	root, err := r.root()
	if root == forest.None {
		return v, err
	}
	v.Count = r.count(root)
	rank := min(max(r.Rank, 0), maxRank-1)
	list := r.Forest.Trees(root, rank+2)
	if err := r.Meter.Err(); err != nil {
		return nil, err
	}
	v.Rank = min(rank, len(list)-1)
	v.More, v.Confidence = v.Rank+1 < min(len(list), maxRank), r.confidence(list[v.Rank])
	err = v.Tree.add(r, list[v.Rank], v.Rank == 0)
	return v, err
}
