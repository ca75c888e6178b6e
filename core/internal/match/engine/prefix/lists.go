package prefix

// Lists holds a list for each key from 0 up, in one array.
type Lists[T any] struct {
	bounds []int32
	values []T
}

// Keyed is a value on its way into Lists.
type Keyed[T any] struct {
	Key   int32
	Value T
}

// Group sorts values into lists, and keeps their order.
func Group[T any](keys int, all []Keyed[T]) Lists[T] {
	l := Lists[T]{bounds: make([]int32, keys+1), values: make([]T, len(all))}
	for i := range all {
		l.bounds[all[i].Key]++
	}
	for k := range keys {
		l.bounds[k+1] += l.bounds[k]
	}
	for i := len(all) - 1; i >= 0; i-- {
		end := &l.bounds[all[i].Key]
		*end--
		l.values[*end] = all[i].Value
	}
	return l
}

// Of returns the list of one key.
func (l *Lists[T]) Of(key int32) []T { return l.values[l.bounds[key]:l.bounds[key+1]] }
