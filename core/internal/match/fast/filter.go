package fast

import (
	"encoding/binary"
	"math/bits"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// filter finds the bytes at which a match may start, by shift-or over four bytes: the one before, and the
// first three. Each has a lane of 16 bits, with one bit for each bucket of patterns. A bit is 0 if
// a pattern of that bucket allows the byte there. The filter passes too much, but never too little.
type filter [256]uint64

const (
	laneBits = 16
	allDead  = (1<<laneBits - 1) << (3 * laneBits) // a state below this has a bucket that passes all four lanes
)

// The buckets. Text that is not ASCII may fold to anything, so it always passes.
const (
	wideFirst = iota
	wideSecond
	wideThird
	fromLetter // these three are for the terminals other than literals
	fromDigit
	fromOther
	fromPoint // as in .5
	shortLiteral
	oddLiteral // it begins with no letter
	firstWordBucket
)

// allow lets the ASCII bytes of a set pass in a lane of a bucket, and with others all the rest.
func (f *filter) allow(bucket, lane int, set byteSet, others bool) {
	for c := range f {
		if c < wide && set.has(byte(c)) || c >= wide && others {
			f[c] &^= 1 << (lane*laneBits + bucket)
		}
	}
}

// pattern is what a bucket allows in each lane.
type pattern [4]byteSet

func (p *pattern) add(lane int, set byteSet) {
	p[lane] = p[lane].or(set)
}

// beside returns the bytes that can stand next to c in another token.
func beside(c byte) byteSet {
	switch chars.ByByte[c] {
	case chars.Letter:
		return letterBytes.not()
	case chars.Digit:
		return digitBytes.not()
	}
	return anyByte
}

// spelled returns the bytes that fold to an ASCII byte of a key.
func spelled(c byte) (s byteSet) {
	if c == ' ' {
		return spaceBytes
	}
	if s[c>>6] |= 1 << (c & 63); chars.ByByte[c] == chars.Letter {
		s[c>>6] |= 1 << (c & 31)
	}
	return s
}

var spaceBytes = bytesWhere(func(c byte) bool { return chars.ByByte[c] == chars.Space })

func (p *Program) buildFilter() {
	var patterns [laneBits]pattern
	var starts byteSet
	for i, t := range p.terminals {
		switch {
		case !p.g.BeginsRoot[i] || t.kind == opLiteral:
		case t.kind == opAnnotation:
			p.openers = append(p.openers, int32(i))
		default:
			first := t.first
			if t.kind == opDecimal {
				first, patterns[fromPoint] = digitBytes, pattern{anyByte, spelled('.'), digitBytes, anyByte}
			}
			starts = starts.or(first)
			patterns[wideFirst] = pattern{anyByte, {}, anyByte, anyByte}
		}
	}
	patterns[fromLetter] = pattern{beside('a'), starts.and(letterBytes), anyByte, anyByte}
	patterns[fromDigit] = pattern{beside('0'), starts.and(digitBytes), anyByte, anyByte}
	patterns[fromOther] = pattern{anyByte, starts.and(beside('a')).and(beside('0')).and(spaceBytes.not()), anyByte, anyByte}
	p.addLiterals(&patterns)

	for c := range p.filter {
		p.filter[c] = ^uint64(0)
	}
	for bucket, pattern := range patterns {
		for lane, set := range pattern {
			// A wide byte may stand wherever anything does, and before a token, and after a point.
			others := set == anyByte || lane == 0 && set != byteSet{} || bucket == fromPoint && lane == 2 || bucket <= wideThird && lane == bucket+1
			p.filter.allow(bucket, lane, set, others)
		}
	}
}

// addLiterals spreads the literals that can begin a match over the buckets, those that begin alike together.
func (p *Program) addLiterals(patterns *[laneBits]pattern) {
	var keys []string
	for _, w := range p.words {
		for _, t := range w.terminals {
			if p.g.BeginsRoot[t] {
				keys = append(keys, w.key)
			}
		}
	}
	if len(keys) > 0 {
		patterns[wideFirst] = pattern{anyByte, {}, anyByte, anyByte}
		patterns[wideSecond] = pattern{anyByte, spaceBytes.not(), {}, anyByte}
		patterns[wideThird] = pattern{anyByte, spaceBytes.not(), anyByte, {}}
	}
	for i, key := range keys {
		if key[0] >= wide || len(key) > 1 && key[1] >= wide {
			continue // So is one of the text's first three bytes.
		}
		bucket := &patterns[firstWordBucket+i*(laneBits-firstWordBucket)/len(keys)]
		if chars.ByByte[key[0]] != chars.Letter {
			bucket = &patterns[oddLiteral]
		} else if len(key) < 3 || key[1] == ' ' || key[2] >= wide {
			bucket = &patterns[shortLiteral]
		}
		bucket.add(0, beside(key[0]))
		for j := range 3 {
			switch {
			case j == len(key):
				bucket.add(1+j, beside(key[j-1]))
			case j > len(key) || key[j] >= wide || j > 0 && key[j-1] == ' ':
				bucket.add(1+j, anyByte)
			default:
				bucket.add(1+j, spelled(key[j]))
			}
		}
	}
}

// next returns the first offset from i on that passes, or else the text's length. The text is taken to lie between spaces.
func (f *filter) next(text string, i int) int {
	before := byte(' ')
	if i > 0 {
		before = text[i-1]
	}
	state := f[before] | ^uint64(1<<laneBits-1)
	for rest := text[i:]; i < len(text)+2; i += 4 {
		var block uint32
		if len(rest) >= 4 {
			block, rest = binary.LittleEndian.Uint32([]byte(rest[:4])), rest[4:]
		} else {
			block = lastBlock(text, len(rest))
			rest = ""
		}
		first := state<<laneBits | f[byte(block)]
		second := first<<laneBits | f[byte(block>>8)]
		third := second<<laneBits | f[byte(block>>16)]
		state = third<<laneBits | f[block>>24]
		if first&second&third&state < allDead {
			const lane = 3 * laneBits
			passed := ^(first>>lane | second>>lane<<laneBits | third>>lane<<(2*laneBits) | state>>lane<<lane)
			return min(i+bits.TrailingZeros64(passed)/laneBits-2, len(text))
		}
	}
	return len(text)
}

// lastBlock returns the last n bytes of a text, which are fewer than four, and then spaces.
func lastBlock(text string, n int) uint32 {
	const spaces = 0x20202020
	block := uint64(spaces) << 32
	if len(text) >= 4 {
		block |= uint64(binary.LittleEndian.Uint32([]byte(text[len(text)-4:])))
	} else {
		for i := range len(text) {
			block |= uint64(text[i]) << (8 * (4 - len(text) + i))
		}
	}
	return uint32(block >> (8 * (4 - n) & 63))
}
