package expr

// The functions that run a predicate on each item of a list.

import (
	"math"
	"reflect"
	"slices"

	"github.com/expr-lang/expr/ast"
)

// loop is one run of such a function.
type loop struct {
	*Machine
	list  Value
	body  code // nil stands for #
	extra code // the third argument, or nil
	hits  int  // as for upTo
}

var loops = map[string]func(loop) Value{
	"all":           func(l loop) Value { return Bool(l.search(false, 1) < 0) },
	"any":           func(l loop) Value { return Bool(l.search(true, 1) >= 0) },
	"none":          func(l loop) Value { return Bool(l.search(true, 1) < 0) },
	"one":           func(l loop) Value { return Bool(l.count() == Int(1)) },
	"find":          func(l loop) Value { return l.itemAt(l.search(true, 1)) },
	"findLast":      func(l loop) Value { return l.itemAt(l.search(true, -1)) },
	"findIndex":     func(l loop) Value { return indexOrNil(l.search(true, 1)) },
	"findLastIndex": func(l loop) Value { return indexOrNil(l.search(true, -1)) },
	"count":         loop.count,
	"filter":        loop.filter,
	"map":           loop.mapped,
	"sum":           loop.sum,
	"reduce":        loop.reduce,
	"sortBy":        loop.sortBy,
	"groupBy":       loop.groupBy,
}

func (c *compiler) loop(n *ast.BuiltinNode, hits int) code {
	run, list := loops[n.Name], c.compile(n.Arguments[0])
	var body, extra code
	each := 1
	if len(n.Arguments) > 1 {
		before := c.steps
		c.inLoop = true
		body = c.compile(n.Arguments[1].(*ast.PredicateNode).Node)
		c.inLoop = false
		each += c.steps - before
	}
	if len(n.Arguments) > 2 {
		extra = c.compile(n.Arguments[2])
	}
	return func(m *Machine) Value {
		v := m.openList(list(m).direct())
		switch {
		case v.isText():
			return m.fail(`a list is needed, not text; split(text, "") lists its characters`)
		case v.kind() != listKind:
			return m.fail("a list is needed, not %s", v.Type())
		case !m.spend(each * v.len()):
			return Value{}
		}
		return run(loop{m, v, body, extra, hits})
	}
}

func (c *compiler) pointer(n *ast.PointerNode) code {
	switch {
	case !c.inLoop:
	case n.Name == "":
		return func(m *Machine) Value { return m.item }
	case n.Name == "index":
		return func(m *Machine) Value { return Int(m.index) }
	case n.Name == "acc":
		return func(m *Machine) Value { return m.acc }
	}
	return c.fail(n, "unknown pointer #%s", n.Name)
}

// upTo compiles a node of which only so many hits matter, if it filters or counts:
// 0 for all, and -1 for the last. So first(filter(list, test)) never tests the
// items after its answer, on which the test might fail.
func (c *compiler) upTo(node ast.Node, hits int) code {
	n, ok := node.(*ast.BuiltinNode)
	if !ok || !isFiltering(n) {
		return c.compile(node)
	}
	c.steps++
	return c.builtin(n, hits)
}

func isFiltering(n *ast.BuiltinNode) bool {
	if n.Name == "len" && len(n.Arguments) == 1 {
		n, _ = n.Arguments[0].(*ast.BuiltinNode)
	}
	return n != nil && (n.Name == "filter" || n.Name == "count")
}

// hitsToSettle returns how far the left side must count to settle a comparison, or 0.
func hitsToSettle(n *ast.BinaryNode) int {
	bound, ok := integer(n.Right)
	switch {
	case !ok || bound < 0 || bound == math.MaxInt:
	case n.Operator == ">" || n.Operator == "<=":
		return bound + 1
	case n.Operator == ">=" || n.Operator == "<":
		return bound
	}
	return 0
}

// on runs the predicate on an item.
func (l loop) on(i int) Value {
	if l.err != nil {
		return Bool(false)
	}
	if l.body == nil { // sum(list) may stand inside a loop, whose # must stay
		return l.list.items()[i]
	}
	l.item, l.index = l.list.items()[i], i
	return l.body(l.Machine)
}

// search returns the first index, in a direction, at which the predicate is as wanted, or -1.
func (l loop) search(want bool, direction int) int {
	for i := range l.list.len() {
		if direction < 0 {
			i = l.list.len() - 1 - i
		}
		if l.truth(l.on(i)) == want {
			return i
		}
	}
	return -1
}

func (l loop) itemAt(i int) Value {
	if i < 0 {
		return Value{}
	}
	return l.list.items()[i]
}

func indexOrNil(i int) Value {
	if i < 0 {
		return Value{}
	}
	return Int(i)
}

func (l loop) count() Value {
	n := 0
	for i := 0; i < l.list.len() && (n < l.hits || l.hits <= 0); i++ {
		if l.truth(l.on(i)) {
			n++
		}
	}
	return Int(n)
}

func (l loop) filter() Value {
	var kept []Value
	for i := 0; i < l.list.len() && (l.hits == 0 || len(kept) < max(l.hits, 1)); i++ {
		at := i
		if l.hits < 0 {
			at = l.list.len() - 1 - i
		}
		if l.truth(l.on(at)) {
			kept = append(kept, l.list.items()[at])
		}
	}
	return l.filled(List(kept))
}

func (l loop) mapped() Value {
	results := make([]Value, l.list.len())
	for i := range results {
		results[i] = l.on(i)
	}
	return l.filled(List(results))
}

func (l loop) sum() Value {
	total := Int(0)
	for i := 0; i < l.list.len() && l.err == nil; i++ {
		total = add(l.Machine, total, l.on(i).direct())
	}
	return total
}

func (l loop) reduce() Value {
	next := 0
	switch {
	case l.extra != nil:
		l.acc = l.extra(l.Machine)
	case l.list.len() == 0:
		return l.fail("reduce of empty array with no initial value")
	default:
		l.acc, next = l.list.items()[0], 1
	}
	for i := next; i < l.list.len(); i++ {
		l.acc = l.on(i)
	}
	return l.acc
}

func (l loop) sortBy() Value {
	order := String("asc")
	if l.extra != nil {
		order = l.extra(l.Machine)
	}
	if !order.isText() || order.text() != "asc" && order.text() != "desc" {
		return l.fail("unknown order, use asc or desc")
	}
	type keyed struct{ key, item Value }
	pairs := make([]keyed, l.list.len())
	for i, item := range l.list.items() {
		pairs[i] = keyed{l.on(i).direct(), item}
	}
	descending := order.text() == "desc"
	slices.SortFunc(pairs, func(a, b keyed) int {
		if descending {
			a, b = b, a
		}
		if l.spend(1) && less(l.Machine, a.key, b.key) == Bool(true) {
			return -1
		}
		return 0 // SortFunc asks only whether a comes first
	})
	sorted := make([]Value, len(pairs))
	for i, pair := range pairs {
		sorted[i] = pair.item
	}
	return l.filled(List(sorted))
}

// groupBy makes a Go map, since its keys need not be texts.
func (l loop) groupBy() Value {
	groups := map[any][]any{}
	items, _ := l.export(l.list).([]any)
	for i, item := range items {
		v := l.on(i)
		key := l.export(v)
		if key != nil && !reflect.ValueOf(key).Comparable() {
			return l.fail("cannot use %s as a key for groupBy", v.Type())
		}
		if !l.spend(sortPasses + v.size()) {
			return Value{}
		}
		groups[key] = append(groups[key], item)
	}
	return l.made(Of(groups))
}
