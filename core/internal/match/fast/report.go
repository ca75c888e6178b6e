package fast

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/outcome"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// visit is a node or leaf of a match's tree that is still to be walked.
type visit struct {
	link   int32
	slot   int32
	floor  int32 // where its parent starts
	parent int32 // in pre-order
}

// report appends the match of the root's link.
func (m *Machine) report(top int32) {
	m.prepare()
	root := &m.links[top]
	start, end := m.nodes[root.node].bytes(0)
	m.Matches = append(m.Matches, outcome.Match{})
	match := &m.Matches[len(m.Matches)-1]
	match.Start, match.Text, match.Confidence = m.offset(start), m.text[start:end], 1
	match.End, match.Value = match.Start+chars.Count(match.Text), m.settle(m.valueOf(root, 0))
	found := m.walk(top)
	if m.results += 1 + len(found); m.results > maxResults || m.left < 0 {
		m.giveUp()
		return
	}
	first, ascii := len(m.captured), match.End-match.Start == len(match.Text)
	m.captured = slices.Grow(m.captured, len(found))[:first+len(found)]
	match.Captures = slices.Clip(m.captured[first:])
	for i, f := range found {
		c := &match.Captures[i]
		c.Index, c.Text = m.captures.Index[f.Capture], m.text[f.Start:f.End]
		if ascii {
			c.Start, c.End = match.Start+int(f.Start-start), match.Start+int(f.End-start)
		} else {
			c.Start, c.End = m.offset(f.Start), m.offset(f.End)
		}
		if c.Value = expr.String(c.Text); f.Node != none && !m.links[f.Node].op.isText {
			c.Value = m.settle(m.computeValue(&m.links[f.Node], 0))
		}
		m.room -= 2 * len(c.Text) / expr.BytesPerStep
	}
	if m.g.Weighted {
		match.Confidence = m.confidence(root.node)
	}
	if m.room -= len(match.Text) / expr.BytesPerStep; m.room < 0 {
		m.giveUp()
	}
}

func (m *Machine) settle(v expr.Value) expr.Value {
	v, ok := m.machine.Settle(v, &m.room)
	if !ok {
		m.giveUp()
	}
	return v
}

// walk goes through a match's tree in pre-order. It evaluates each => that can fail, and returns
// the captures, whose Node is a link. If outlines are wanted, it appends the tree's.
func (m *Machine) walk(top int32) []outcome.Found {
	m.collector.Reset(m.captures)
	var outline *outcome.Outline
	if m.opts.Outlines {
		m.Outlines = append(m.Outlines, outcome.Outline{})
		outline = &m.Outlines[len(m.Outlines)-1]
	}
	todo := append(m.visits[:0], visit{link: top, slot: none, parent: none})
	for len(todo) > 0 && m.left >= 0 {
		v := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		l := &m.links[v.link]
		if l.op.capture >= 0 {
			m.collector.Take(outcome.Found{Capture: l.op.capture, Node: v.link, Start: l.start, End: l.to})
		} else if l.op.capture == several {
			m.captureSeveral(v, l)
		}
		index := int32(0)
		if outline != nil {
			index = m.outline(outline, v.parent, l)
		}
		if l.node < 0 {
			continue
		}
		n := &m.nodes[l.node]
		rule := &m.g.Rules[n.rule]
		if rule.Value != nil && rule.Value.CanFail() && (n.value == 0 || n.start >= n.to) {
			m.computeValue(l, v.floor)
		}
		start, end := n.bytes(v.floor)
		if rule.HasParts || n.unclear {
			replayed, i := m.replay(n), n.last
			for _, child := range slices.Backward(replayed.Children) {
				todo, i = append(todo, visit{i, child.Slot, start, index}), m.links[i].prev
			}
			if m.g.CapturesLabels && rule.HasParts {
				m.collector.Await(rule, start, end, m.slots.Parts(&replayed, none))
			}
			continue
		}
		for i := n.last; i != none; i = m.links[i].prev {
			if m.left--; m.links[i].op.capture != none || m.links[i].node >= 0 || outline != nil {
				todo = append(todo, visit{i, m.links[i].op.slot, start, index})
			}
		}
	}
	if m.visits = todo; m.meter.Err() != nil {
		m.giveUp()
	}
	return m.collector.Finish()
}

func (m *Machine) captureSeveral(v visit, l *link) {
	o := l.op
	var parent *grammar.Rule
	if o.rule != none {
		parent = &m.g.Rules[o.rule]
	}
	m.taken = m.captures.AppendOf(m.taken[:0], o.symbol, parent, v.slot)
	for _, id := range m.taken {
		m.collector.Take(outcome.Found{Capture: id, Node: v.link, Start: l.start, End: l.to})
	}
}

// outline adds a node or leaf, and returns its index. Only the general engine can count and compare the trees of a match that has several.
func (m *Machine) outline(outline *outcome.Outline, parent int32, l *link) int32 {
	if l.rivals || l.node >= 0 && m.nodes[l.node].rivals {
		m.giveUp()
	}
	if l.node >= 0 {
		return outline.Add(m.g, parent, l.op.symbol, m.nodes[l.node].rule, l.start, l.to)
	}
	o := l.op
	for ; o.wraps > 0; o = o.then {
		parent = outline.Add(m.g, parent, o.symbol, o.then.rule, l.start, l.to)
	}
	return outline.Add(m.g, parent, o.symbol, none, l.start, l.to)
}

// confidence multiplies in the order in which the general engine does, so that the two are equal.
func (m *Machine) confidence(index int32) float64 {
	n, product := &m.nodes[index], 1.0
	if rule := &m.g.Rules[n.rule]; rule.Cost != 0 {
		product = rule.Syntax.Confidence
	}
	if m.depth++; m.depth > maxDepth {
		m.giveUp()
	}
	for i := n.last; i != none && m.left >= 0; i = m.links[i].prev {
		factor := 1.0
		if child := m.links[i].node; child >= 0 {
			factor = m.confidence(child)
		}
		product = grammar.Multiply(product, factor)
	}
	m.depth--
	return product
}

// Plain returns a value of Matches in Go's types, in which it stays valid.
func (m *Machine) Plain(v expr.Value) any {
	budget := 1 << 30 // It was held to less when it was settled.
	m.exporter.Reset(nil)
	plain, _ := m.exporter.Plain(v, &budget)
	return plain
}
