package work

// Table is an open-addressed hash table that empties in constant time. The zero value needs Clear.
type Table struct {
	slots []Slot
	count int
	shift uint8
	epoch uint32 // slots of any other epoch are free
}

// Slot is a place in a Table.
type Slot struct {
	key   uint64
	Value int32
	epoch uint32
}

// Key joins two numbers into a key.
func Key(a, b int32) uint64 { return uint64(uint32(a))<<32 | uint64(uint32(b)) }

// Clear empties the table, and keeps its memory.
func (t *Table) Clear() {
	t.count = 0
	t.epoch++
	if t.epoch <= 1 { // It is new, or the epochs have wrapped around.
		*t = Table{slots: make([]Slot, 64), shift: 64 - 6, epoch: 1}
	}
}

// Bytes returns the most memory that the entries need, whatever the table held before.
func (t *Table) Bytes() int64 { return 48 * int64(t.count) }

// Find returns the slot of a key, or else the free one where it belongs.
func (t *Table) Find(key uint64) (s *Slot, found bool) {
	for i := key * 0x9E3779B97F4A7C15 >> (t.shift & 63); ; i = (i + 1) & uint64(len(t.slots)-1) {
		if s = &t.slots[i]; s.epoch != t.epoch || s.key == key {
			return s, s.epoch == t.epoch
		}
	}
}

// Fill stores a value in the free slot that Find has just returned.
func (t *Table) Fill(s *Slot, key uint64, value int32) {
	*s = Slot{key, value, t.epoch}
	t.count++
	if 2*t.count > len(t.slots) {
		t.grow()
	}
}

// Get returns the value of a key.
func (t *Table) Get(key uint64) (value int32, found bool) {
	s, found := t.Find(key)
	return s.Value, found
}

// Put adds a key, or changes its value.
func (t *Table) Put(key uint64, value int32) {
	if s, found := t.Find(key); found {
		s.Value = value
	} else {
		t.Fill(s, key, value)
	}
}

// Search is Get for keys that are hashes, and so may collide: it returns the value that same confirms.
// If there is none, it returns -1 and the key under which to Put it.
func (t *Table) Search(hash uint64, same func(value int32) bool) (value int32, key uint64) {
	for ; ; hash++ {
		s, found := t.Find(hash)
		if !found {
			return -1, hash
		}
		if same(s.Value) {
			return s.Value, hash
		}
	}
}

func (t *Table) grow() {
	old := t.slots
	t.slots, t.shift = make([]Slot, 2*len(old)), t.shift-1
	for _, s := range old {
		if s.epoch == t.epoch {
			free, _ := t.Find(s.key)
			*free = s
		}
	}
}
