package expr

// Each node of the checked tree becomes a closure that calls those of its operands.
// Names become places in the machine's slots, and literals are built once. The
// closures go by the kinds of the values that they get and never by the checker's
// types, which can be wrong: reduce([], 1, x) is no number.
// A run pays a step for each node in advance, and a loop as much for each item.

import (
	"fmt"
	"slices"

	"github.com/expr-lang/expr/ast"
)

// code computes the value of a node.
type code = func(*Machine) Value

type compiler struct {
	inputs  []Name
	plugins map[string]Function
	lets    []string // in scope, by slot
	inLoop  bool

	steps, locals int
	impure        bool // it calls a plug-in
	err           *Error
}

// fail is for the faults that the checker passes over, as in the bounds of a slice.
func (c *compiler) fail(n ast.Node, format string, args ...any) code {
	if c.err == nil {
		c.err = &Error{Offset: n.Location().From, Message: fmt.Sprintf(format, args...)}
	}
	return nil
}

// compile recurses on the expression's depth, which expr's parser limits.
func (c *compiler) compile(node ast.Node) code {
	c.steps++
	if v, ok := literal(node); ok {
		return func(*Machine) Value { return v }
	}
	switch n := node.(type) {
	case *ast.IdentifierNode:
		return c.name(n)
	case *ast.PointerNode:
		return c.pointer(n)
	case *ast.UnaryNode:
		return c.unary(n)
	case *ast.BinaryNode:
		return c.binary(n)
	case *ast.MemberNode:
		return c.member(n)
	case *ast.SliceNode:
		return c.slice(n)
	case *ast.ArrayNode:
		return c.list(n)
	case *ast.MapNode:
		return c.mapping(n)
	case *ast.CallNode:
		return c.call(n)
	case *ast.BuiltinNode:
		return c.builtin(n, 0)
	case *ast.VariableDeclaratorNode:
		return c.let(n)
	case *ast.ConditionalNode:
		test, yes, no := c.compile(n.Cond), c.compile(n.Exp1), c.compile(n.Exp2)
		return func(m *Machine) Value {
			if m.truth(test(m)) {
				return yes(m)
			}
			return no(m)
		}
	case *ast.ChainNode:
		chain := c.compile(n.Node)
		return func(m *Machine) Value {
			v := chain(m)
			m.skipping = false
			if v.isNil() {
				return Value{}
			}
			return v
		}
	case *ast.SequenceNode:
		parts := c.compileAll(n.Nodes)
		return func(m *Machine) (last Value) {
			for _, part := range parts {
				last = part(m)
			}
			return last
		}
	}
	return c.fail(node, "this kind of expression is not supported")
}

func (c *compiler) compileAll(nodes []ast.Node) []code {
	all := make([]code, len(nodes))
	for i, n := range nodes {
		all[i] = c.compile(n)
	}
	return all
}

// literal returns the value of a node that spells it out in full. An absent node is nil.
func literal(node ast.Node) (Value, bool) {
	switch n := node.(type) {
	case nil, *ast.NilNode:
		return Value{}, true
	case *ast.BoolNode:
		return Bool(n.Value), true
	case *ast.IntegerNode:
		return Int(n.Value), true
	case *ast.FloatNode:
		return Float(n.Value), true
	case *ast.StringNode:
		return String(n.Value), true
	case *ast.BytesNode:
		return Of(n.Value), true
	case *ast.UnaryNode:
		if v, ok := literal(n.Node); ok && n.Operator == "-" && v.isNumber() {
			return negative(v), true
		}
	case *ast.ArrayNode:
		var items []Value
		for _, item := range n.Nodes {
			v, ok := literal(item)
			if !ok {
				return Value{}, false
			}
			items = append(items, v)
		}
		return List(items), true
	case *ast.MapNode:
		var fields []field
		for _, pair := range n.Pairs {
			key, named := pair.(*ast.PairNode).Key.(*ast.StringNode)
			v, ok := literal(pair.(*ast.PairNode).Value)
			if !named || !ok {
				return Value{}, false
			}
			fields = append(fields, field{key.Value, v})
		}
		return mapOf(fields), true
	}
	return Value{}, false
}

func (c *compiler) name(n *ast.IdentifierNode) code {
	for slot, name := range slices.Backward(c.lets) {
		if name == n.Value {
			return func(m *Machine) Value { return m.locals[slot] }
		}
	}
	slot := slices.IndexFunc(c.inputs, func(in Name) bool { return in.Text == n.Value })
	if slot < 0 {
		return c.fail(n, "unknown name %s", n.Value)
	}
	return func(m *Machine) Value { return m.inputs[slot] }
}

