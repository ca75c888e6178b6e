package fast

import (
	"encoding/binary"
	"math"
	"math/bits"
	"math/rand/v2"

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
	firstBucket // for ASCII
)

// allow lets the ASCII bytes of a set pass in a lane of a bucket. With others, all other bytes pass too.
func (f *filter) allow(bucket, lane int, set byteSet, others bool) {
	bit := uint64(1) << (lane*laneBits + bucket)
	for half, members := range set {
		for ; members != 0; members &= members - 1 {
			f[64*half+bits.TrailingZeros64(members)] &^= bit
		}
	}
	if others {
		f[wide] &^= bit
	}
}

// pattern is what a bucket allows in each lane.
type pattern [4]byteSet

func (p pattern) or(q pattern) pattern {
	return pattern{p[0].or(q[0]), p[1].or(q[1]), p[2].or(q[2]), p[3].or(q[3])}
}

var lowerBytes = bytesWhere(func(c byte) bool { return 'a' <= c && c <= 'z' })

// odds is about how often a pattern passes in prose, up to a factor.
func (p pattern) odds() int {
	odds := 1
	for _, set := range p {
		odds *= set.size() + 20*set.and(lowerBytes).size() + 20*set.and(spaceBytes).size()
	}
	return odds
}

// spread puts each pattern in the bucket that it spoils least.
func spread(patterns []pattern, buckets []pattern) {
	// Neighbours in a grammar are alike, so in that order all the buckets would start alike.
	rand.New(rand.NewPCG(0, 0)).Shuffle(len(patterns), func(i, j int) { patterns[i], patterns[j] = patterns[j], patterns[i] })
	odds := make([]int, len(buckets))
	for _, p := range patterns {
		best, least := 0, math.MaxInt
		for i, bucket := range buckets {
			if more := bucket.or(p).odds() - odds[i]; more < least {
				best, least = i, more
			}
		}
		buckets[best], odds[best] = buckets[best].or(p), odds[best]+least
	}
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
	s[c>>6] |= 1 << (c & 63)
	if chars.ByByte[c] == chars.Letter {
		s[c>>6] |= 1 << (c & 31)
	}
	return s
}

var spaceBytes = bytesWhere(func(c byte) bool { return chars.ByByte[c] == chars.Space })

// buildFilter takes the patterns of the terminals that can begin a match.
func (p *Program) buildFilter() {
	var buckets [laneBits]pattern
	var patterns []pattern
	for i, t := range p.terminals {
		if !p.g.BeginsRoot[i] {
			continue
		} else if t.kind == opAnnotation {
			p.openers = append(p.openers, int32(i))
			continue
		}
		heads := p.headsOf(&t)
		buckets[wideFirst] = pattern{anyByte, {}, anyByte, anyByte}
		if t.kind == opDecimal { // as in .5
			heads[1], patterns = digitBytes, append(patterns, pattern{anyByte, spelled('.'), digitBytes, anyByte})
		} else if heads[2] != anyByte {
			buckets[wideSecond] = pattern{anyByte, anyByte, {}, anyByte}
			buckets[wideThird] = pattern{anyByte, anyByte, anyByte, {}}
		}
		for class, bytes := range [...]byteSet{letterBytes, digitBytes, letterBytes.or(digitBytes).not()} {
			part := heads
			part[1] = heads[1].and(bytes)
			if class < 2 && !p.cuts.Characters {
				part[0] = bytes.not()
			}
			if part[1] != (byteSet{}) {
				patterns = append(patterns, part)
			}
		}
	}
	spread(patterns, buckets[firstBucket:])
	for c := range p.filter {
		p.filter[c] = ^uint64(0)
	}
	for bucket, lanes := range buckets {
		for lane, set := range lanes {
			// A wide byte may come before a token, in a lane that allows any byte, or as the digit after a point.
			others := lane == 0 && set != byteSet{} || lane > 1 && set.and(digitBytes) == digitBytes || bucket <= wideThird && (lane == bucket+1 || set == anyByte)
			p.filter.allow(bucket, lane, set, others)
		}
	}
	for c := wide; c < len(p.filter); c++ {
		p.filter[c] = p.filter[wide]
	}
}

// headsOf returns what a terminal allows where its first three bytes are ASCII.
func (p *Program) headsOf(t *terminal) pattern {
	heads := pattern{anyByte, t.first, anyByte, anyByte}
	switch t.kind {
	case opRegexp:
		for i, has := range t.dfa.Heads(3) {
			heads[1+i] = bytesWhere(has)
		}
	case opLiteral:
		key := p.words[t.word].key
		for i := range min(len(key)+1, 3) {
			if i > 0 && key[i-1] == ' ' || i == 2 && len(key) > 2 && key[2] >= wide { // It may be typed as a letter and a mark.
				break
			} else if i == len(key) {
				heads[1+i] = beside(key[i-1])
			} else if key[i] < wide {
				heads[1+i] = spelled(key[i])
			} else {
				return pattern{} // One of the text's first three bytes is wide too.
			}
		}
	}
	return heads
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
