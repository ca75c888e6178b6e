package fast

import (
	"github.com/espalier-ide/espalier/core/internal/text/byteset"
	"github.com/espalier-ide/espalier/core/internal/text/rex"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
)

// regexp is a table of an expression's steps on ASCII, filled from its shared automaton as texts need them.
type regexp struct {
	dfa     *rex.DFA
	steps   [][256]uint8 // by state and byte: the next state, plus accepts if a match ends before that byte
	states  []regexpState
	numbers map[*rex.State]uint8
	start   uint8 // unknown if that depends on the character before
}

const (
	unknown = iota // the step is not in the table
	dead
	skips     // to the next byte that leaves the state
	maxStates = 128
	accepts   = maxStates
)

type regexpState struct {
	*rex.State
	studied bool
	leaves  *byteset.Set // if all but a few bytes lead from the state to itself: those
}

func (re *regexp) reset() {
	re.steps, re.states = make([][256]uint8, skips+1, 8), make([]regexpState, skips+1, 8)
	re.numbers, re.start = map[*rex.State]uint8{nil: dead}, unknown
	if !re.dfa.Asserts() {
		re.start = re.number(re.dfa.Start("", 0))
	}
}

// number returns the number of a state. If the table is full, all earlier numbers become invalid.
func (re *regexp) number(s *rex.State) uint8 {
	n, known := re.numbers[s]
	if !known {
		if len(re.states) == maxStates {
			re.reset()
		}
		n, re.numbers[s] = uint8(len(re.states)), uint8(len(re.states))
		re.steps, re.states = append(re.steps, [256]uint8{}), append(re.states, regexpState{State: s})
	}
	return n
}

// startAt returns the state for a match that starts at text[i]. Start states mostly have low numbers, so those are tried before the map.
func (re *regexp) startAt(text string, i int) uint8 {
	s := re.dfa.Start(text, i)
	for n := skips + 1; n < min(len(re.states), 16); n++ {
		if re.states[n].State == s {
			return uint8(n)
		}
	}
	return re.number(s)
}

// cheapStep is the most work of a step that the table keeps. Others are paid for each time, whether or not they are cached.
const cheapStep = 8

// step works out the step on the character at text[i], and returns its size too.
func (m *Machine) step(re *regexp, state uint8, i int) (step uint8, size int) {
	from := re.states[state].State
	to, size, work := re.dfa.Run(from, m.text[i:], 1)
	step = state
	if to != from {
		step = re.number(to)
	}
	if from.Accepts(m.text, i) {
		step |= accepts
	}
	if work > cheapStep {
		m.left -= work / bytesPerStep
	} else if m.text[i] < wide && int(state) < len(re.states) && re.states[state].State == from {
		re.steps[state][m.text[i]] = step
	}
	if m.left < 0 {
		return dead, size
	}
	return step, size
}

// regexpEnd returns the end of an expression's longest match from text[start] to the end of a token, or 0.
func (m *Machine) regexpEnd(terminal int32, start int) int32 {
	re := m.regexps[terminal]
	if re == nil {
		re = &regexp{dfa: m.terminals[terminal].dfa}
		re.reset()
		m.regexps[terminal] = re
	}
	for limit := len(m.text); ; {
		text := m.text
		end := m.longestMatch(re, start, text[:limit])
		if end <= start {
			return 0
		}
		isPlain := text[end-1] > ' ' && text[end-1] < wide && (end == len(text) || m.cuts.Between(text[end-1], text[end]) == tokenize.Cut)
		if isPlain || m.endsToken(end) {
			return int32(end)
		}
		for limit = end - 1; limit > start && !m.endsToken(limit); {
			limit--
		}
		if limit == start || m.left < 0 {
			return 0
		}
	}
}

// longStay is the length of a match from which it may pay to read eight bytes at a time.
const longStay = 24

// longestMatch returns the end of the longest match from start in a beginning of the row's text. It is at most start if there is none.
func (m *Machine) longestMatch(re *regexp, start int, text string) (end int) {
	state, i := re.start, start
	if state == unknown {
		state = re.startAt(text, start)
	}
	for steps := &re.steps[state]; i < len(text); {
		step, size := steps[text[i]], 1
		if step&accepts != 0 {
			end = i
		}
		if step &^= accepts; step == state {
			i++
			continue
		}
		if step > skips {
			state, steps, i = step, &re.steps[step], i+1
			continue
		}
		if step == skips {
			i += byteset.Index(text[i:], re.states[state].leaves)
			continue
		}
		if step == unknown {
			if step, size = m.step(re, state, i); step&accepts != 0 {
				end = i
			}
		}
		if step &^= accepts; step == dead {
			break
		}
		state, steps, i = step, &re.steps[step], i+size
	}
	if i == len(text) && re.states[state].Accepts(m.text, i) {
		end = i
	}
	if i-start >= longStay && int(state) < len(re.states) && !re.states[state].studied {
		re.study(state)
	}
	m.left -= (i - start) / bytesPerStep
	return end
}

// study finds the bytes that leave a state, if they are few. What is skipped must not matter: the state accepts
// before any byte or before none, so also before the one that ends the skip, and the steps are cheap.
func (re *regexp) study(state uint8) {
	s := &re.states[state]
	s.studied = true
	if s.State == nil || re.dfa.Asserts() {
		return
	}
	var leaves [wide]bool
	printable := 0
	for c := range leaves {
		to, _, work := re.dfa.Run(s.State, string(rune(c)), 1)
		if leaves[c] = to != s.State || work > cheapStep; leaves[c] && c >= ' ' {
			printable++
		}
	}
	if printable > byteset.MaxPrintable {
		return
	}
	s.leaves = byteset.New(func(c byte) bool { return c >= wide || leaves[c] })
	for c := range leaves {
		if !leaves[c] {
			re.steps[state][c] = skips
		}
	}
}
