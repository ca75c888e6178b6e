package grammar

import "github.com/espalier-ide/espalier/core/internal/work"

// Index maps each key from 0 up to a list of numbers.
type Index = work.Lists[int32]

type pair = work.Keyed[int32]

// newSetIndex is work.Group with repeated pairs dropped. Items are below keys too.
func newSetIndex(keys int, pairs []pair) Index {
	x := work.Group(keys, pairs)
	seenFor := make([]int32, keys)
	kept, from := int32(0), int32(0)
	for k := range int32(keys) {
		list := x.Values[from:x.Bounds[k+1]]
		from = x.Bounds[k+1]
		for _, item := range list {
			if seenFor[item] != k+1 {
				seenFor[item] = k + 1
				x.Values[kept] = item
				kept++
			}
		}
		x.Bounds[k+1] = kept
	}
	return x
}

// components numbers the strongly connected components of a graph, by Tarjan's algorithm.
func components(graph *Index) []int32 {
	n := int32(len(graph.Bounds) - 1)
	component, order, low := make([]int32, n), make([]int32, n), make([]int32, n)
	type frame struct{ node, next int32 }
	var calls []frame
	var open []int32
	visited := int32(0)
	enter := func(v int32) {
		visited++
		order[v], low[v] = visited, visited
		calls, open = append(calls, frame{v, graph.Bounds[v]}), append(open, v)
	}
	for root := range n {
		if order[root] == 0 {
			enter(root)
		}
		for len(calls) > 0 {
			top := &calls[len(calls)-1]
			v := top.node
			if top.next < graph.Bounds[v+1] {
				if w := graph.Values[top.next]; order[w] == 0 {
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
