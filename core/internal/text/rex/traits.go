package rex

import (
	"regexp/syntax"
	"slices"
	"unicode/utf8"
)

// Asserts reports whether the expression has ^, $, \b or the like. If not, Start gives one state everywhere.
func (d *DFA) Asserts() bool { return d.asserts }

// Holds tells, for each ASCII character, whether a match may have it anywhere.
func (d *DFA) Holds() func(c byte) bool {
	known := map[int32]bool{}
	return func(c byte) bool {
		holds, ok := known[d.ascii[c]]
		if !ok {
			holds = slices.ContainsFunc(d.prog.Inst, func(inst syntax.Inst) bool { return len(inst.Rune) > 0 && inst.MatchRune(rune(c)) })
			known[d.ascii[c]] = holds
		}
		return holds
	}
}

// Heads tells, for each of a match's first n characters, whether it may be some ASCII character, if those before it are ASCII.
// It stops early where a match may have ended, or where the answer takes much work.
func (d *DFA) Heads(n int) (heads []func(c byte) bool) {
	const mostStates = 32
	states := d.starts[:]
	for len(heads) < n && len(states) <= mostStates {
		var next []*State
		passes := make([]bool, len(d.samples))
		for class, sample := range d.samples {
			for _, s := range states {
				if sample >= utf8.RuneSelf {
					break
				}
				if to := d.step(s, int32(class)); to != dead {
					passes[class] = true
					if !slices.ContainsFunc(next, to.Equal) {
						next = append(next, to)
					}
				}
			}
		}
		heads, states = append(heads, func(c byte) bool { return passes[d.ascii[c]] }), next
		if slices.ContainsFunc(states, func(s *State) bool { return s.accepts != 0 }) {
			break
		}
	}
	return heads
}
