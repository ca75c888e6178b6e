package work

// Heap is a binary heap whose order is given with each call. Unlike container/heap, it does not allocate for each element.
type Heap[T any] []T

// Push adds an element.
func (q *Heap[T]) Push(v T, compare func(a, b T) int) {
	h := append(*q, v)
	for i := len(h) - 1; i > 0 && compare(h[i], h[(i-1)/2]) < 0; i = (i - 1) / 2 {
		h[i], h[(i-1)/2] = h[(i-1)/2], h[i]
	}
	*q = h
}

// Pop removes the least element, and returns it.
func (q *Heap[T]) Pop(compare func(a, b T) int) T {
	h, least := *q, (*q)[0]
	h[0], h = h[len(h)-1], h[:len(h)-1]
	for i := 0; ; {
		child := 2*i + 1
		if child+1 < len(h) && compare(h[child+1], h[child]) < 0 {
			child++
		}
		if child >= len(h) || compare(h[child], h[i]) >= 0 {
			break
		}
		h[i], h[child], i = h[child], h[i], child
	}
	*q = h
	return least
}
