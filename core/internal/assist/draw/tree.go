package draw

import (
	"fmt"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/assist/whythis"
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
	Labels map[int]string `json:"labels"` // by node: those that its parent's rule gives it
	Groups map[int]string `json:"groups"` // by leaf: the named groups within it, with their texts
	Bare   bool           `json:"bare"`   // it has too many nodes to come with their values and labels

	names, rules map[int32]int32
}

func newTrees() trees {
	return trees{
		Parent: []int32{}, Name: []int32{}, Rule: []int32{}, Start: []int{}, End: []int{}, Text: []string{},
		Names: []string{}, Rules: []place{}, Values: map[int]string{}, Labels: map[int]string{}, Groups: map[int]string{},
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
	t.Bare = base+len(tree) > maxValued
	for i, n := range tree {
		from, to := r.Forest.Span(n.Ref)
		at, symbol := r.span(from, to), r.Forest.Symbol(n.Ref)
		parent, name, rule, text := n.Parent, int32(-1), int32(-1), ""
		if parent != forest.None {
			parent += int32(base)
			at.Start = max(at.Start, t.Start[parent])
		}
		if n.Rule == forest.None {
			text = whynot.Between(r.Session, from, to)
		} else {
			rule = intern(&t.Rules, t.rules, n.Rule, r.rule)
		}
		if r.Grammar.Symbols[symbol].IsNamed() {
			name = intern(&t.Names, t.names, symbol, func(id int32) string { return r.Grammar.Symbols[id].Name })
			if !t.Bare && (best || n.Rule == forest.None) {
				t.Values[base+i] = r.value(n.Ref, r.Floor(tree, int32(i)))
			}
		}
		t.Parent, t.Name, t.Rule = append(t.Parent, parent), append(t.Name, name), append(t.Rule, rule)
		t.Start, t.End, t.Text = append(t.Start, at.Start), append(t.End, max(at.Start, at.End)), append(t.Text, text)
	}
	if !t.Bare && (best || !r.Grammar.Settings.HTML) {
		t.addLabels(r, tree, base)
	}
	return nil
}

func (t *trees) addLabels(r *request, tree forest.Tree, base int) {
	children := make([][]int, len(tree))
	for i, n := range tree[1:] {
		children[n.Parent] = append(children[n.Parent], i+1)
	}
	for parent, own := range children {
		if len(own) == 0 {
			continue
		}
		var refs []forest.Ref
		for _, i := range own {
			refs = append(refs, tree[i].Ref)
		}
		if r.Grammar.Settings.HTML { // A tree leaves out the steps over blocks' edges.
			_, refs = r.Forest.Best(tree[parent].Ref, nil)
		}
		for _, label := range r.Labels(tree[parent].Rule, tree[parent].Ref, refs) {
			r.Meter.Spend(len(own))
			for _, i := range own {
				switch start, end := r.Bytes(tree[i].Ref, 0); {
				case start == end || label.Start == label.End:
				case label.Start <= start && end <= label.End:
					t.Labels[base+i] += label.Name + ":"
				case start <= label.Start && label.End <= end && len(t.Groups[base+i]) < maxText:
					group := label.Name + ":" + clip.Shorten(r.Lattice.Text[label.Start:label.End], maxText)
					t.Groups[base+i] = strings.TrimPrefix(t.Groups[base+i]+" "+group, " ")
				}
			}
		}
	}
}

// value returns a node's value as JSON, or "" if it has none or is large.
func (r *request) value(n forest.Ref, floor int32) string {
	v, err := r.Value(n, floor)
	if err != nil {
		return ""
	}
	return clip.Shorten(string(whynot.JSON(r.Session, v)), maxText)
}

// failure is why a match has no value, which makes the whole text fail.
type failure struct {
	Message    string   `json:"message"`
	Node       int      `json:"node"`                 // of the best tree
	Expression *refusal `json:"expression,omitempty"` // unless all of them ran, and the value cannot be written
}

// failure returns nil if the best tree has a value.
func (r *request) failure(tree forest.Tree) *failure {
	err := r.valueError(tree)
	if err == nil {
		return nil
	}
	f := &failure{Message: err.Error()}
	if x, ok := r.Failed(err); ok {
		f.Expression = new(r.refusal(x))
		for i, n := range tree {
			if from, to := r.Forest.Span(n.Ref); n.Rule == x.Rule && from == x.From && to == x.To {
				f.Node = i
			}
		}
	}
	return f
}

type treeView struct {
	Match     int  `json:"match"`
	Matches   int  `json:"matches"`
	Uncounted bool `json:"uncounted"` // there may be more matches

	Count      string   `json:"count"` // "0" if the text does not match
	Rank       int      `json:"rank"`
	More       bool     `json:"more"` // there is a next tree to step to
	Confidence float64  `json:"confidence"`
	Tree       trees    `json:"tree"`
	Failure    *failure `json:"failure,omitempty"`
}

// tree is the Rank-th best tree of a match, or its last.
func (r *request) tree() (any, error) {
	all, err := r.survey()
	if err != nil {
		return nil, err
	}
	v := treeView{Match: r.wanted(all), Matches: all.total, Uncounted: all.cut, Count: "0", Tree: newTrees()}
	root, err := r.root(all, v.Match)
	if root == forest.None {
		return v, err
	}
	v.Count = whythis.Count(r.Session, root)
	if all.failed >= 0 {
		v.Failure = r.failure(r.BestTree(root))
	}
	rank := min(max(r.Rank, 0), maxRank-1)
	list := r.Forest.Trees(root, rank+2)
	if err := r.Meter.Err(); err != nil {
		return nil, err
	}
	v.Rank = min(rank, len(list)-1)
	v.More, v.Confidence = v.Rank+1 < min(len(list), maxRank), r.Confidences(list[v.Rank])[0]
	err = v.Tree.add(r, list[v.Rank], v.Rank == 0)
	return v, err
}
