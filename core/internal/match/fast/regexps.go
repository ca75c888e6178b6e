package fast

import (
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/byteset"
	"github.com/espalier-ide/espalier/core/internal/text/rex"
)

// regexp is a table of an expression's steps on ASCII, filled from its shared automaton as texts need them.
type regexp struct {
	dfa     *rex.DFA
	next    [][256]uint8 // by state and byte
	states  []regexpState
	numbers map[*rex.State]uint8
	start   uint8 // unknown if that depends on the character before
}

const (
	unknown = iota // the step is not in the table
	dead
	maxStates = 256
)

type regexpState struct {
	*rex.State
	accepts, asks bool         // always; depending on the next character
	studied       bool         // leaves has been sought
	leaves        *byteset.Set // if few bytes lead out of the state: those
}

func (re *regexp) reset() {
	re.next, re.states, re.numbers = append(re.next[:0], [256]uint8{}, [256]uint8{}), append(re.states[:0], regexpState{}, regexpState{}), map[*rex.State]uint8{nil: dead}
	re.start = unknown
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
		always, ever := s.AcceptsAnywhere()
		n, re.numbers[s] = uint8(len(re.states)), uint8(len(re.states))
		re.next, re.states = append(re.next, [256]uint8{}), append(re.states, regexpState{State: s, accepts: always, asks: ever && !always})
	}
	return n
}

// cheapStep is the most work of a step that the table keeps. Others are paid for each time, whether or not they are cached.
const cheapStep = 8

// step takes the character at the start of text, and returns the next state and the character's size.
func (m *Machine) step(re *regexp, state uint8, text string) (next uint8, size int) {
	from := re.states[state].State
	to, size, work := re.dfa.Run(from, text, 1)
	if next = state; to != from {
		next = re.number(to)
	}
	if work > cheapStep {
		m.left -= work / bytesPerStep
	} else if text[0] < wide && int(state) < len(re.states) && re.states[state].State == from {
		re.next[state][text[0]] = next
	}
	if m.left < 0 {
		return dead, size
	}
	return next, size
}

// regexpEnd returns the end of an expression's longest match from text[start] to the end of a token, or 0.
func (m *Machine) regexpEnd(terminal int32, start int) int32 {
	re := m.regexps[terminal]
	if re == nil {
		re = &regexp{dfa: m.terminals[terminal].dfa}
		re.reset()
		m.regexps[terminal] = re
	}
	for limit := len(m.text); limit > start && m.left >= 0; {
		end := m.longestMatch(re, start, limit)
		if end == 0 || m.endsToken(end) {
			return int32(end)
		}
		for limit = end - 1; limit > start && !m.endsToken(limit); {
			limit--
		}
	}
	return 0
}

// longestMatch returns the end of the longest match in text[start:limit] that is not empty, or 0.
func (m *Machine) longestMatch(re *regexp, start, limit int) (end int) {
	text, state, i := m.text[:limit], re.start, start
	if state == unknown {
		state = re.number(re.dfa.Start(text, start))
	}
	for i < len(text) {
		next, size := re.next[state][text[i]], 1
		if next == unknown {
			next, size = m.step(re, state, text[i:])
		}
		if next == dead {
			break
		}
		i += size
		s := &re.states[next]
		if next == state && !s.asks {
			i += re.stay(state, text[i:])
		}
		if state = next; s.accepts || s.asks && s.Accepts(m.text, i) {
			end = i
		}
	}
	m.left -= (i - start) / bytesPerStep
	return end
}

// longStay is the length of a run in one state from which it pays to read eight bytes at a time.
const longStay = 24

// stay returns how many bytes at the start of text are known to lead from a state to itself.
func (re *regexp) stay(state uint8, text string) (n int) {
	s, next := &re.states[state], &re.next[state]
	if s.leaves != nil {
		return byteset.Index(text, s.leaves)
	}
	for n < len(text) && next[text[n]] == state {
		n++
	}
	if n >= longStay && !s.studied {
		s.studied = true
		var leaves [utf8.RuneSelf]bool
		printable := 0
		for c := range leaves {
			to, _, _ := re.dfa.Run(s.State, string(rune(c)), 1)
			if leaves[c] = to != s.State; leaves[c] && c >= ' ' {
				printable++
			}
		}
		if printable <= byteset.MaxPrintable {
			s.leaves = byteset.New(func(c byte) bool { return c >= wide || leaves[c] })
		}
	}
	return n
}
