package fast

// Which matches of a search with [Text] fit is set out in package session's text.go.

import "slices"

func (m *Machine) isText(l *link) bool { return l.op.symbol == m.g.Text }

// longestFitting returns the longest node of the root that fits, or none.
func (m *Machine) longestFitting(longest int32) int32 {
	var room [64]int32
	var stopRoom, otherRoom [8]int32
	roots, stops, other, best := room[:0], stopRoom[:0], otherRoom[:0], int32(none)
	for n := longest; n != none && m.nodes[n].start < m.nodes[n].to; n = m.nodes[n].next {
		roots = append(roots, n)
	}
	for _, n := range slices.Backward(roots) {
		if m.left < 0 || m.spotAt(m.nodes[n].to).key != endKey && m.endsInText(n) {
			continue
		}
		var fits bool
		if other, fits = m.appendStops(other[:0], n, stops); fits {
			best, stops, other = n, other, stops
		}
	}
	return best
}

// appendStops appends where the [Text]s of a node's tree end. It reports false if one passes over one of some earlier stops.
func (m *Machine) appendStops(ends []int32, root int32, earlier []int32) ([]int32, bool) {
	var room [16]int32
	for todo := append(room[:0], root); len(todo) > 0 && m.left >= 0; {
		n := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		for i := m.nodes[n].last; i != none; i = m.links[i].prev {
			l := &m.links[i]
			m.left--
			if l.node >= 0 {
				todo = append(todo, l.node)
			} else if m.isText(l) {
				m.left -= len(earlier) / 4
				if slices.ContainsFunc(earlier, func(stop int32) bool { return l.start < stop && stop < l.to }) {
					return ends, false
				}
				ends = append(ends, l.to)
			}
		}
	}
	return ends, true
}

// endsInText reports whether the last thing in a node's tree is a [Text]: no terminal follows it, and no guard that looks ahead.
func (m *Machine) endsInText(root int32) bool {
	var room [16]int32
	inText := false
	for todo := append(room[:0], root); len(todo) > 0 && m.left >= 0; m.left-- {
		n := &m.nodes[todo[len(todo)-1]]
		todo = todo[:len(todo)-1]
		empties := 0 // the children after the last that is not empty
		for i := n.last; i != none; i, empties = m.links[i].prev, empties+1 {
			l := &m.links[i]
			if l.node >= 0 {
				todo = append(todo, l.node)
			} else if inText = m.isText(l); !inText {
				return false
			}
			if l.start < l.to {
				break
			}
		}
		if rule := &m.g.Rules[n.rule]; rule.HasGuards() {
			children := m.childrenOf(n)
			looks, steps := m.replayer.LooksAhead(m.g, rule, n.from, children, int32(len(children)-empties), m)
			m.left -= steps / 4
			if looks {
				return false
			}
		}
	}
	return inText
}
