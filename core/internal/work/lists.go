package work

// Lists holds a list for each key from 0 up, in one array.
type Lists[T any] struct {
	Bounds []int32 // list k is Values[Bounds[k]:Bounds[k+1]]
	Values []T
}

// Keyed is a value on its way into Lists.
type Keyed[T any] struct {
	Key   int32
	Value T
}

// Group sorts values into lists, and keeps their order.
func Group[T any](keys int, all []Keyed[T]) Lists[T] {
	l := Lists[T]{Bounds: make([]int32, keys+1), Values: make([]T, len(all))}
	for i := range all {
		l.Bounds[all[i].Key]++
	}
	for k := range keys {
		l.Bounds[k+1] += l.Bounds[k]
	}
	for i := len(all) - 1; i >= 0; i-- {
		end := &l.Bounds[all[i].Key]
		*end--
		l.Values[*end] = all[i].Value
	}
	return l
}

// Of returns the list of one key.
func (l *Lists[T]) Of(key int32) []T { return l.Values[l.Bounds[key]:l.Bounds[key+1]] }
