package expr

// Annotators, plug-ins and expr's library of functions work with Go's types. What they
// return stays as it is, so the next of them gets the same value. A list or map of theirs
// is opened one level at a time, and expr's helpers handle the rest, such as structs and times.

import (
	"errors"
	"fmt"
	"reflect"
	goruntime "runtime"
	"strings"

	"github.com/expr-lang/expr/builtin"
	"github.com/expr-lang/expr/vm/runtime"
)

const sortPasses = 16 // about log n

func goTypeName(x any) string { return builtin.Type(x).(string) }

func isGoList(x any) bool {
	k := reflect.ValueOf(x).Kind()
	return k == reflect.Slice || k == reflect.Array
}

// goSize is Value.size for a Go value.
func goSize(x any) int {
	switch r := reflect.ValueOf(x); r.Kind() {
	case reflect.String:
		return r.Len() / BytesPerStep
	case reflect.Slice, reflect.Array, reflect.Map:
		return r.Len()
	}
	return 0
}

// isNil is also true of Go's nil pointers, slices and maps.
func (v Value) isNil() bool { return v == Value{} || v.kind() == goKind && runtime.IsNil(v.foreign()) }

// direct follows a pointer, and turns a number such as an int32 into one of ours.
func (v Value) direct() Value {
	if v.kind() != goKind {
		return v
	}
	return directly(v)
}

func directly(v Value) Value {
	r := reflect.ValueOf(v.foreign())
	if r.Kind() == reflect.Pointer {
		if r.IsNil() {
			return Value{}
		}
		r = r.Elem()
		v = Of(r.Interface())
	}
	if r.Type().PkgPath() == "" && (r.CanInt() || r.CanUint() || r.CanFloat()) && !v.isNumber() {
		if x, err := convert(r); err == nil {
			return Of(x)
		}
	}
	return v
}

// openList returns a Go slice as a list, and any other value as it is.
func (m *Machine) openList(v Value) Value {
	if !isGoList(v.foreign()) || !m.spend(v.size()) {
		return v
	}
	r := reflect.ValueOf(v.foreign())
	items := make([]Value, r.Len())
	for i := range items {
		items[i] = Of(r.Index(i).Interface())
	}
	return List(items)
}

// open is openList for maps too, whose keys become texts.
func (m *Machine) open(v Value) Value {
	r := reflect.ValueOf(v.foreign())
	if r.Kind() != reflect.Map || !m.spend(v.size()) {
		return m.openList(v)
	}
	x, ok := v.foreign().(map[string]any)
	if !ok {
		converted, err := convert(r)
		if err != nil {
			return m.stop(err)
		}
		x = converted.(map[string]any)
	}
	fields := make([]field, 0, len(x))
	for key, item := range x {
		fields = append(fields, field{key, Of(item)})
	}
	return mapOf(fields)
}

func (m *Machine) equalForeign(a, b Value, depth int) bool {
	a, b = m.open(a.direct()), m.open(b.direct())
	if a.kind() != goKind && b.kind() != goKind {
		return m.equal(a, b, depth)
	}
	return a.kind() == b.kind() && foreignOperation(m, "==", a, b, runtime.Equal) == Bool(true)
}

func (m *Machine) foreignMember(v, key Value) Value {
	if fields, ok := v.foreign().(map[string]any); ok && key.isText() && m.spend(key.size()) {
		return Of(fields[key.text()])
	}
	k := m.export(key)
	m.weigh(k, 0) // it is hashed, or printed in an error
	return m.guarded(func() (any, error) { return runtime.Fetch(v.foreign(), k), nil })
}

// foreignOperation is an operator on operands that its closure does not know.
func foreignOperation[T any](m *Machine, name string, a, b Value, op func(a, b any) T) Value {
	if a.kind() != goKind && b.kind() != goKind {
		return m.fail("invalid operation: %s %s %s", a.Type(), name, b.Type())
	}
	x, y := m.export(a), m.export(b)
	m.weigh(x, 0)
	return m.guarded(func() (any, error) { return op(x, y), nil })
}

// guarded calls code that may fail by panic, as expr's helpers do, unless the run has failed.
func (m *Machine) guarded(f func() (any, error)) (result Value) {
	if m.err != nil {
		return Value{}
	}
	defer func() {
		switch r := recover().(type) {
		case nil:
		case error:
			m.stop(r)
		default:
			m.fail("%v", r)
		}
	}()
	x, err := f()
	if err != nil {
		return m.stop(err)
	}
	return Of(x)
}

// export returns v in Go's types, and pays for the copy.
func (m *Machine) export(v Value) any {
	if m.err != nil {
		return nil
	}
	e := Exporter{limit: int(m.meter.MaxBytes() / bytesPerItem)}
	x := e.export(v, 0)
	if v.kind() == listKind || v.kind() == mapKind {
		m.descend(e.depth)
		m.spend(e.size)
		m.hold(bytesPerItem * e.size)
	}
	return x
}

