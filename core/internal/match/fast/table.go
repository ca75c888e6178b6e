package fast

import "math/bits"

// table maps two numbers, the first not negative, to a value. It is asked at nearly every step, where a Go map takes several times as long.
type table[V any] struct {
	entries []entry[V] // open addressing, at most half full
	used    int
	shift   uint8
}

type entry[V any] struct {
	id    uint64 // 0 if it is free
	value V
}

func idOf(a, b int32) uint64 { return uint64(a+1)<<32 | uint64(uint32(b)) }

// find returns the entry of an id, or else the free one where it belongs.
func (t *table[V]) find(id uint64) *entry[V] {
	for i := int(id * 0x9E3779B97F4A7C15 >> (t.shift & 63)); ; i = (i + 1) & (len(t.entries) - 1) {
		if e := &t.entries[i]; e.id == id || e.id == 0 {
			return e
		}
	}
}

func (t *table[V]) add(id uint64, value V) V {
	if t.used++; 2*t.used > len(t.entries) {
		t.resize(4 * len(t.entries))
	}
	*t.find(id) = entry[V]{id, value}
	return value
}

func (t *table[V]) resize(size int) {
	old := t.entries
	t.entries, t.shift = make([]entry[V], size), uint8(64-bits.TrailingZeros(uint(size)))
	for _, e := range old {
		if e.id != 0 {
			*t.find(e.id) = e
		}
	}
}
