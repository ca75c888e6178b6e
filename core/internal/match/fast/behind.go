package fast

import (
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/phrase"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// lookSet has a bit for each look-behind. Those that are 64 apart share one, which costs only time.
type lookSet uint64

// behinds tells which look-behinds the last two bytes before a position can finish. Mostly it is none.
type behinds struct {
	lookBits    []lookSet     // by look-around
	bare        lookSet       // those that can be found by their guards alone
	byLastByte  [wide]lookSet // by that byte, folded
	byLastTwo   []lookSet     // by lastTwo
	longestTail int32         // the greatest tail of a word
}

// lastTwo packs two bytes into an index. It keeps which letter each is, or else only its class.
func lastTwo(a, b byte) int { return int(rough[a])<<5 | int(rough[b]) }

var rough = func() (t [256]uint8) {
	for c, class := range chars.ByByte {
		t[c] = uint8(class) & 3
		if class == chars.Letter {
			t[c] = 4 + chars.Lower[c] - 'a'
		}
	}
	return t
}()

// mayFinish reports whether a look-behind may end at a position.
func (m *Machine) mayFinish(look, at int32) bool {
	finished := m.bare
	if at > 0 {
		a, b := byte(' '), m.text[at-1]
		if at > 1 {
			a = m.text[at-2]
		}
		if a|b >= wide {
			return true
		}
		finished |= m.byLastByte[labels[b]-1] | m.byLastTwo[lastTwo(a, b)]
	}
	return finished&m.lookBits[look] != 0
}

// studyBehinds fills behinds, given the words of the terminals. It appends a word for the
// last token of each literal that a look-behind seeks, if it has several.
func (p *Program) studyBehinds(words []word) []word {
	p.lookBits = make([]lookSet, len(p.g.Lookarounds))
	sought, finishes, bit := make([]bool, len(p.terminals)), make([]lookSet, len(p.terminals)), lookSet(1)
	for _, s := range p.g.Symbols {
		if !s.Live || s.Kind != grammar.Behind || p.lookBits[s.Of] != 0 {
			continue
		}
		l := &p.g.Lookarounds[s.Of]
		_, closes := l.Ends(p.g)
		p.lookBits[s.Of], bit = bit, max(1, bit<<1)
		if closes[0] {
			p.bare |= p.lookBits[s.Of]
		}
		for _, m := range l.Moves {
			if t := p.g.Symbols[m.Symbol].Terminal; t != none {
				sought[t] = true
				if closes[m.To] {
					finishes[t] |= p.lookBits[s.Of]
				}
			}
		}
		p.byLastTwo = work.Extend(p.byLastTwo, 1<<10)
	}
	for t := range sought {
		if !sought[t] {
			continue
		}
		p.noteEnd(&p.terminals[t], words[t].key, finishes[t])
		if tail := tailOf(words[t].key); tail.tail > 0 {
			words, p.longestTail = append(words, tail), max(p.longestTail, tail.tail)
		}
	}
	return words
}

func (p *Program) noteEnd(t *terminal, key string, finishes lookSet) {
	n := len(key)
	switch {
	case t.kind != opLiteral:
		for c := range byte(wide) {
			if t.holds.has(c) || t.holds == (byteSet{}) && t.first.has(c) {
				p.byLastByte[labels[c]-1] |= finishes
			}
		}
	case n == 0 || key[n-1] >= wide:
	case n == 1 && chars.ByByte[key[0]] != chars.Letter:
		p.byLastByte[key[0]] |= finishes
	case n == 1:
		for _, before := range []byte(" 0.") {
			p.byLastTwo[lastTwo(before, key[0])] |= finishes
		}
	default:
		p.byLastTwo[lastTwo(key[n-2], key[n-1])] |= finishes
	}
}

// tailOf returns a literal's last token, with the number of those before it.
func tailOf(key string) (w word) {
	for i := 1; i < len(key); i++ {
		if key[i] != ' ' && (key[i-1] == ' ' || key[i-1]|key[i] < wide && !phrase.InsideRun(key[i-1], key[i])) {
			w.key, w.tail = key[i:], w.tail+1
		}
	}
	return w
}

// lastToken is the token that ends at a place.
type lastToken struct {
	place int64
	spot
	more int32 // how many tokens before it a literal may start that ends with it
}

// tokenBefore returns the token that ends at a position above 0. It is valid until the next call.
func (m *Machine) tokenBefore(at int32) *lastToken {
	t := &m.earlier[int(at)%len(m.earlier)]
	if t.place == m.base+int64(at) {
		return t
	}
	start := int(at) - 1
	for start > 0 && !m.cut(start) {
		start--
	}
	m.left -= (int(at) - start) / bytesPerStep
	t.place, t.spot = m.base+int64(at), m.spotAt(m.skipBack(start))
	// Text that is not ASCII may fold to more tokens than it has, or to fewer.
	t.more = m.longestTail + 1
	if m.simple && t.key&unsure == 0 && chars.IsASCII(m.text[max(start-1, 0):at]) {
		t.more = m.words[t.key>>wordShift].tail
	}
	return t
}

// findsBefore reports whether a terminal that leads to a state of a look-behind ends at a position, with all that must precede it.
func (m *Machine) findsBefore(state, at int32) bool {
	last := m.tokenBefore(at)
	sp, more := last.spot, last.more
	for o := m.plan(state, sp.key); o != nil; o = o.next {
		if isLong := m.terminals[o.terminal].holds != (byteSet{}); isLong && m.arrivesFromAfar(o, at) || !isLong && m.arrives(o, sp, at) {
			return true
		}
	}
	return more > 0 && m.findsLongLiteral(state, sp, at, more)
}

// arrivesFromAfar tries arrives from each earlier spot, going back while the terminal can hold the bytes.
func (m *Machine) arrivesFromAfar(o *op, at int32) (found bool) {
	t, text, i := &m.terminals[o.terminal], m.text, int(at)-1
	for ; i >= 0 && !found && t.holds.has(text[i]); i-- {
		if t.first.has(text[i]) && m.startsToken(i) {
			if m.left--; m.left < 0 {
				break
			}
			found = m.arrives(o, m.spotAt(m.skipBack(i)), at)
		}
	}
	m.left -= (int(at) - i) / bytesPerStep
	return found
}

// findsLongLiteral is findsBefore for the literals that start up to so many tokens before the last, which is at sp.
// A token boundary beside a byte that is not ASCII may vanish in folding, so it is not counted.
func (m *Machine) findsLongLiteral(state int32, sp spot, at, more int32) bool {
	isOdd := func(sp spot) bool { return sp.at == sp.start && m.text[sp.at-1]|m.text[sp.at] >= wide }
	for sp.at > 0 && m.left >= 0 {
		if !isOdd(sp) {
			if more--; more < 0 {
				break
			}
		}
		sp = m.tokenBefore(sp.at).spot
		m.left--
		for o := m.plan(state, sp.key); o != nil; o = o.next {
			if o.kind <= opLiteral && m.arrives(o, sp, at) {
				return true
			}
		}
	}
	return false
}

// arrives reports whether an op's terminal runs from a spot to a position, after all that must precede it.
func (m *Machine) arrives(o *op, sp spot, at int32) bool {
	end := m.match(o, sp)
	for end != 0 && end < at {
		end = m.matchAgain(o, sp, end)
	}
	return end == at && m.finds(m.planAfter(o, sp.key), sp)
}
