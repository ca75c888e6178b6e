package column

import "math/bits"

// Pairs maps pairs of numbers to numbers, and empties in constant time. The zero value needs Clear.
type Pairs struct {
	entries []entry // the ones in use; spare ones lie beyond the length
	shift   uint8
	round   uint32
	count   int
}

type entry struct {
	key   uint64
	round uint32
	value int32
}

const fewestEntries = 64

// Clear empties the map. One that was mostly empty shrinks, so as to stay in the cache.
func (p *Pairs) Clear() {
	size := len(p.entries)
	if p.count < size/16 {
		size /= 2
	}
	if p.round++; p.round == 0 || size == 0 {
		p.entries, p.round = make([]entry, max(size, fewestEntries)), 1
	}
	p.use(p.entries[:max(size, fewestEntries)])
}

func (p *Pairs) use(entries []entry) {
	p.entries, p.shift, p.count = entries, uint8(bits.LeadingZeros64(uint64(len(entries)-1))), 0
}

func (p *Pairs) probe(key uint64) *entry {
	for i := key * 0x9e3779b97f4a7c15 >> (p.shift & 63); ; i = (i + 1) & uint64(len(p.entries)-1) {
		if e := &p.entries[i]; e.round != p.round || e.key == key {
			return e
		}
	}
}

func join(a, b int32) uint64 { return uint64(uint32(a))<<32 | uint64(uint32(b)) }

// Get returns the value of a pair.
func (p *Pairs) Get(a, b int32) (value int32, ok bool) {
	e := p.probe(join(a, b))
	return e.value, e.round == p.round
}

// Put adds a pair, or changes its value.
func (p *Pairs) Put(a, b, value int32) {
	if 2*p.count >= len(p.entries) {
		p.grow()
	}
	e := p.probe(join(a, b))
	if e.round != p.round {
		p.count++
	}
	*e = entry{join(a, b), p.round, value}
}

func (p *Pairs) grow() {
	old, count := p.entries, p.count
	p.use(make([]entry, 2*len(old)))
	for _, e := range old {
		if e.round == p.round {
			*p.probe(e.key) = e
		}
	}
	p.count = count
}

// Bytes returns the memory that the pairs need, whatever was in the map before.
func (p *Pairs) Bytes() int64 { return 48 * int64(p.count) }
