package core

import "github.com/espalier-ide/espalier/core/internal/match/forest"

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
		if symbol := &r.Grammar.Symbols[r.Forest.Symbol(t.Ref)]; !n.Leaf || symbol.Annotation {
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
