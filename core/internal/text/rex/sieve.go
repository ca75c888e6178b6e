package rex

import (
	"encoding/binary"
	"unicode/utf8"
)

// Sieve reads a token once for many expressions, and tells which are worth running from there.
// It is the product of their DFAs on ASCII, built as texts need it. It belongs to one goroutine.
type Sieve struct {
	dfas   []*DFA
	starts [sides]uint16
	next   [][utf8.RuneSelf]uint16 // by product; 0 where it is not built
	all    []product
	byKey  map[string]uint16
	bytes  int
}

// product is a state of a Sieve: the expressions that can go on, or that matched just before the last byte.
type product struct {
	ids    []int32
	states []*State
}

const (
	exhausted = 1 // the product of no expressions

	maxSieveBytes = 1 << 19 // past it, a Sieve stops reading where it would need another product
	longestSifted = 64      // bytes
)

// NewSieve returns a sieve for the expressions that are not nil, whose ids are their indexes.
func NewSieve(dfas []*DFA) *Sieve {
	s := &Sieve{dfas: dfas, next: make([][utf8.RuneSelf]uint16, 1), all: make([]product, 1), byKey: map[string]uint16{}}
	s.intern(product{})
	for before := range sides {
		var p product
		for id, d := range dfas {
			if d != nil {
				p.ids, p.states = append(p.ids, int32(id)), append(p.states, d.starts[before])
			}
		}
		s.starts[before] = s.intern(p)
	}
	return s
}

// Sift returns, in order, the expressions that may match from text[start] to end or further, and the work that this took.
func (s *Sieve) Sift(text string, start, end int) (ids []int32, work int) {
	at := s.starts[sideBefore(text, start)]
	for _, c := range []byte(text[start:min(end+1, start+longestSifted, len(text))]) {
		if c >= utf8.RuneSelf {
			break
		}
		next := s.next[at][c]
		if next == 0 {
			if s.bytes > maxSieveBytes {
				break
			}
			next = s.build(at, c, &work)
		}
		work++
		if at = next; at == exhausted {
			return nil, work
		}
	}
	return s.all[at].ids, work
}

func (s *Sieve) build(from uint16, c byte, work *int) uint16 {
	var p product
	for i, id := range s.all[from].ids {
		d, state := s.dfas[id], s.all[from].states[i]
		if state == dead {
			continue
		}
		*work += state.work
		if next := d.step(state, d.ascii[c]); next != dead || state.accepts != 0 {
			p.ids, p.states = append(p.ids, id), append(p.states, next)
		}
	}
	to := s.intern(p)
	s.next[from][c] = to
	return to
}

func (s *Sieve) intern(p product) uint16 {
	var key []byte
	for i, state := range p.states {
		key = appendKey(binary.AppendUvarint(key, uint64(p.ids[i])), state.pcs, state.before)
	}
	id, known := s.byKey[string(key)]
	if !known {
		id = uint16(len(s.all))
		s.all, s.next, s.byKey[string(key)] = append(s.all, p), append(s.next, [utf8.RuneSelf]uint16{}), id
		s.bytes += 2*utf8.RuneSelf + 12*len(p.ids) + len(key)
	}
	return id
}
