package fast

import (
	"cmp"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
)

// Trees rank as in package forest. Scores are added up only once two paths meet.

// pathScore returns the score of the children up to a link. All that a link leads to was made before it.
func (m *Machine) pathScore(last int32) forest.Score {
	if last == none {
		return forest.Score{}
	}
	for i := len(m.scores); i <= int(last); i++ {
		l := &m.links[i]
		s := m.pathScore(l.prev).Plus(forest.Score{Size: int64(l.op.wraps)})
		switch {
		case l.node >= 0:
			s = s.Plus(m.nodeScore(&m.nodes[l.node]))
		case l.op.kind == opText:
			s.Size += int64(-l.node) * forest.TextToken
		case l.op.kind == opRest:
			for at := l.start; at < l.to && m.left >= 0; at, m.left = m.skip(m.tokenEnd(at)), m.left-1 {
				s.Size += forest.TextToken
			}
		}
		if nodes := s.Size % forest.TextToken; nodes > bucketSteps { // Empty nodes are shared, so a tree can be far larger than the chart.
			m.giveUp()
		}
		m.scores = append(m.scores, s)
	}
	return m.scores[last]
}

func (m *Machine) nodeScore(n *node) forest.Score {
	return m.pathScore(n.last).Plus(forest.Score{Cost: m.g.Rules[n.rule].Cost, Size: 1})
}

func (m *Machine) isBetterNode(a, b *node) bool {
	if order := cmp.Or(m.nodeScore(a).Compare(m.nodeScore(b)), cmp.Compare(a.rule, b.rule)); order != 0 {
		return order < 0
	}
	return m.breakTie(a.last, b.last, a.from, true) < 0
}

// isBetterPath compares two paths that lead to one state and position.
func (m *Machine) isBetterPath(a, b, from int32) bool {
	if order := m.pathScore(a).Compare(m.pathScore(b)); order != 0 {
		return order < 0
	}
	return m.breakTie(a, b, from, false) < 0
}

// appendPath appends the links up to one, from the first on.
func (m *Machine) appendPath(path []int32, last int32) []int32 {
	base := len(path)
	for ; last != none; last = m.links[last].prev {
		path = append(path, last)
	}
	m.left -= (len(path) - base) / 4
	slices.Reverse(path[base:])
	return path
}

// breakTie prefers the longer first child, second child and so on; then fewer children; then the earlier alternative.
// Where that may depend on children which are still to come, it gives up.
func (m *Machine) breakTie(a, b, from int32, whole bool) int {
	var roomX, roomY [16]int32
	x, y := m.appendPath(roomX[:0], a), m.appendPath(roomY[:0], b)
	for i := range min(len(x), len(y)) {
		p, q := &m.links[x[i]], &m.links[y[i]]
		if order := m.g.CompareEnds(p.to, q.to, m.isText(p), m.isText(q)); order != 0 {
			return order
		}
	}
	if len(x) != len(y) && whole {
		return cmp.Compare(len(x), len(y))
	}
	for i := 0; i < len(x) && len(x) == len(y); i++ {
		p, q := m.links[x[i]].op, m.links[y[i]].op
		if p.step == grammar.Unclear || q.step == grammar.Unclear {
			break
		}
		if p.step == q.step {
			continue
		}
		pattern := m.g.Rules[p.rule].Pattern
		fork, position := pattern.Start, from
		if i > 0 {
			before := &m.links[x[i-1]]
			fork, position = pattern.Steps[before.op.step].Next, before.to
		}
		order := m.replayer.Next(roomX[:0], pattern, fork, position, m)
		m.left -= len(order)
		return cmp.Compare(slices.Index(order, p.step), slices.Index(order, q.step))
	}
	m.giveUp()
	return 0
}
