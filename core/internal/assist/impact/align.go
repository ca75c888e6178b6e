package impact

// span is the items from one index up to another.
type span struct{ from, to int }

func of[T any](items []T, s span) []T { return items[s.from:s.to] }

// align pairs equal items of two lists, and keeps their order. It shows each pair, and the gaps between
// the pairs, from left to right. It takes linear time, and may miss some pairs where items have moved.
func align(a, b []uint64, pair func(i, j int), gap func(a, b span)) {
	head, tail := sharedEnds(a, b)
	places := map[uint64][]int{} // in the middle of b
	for j := head; j < len(b)-tail; j++ {
		places[b[j]] = append(places[b[j]], j)
	}
	nextA, nextB := 0, 0
	reach := func(i, j int) {
		if nextA < i || nextB < j {
			gap(span{nextA, i}, span{nextB, j})
		}
		if i < len(a) {
			pair(i, j)
		}
		nextA, nextB = i+1, j+1
	}
	for i, item := range a {
		switch {
		case i < head:
			reach(i, i)
		case i >= len(a)-tail:
			reach(i, i-len(a)+len(b))
		default:
			left := places[item]
			for len(left) > 0 && left[0] < nextB {
				left = left[1:]
			}
			places[item] = left
			if len(left) > 0 {
				reach(i, left[0])
			}
		}
	}
	reach(len(a), len(b))
}

// sharedEnds returns how many items two lists have in common at their starts, and how many more at their ends.
func sharedEnds(a, b []uint64) (head, tail int) {
	shorter := min(len(a), len(b))
	for head < shorter && a[head] == b[head] {
		head++
	}
	for head+tail < shorter && a[len(a)-1-tail] == b[len(b)-1-tail] {
		tail++
	}
	return head, tail
}
