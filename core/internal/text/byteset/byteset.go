// Package byteset finds the next byte of a set, many bytes at a time. Readers and
// writers look for a few rare bytes in every cell, and strings.IndexAny takes one at a time.
package byteset

import (
	"encoding/binary"
	"math/bits"
	"unicode/utf8"
	"unsafe"
)

const (
	lowBits  = 0x0101010101010101
	highBits = 0x8080808080808080
)

// MaxPrintable is how many members of a set may lie between ' ' and DEL.
const MaxPrintable = 4

// Set is a set of bytes. The zero value is not ready to use.
type Set struct {
	has [256]bool

	// These pass every member, and few other bytes.
	control  repeated // the highest member that is a control character
	others   [MaxPrintable]repeated
	nonASCII repeated // has the high bit if some member does
}

// repeated holds one byte sixteen times.
type repeated [2]uint64

// New returns the set of the bytes that has accepts. It panics on more than MaxPrintable printable ones.
func New(has func(b byte) bool) *Set {
	s, others := &Set{}, 0
	for b := range uint64(len(s.has)) {
		s.has[b] = has(byte(b))
		switch {
		case !s.has[b]:
		case b < ' ':
			s.control = repeated{lowBits * b, lowBits * b}
		case b < utf8.RuneSelf:
			s.others[others] = repeated{lowBits * b, lowBits * b}
			others++
		default:
			s.nonASCII = repeated{highBits, highBits}
		}
	}
	return s
}

// Index returns the offset of the first byte of text that is in s, or else the length of text.
func Index[T string | []byte](text T, s *Set) int {
	return index(*(*string)(unsafe.Pointer(&text)), s) // a slice starts like a string
}

// indexByWords is index for any processor.
func indexByWords(text string, s *Set) (at int) {
	for ; at+8 <= len(text); at += 8 {
		word := binary.LittleEndian.Uint64([]byte(text[at : at+8]))
		// A subtraction sets the high bit of each ASCII byte that it takes below zero.
		near := (word - s.control[0] - lowBits) | (word ^ s.others[0][0] - lowBits) | (word ^ s.others[1][0] - lowBits) |
			(word ^ s.others[2][0] - lowBits) | (word ^ s.others[3][0] - lowBits)
		for near = near&^word&highBits | word&s.nonASCII[0]; near != 0; near &= near - 1 {
			if i := at + bits.TrailingZeros64(near)/8; s.has[text[i]] {
				return i
			}
		}
	}
	for at < len(text) && !s.has[text[at]] {
		at++
	}
	return at
}
