package fast

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// outlook reports whether, from a state and as if all guards held, a rule can take one of a set of
// symbols next, and whether it can end without taking anything.
func (m *Machine) outlook(state int32, set work.Bits) (takes, ends bool) {
	var room [16]int32
	for todo, i := append(room[:0], state), 0; i < len(todo) && !m.outgrown(); i++ {
		s := &m.g.States[todo[i]]
		m.planBytes += int(s.Last-s.First) * len(todo) / 4
		ends = ends || s.Accept
		for _, move := range m.g.Moves[s.First:s.Last] {
			takes = takes || set.Has(move.Symbol) && move.Symbol != m.g.MoreText
			if m.g.Symbols[move.Symbol].Empty && !slices.Contains(todo, move.To) {
				todo = append(todo, move.To)
			}
		}
	}
	return takes, ends
}

// mayFollow reports whether a rule may end at a spot with some key. It is worth asking only if the rule
// repeats or is right-recursive, and so could end after each round. In a search anything can follow a match.
func (m *Machine) mayFollow(rule, key int32) bool {
	g := m.g
	if g.Settings.Search {
		return true
	}
	if m.uses == nil {
		m.uses = make([][]grammar.Move, len(g.Symbols))
		for i, move := range g.Moves {
			if g.Symbols[move.Symbol].Kind == grammar.Nonterminal && g.IsUseful(int32(i)) && g.Rules[g.States[move.To].Rule].Live {
				m.uses[move.Symbol] = append(m.uses[move.Symbol], move)
			}
		}
	}
	set, ended := m.symbolsOf(key), m.newSet()
	for todo := []int32{g.Rules[rule].LHS}; len(todo) > 0; {
		name := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if ended.Has(name) {
			continue
		}
		ended.Add(name)
		if name == g.Root && key == endKey {
			return true
		}
		for _, move := range m.uses[name] {
			takes, ends := m.outlook(move.To, set)
			if takes {
				return true
			} else if ends {
				todo = append(todo, g.Rules[g.States[move.To].Rule].LHS)
			}
		}
	}
	return false
}

// onlyEndsRow reports whether nothing but the end of the row can follow a state of a rule that repeats.
func (m *Machine) onlyEndsRow(state int32) bool {
	takes, ends := m.outlook(state, m.symbolsOf(anyKey))
	return !takes && (!ends || !m.mayFollow(m.g.States[state].Rule, anyKey))
}
