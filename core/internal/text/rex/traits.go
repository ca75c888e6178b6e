package rex

import (
	"regexp/syntax"
	"slices"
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
