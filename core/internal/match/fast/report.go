package fast

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/outcome"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// reporter is the state of a walk through a match's tree.
type reporter struct {
	collector outcome.Collector
	outline   *outcome.Outline // nil unless it is wanted
	isASCII   bool             // the match is, so that a byte in it plus shift is an offset
	shift     int
}

// report appends the match of the root's link.
func (m *Machine) report(root *link) {
	m.prepare()
	start, end := m.nodes[root.node].bytes(0)
	match, first := extend(&m.Matches), len(m.captured)
	if m.isASCII, m.shift = chars.IsASCII(m.text[m.counted:end]), m.codePoints-int(m.counted); m.isASCII {
		match.Start, match.End = int(start)+m.shift, int(end)+m.shift
	} else {
		match.Start, match.End = m.offset(start), m.offset(end)
		m.isASCII, m.shift = match.End-match.Start == int(end-start), match.Start-int(start)
	}
	match.Text, match.Value, match.Confidence = m.text[start:end], m.nodeValue(root, 0), 1
	if !m.nodes[root.node].settled {
		match.Value = m.settle(match.Value)
	}
	if m.g.Weighted {
		match.Confidence = m.confidence(root.node)
	}
	m.outline = nil
	if m.opts.Outlines {
		m.Outlines = append(m.Outlines, outcome.Outline{})
		m.outline = &m.Outlines[len(m.Outlines)-1]
	}
	m.collector.Reset(m.captures)
	root.after = none
	m.walk(root, 0, none)
	if m.collector.Waits() {
		m.takeGroups(end)
	}
	match.Captures = slices.Clip(m.captured[first:])
	m.counted, m.codePoints = end, match.End
	m.results, m.room = m.results+1+len(match.Captures), m.room-2*len(match.Text)/expr.BytesPerStep
	if m.results > maxResults || m.room < 0 || m.meter.Err() != nil {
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

// walk goes in pre-order through a child and those after it, whose parent starts at floor and has an index
// in the outline. It appends the captures, and evaluates each => that can fail.
func (m *Machine) walk(l *link, floor, parent int32) {
	for ; m.left >= 0; l = &m.links[l.after] {
		m.left--
		if id := l.op.capture; id >= 0 {
			m.capture(id, l)
		} else if id == several {
			m.captureSeveral(l)
		}
		index := int32(0)
		if m.outline != nil {
			index = m.addToOutline(parent, l)
		}
		if l.node >= 0 {
			m.enter(l, floor, index)
		}
		if l.after == none {
			return
		}
	}
}

// enter is walk for what lies below a child that is a node.
func (m *Machine) enter(l *link, floor, index int32) {
	n := &m.nodes[l.node]
	rule := &m.g.Rules[n.rule]
	if (n.value == 0 || n.start >= n.to) && rule.Value != nil && rule.Value.CanFail() {
		m.nodeValue(l, floor)
	}
	first := int32(none)
	for i := n.last; i != none; i = m.links[i].prev {
		if child := &m.links[i]; child.op.capture != none || child.node >= 0 || m.outline != nil {
			child.after, first = first, i
		}
	}
	if rule.HasParts || n.unclear {
		m.replayForWalk(n)
	}
	if m.depth++; m.depth > maxDepth {
		m.giveUp()
	}
	if start, _ := n.bytes(floor); first != none {
		m.walk(&m.links[first], start, index)
	}
	m.depth--
}

// replayForWalk notes the slots of a node's children, and its groups.
func (m *Machine) replayForWalk(n *node) {
	replayed, i := m.replay(n), n.last
	for _, child := range slices.Backward(replayed.Children) {
		m.links[i].slot, i = child.Slot, m.links[i].prev
	}
	if m.g.CapturesLabels && replayed.Rule.HasParts {
		if n.start < n.to {
			m.takeGroups(n.start)
		}
		m.collector.Await(replayed.Rule, m.slots.Parts(&replayed, none))
	}
}

func (m *Machine) capture(id int32, l *link) {
	if m.collector.Waits() && l.start < l.to {
		m.takeGroups(l.start)
	}
	if !m.collector.Keeps(id, l.start, l.to) {
		return
	}
	if c := m.addCapture(id, l.start, l.to); !l.op.isText {
		c.Value = m.computeValue(l, 0)
		if !l.op.settled {
			c.Value = m.settle(c.Value)
		}
	}
}

func (m *Machine) captureSeveral(l *link) {
	var parent *grammar.Rule
	if l.op.rule != none {
		parent = &m.g.Rules[l.op.rule]
	}
	slot := l.op.slot
	if slot == grammar.Unclear {
		slot = l.slot
	}
	var room [4]int32
	for _, id := range m.captures.AppendOf(room[:0], l.op.symbol, parent, slot) {
		m.capture(id, l)
	}
}

func (m *Machine) takeGroups(upTo int32) {
	m.collector.TakeDue(upTo, func(f outcome.Found) { m.addCapture(f.Capture, f.Start, f.End) })
}

// addCapture appends a capture whose value is its text.
func (m *Machine) addCapture(id, start, end int32) *outcome.Capture {
	c, text := extend(&m.captured), m.text[start:end]
	c.Index, c.Start, c.End, c.Text, c.Value = m.captures.Index[id], int(start)+m.shift, int(end)+m.shift, text, expr.String(text)
	m.room -= 2 * len(text) / expr.BytesPerStep
	if !m.isASCII {
		c.Start, c.End = m.offset(start), m.offset(end)
	}
	return c
}

// addToOutline adds a node or leaf, and returns its index. Only the general engine can count and compare the trees of a match that has several.
func (m *Machine) addToOutline(parent int32, l *link) int32 {
	if l.rivals || l.node >= 0 && m.nodes[l.node].rivals {
		m.giveUp()
	}
	if l.node >= 0 {
		return m.outline.Add(m.g, parent, l.op.symbol, m.nodes[l.node].rule, l.start, l.to)
	}
	o := l.op
	for ; o.wraps > 0; o = o.then {
		parent = m.outline.Add(m.g, parent, o.symbol, o.then.rule, l.start, l.to)
	}
	return m.outline.Add(m.g, parent, o.symbol, none, l.start, l.to)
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
