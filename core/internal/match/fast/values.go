package fast

import (
	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/outcome"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// The limits on a row's expressions and results. Past one, the row is handed over.
const (
	valueSteps = 1 << 20
	valueBytes = 384 << 10 // A row needs no loan from its host for this much.

	resultBytes  = 1 << 20
	resultGrowth = 16 // the most bytes that one byte of a result takes when it is escaped and written
)

// evaluator computes the values of nodes, each at most once and only when asked.
type evaluator struct {
	machine expr.Machine
	meter   work.Meter
	kept    int // the bytes of the row's values
	values  []placedValue
	inputs  []expr.Value // of the expressions under way

	// Offsets are counted on from the latest attempt that needed them.
	counted    int32
	codePoints int

	// Scratch.
	replayer   grammar.Replayer
	slots      outcome.Slots
	children   []grammar.Child
	replays    int // how often children has been filled
	nodeGroups []grammar.Group
	exporter   expr.Exporter
}

// placedValue is a node's value. That of an empty node may depend on its place, which its parent settles.
type placedValue struct {
	expr.Value
	start int32
}

// prepare starts the evaluator on a row. Many need none.
func (m *Machine) prepare() {
	if !m.prepared {
		m.prepared, m.kept, m.inputs = true, 0, m.inputs[:0]
		m.meter.Reset(m.ctx, min(valueSteps, m.opts.MaxSteps), min(valueBytes, m.opts.MaxMemory))
		m.machine.Precision.Reset(m.text)
		m.slots.Reset(m.text)
		m.room = m.fullRoom
	}
}

// bytes returns those that a node covers. An empty one sits at the end of what precedes it, but not before floor.
func (n *node) bytes(floor int32) (start, end int32) {
	if n.start < n.to {
		return n.start, n.to
	}
	return max(n.to, floor), max(n.to, floor)
}

func (m *Machine) isValid(n *node) bool {
	m.prepare()
	rule := &m.g.Rules[n.rule]
	for _, checks := range [...][]grammar.Expression{rule.SpanChecks, rule.ChildChecks} {
		for i := range checks {
			verdict, isBool := m.evaluate(&checks[i], n, 0).Truth()
			if !isBool {
				m.giveUp()
			}
			if !verdict {
				return false
			}
		}
	}
	return true
}

// valueOf returns the value of a child whose parent starts at floor.
func (m *Machine) valueOf(l *link, floor int32) expr.Value {
	if l.op.isText {
		return expr.String(m.text[l.start:l.to])
	}
	return m.computeValue(l, floor)
}

func (m *Machine) computeValue(l *link, floor int32) expr.Value {
	switch {
	case l.node >= 0:
		return m.nodeValue(l, floor)
	case l.op.constant != nil:
		return *l.op.constant
	case l.op.kind == opAnnotation:
		return m.annotationValue(l.op.terminal, l.start, l.to)
	}
	n := m.number(l.start)
	if l.op.kind == opInteger {
		return expr.Int64(n.integer)
	}
	return n.decimal
}

func (m *Machine) nodeValue(l *link, floor int32) expr.Value {
	n := &m.nodes[l.node]
	start, end := n.bytes(floor)
	if n.value != 0 && m.values[n.value-1].start == start {
		return m.values[n.value-1].Value
	}
	if m.depth++; m.depth > maxDepth {
		m.giveUp()
	}
	v, settled := expr.Value{}, false
	switch e := m.g.Rules[n.rule].Value; {
	case m.left < 0:
	case e != nil && e.IsRecord && !n.unclear:
		v, settled = m.record(e, n, start)
	case e != nil:
		v = m.evaluate(e, n, floor)
	case n.last != none && m.links[n.last].prev == none && m.links[n.last].op.named:
		v = m.valueOf(&m.links[n.last], start)
	default:
		v = expr.String(m.text[start:end])
	}
	m.depth--
	placed := extend(&m.values)
	placed.Value, placed.start = v, start
	n.value, n.settled = int32(len(m.values)), settled
	return v
}

// record is evaluate for a map of children. It reports whether they are all settled.
func (m *Machine) record(e *grammar.Expression, n *node, floor int32) (v expr.Value, settled bool) {
	v, slots := m.machine.Record(e.Program)
	settled, m.left = true, m.left-len(slots)
	for i := n.last; i != none; {
		l := &m.links[i]
		if o := l.op; o.place >= 0 && o.isText {
			slots[o.place] = expr.String(m.text[l.start:l.to])
		} else if o.place >= 0 {
			slots[o.place], settled = m.computeValue(l, floor), settled && o.settled
		}
		i = l.prev
	}
	return v, settled
}

// evaluate runs an expression of a node's rule. A failure hands the row over, for the general engine to report.
func (m *Machine) evaluate(e *grammar.Expression, n *node, floor int32) expr.Value {
	start, end := n.bytes(floor)
	base := len(m.inputs)
	m.inputs = work.Extend(m.inputs, base+len(e.Sources))
	filled := e.InputOf != nil && len(e.Sources) > 0 && !n.unclear
	for i := n.last; i != none && filled; i = m.links[i].prev {
		l := &m.links[i]
		if slot := l.op.slot; slot >= 0 && e.InputOf[slot] != none {
			v := m.valueOf(l, start)
			m.inputs[base+int(e.InputOf[slot])] = v
		}
	}
	for i, source := range e.Sources {
		if source.Slot == none {
			m.inputs[base+i] = m.builtin(source.Builtin, n, start, end)
		} else if !filled {
			v := m.slotValue(n, source.Slot, start)
			m.inputs[base+i] = v
		}
	}
	inputs := m.inputs[base:]
	m.inputs = m.inputs[:base]
	if m.left -= 1 + len(inputs); m.left < 0 || e.Doubts != nil && m.isDoubtful(e, inputs) {
		m.giveUp()
		return expr.Value{}
	}
	v, err := m.machine.Run(e.Program, inputs, &m.meter)
	if m.kept += m.machine.Kept(v); err != nil || m.kept > valueBytes {
		m.giveUp()
	}
	return v
}

// childrenOf lists a node's children, with their slots as far as their ops tell. They are valid until the next call.
func (m *Machine) childrenOf(n *node) []grammar.Child {
	var room [32]int32
	m.children, m.replays = m.children[:0], m.replays+1
	for _, i := range m.appendPath(room[:0], n.last) {
		o := m.links[i].op
		m.children = append(m.children, grammar.Child{Symbol: o.symbol, To: m.links[i].to, Slot: o.slot})
	}
	return m.children
}

// replay returns a node with its children's slots, and its groups. They are valid until the next childrenOf.
func (m *Machine) replay(n *node) outcome.Node {
	replayed := outcome.Node{Rule: &m.g.Rules[n.rule], From: n.from, Children: m.childrenOf(n)}
	if replayed.Rule.HasParts || n.unclear {
		if p := replayed.Rule.Pattern; p != nil && len(p.Steps)*len(replayed.Children) > 8*valueBytes {
			m.giveUp()
			return outcome.Node{Rule: replayed.Rule, From: n.from}
		}
		m.left -= m.replayer.Assign(replayed.Rule, n.from, replayed.Children, m) / 4
		m.nodeGroups = m.nodeGroups[:0]
		if m.left >= 0 {
			m.nodeGroups = m.replayer.Groups(m.nodeGroups, replayed.Rule)
		}
		replayed.Groups = m.nodeGroups
	}
	return replayed
}

// slotValue returns what is in a slot that is a list, or that only a replay can fill.
func (m *Machine) slotValue(n *node, slot, floor int32) expr.Value {
	var pathRoom, wantedRoom [32]int32
	path, wanted := m.appendPath(pathRoom[:0], n.last), wantedRoom[:0]
	replayed := m.replay(n)
	for i, child := range replayed.Children {
		if child.Slot == slot {
			wanted = append(wanted, path[i])
		}
	}
	// Computing a child's value may replay other nodes.
	replays := m.replays
	for _, i := range wanted {
		m.valueOf(&m.links[i], floor)
	}
	if m.replays != replays {
		replayed = m.replay(n)
	}
	v, err := m.slots.Value(&replayed, slot, func(child int) (expr.Value, error) { return m.valueOf(&m.links[path[child]], floor), nil })
	if err != nil {
		m.giveUp()
	}
	return v
}

func (m *Machine) isDoubtful(e *grammar.Expression, inputs []expr.Value) bool {
	return outcome.Doubtful(e, inputs, &m.split.Locale.Reading, func() (any, error) {
		v, err := m.machine.Run(e.Program, inputs, &m.meter)
		if budget := valueBytes / bytesPerStep; err == nil {
			return m.machine.Precision.Plain(v, &budget)
		}
		return nil, err
	})
}

func (m *Machine) builtin(b expr.Builtin, n *node, start, end int32) expr.Value {
	switch b {
	case expr.Text:
		return expr.String(m.text[start:end])
	case expr.Start:
		return expr.Int(m.offset(start))
	case expr.End:
		return expr.Int(m.offset(end))
	case expr.Tokens:
		var tokens []string
		for at := n.start; at < n.to && m.left >= 0; m.left-- {
			tokenEnd := m.tokenEnd(at)
			tokens, at = append(tokens, m.text[at:tokenEnd]), m.skip(tokenEnd)
		}
		return outcome.Texts(tokens)
	}
	return outcome.Builtin(b, m.text, start, end, &m.split.Locale, m.opts.Now)
}

// offset returns the code points before a byte of the attempt.
func (m *Machine) offset(at int32) int {
	if m.counted < m.origin {
		m.codePoints, m.counted = m.codePoints+chars.Count(m.text[m.counted:m.origin]), m.origin
	}
	m.left -= int(at-m.counted) / (4 * bytesPerStep)
	return m.codePoints + chars.Count(m.text[m.counted:at])
}
