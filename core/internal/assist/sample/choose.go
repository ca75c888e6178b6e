package sample

import "math/rand/v2"

// chooser makes the choices that go into a text. The zero value always makes the first.
type chooser struct{ rand *rand.Rand }

func (c chooser) intN(n int) int {
	if c.rand == nil {
		return 0
	}
	return c.rand.IntN(n)
}

func (c chooser) oneIn(n int) bool { return c.intN(n) == 0 }

func pick[T any](c chooser, items []T) T { return items[c.intN(len(items))] }
