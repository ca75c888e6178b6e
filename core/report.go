package core

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/outcome"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/text/quote"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// reporter turns root nodes into matches.
type reporter struct {
	*session.Session
	opts     ParseOptions
	captures *outcome.Captures
	matches  []Match
}

const (
	matchBytes   = 150
	captureBytes = 50
	nodeBytes    = 60

	writtenCopies = 2    // a row's results are written whole, into a buffer that grows
	manyMatches   = 1024 // from here on, append's short steps would leave several times their size in garbage
)

// hold counts some bytes of results, and the values reported since the last call.
func (r *reporter) hold(bytes int) bool {
	return r.Meter.Keep(writtenCopies*(int64(bytes)+r.TakeReported())) && r.Meter.Hold(r.Forest.Bytes())
}

func (r *reporter) add(root forest.Ref) error {
	tree := r.TreeFor(r.captures, root)
	only := !r.Forest.Chose()
	if err := r.Meter.Err(); err != nil {
		return err
	}
	if err := r.CheckValues(tree); err != nil {
		return err
	}
	start, end := r.Bytes(root, 0)
	m := Match{Text: r.Lattice.Text[start:end], Confidence: r.confidence(tree)}
	m.Start, m.End = r.Offsets(start, end)
	var err error
	if m.Value, err = r.Report(tree, 0); err != nil {
		return err
	}
	if m.Captures, err = r.capture(tree); err != nil {
		return err
	}
	if r.opts.Lines || r.opts.Shape {
		m.describe(r.outline(tree), &r.opts)
	}
	if r.opts.Lines && r.opts.countsTrees() && !only {
		m.Beaten = r.beaten(root, m.Lines)
	}
	if r.opts.countsTrees() {
		m.Count = r.count(root, only)
	}
	if r.opts.Trees > 0 {
		if m.Trees, err = r.trees(root); err != nil {
			return err
		}
	}
	r.hold(matchBytes + quote.Len(m.Text))
	if len(r.matches) >= manyMatches {
		r.matches = work.Reserve(r.matches, 1)
	}
	r.matches = append(r.matches, m)
	return r.Meter.Err()
}

func (r *reporter) capture(tree forest.Tree) ([]Capture, error) {
	found := r.Capture(r.captures, tree)
	if len(found) == 0 {
		return nil, nil
	}
	captures := make([]Capture, len(found))
	for i, f := range found {
		c := &captures[i]
		c.Name, c.Text = r.captures.List[f.Capture].Name, r.Lattice.Text[f.Start:f.End]
		c.Start, c.End = r.Offsets(f.Start, f.End)
		var err error
		if f.Node == forest.None {
			c.Value = c.Text
		} else if c.Value, err = r.Report(tree, f.Node); err != nil {
			return nil, err
		}
		if !r.hold(captureBytes + quote.Len(c.Text)) {
			return nil, r.Meter.Err()
		}
	}
	return captures, nil
}

// confidence multiplies in the order in which Node.Confidence does, so that the two are equal.
func (r *reporter) confidence(tree forest.Tree) float64 {
	if !r.Grammar.Weighted {
		return 1
	}
	return r.Confidences(tree)[0]
}

// beaten returns the lines that only a match's losing trees use. won holds those of its best tree.
func (r *reporter) beaten(root forest.Ref, won []int) []int {
	var lines []int
	r.Forest.EachRule(root, func(id int32) {
		if rule := &r.Grammar.Rules[id]; rule.Module == r.Grammar.Main {
			lines = append(lines, rule.Line())
		}
	})
	slices.Sort(lines)
	return slices.DeleteFunc(slices.Compact(lines), func(line int) bool {
		_, found := slices.BinarySearch(won, line)
		return found
	})
}

// count returns a match's number of trees. only is set if it is known to have just one.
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
