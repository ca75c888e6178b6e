package core

import (
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/outcome"
)

// count returns a match's number of trees. only tells that its best tree had no rival.
func (r *reporter) count(root forest.Ref, only bool) string {
	if only {
		return "1"
	}
	if count := r.Forest.Count(root); count != nil {
		return count.String()
	}
	return "infinite"
}

func (r *reporter) outline(tree forest.Tree) *outcome.Outline {
	var o outcome.Outline
	for _, t := range tree {
		start, end := r.Bytes(t.Ref, 0)
		o.Add(r.Grammar, t.Parent, r.Forest.Symbol(t.Ref), t.Rule, start, end)
	}
	return &o
}

// describe fills in what the options want of the best tree's outline.
func (m *Match) describe(o *outcome.Outline, opts *ParseOptions) {
	if opts.Lines {
		m.Lines = o.Lines()
	}
	if opts.Shape {
		m.Shape = o.Shape()
	}
}

// trees returns a match's best trees.
func (r *reporter) trees(root forest.Ref) ([]Tree, error) {
	found := r.Forest.Trees(root, r.opts.Trees)
	trees := make([]Tree, len(found))
	for i, tree := range found {
		if !r.hold(nodeBytes * len(tree)) {
			break
		}
		trees[i] = r.tree(tree)
	}
	return trees, r.Meter.Err()
}

func (r *reporter) tree(tree forest.Tree) Tree {
	nodes := make(Tree, len(tree))
	confidences := r.Confidences(tree)
	for i, t := range tree {
		start, end := r.Bytes(t.Ref, 0)
		n := Node{Leaf: t.Rule == forest.None, Text: r.Lattice.Text[start:end], Parent: int(t.Parent), Confidence: confidences[i]}
		n.Start, n.End = r.Offsets(start, end)
		if i > 0 && n.Start < nodes[n.Parent].Start {
			n.Start, n.End = nodes[n.Parent].Start, nodes[n.Parent].Start
		}
		if symbol := &r.Grammar.Symbols[r.Forest.Symbol(t.Ref)]; symbol.IsNamed() {
			n.Name = symbol.Name
		}
		if !n.Leaf {
			rule := &r.Grammar.Rules[t.Rule]
			n.File, n.Line = rule.Module.Name, rule.Line()
		}
		nodes[i] = n
	}
	return nodes
}
