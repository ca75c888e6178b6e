package phrase

import (
	"encoding/binary"
	"math/bits"
)

// Most tokens begin no phrase. For an ASCII token, one look at its first bytes tells so, with no loop.
const (
	headBytes   = 7
	mostHeaded  = 1 << 14 // phrases; with more, the filter would miss the cache and save nothing
	bitsPerHead = 16

	eachByte = 0x0101010101010101
)

// heads is a filter of the phrases' prefixes of up to headBytes, without regard to case. If it is nil, it passes all.
type heads []uint64

func newHeads(t *Table) heads {
	if t.Len() > mostHeaded {
		return nil
	}
	h := make(heads, 1<<bits.Len(uint(min(len(t.keys), headBytes*t.Len())*bitsPerHead/64)))
	for id := range int32(t.Len()) {
		var head [8]byte
		for n := range copy(head[:headBytes], t.Key(id)) {
			word, bit := h.place(binary.LittleEndian.Uint64(head[:]), n+1)
			*word |= bit
		}
	}
	return h
}

// place returns where the filter notes the first n bytes of head.
func (h heads) place(head uint64, n int) (word *uint64, bit uint64) {
	hash := ((head | 0x20*eachByte) & firstBytes(n)) * 0x9E3779B97F4A7C15
	return &h[hash>>32&uint64(len(h)-1)], 1 << (hash >> 58)
}

func firstBytes(n int) uint64 { return 1<<(8*n&63) - 1 }

// MayBegin reports whether a phrase may begin with the token text[start:end].
func (t *Table) MayBegin(text string, start, end int) bool {
	if t.heads == nil || start+8 > len(text) {
		return true
	}
	head, n := binary.LittleEndian.Uint64([]byte(text[start:start+8])), min(end-start, headBytes)
	// White space folds, and a mark after the bytes would change the last of them.
	inside := 0x80 * eachByte & firstBytes(n)
	if (head-0x21*eachByte)&inside|head&(inside<<8|0x80) != 0 {
		return true
	}
	word, bit := t.heads.place(head, n)
	return *word&bit != 0
}
