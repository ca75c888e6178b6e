package expr

// The operators. Whole numbers become floats where they would wrap around.

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/vm/runtime"
)

var errModuloZero = errors.New("integer divide by zero")

type operator = func(m *Machine, a, b Value) Value

var operators = map[string]operator{
	"+": add, "-": subtract, "*": multiply, "/": divide, "%": remainder, "**": power, "^": power,
	"<":          less,
	">":          comparison(">", false, false, true, runtime.More),
	"<=":         comparison("<=", true, true, false, runtime.LessOrEqual),
	">=":         comparison(">=", false, true, true, runtime.MoreOrEqual),
	"==":         func(m *Machine, a, b Value) Value { return Bool(m.equal(a, b, 0)) },
	"!=":         func(m *Machine, a, b Value) Value { return Bool(!m.equal(a, b, 0)) },
	"in":         in,
	"..":         func(m *Machine, a, b Value) Value { return m.filled(Of(runtime.MakeRange(a.int(), b.int()))) },
	"contains":   textTest("contains", func(m *Machine, a, b string) bool { return m.spend(len(a)/BytesPerStep) && strings.Contains(a, b) }),
	"startsWith": textTest("startsWith", func(m *Machine, a, b string) bool { return m.compares(a, b) && strings.HasPrefix(a, b) }),
	"endsWith":   textTest("endsWith", func(m *Machine, a, b string) bool { return m.compares(a, b) && strings.HasSuffix(a, b) }),
	"matches":    textTest("matches", (*Machine).matches),
}

func (c *compiler) unary(n *ast.UnaryNode) code {
	operand := c.compile(n.Node)
	switch n.Operator {
	case "+":
		return operand
	case "-":
		return func(m *Machine) Value {
			v := operand(m).direct()
			if !v.isNumber() {
				return m.fail("invalid operation: - %s", v.Type())
			}
			return negative(v)
		}
	}
	return func(m *Machine) Value { return Bool(!m.truth(operand(m))) }
}

func (c *compiler) binary(n *ast.BinaryNode) code {
	left := c.upTo(n.Left, hitsToSettle(n))
	if test := c.constantTest(n); test != nil {
		return func(m *Machine) Value { return Bool(test(m, left(m).direct())) }
	}
	right := c.compile(n.Right)
	switch n.Operator {
	case "and", "&&", "or", "||":
		settling := n.Operator == "or" || n.Operator == "||"
		return func(m *Machine) Value {
			if m.truth(left(m)) == settling {
				return Bool(settling)
			}
			return right(m)
		}
	case "??":
		return func(m *Machine) Value {
			if v := left(m); !v.isNil() {
				return v.direct()
			}
			return right(m)
		}
	}
	op := operators[n.Operator]
	if op == nil {
		return c.fail(n, "unknown operator (%s)", n.Operator)
	}
	return func(m *Machine) Value { return op(m, left(m).direct(), right(m).direct()) }
}

// constantTest prepares an operator whose right side is a fixed pattern, range or set of texts. For any other it returns nil.
func (c *compiler) constantTest(n *ast.BinaryNode) func(*Machine, Value) bool {
	if n.Operator == "matches" {
		return c.pattern(n.Right)
	}
	if n.Operator != "in" {
		return nil
	}
	if span, ok := n.Right.(*ast.BinaryNode); ok && span.Operator == ".." {
		from, _ := integer(span.Left)
		to, _ := integer(span.Right)
		return func(_ *Machine, v Value) bool {
			return v.isNumber() && from <= v.int() && v.int() <= to && float64(v.int()) == v.float()
		}
	}
	list, _ := literal(n.Right)
	if list.kind() != listKind {
		return nil
	}
	set := map[string]bool{}
	for _, item := range list.items() {
		if !item.isText() {
			return nil
		}
		set[item.text()] = true
	}
	return func(m *Machine, v Value) bool { return v.isText() && m.spend(v.size()) && set[v.text()] }
}

func negative(v Value) Value {
	if !v.isInt() || v.int() == math.MinInt {
		return Float(-v.float())
	}
	return tagged(v.kind(), -v.bits)
}

func add(m *Machine, a, b Value) Value {
	if a.isText() && b.isText() {
		if !m.spend(a.size()+b.size()) || !m.hold(a.len()+b.len()) {
			return Value{}
		}
		return String(a.text() + b.text())
	}
	if !a.isNumber() || !b.isNumber() {
		return foreignOperation(m, "+", a, b, runtime.Add)
	}
	if sum := a.int() + b.int(); a.isInt() && b.isInt() && sum > a.int() == (b.int() > 0) {
		return Int(sum)
	}
	return Float(a.float() + b.float())
}

