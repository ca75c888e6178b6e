package expr

// The oracle is expr's own compiler and virtual machine. Wherever Espalier differs from
// it on purpose, a call of a simple function on Go values takes the place of the node.

import (
	"context"
	"errors"
	"maps"
	"math"
	"math/big"
	"reflect"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/builtin"
	exprcompiler "github.com/expr-lang/expr/compiler"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/vm"
	"github.com/expr-lang/expr/vm/runtime"

	"github.com/espalier-ide/espalier/core/internal/work"
)

// errUnsure is the oracle's answer where a difference is not worth modelling.
var errUnsure = errors.New("the oracle has no answer")

func oracle(source string, env map[string]any) (any, error) {
	config := conf.CreateNew()
	for name, f := range functions {
		config.Functions[name] = &builtin.Function{Name: name, Func: onGoValues(f.call)}
	}
	tree, err := parser.ParseWithConfig(source, config)
	if err != nil {
		return nil, err
	}
	ast.Walk(&tree.Node, differences{})
	program, err := exprcompiler.Compile(tree, config)
	if err != nil {
		return nil, err
	}
	return vm.Run(program, env)
}

// onGoValues is for Espalier's own functions, which expr lacks and which have tests of their own.
func onGoValues(f function) Function {
	return func(args ...any) (any, error) {
		m := Machine{meter: new(work.Meter)}
		m.meter.Reset(context.Background(), 1e9, 1e9)
		values := make([]Value, len(args))
		for i, arg := range args {
			values[i] = Of(arg)
		}
		x := m.export(f(&m, values))
		return x, m.err
	}
}

type variadic = func(args ...any) any

// differences lists the deliberate ones.
type differences struct{}

func (differences) Visit(node *ast.Node) {
	switch n := (*node).(type) {
	case *ast.UnaryNode:
		if n.Operator == "-" {
			*node = callOf(withoutWrapping(runtime.Negate), n.Node)
		}
	case *ast.BinaryNode:
		if f := otherOperators[n.Operator]; f != nil {
			*node = callOf(f, n.Left, n.Right)
		}
	case *ast.MemberNode: // Places in a text count characters.
		if _, named := n.Property.(*ast.StringNode); !named {
			n.Node = callOf(characters, n.Node)
		}
	case *ast.SliceNode:
		if !n.Optional {
			*node = callOf(sliceOf, n.Node, orNil(n.From), orNil(n.To))
		} else {
			n.Node = callOf(func(a ...any) any { return unsureIf(a[0] != nil, nil) }, n.Node)
		}
	case *ast.BuiltinNode:
		if loops[n.Name] != nil {
			n.Arguments[0] = callOf(listOnly, n.Arguments[0])
		}
		if n.Name == "sum" { // It adds as + does.
			terms := n.Arguments[0]
			if len(n.Arguments) > 1 {
				terms = &ast.BuiltinNode{Name: "map", Arguments: n.Arguments}
			}
			*node = callOf(sumOf, terms)
		} else if f := otherFunctions[n.Name]; f != nil {
			*node = callOf(f, n.Arguments...)
		}
	}
}

var otherOperators = map[string]variadic{
	// Whole numbers become floats where they would wrap around.
	"+": widening(runtime.Add, (*big.Int).Add),
	"-": widening(runtime.Subtract, (*big.Int).Sub),
	"*": widening(runtime.Multiply, (*big.Int).Mul),
	// Numbers are equal by their value inside maps too.
	"==": func(a ...any) any { return sameValue(a[0], a[1]) },
	"!=": func(a ...any) any { return !sameValue(a[0], a[1]) },
	"in": func(a ...any) any {
		if !isGoList(a[1]) {
			return runtime.In(a[0], a[1])
		}
		return slices.ContainsFunc(itemsOf(a[1]), func(item any) bool { return sameValue(item, a[0]) })
	},
}