func (c *compiler) let(n *ast.VariableDeclaratorNode) code {
	value, slot := c.compile(n.Value), len(c.lets)
	c.lets, c.locals = append(c.lets, n.Name), max(c.locals, slot+1)
	body := c.compile(n.Expr)
	c.lets = c.lets[:slot]
	return func(m *Machine) Value {
		m.locals[slot] = value(m)
		return body(m)
	}
}

// skips reports whether the rest of a chain is left out, since its ?. has met nil.
func (m *Machine) skips(v Value, optional bool) bool {
	m.skipping = m.skipping || optional && v.isNil()
	return m.skipping
}

func (c *compiler) member(n *ast.MemberNode) code {
	hits := 0
	if i, ok := integer(n.Property); ok && (i == 0 || i == -1) {
		hits = 2*i + 1 // the first or the last
	}
	base, key, optional := c.upTo(n.Node, hits), c.compile(n.Property), n.Optional
	return func(m *Machine) Value {
		v := base(m)
		if m.skips(v, optional) {
			return Value{}
		}
		return m.member(v, key(m))
	}
}

func (c *compiler) slice(n *ast.SliceNode) code {
	base, from, to, optional := c.compile(n.Node), c.compile(n.From), c.compile(n.To), n.Optional
	return func(m *Machine) Value {
		v := base(m)
		if m.skips(v, optional) {
			return Value{}
		}
		return m.slice(v, from(m), to(m))
	}
}

func (c *compiler) list(n *ast.ArrayNode) code {
	parts := c.compileAll(n.Nodes)
	return func(m *Machine) Value {
		items := make([]Value, len(parts))
		for i, part := range parts {
			items[i] = part(m)
		}
		return m.filled(List(items))
	}
}

// mapping settles a map's shape now, unless a key is computed or stands twice.
func (c *compiler) mapping(n *ast.MapNode) code {
	var keys, values []code
	var places []field
	for i, node := range n.Pairs {
		pair := node.(*ast.PairNode)
		keys, values = append(keys, c.compile(pair.Key)), append(values, c.compile(pair.Value))
		if key, ok := pair.Key.(*ast.StringNode); ok {
			places = append(places, field{key.Value, Int(i)})
		}
	}
	layout := mapOf(places)
	if layout.len() < len(values) {
		return func(m *Machine) Value { return m.computedMap(keys, values) }
	}
	shape, slotOf := layout.shape(), make([]int, len(values))
	for slot, place := range layout.slots() {
		slotOf[place.int()] = slot
	}
	return func(m *Machine) Value {
		v, slots := shape.newMap(m.cells(1 + len(shape)))
		for i, value := range values {
			slots[slotOf[i]] = value(m)
		}
		_ = m.build(len(slots)) && m.spend(len(slots)) && m.hold(mapBytes(len(slots)))
		return v
	}
}

func (m *Machine) computedMap(keys, values []code) Value {
	fields := make([]field, len(keys))
	for i := range fields {
		key := keys[i](m)
		if !key.isText() {
			return m.fail("a map's key must be text, not %s", key.Type())
		}
		if !m.spend(key.size()) {
			return Value{}
		}
		fields[i] = field{key.text(), values[i](m)}
	}
	return m.filled(mapOf(fields))
}

func (c *compiler) call(n *ast.CallNode) code {
	callee, named := n.Callee.(*ast.IdentifierNode)
	if !named { // text[i], as characterTyper left it
		return c.member(&ast.MemberNode{Node: n.Arguments[0], Property: n.Arguments[1]})
	}
	name, args := callee.Value, c.compileAll(n.Arguments)
	if plugin := c.plugins[name]; plugin != nil {
		c.impure = true
		return apply(args, func(m *Machine, args []Value) Value { return m.callPlugin(plugin, args) })
	}
	if f := functions[name].call; f != nil {
		return apply(args, f)
	}
	test := c.name(callee)
	return apply(args, func(m *Machine, args []Value) Value { return m.testTags(name, test(m), args) })
}

// builtin compiles a call of one of expr's functions. hits is as for upTo.
func (c *compiler) builtin(n *ast.BuiltinNode, hits int) code {
	if loops[n.Name] != nil {
		return c.loop(n, hits)
	}
	switch n.Name {
	case "first":
		hits = 1
	case "last":
		hits = -1
	}
	args := make([]code, len(n.Arguments))
	for i, arg := range n.Arguments {
		args[i] = c.upTo(arg, hits)
	}
	return apply(args, builtinNamed(n.Name))
}

// function is the body of a function. Its arguments are valid until it returns.
type function = func(m *Machine, args []Value) Value

// apply calls f, and pays for one pass over each argument.
func apply(args []code, f function) code {
	return func(m *Machine) (result Value) {
		base, steps := len(m.stack), 0
		for _, arg := range args {
			v := arg(m)
			m.stack, steps = append(m.stack, v), steps+v.size()
		}
		if m.spend(steps) {
			result = f(m, m.stack[base:])
		}
		m.stack = m.stack[:base]
		return result
	}
}