func subtract(m *Machine, a, b Value) Value {
	if !a.isNumber() || !b.isNumber() {
		return foreignOperation(m, "-", a, b, runtime.Subtract)
	}
	if rest := a.int() - b.int(); a.isInt() && b.isInt() && rest < a.int() == (b.int() > 0) {
		return Int(rest)
	}
	return Float(a.float() - b.float())
}

func multiply(m *Machine, a, b Value) Value {
	if !a.isNumber() || !b.isNumber() {
		return foreignOperation(m, "*", a, b, runtime.Multiply)
	}
	// A product that has wrapped around is off by a multiple of 2^64, and the float by far less.
	exact, near := a.int()*b.int(), a.float()*b.float()
	if a.isInt() && b.isInt() && math.Abs(float64(exact)-near) < math.MaxInt/2 {
		return Int(exact)
	}
	return Float(near)
}

func divide(m *Machine, a, b Value) Value {
	if !a.isNumber() || !b.isNumber() {
		return foreignOperation(m, "/", a, b, runtime.Divide)
	}
	return Float(a.float() / b.float())
}

func remainder(m *Machine, a, b Value) Value {
	if !a.isInt() || !b.isInt() {
		return foreignOperation(m, "%", a, b, runtime.Modulo)
	}
	if b.int() == 0 {
		return m.stop(errModuloZero)
	}
	return Int(a.int() % b.int())
}

func power(m *Machine, a, b Value) Value {
	if !a.isNumber() || !b.isNumber() {
		return foreignOperation(m, "**", a, b, runtime.Exponent)
	}
	return Float(math.Pow(a.float(), b.float()))
}

var less = comparison("<", true, false, false, runtime.Less)

// comparison returns the operator that has these answers when its left side is below, at and above its right.
func comparison(name string, below, at, above bool, foreign func(a, b any) bool) operator {
	return func(m *Machine, a, b Value) Value {
		switch {
		case a.isInt() && b.isInt():
			x, y := a.int(), b.int()
			return Bool(below && x < y || at && x == y || above && x > y)
		case a.isNumber() && b.isNumber():
			x, y := a.float(), b.float()
			return Bool(below && x < y || at && x == y || above && x > y)
		case a.isText() && b.isText():
			x, y := a.text(), b.text()
			return Bool(m.compares(x, y) && (below && x < y || at && x == y || above && x > y))
		}
		return foreignOperation(m, name, a, b, foreign)
	}
}

// compares pays for comparing two texts, which stops with the shorter.
func (m *Machine) compares(a, b string) bool { return m.spend(min(len(a), len(b)) / BytesPerStep) }

// equal compares numbers by their value, whatever their kind, also inside lists and maps.
func (m *Machine) equal(a, b Value, depth int) bool {
	switch {
	case a.isInt() && b.isInt():
		return a.bits == b.bits
	case a.isNumber() && b.isNumber():
		return a.float() == b.float()
	case a.isText() && b.isText():
		return m.compares(a.text(), b.text()) && a.text() == b.text()
	case a.kind() == nilKind || b.kind() == nilKind:
		return a.isNil() && b.isNil()
	case a.kind() == goKind || b.kind() == goKind:
		return m.equalForeign(a, b, depth)
	}
	same := func(a, b Value) bool { return m.descend(depth+1) && m.equal(a, b, depth+1) }
	sameKey := func(a, b string) bool { return same(String(a), String(b)) }
	switch {
	case a.kind() == listKind && b.kind() == listKind:
		return slices.EqualFunc(a.items(), b.items(), same)
	case a.kind() == mapKind && b.kind() == mapKind:
		return slices.EqualFunc(a.shape(), b.shape(), sameKey) && slices.EqualFunc(a.slots(), b.slots(), same)
	}
	return a == b
}

func in(m *Machine, v, within Value) Value {
	if within.kind() == mapKind {
		_, found := m.lookup(within, v)
		return Bool(found)
	}
	if within.isNil() {
		return Bool(false)
	}
	if list := m.openList(within); list.kind() == listKind {
		return Bool(m.spend(list.len()) && slices.ContainsFunc(list.items(), func(item Value) bool { return m.equal(item, v, 0) }))
	}
	return foreignOperation(m, "in", v, within, runtime.In)
}

// textTest returns an operator on two texts, which is false if either is absent.
func textTest(name string, test func(m *Machine, a, b string) bool) operator {
	return func(m *Machine, a, b Value) Value {
		switch {
		case a.isText() && b.isText():
			return Bool(test(m, a.text(), b.text()))
		case a.isNil() || b.isNil():
			return Bool(false)
		}
		return m.fail("invalid operation: %s %s %s", a.Type(), name, b.Type())
	}
}