var otherFunctions = map[string]variadic{
	// Places in a text count characters.
	"indexOf":     placeOf(strings.Index),
	"lastIndexOf": placeOf(strings.LastIndex),
	"first":       func(a ...any) any { return endOf(a[0], 0) },
	"last":        func(a ...any) any { return endOf(a[0], -1) },
	"get":         func(a ...any) any { return must(builtin.Builtins[builtin.Index["get"]].Func(characters(a[0]), a[1])) },
	// Maps are listed in the order of their keys.
	"keys":    inOrder(func(e entry) any { return e.key }),
	"values":  inOrder(func(e entry) any { return e.value }),
	"toPairs": inOrder(func(e entry) any { return []any{e.key, e.value} }),
	// Numbers keep their digits, or the function fails.
	"abs":   withoutWrapping(builtin.Abs),
	"round": keepingLong(builtin.Round),
	"floor": keepingLong(builtin.Floor),
	"ceil":  keepingLong(builtin.Ceil),
	"float": func(a ...any) any {
		text, _ := a[0].(string)
		return unsureIf(len(text) > 15 || strings.ContainsAny(text, "eE") || strings.HasPrefix(text, "-0"), keepingLong(builtin.Float)(a...))
	},
	"int": func(a ...any) any {
		if f, ok := a[0].(float64); ok && !(math.Abs(f) < math.MaxInt) {
			panic("out of range")
		}
		return builtin.Int(a[0])
	},
	// Floats print as in results.
	"string": func(a ...any) any {
		if f, ok := a[0].(float64); ok {
			return string(appendFloat(nil, must(new(Precision).Plain(f, new(1))).(float64)))
		}
		return builtin.String(a[0])
	},
}

func callOf(f variadic, args ...ast.Node) ast.Node {
	callee := &ast.ConstantNode{Value: f}
	callee.SetType(reflect.TypeOf(f))
	return &ast.CallNode{Callee: callee, Arguments: args}
}

func orNil(node ast.Node) ast.Node {
	if node == nil {
		return &ast.NilNode{}
	}
	return node
}

func must(x any, err error) any {
	if err != nil {
		panic(err)
	}
	return x
}

func unsureIf(unsure bool, x any) any {
	if unsure {
		panic(errUnsure)
	}
	return x
}

func itemsOf(list any) []any { return must(convert(reflect.ValueOf(list))).([]any) }

func widening(op func(a, b any) any, exact func(z, x, y *big.Int) *big.Int) variadic {
	return func(a ...any) any {
		result := op(a[0], a[1])
		if _, whole := result.(int); whole && !exact(new(big.Int), big.NewInt(runtime.ToInt64(a[0])), big.NewInt(runtime.ToInt64(a[1]))).IsInt64() {
			return op(runtime.ToFloat64(a[0]), runtime.ToFloat64(a[1]))
		}
		return result
	}
}

func withoutWrapping(op func(any) any) variadic {
	return func(a ...any) any {
		if a[0] == math.MinInt || a[0] == int64(math.MinInt64) {
			return op(runtime.ToFloat64(a[0]))
		}
		return op(a[0])
	}
}

func keepingLong(op func(any) any) variadic {
	return func(a ...any) any {
		if r := reflect.ValueOf(a[0]); r.CanInt() && (r.Int() >= 1e15 || r.Int() <= -1e15) {
			return a[0]
		}
		return op(a[0])
	}
}

func sumOf(a ...any) any {
	var total any = 0
	for _, item := range itemsOf(a[0]) {
		total = otherOperators["+"](total, item)
	}
	return total
}

func sameValue(a, b any) bool {
	x, y := reflect.ValueOf(a), reflect.ValueOf(b)
	switch {
	case isGoList(a) && isGoList(b):
		return slices.EqualFunc(itemsOf(a), itemsOf(b), sameValue)
	case x.Kind() == reflect.Map && y.Kind() == reflect.Map:
		return maps.EqualFunc(must(convert(x)).(map[string]any), must(convert(y)).(map[string]any), sameValue)
	}
	return runtime.Equal(a, b)
}

func listOnly(a ...any) any {
	if !isGoList(a[0]) {
		panic("a list is needed")
	}
	return a[0]
}

func characters(a ...any) any {
	if text, ok := a[0].(string); ok {
		return strings.Split(text, "")
	}
	return a[0]
}

func sliceOf(a ...any) any {
	ends := []any{0, math.MaxInt}
	for i, end := range a[1:] {
		if end != nil {
			ends[i] = end
		}
	}
	part := runtime.Slice(characters(a[0]), ends[0], ends[1])
	if _, text := a[0].(string); text {
		return strings.Join(part.([]string), "")
	}
	return part
}

func placeOf(index func(text, part string) int) variadic {
	return func(a ...any) any {
		if i := index(a[0].(string), a[1].(string)); i >= 0 {
			return len([]rune(a[0].(string)[:i]))
		}
		return -1
	}
}

func endOf(x any, i int) any {
	if x = characters(x); isGoList(x) && runtime.Len(x) > 0 {
		return runtime.Fetch(x, i)
	}
	return nil
}

func inOrder(part func(entry) any) variadic {
	return func(a ...any) any {
		if reflect.ValueOf(a[0]).Kind() != reflect.Map {
			panic("a map is needed")
		}
		list := []any{}
		for _, e := range entries(reflect.ValueOf(a[0])) {
			if !finite(e.key) {
				panic(errNotFinite)
			}
			list = append(list, part(e))
		}
		return list
	}
}
