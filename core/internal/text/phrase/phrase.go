// Package phrase is a set of folded phrases that a text is matched against
// token by token, at a cost that does not depend on the number of phrases.
//
// The caller extends a Hash over one token after another. A small filter tells
// from the hash whether the text so far may be a phrase, and whether it may be
// the start of one; only then is the table itself read.
package phrase

import (
	"math/bits"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// Hash is a running hash of folded text.
type Hash uint64

// Empty is the hash of no text.
const Empty Hash = 14695981039346656037

// Byte extends the hash by one byte.
func (h Hash) Byte(c byte) Hash { return (h ^ Hash(c)) * 1099511628211 }

// Bytes extends the hash by b.
func (h Hash) Bytes(b []byte) Hash {
	for _, c := range b {
		h = h.Byte(c)
	}
	return h
}

func (h Hash) mixed() uint64 {
	hi, lo := bits.Mul64(uint64(h), 0x9E3779B97F4A7C15)
	return hi ^ lo
}

// Table numbers phrases from 0. After Seal it is immutable.
type Table struct {
	Unaccented bool // its phrases have no accents, and match texts that do

	keys    []byte
	ends    []uint32 // phrase i is keys[ends[i]:ends[i+1]]
	slots   []slot   // open addressing, at most half full
	filter  []uint64 // two bits of one word for each phrase, and two others for each prefix
	heads   heads
	first   [256]bool
	longest int
}

type slot struct {
	tag        uint32 // the high half of the mixed hash, which also picks the slot
	id         int32  // the phrase's number plus one; 0 in a free slot
	start, end uint32 // as in ends, which saves a large table one cache miss
}

// New returns an empty table with room for about n phrases.
func New(n int) *Table {
	return &Table{ends: make([]uint32, 1, n+1), slots: make([]slot, 2<<bits.Len(uint(n)))}
}

// Len returns the number of phrases.
func (t *Table) Len() int { return len(t.ends) - 1 }

// Longest returns the length in bytes of the longest phrase.
func (t *Table) Longest() int { return t.longest }

// Key returns a phrase, which the caller must not change.
func (t *Table) Key(id int32) []byte { return t.keys[t.ends[id]:t.ends[id+1]] }

// Add returns the number of a folded phrase, which it adds if it is new.
func (t *Table) Add(key []byte) int32 {
	h := Empty.Bytes(key)
	if id := t.Find(h, key); id >= 0 {
		return id
	}
	if 2*t.Len() >= len(t.slots) {
		old := t.slots
		t.slots = make([]slot, 2*len(old))
		for _, s := range old {
			if s.id != 0 {
				t.place(s)
			}
		}
	}
	t.keys = append(t.keys, key...)
	t.ends = append(t.ends, uint32(len(t.keys)))
	t.longest = max(t.longest, len(key))
	t.place(slot{tag: uint32(h.mixed() >> 32), id: int32(t.Len()), start: uint32(len(t.keys) - len(key)), end: uint32(len(t.keys))})
	return int32(t.Len() - 1)
}

func (t *Table) place(s slot) {
	mask := uint32(len(t.slots) - 1)
	i := s.tag & mask
	for t.slots[i].id != 0 {
		i = (i + 1) & mask
	}
	t.slots[i] = s
}

// Find returns the number of the phrase key, whose hash is h, or -1.
func (t *Table) Find(h Hash, key []byte) int32 {
	tag, mask := uint32(h.mixed()>>32), uint32(len(t.slots)-1)
	for i := tag & mask; t.slots[i].id != 0; i = (i + 1) & mask {
		if s := t.slots[i]; s.tag == tag && string(t.keys[s.start:s.end]) == string(key) {
			return s.id - 1
		}
	}
	return -1
}

// Fold returns a text in the form of the table's phrases. It is valid until the folder's next use.
func (t *Table) Fold(f *chars.Folder, text string) []byte {
	if t.Unaccented {
		return f.Unaccent(f.Fold(text, false))
	}
	return f.Fold(text, false)
}

// FindText is Find for text that is not folded yet; h is the hash of its folded form.
func (t *Table) FindText(h Hash, text string, f *chars.Folder) int32 {
	tag, mask := uint32(h.mixed()>>32), uint32(len(t.slots)-1)
	for i := tag & mask; t.slots[i].id != 0; i = (i + 1) & mask {
		if s := t.slots[i]; s.tag == tag {
			if key := t.keys[s.start:s.end]; lowersTo(text, key) || string(key) == string(t.Fold(f, text)) {
				return s.id - 1
			}
		}
	}
	return -1
}

func lowersTo(text string, key []byte) bool {
	if len(text) != len(key) {
		return false
	}
	for i, c := range key {
		if text[i] != c && (c == 0 || chars.Lower[text[i]] != c) {
			return false
		}
	}
	return true
}

// InsideRun reports whether two folded bytes belong to one run of ASCII letters
// or digits. Tokens seldom end there, so the filter leaves such prefixes out,
// and a caller must go on whatever Probe says.
func InsideRun(before, after byte) bool {
	c := chars.ByByte[before]
	return (c == chars.Letter || c == chars.Digit) && c == chars.ByByte[after]
}

func endsPrefix(key []byte, i int) bool {
	return key[i-1] != ' ' && utf8.RuneStart(key[i]) && !InsideRun(key[i-1], key[i])
}

// Seal builds the filters, after the last Add.
func (t *Table) Seal() {
	t.heads = newHeads(t)
	items := t.Len()
	for i := 1; i < len(t.keys); i++ {
		if endsPrefix(t.keys, i) {
			items++
		}
	}
	t.filter = make([]uint64, max(64, 1<<bits.Len(uint(items/8))))
	for c := utf8.RuneSelf; c < len(t.first); c++ {
		t.first[c] = true
	}
	for id := range int32(t.Len()) {
		key, h := t.Key(id), Empty
		for i, c := range key {
			if i > 0 && endsPrefix(key, i) {
				m := h.mixed()
				*t.word(m) |= prefixBits(m)
			}
			h = h.Byte(c)
		}
		m := h.mixed()
		*t.word(m) |= wholeBits(m)
		t.noteFirst(key)
	}
}

func (t *Table) noteFirst(key []byte) {
	if len(key) == 0 {
		return
	}
	c := key[0]
	if c >= utf8.RuneSelf { // é may be typed as e and a mark
		if parts := norm.NFD.Properties(key).Decomposition(); parts != nil {
			c = parts[0]
		}
	}
	t.first[c] = true
	if chars.ByByte[c] == chars.Letter {
		t.first[c^0x20] = true
	}
}

func (t *Table) word(m uint64) *uint64 { return &t.filter[(m>>32)&uint64(len(t.filter)-1)] }
func wholeBits(m uint64) uint64        { return 1<<(m&63) | 1<<(m>>6&63) }
func prefixBits(m uint64) uint64       { return 1<<(m>>12&63) | 1<<(m>>18&63) }

// MayStart reports whether a text whose first byte is c may start with a phrase.
func (t *Table) MayStart(c byte) bool { return t.first[c] }

// Probe reports whether the text with hash h may be a phrase, and whether it may be a proper prefix of one.
func (t *Table) Probe(h Hash) (whole, prefix bool) {
	m := h.mixed()
	absent := ^*t.word(m)
	return absent&wholeBits(m) == 0, absent&prefixBits(m) == 0
}
