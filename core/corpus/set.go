package corpus

import (
	"iter"
	"math/bits"
)

// Set is a set of rows, with a bit for each ID.
type Set []uint64

// NewSet returns an empty set for the IDs below rows.
func NewSet(rows int) Set { return make(Set, (rows+63)/64) }

// Add puts a row in the set.
func (s Set) Add(id int) { s[id>>6] |= 1 << (id & 63) }

// Has reports whether a row is in the set.
func (s Set) Has(id int) bool { return s[id>>6]>>(id&63)&1 != 0 }

// Len counts the rows.
func (s Set) Len() (n int) {
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// All yields the rows in ascending order.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(i<<6 | bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// fill adds all the IDs below rows.
func (s Set) fill(rows int) {
	for i := range s {
		s[i] = 1<<min(rows-64*i, 64) - 1
	}
}

func (s Set) unite(other Set) {
	for i, word := range other {
		s[i] |= word
	}
}
