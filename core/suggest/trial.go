package suggest

import (
	"errors"
	"html"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// trial is a mended row that the grammar accepts.
type trial struct {
	piece    span   // what was put in, in the mended text; empty where something was taken out
	nodes    []node // the match's best tree, in pre-order
	shift    int    // how far the text after the piece has moved
	captures []capture
}

type capture struct {
	span
	name string
}

type node struct {
	span
	symbol   int32
	rule     *grammar.Rule // nil for a leaf
	parent   *node
	children []*node
}

var errFound = errors.New("found")

// try replaces some bytes of the row, and returns the match that takes in the place, or nil.
func (m *mender) try(at span, piece string) *trial {
	if m.steps <= 0 {
		return nil
	}
	head := m.spaced(m.text[:at.start], piece)
	text, s := m.spaced(head, m.text[at.end:]), m.s
	t := &trial{piece: span{len(head) - len(strings.TrimLeft(piece, m.gap())), len(head) - len(piece) + len(strings.TrimRight(piece, m.gap()))}}
	t.shift = len(text) - len(m.text)
	err := m.eachMatch(text, func(root forest.Ref) error {
		start, end := s.Bytes(root, 0)
		if m.g.Settings.Search && (int(start) >= t.piece.end || int(end) <= t.piece.start) {
			return nil
		}
		tree := s.BestTree(root)
		t.nodes = m.copyTree(tree)
		for _, c := range s.Capture(m.parser.Captures(), tree) {
			t.captures = append(t.captures, capture{span{int(c.Start), int(c.End)}, m.g.Captures[c.Capture].Name})
		}
		return errFound
	})
	if !errors.Is(err, errFound) || len(t.nodes) == 0 {
		return nil
	}
	return t
}

// trees returns the first few matches of the row as it is.
func (m *mender) trees() (trees []*trial) {
	const most = 8
	_ = m.eachMatch(m.text, func(root forest.Ref) error { // what was found before a limit will do
		if nodes := m.copyTree(m.s.BestTree(root)); len(nodes) > 0 {
			trees = append(trees, &trial{nodes: nodes})
		}
		if len(trees) == most {
			return errFound
		}
		return nil
	})
	return trees
}

// eachMatch parses a text at the cost of the row's steps.
func (m *mender) eachMatch(text string, visit func(root forest.Ref) error) error {
	if m.g.Settings.HTML { // The row is a page's visible text, and must stay that.
		text = "<pre>" + html.EscapeString(text) + "</pre>"
	}
	err := m.s.Start(m.ctx, text, m.limits(m.now, m.steps))
	if err == nil {
		err = m.s.Matches(visit, func() {})
	}
	m.steps -= m.s.Meter.Steps() + int64(len(text)) + trialSteps
	return err
}

func (m *mender) copyTree(tree forest.Tree) []node {
	nodes := make([]node, len(tree))
	for i, t := range tree {
		n, floor := &nodes[i], 0
		if t.Parent != forest.None {
			n.parent = &nodes[t.Parent]
			n.parent.children, floor = append(n.parent.children, n), n.parent.start
		}
		start, end := m.s.Bytes(t.Ref, int32(floor))
		n.span, n.symbol = span{int(start), int(end)}, m.s.Forest.Symbol(t.Ref)
		if t.Rule != forest.None {
			n.rule = &m.g.Rules[t.Rule]
		}
	}
	return nodes
}

// leaf returns the fragment that is exactly the piece, or nil.
func (t *trial) leaf() *node {
	for i := range t.nodes {
		if n := &t.nodes[i]; n.rule == nil && n.span == t.piece {
			return n
		}
	}
	return nil
}

// lowest returns the deepest rule's node that passes a test which its ancestors pass too, or nil.
func (t *trial) lowest(ok func(*node) bool) *node {
	var found *node
	for i := range t.nodes {
		if n := &t.nodes[i]; n.rule != nil && n.parent == found && ok(n) {
			found = n
		}
	}
	return found
}

// inside returns the first and the last child that make up the piece, and whether some do.
func (t *trial) inside(n *node) (first, last int, ok bool) {
	first, last = -1, -1
	for i, child := range n.children {
		if child.start == t.piece.start && child.end > child.start {
			first = i
		}
		if child.end == t.piece.end && child.end > child.start {
			last = i
		}
	}
	return first, last, 0 <= first && first <= last
}

// places returns, for each child, the byte of its rule's source that matched it; or nil.
func (n *node) places() []int {
	symbols := make([]int32, len(n.children))
	for i, child := range n.children {
		symbols[i] = child.symbol
	}
	return n.rule.Places(symbols)
}

// part returns the part of its parent's line that matched a node, and the part that it is in; or nil.
func (n *node) part() (part, parent *syntax.Pattern) {
	places := n.parent.places()
	if places == nil {
		return nil, nil
	}
	at := places[slices.Index(n.parent.children, n)]
	return enclosing(n.parent.rule, at, at)
}
