package core

import "github.com/espalier-ide/espalier/core/internal/match/forest"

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

// shape hashes what a drawing of a tree shows, with FNV-1a's step: each node's parent and name,
// and each leaf's place. It reads no number of a rule or symbol, so two grammars' shapes compare.
func (r *reporter) shape(tree forest.Tree) uint64 {
	h := uint64(14695981039346656037)
	add := func(word uint64) { h = (h ^ h>>32 ^ word) * 1099511628211 }
	for _, t := range tree {
		add(uint64(t.Parent+1)<<8 | 0xFF) // no name has the byte FF
		if symbol := &r.Grammar.Symbols[r.Forest.Symbol(t.Ref)]; t.Rule != forest.None || symbol.Annotation {
			for i := range len(symbol.Name) {
				add(uint64(symbol.Name[i]))
			}
		}
		if t.Rule == forest.None {
			start, end := r.Bytes(t.Ref, 0)
			add(uint64(start)<<32 | uint64(end))
		}
	}
	return max(h, 1)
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
