package fast

import (
	"math/bits"
	"unicode/utf8"
)

// wide stands for all the bytes that are not ASCII.
const wide = utf8.RuneSelf

// byteSet is a set of ASCII bytes. It holds all the others.
type byteSet [2]uint64

var anyByte = byteSet{^uint64(0), ^uint64(0)}

func bytesWhere(has func(c byte) bool) (s byteSet) {
	for c := range byte(wide) {
		if has(c) {
			s[c>>6] |= 1 << (c & 63)
		}
	}
	return s
}

func (s byteSet) not() byteSet          { return byteSet{^s[0], ^s[1]} }
func (s byteSet) and(t byteSet) byteSet { return byteSet{s[0] & t[0], s[1] & t[1]} }
func (s byteSet) or(t byteSet) byteSet  { return byteSet{s[0] | t[0], s[1] | t[1]} }

func (s *byteSet) has(c byte) bool { return c >= wide || s[c>>6]&(1<<(c&63)) != 0 }

func (s byteSet) size() int { return bits.OnesCount64(s[0]) + bits.OnesCount64(s[1]) }
