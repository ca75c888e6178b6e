// Package byteset finds the next byte of a set, eight bytes at a time. Readers and
// writers look for a few rare bytes in every cell, and strings.IndexAny takes one at a time.
package byteset

import (
	"math/bits"
	"unicode/utf8"
)

const (
	lowBits  = 0x0101010101010101
	highBits = 0x8080808080808080
)

// MaxPrintable is the most members of a Set that may lie between ' ' and DEL.
const MaxPrintable = 4

// Set is a set of bytes. The zero value is not ready to use.
type Set struct {
	has [256]bool

	// These pass every member, and few other bytes. Each holds one byte eight times.
	below    uint64 // is above the members that are control characters
	others   [MaxPrintable]uint64
	nonASCII uint64 // has the high bit if some member does
}

// New returns the set of the bytes that has accepts.
func New(has func(b byte) bool) *Set {
	s, others := &Set{}, 0
	for b := range uint64(len(s.has)) {
		s.has[b] = has(byte(b))
		switch {
		case !s.has[b]:
		case b < ' ':
			s.below = lowBits * (b + 1)
		case b < utf8.RuneSelf:
			s.others[others] = lowBits * b
			others++
		default:
			s.nonASCII = highBits
		}
	}
	return s
}

// Index returns the offset of the first byte of text that is in s, or else the length of text.
func Index[T string | []byte](text T, s *Set) int {
	last := len(text) - 8
	if last < 0 {
		for i := range len(text) {
			if s.has[text[i]] {
				return i
			}
		}
		return len(text)
	}
	for at := 0; ; at = min(at+8, last) { // the last word may overlap the one before
		b := text[at : at+8] // binary.LittleEndian would not be inlined into other packages' instances
		word := uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 |
			uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
		// A subtraction sets the high bit of each ASCII byte that it takes below zero.
		near := (word - s.below) | (word ^ s.others[0] - lowBits) | (word ^ s.others[1] - lowBits) |
			(word ^ s.others[2] - lowBits) | (word ^ s.others[3] - lowBits)
		for near = near&^word&highBits | word&s.nonASCII; near != 0; near &= near - 1 {
			if i := at + bits.TrailingZeros64(near)/8; s.has[text[i]] {
				return i
			}
		}
		if at == last {
			return len(text)
		}
	}
}
