package learn

import (
	"cmp"
	"slices"
)

// tally counts things in an order that does not depend on Go's maps. The zero tally is empty.
type tally[K comparable] struct {
	keys  []K
	count map[K]float64
	total float64
}

func (t *tally[K]) add(key K, weight float64) {
	if t.count == nil {
		t.count = map[K]float64{}
	}
	if _, seen := t.count[key]; !seen {
		t.keys = append(t.keys, key)
	}
	t.count[key] += weight
	t.total += weight
}

// top returns up to n keys whose count is at least least, the commonest first.
func (t *tally[K]) top(n int, least float64) []K {
	keys := slices.DeleteFunc(slices.Clone(t.keys), func(key K) bool { return t.count[key] < least })
	slices.SortStableFunc(keys, func(a, b K) int { return cmp.Compare(t.count[b], t.count[a]) })
	return keys[:min(n, len(keys))]
}

// numbering gives each key a number, from 0.
type numbering[K comparable] map[K]int32

func (n numbering[K]) of(key K) int32 {
	number, seen := n[key]
	if !seen {
		number = int32(len(n))
		n[key] = number
	}
	return number
}

func every[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}

func mapped[T, U any](items []T, change func(T) U) []U {
	changed := make([]U, len(items))
	for i, item := range items {
		changed[i] = change(item)
	}
	return changed
}

func filtered[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

// distinct returns the first of each set of equal items.
func distinct[T comparable](items []T) []T {
	seen := numbering[T]{}
	return filtered(items, func(item T) bool {
		known := len(seen)
		return int(seen.of(item)) == known
	})
}
