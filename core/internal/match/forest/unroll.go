package forest

import (
	"encoding/binary"
	"slices"
)

// unroll copies the settled forest under root so that no tree of the copy holds
// a non-terminal inside itself over the same span. A node is copied once for
// each set of cyclic symbols that stand above it over its own span.
func (f *Forest) unroll(root Ref) Ref {
	type key struct {
		node  Ref
		above string
	}
	type task struct {
		node, copy Ref
		above      []int32
	}
	copies := map[key]Ref{}
	var tasks []task
	copyOf := func(r Ref, parent task) (Ref, bool) {
		if r < 0 {
			return r, true
		}
		n := f.nodes[r]
		var above []int32
		if p := f.nodes[parent.node]; n.from == p.from && n.to == p.to {
			above = parent.above
		}
		if n.symbol != None && f.g.Symbols[n.symbol].Cyclic {
			at, repeated := slices.BinarySearch(above, n.symbol)
			if repeated {
				return None, false
			}
			above = slices.Insert(slices.Clone(above), at, n.symbol)
		}
		spelled, _ := binary.Append(nil, binary.LittleEndian, above)
		k := key{r, string(spelled)}
		c, ok := copies[k]
		if !ok {
			c = f.AddNode(n.symbol, n.from, n.to)
			copies[k], tasks = c, append(tasks, task{r, c, above})
			f.Keep(100 + 8*len(above))
		}
		return c, true
	}
	root, _ = copyOf(root, task{node: root})
	for len(tasks) > 0 {
		t := tasks[len(tasks)-1]
		tasks = tasks[:len(tasks)-1]
		for i := f.nodes[t.node].link; i != None && f.meter.Spend(choiceSteps); i = f.links[i].next {
			l := f.links[i]
			left, _ := copyOf(l.left, t)
			if right, ok := copyOf(l.right, t); ok {
				f.Link(t.copy, l.rule, left, right)
			}
		}
	}
	f.settler.rejected = true // Some copies have lost all their trees.
	f.settle(root, false)
	return root
}
