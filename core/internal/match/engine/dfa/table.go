package dfa

// table is an open-addressed hash table that empties in constant time.
type table struct {
	slots []slot
	count int
	shift uint8
	epoch uint32
}

type slot struct {
	key   uint64
	value int32
	epoch uint32
}

const golden = 0x9E3779B97F4A7C15

func pack(a, b int32) uint64 { return uint64(uint32(a))<<32 | uint64(uint32(b)) }

// scatter spreads a number over 64 bits, so that the sum over a set tells sets apart.
func scatter(n int32) uint64 {
	h := (uint64(n) + 1) * golden
	h = (h ^ h>>32) * golden
	return h ^ h>>29
}

func newTable() table { return table{slots: make([]slot, 64), shift: 64 - 6, epoch: 1} }

func (t *table) clear() {
	t.count = 0
	if t.epoch++; t.epoch == 0 {
		clear(t.slots)
		t.epoch = 1
	}
}

// find returns the slot of key, or else the free one where it belongs.
func (t *table) find(key uint64) (s *slot, found bool) {
	for i := key * golden >> (t.shift & 63); ; i = (i + 1) & uint64(len(t.slots)-1) {
		if s = &t.slots[i]; s.epoch != t.epoch || s.key == key {
			return s, s.epoch == t.epoch
		}
	}
}

// fill stores a value in the free slot that find has just returned.
func (t *table) fill(s *slot, key uint64, value int32) {
	*s = slot{key, value, t.epoch}
	if t.count++; 2*t.count > len(t.slots) {
		t.grow()
	}
}

func (t *table) put(key uint64, value int32) {
	s, _ := t.find(key)
	t.fill(s, key, value)
}

func (t *table) grow() {
	old := t.slots
	t.slots, t.shift = make([]slot, 2*len(old)), t.shift-1
	for _, s := range old {
		if s.epoch == t.epoch {
			free, _ := t.find(s.key)
			*free = s
		}
	}
}

// search returns the value under a hash that same confirms. If there is none,
// it returns none and the key under which to put it.
func (t *table) search(hash uint64, same func(value int32) bool) (value int32, key uint64) {
	for ; ; hash++ {
		s, found := t.find(hash)
		if !found {
			return none, hash
		}
		if same(s.value) {
			return s.value, hash
		}
	}
}

// bits is a set of small numbers.
type bits []uint64

func (b bits) has(n int32) bool { return b[n>>6]&(1<<(n&63)) != 0 }

func (b bits) add(n int32) { b[n>>6] |= 1 << (n & 63) }
