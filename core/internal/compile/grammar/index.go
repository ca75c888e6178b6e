package grammar

// Index maps each key from 0 up to a list of numbers.
type Index struct{ first, items []int32 }

// Of returns the list of one key.
func (x *Index) Of(key int32) []int32 { return x.items[x.first[key]:x.first[key+1]] }

type pair struct{ key, item int32 }

// newIndex groups pairs by key, and keeps their order.
func newIndex(keys int, pairs []pair) Index {
	first := make([]int32, keys+2)
	for _, p := range pairs {
		first[p.key+2]++
	}
	for k := 2; k < len(first); k++ {
		first[k] += first[k-1]
	}
	items := make([]int32, len(pairs))
	for _, p := range pairs {
		items[first[p.key+1]] = p.item
		first[p.key+1]++
	}
	return Index{first: first[:keys+1], items: items}
}

// newSetIndex is newIndex with repeated pairs dropped. Items are below keys too.
func newSetIndex(keys int, pairs []pair) Index {
	x := newIndex(keys, pairs)
	seenFor := make([]int32, keys)
	kept, from := int32(0), int32(0)
	for k := range int32(keys) {
		list := x.items[from:x.first[k+1]]
		from = x.first[k+1]
		for _, item := range list {
			if seenFor[item] != k+1 {
				seenFor[item] = k + 1
				x.items[kept] = item
				kept++
			}
		}
		x.first[k+1] = kept
	}
	return x
}

// components numbers the strongly connected components of a graph, by Tarjan's algorithm.
func components(graph *Index) []int32 {
	n := int32(len(graph.first) - 1)
	component, order, low := make([]int32, n), make([]int32, n), make([]int32, n)
	type frame struct{ node, next int32 }
	var calls []frame
	var open []int32
	visited := int32(0)
	enter := func(v int32) {
		visited++
		order[v], low[v] = visited, visited
		calls, open = append(calls, frame{v, graph.first[v]}), append(open, v)
	}
	for root := range n {
		if order[root] == 0 {
			enter(root)
		}
		for len(calls) > 0 {
			top := &calls[len(calls)-1]
			v := top.node
			if top.next < graph.first[v+1] {
				if w := graph.items[top.next]; order[w] == 0 {
					enter(w) // The edge is looked at again afterwards.
				} else if top.next++; component[w] == 0 {
					low[v] = min(low[v], low[w])
				}
				continue
			}
			calls = calls[:len(calls)-1]
			for low[v] == order[v] && component[v] == 0 {
				component[open[len(open)-1]] = order[v]
				open = open[:len(open)-1]
			}
		}
	}
	return component
}