func (m *Machine) exportAll(args []Value) []any {
	all := make([]any, len(args))
	for i, arg := range args {
		all[i] = m.export(arg)
	}
	return all
}

func (m *Machine) callPlugin(f Function, args []Value) Value {
	all := m.exportAll(args)
	v := m.guarded(func() (any, error) { return f(all...) })
	if m.err != nil { // Only its text, lest an error of the plug-in's own pass for a limit of the row.
		m.err = errors.New(m.err.Error())
	}
	return m.made(v)
}

// testTags calls within or touches.
func (m *Machine) testTags(name string, callee Value, args []Value) Value {
	test, ok := callee.foreign().(TagTest)
	if !ok {
		return m.fail("%s is a child of this line, so it cannot be called", name)
	}
	tags := make([]string, len(args))
	for i, arg := range args {
		if !arg.isText() && arg.kind() != nilKind {
			return m.fail("%s takes text, not %s", name, arg.Type())
		}
		tags[i] = arg.text()
	}
	return Bool(test(tags...))
}

// libraryFunction returns one of expr's own functions, metered.
func libraryFunction(name string) function {
	f := builtin.Builtins[builtin.Index[name]]
	return func(m *Machine, args []Value) Value {
		all := m.exportAll(args)
		for i, x := range all {
			m.payForArgument(name, i, x)
		}
		if m.err != nil {
			return Value{}
		}
		v := m.guarded(func() (any, error) { return m.callLibrary(f, all) })
		if _, mistyped := errors.AsType[*goruntime.TypeAssertionError](m.err); mistyped {
			m.err = cannotTake(name, args)
		}
		if name == "get" || name == "take" { // they make nothing
			return v
		}
		return m.made(v)
	}
}

func cannotTake(name string, args []Value) error {
	types := make([]string, len(args))
	for i, arg := range args {
		types[i] = arg.Type()
	}
	return fmt.Errorf("invalid operation: %s(%s)", name, strings.Join(types, ", "))
}

func (m *Machine) callLibrary(f *builtin.Function, args []any) (any, error) {
	switch {
	case f.Fast != nil && len(args) == 1:
		return f.Fast(args[0]), nil
	case f.Fast != nil:
		return nil, fmt.Errorf("%s takes one argument", f.Name)
	case f.Safe == nil:
		return f.Func(args...)
	}
	// These refuse by a division that rounds down, and so would stop at half of what is left.
	x, size, err := f.Safe(uint(2*(maxBuilt-m.built)+1), args...)
	if err != nil && err.Error() == "memory budget exceeded" { // the error's variable is internal to expr
		return nil, errBuilt
	}
	m.build(int(size))
	return x, err
}

// payForArgument pays for what a function of the library does beyond one pass over an argument.
func (m *Machine) payForArgument(function string, i int, x any) {
	switch function {
	case "toJSON", "flatten", "median", "fromPairs":
		m.payToCopy(x, 1)
	case "fromJSON":
		m.payToCopy(x, bytesPerMap/bytesPerItem) // as many maps as fit in it
	case "min", "max", "mean", "join":
		m.weigh(x, 0)
	case "sort":
		m.spend(m.weigh(x, 0) * sortPasses)
	case "concat": // it copies all its arguments before it counts them
		m.hold(bytesPerItem * goSize(x))
	case "uniq", "trim": // they compare each item, or each character to trim, with each other
		if function == "uniq" || i > 0 {
			m.spend(m.weigh(x, 0) * goSize(x) / BytesPerStep)
		}
	}
}

// payToCopy pays for writing out x and all that it holds, some number of times.
func (m *Machine) payToCopy(x any, times int) bool {
	weight := m.weigh(x, 0) * times
	return m.spend(weight) && m.hold(weight*bytesPerItem)
}

// weigh returns the size of x in steps, with all that it holds, and spends as much.
func (m *Machine) weigh(x any, depth int) int {
	weight := 1 + depth/BytesPerStep + goSize(x) // toJSON indents, and flatten copies at each level
	if !m.descend(depth) || !m.spend(weight-1) {
		return 0
	}
	switch r := reflect.ValueOf(x); r.Kind() {
	case reflect.Slice, reflect.Array:
		for i := 0; i < r.Len() && m.err == nil; i++ {
			weight += m.weigh(r.Index(i).Interface(), depth+1)
		}
	case reflect.Map:
		for key, item := range r.Seq2() {
			weight += m.weigh(key.Interface(), depth+1) + m.weigh(item.Interface(), depth+1)
		}
	case reflect.Func: // it would print as its address
		m.fail(`a function is not a value; call it, as in within("h1")`)
	default:
	}
	return weight
}
