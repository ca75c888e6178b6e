package fast

// A position is the byte at which the previous token ends, or 0. Two neighbouring characters nearly always
// tell whether a token ends between them. Where they do not, the row is tokenized, once.

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/text/annotate"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/lattice"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
)

// spot is a position, with what comes next.
type spot struct {
	at    int32
	start int32 // of the next token, or the text's length
	end   int32 // of the key's word, if it has one
	key   int32
}

// A key sums up the text at a spot: it tells which terminals may start there.
// It is made of the longest literal's word, and the group of the first byte.
const (
	unsure    = 1 << 8 // the word was found in text that is not ASCII, so each literal must be compared again
	wordShift = 9

	neverKey = 253          // no spot has it
	endKey   = 254          // no token follows
	anyKey   = 255 | unsure // any terminal may
)

// reader is what a Machine remembers of its row's text.
type reader struct {
	literals [64]knownLiteral
	earlier  [16]lastToken
	numbers  [4]number
	regexps  []*regexp // by terminal
	folder   chars.Folder

	tokenizedRow, annotatedRow int64 // the base of the row that row, and finder, hold
	row                        tokenize.Row
	finder                     annotate.Finder
	runs                       []tokenize.Span // by terminal: its part of finder.Found
}

type knownLiteral struct {
	place    int64
	key, end int32
}

func (m *Machine) spotAt(at int32) spot {
	text, start := m.text, int(at)
	if start < len(text) && int(text[start]) == m.blank {
		start++
	}
	if start < len(text) {
		if key := m.keyOf[text[start]]; key < neverKey || key > neverKey && (start+1 == len(text) || text[start+1] < wide) {
			return spot{at, int32(start), int32(start) + 1, key}
		}
	}
	return m.spotFrom(at, start)
}

// spotFrom is spotAt where text[start] may be more white space, or begin a literal.
func (m *Machine) spotFrom(at int32, start int) spot {
	if start < len(m.text) && (m.text[start] <= ' ' || m.text[start] >= wide) {
		start = int(m.skip(int32(start)))
	}
	if start == len(m.text) {
		return spot{at: at, start: int32(start), key: endKey}
	}
	known := &m.literals[start%len(m.literals)]
	if known.place != m.base+int64(start) {
		known.key, known.end = m.findLiteral(start)
		known.place = m.base + int64(start)
	}
	return spot{at, int32(start), known.end, known.key}
}

// skip returns the end of the white space at text[i].
func (m *Machine) skip(i int32) int32 {
	if m.cuts.Characters {
		return i
	}
	end := chars.Skip(m.text, int(i), chars.Space)
	m.left -= (end - int(i)) / bytesPerStep
	return int32(end)
}

// skipBack returns the position of the token that starts at text[i].
func (m *Machine) skipBack(i int) int32 {
	if m.cuts.Characters {
		return int32(i)
	}
	if i > 0 && m.text[i-1] == ' ' {
		i--
	}
	if i == 0 || ' ' < m.text[i-1] && m.text[i-1] < wide {
		return int32(i)
	}
	at := chars.SkipBack(m.text, i, chars.Space)
	m.left -= (i - at) / bytesPerStep
	return int32(at)
}

// cut reports whether text[i-1] and text[i] are not in one token.
func (m *Machine) cut(i int) bool {
	if i >= len(m.text) {
		return true
	}
	answer := m.cuts.Between(m.text[i-1], m.text[i])
	return answer == tokenize.Cut || answer == tokenize.Unsure && m.cutSlowly(i)
}

func (m *Machine) cutSlowly(i int) bool {
	if answer := m.cuts.At(m.text, i); answer != tokenize.Unsure {
		return answer == tokenize.Cut
	}
	if !m.tokenize() {
		return true
	}
	_, ends := slices.BinarySearch(m.row.End, int32(i))
	return ends
}

func (m *Machine) startsToken(i int) bool {
	class := chars.ByByte[m.text[i]]
	if class == chars.Wide {
		class, _ = chars.At(m.text, i)
	}
	return (class != chars.Space || m.cuts.Characters) && (i == 0 || m.cut(i))
}

func (m *Machine) endsToken(i int) bool {
	class := chars.ByByte[m.text[i-1]]
	if class == chars.Wide {
		class, _ = chars.Before(m.text, i)
	}
	return (class != chars.Space || m.cuts.Characters) && m.cut(i)
}

// tokenEnd returns the end of the token that starts at text[start].
func (m *Machine) tokenEnd(start int32) int32 {
	text, i := m.text, int(start)+1
	for ; i < len(text); i++ {
		if answer := m.cuts.Between(text[i-1], text[i]); answer == tokenize.Cut || answer == tokenize.Unsure && m.cutSlowly(i) {
			break
		}
	}
	m.left -= (i - int(start)) / bytesPerStep
	return int32(i)
}

// tokenBytes is the memory that tokenizing takes for each byte.
const tokenBytes = 12

// tokenize fills m.row, and reports whether work may go on.
func (m *Machine) tokenize() bool {
	if m.tokenizedRow != m.base {
		m.prepare()
		if !m.meter.Keep(tokenBytes * int64(len(m.text))) {
			m.giveUp()
			return false
		}
		m.row.Split(m.ctx, m.text, &m.split, &m.meter)
		m.tokenizedRow = m.base
	}
	return true
}

// positionOf returns m.row's number for a position.
func (m *Machine) positionOf(at int32) int32 {
	p, _ := slices.BinarySearch(m.row.End, at)
	return int32(p)
}

// match returns the first end of an op's terminal at a spot, or 0.
func (m *Machine) match(o *op, sp spot) int32 {
	switch o.kind {
	case opWord:
		return sp.end
	case opCasedWord:
		if m.text[sp.start:sp.end] == m.terminals[o.terminal].exact {
			return sp.end
		}
		fallthrough
	case opLiteral:
		return m.literalEnd(o.terminal, sp.start)
	case opVerbatim:
		size, read, ok := lattice.MatchVerbatim(&m.folder, &m.g.Terminals[o.terminal], m.terminals[o.terminal].verbatim, m.text[sp.start:])
		m.left -= read / bytesPerStep
		if !ok {
			return 0
		}
		return sp.start + int32(size)
	case opRegexp:
		return m.regexpEnd(o.terminal, int(sp.start))
	case opDecimal, opInteger:
		n := m.number(sp.start)
		m.left -= n.steps
		if o.kind == opInteger {
			return n.integerEnd
		}
		return n.decimalEnd
	case opDigits:
		return m.digitsEnd(sp.start)
	case opLetters:
		if class, _ := chars.At(m.text, int(sp.start)); class != chars.Letter {
			return 0
		}
	case opRest:
		return m.skipBack(len(m.text))
	case opAnnotation:
		return m.annotationEnd(o.terminal, sp.at, 0)
	}
	return m.tokenEnd(sp.start)
}

// matchAgain returns the next end of an op's terminal, or 0. Only [Text] and annotations have several.
func (m *Machine) matchAgain(o *op, sp spot, end int32) int32 {
	if o.kind < opText {
		return 0
	}
	return m.nextEnd(o, sp, end)
}

func (m *Machine) nextEnd(o *op, sp spot, end int32) int32 {
	if m.left--; m.left < 0 {
		return 0
	}
	if o.kind == opAnnotation {
		return m.annotationEnd(o.terminal, sp.at, end)
	}
	if next := m.spotAt(end); next.key != endKey {
		return m.match(o, next)
	}
	return 0
}
