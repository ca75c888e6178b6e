package work

// Bits is a set of small numbers.
type Bits []uint64

// NewBits returns an empty set with room for the numbers below n.
func NewBits(n int) Bits { return make(Bits, n/64+1) }

// Has reports whether n is in the set.
func (b Bits) Has(n int32) bool { return b[n>>6]&(1<<(n&63)) != 0 }

// Add puts n in the set.
func (b Bits) Add(n int32) { b[n>>6] |= 1 << (n & 63) }
