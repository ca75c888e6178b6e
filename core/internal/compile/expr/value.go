package expr

import (
	"math"
	"slices"
	"strings"
	"unsafe"
)

// Value is what expressions compute with. It is immutable and has 16 bytes, so
// numbers and texts need no allocation. The zero Value is nil, and == is identity.
//
//	           ptr                    bits
//	number     its entry in tags      the number
//	bool                              kind, 0 or 1
//	text       its bytes              kind, length
//	list       its items              kind, length
//	map        its shape and slots    kind, length
//	Go value   an any that holds it   kind
type Value struct {
	ptr  unsafe.Pointer
	bits uint64
}

type kind uint8

const (
	nilKind kind = iota
	boolKind
	textKind
	listKind
	mapKind
	goKind // any other value of an annotator or a Go function; see foreign.go
	intKind
	int64Kind // differs from intKind only in the Go type that results and plug-ins get
	floatKind
)

const kindShift = 56

var tags [floatKind - intKind + 1]byte

func (v Value) kind() kind {
	if i := uintptr(v.ptr) - uintptr(unsafe.Pointer(&tags)); i < uintptr(len(tags)) {
		return intKind + kind(i)
	}
	return kind(v.bits >> kindShift)
}

func sized(k kind, data unsafe.Pointer, n int) Value {
	return Value{data, uint64(k)<<kindShift | uint64(n)}
}

func tagged(k kind, bits uint64) Value { return Value{unsafe.Pointer(&tags[k-intKind]), bits} }

// Of returns a Go value as a Value. It copies nothing.
func Of(x any) Value {
	switch x := x.(type) {
	case nil:
		return Value{}
	case Value:
		return x
	case bool:
		return Bool(x)
	case string:
		return String(x)
	case int:
		return Int(x)
	case int64:
		return Int64(x)
	case float64:
		return Float(x)
	}
	return sized(goKind, unsafe.Pointer(new(x)), 0)
}

// Bool returns true or false.
func Bool(b bool) Value {
	if b {
		return sized(boolKind, nil, 1)
	}
	return sized(boolKind, nil, 0)
}

// Int returns a whole number.
func Int(n int) Value { return tagged(intKind, uint64(n)) }

// Int64 returns a whole number that results give as an int64.
func Int64(n int64) Value { return tagged(int64Kind, uint64(n)) }

// Float returns a number that may have a fraction.
func Float(f float64) Value { return tagged(floatKind, math.Float64bits(f)) }

// String returns a text.
func String(s string) Value { return sized(textKind, unsafe.Pointer(unsafe.StringData(s)), len(s)) }

// List returns a list of the items, which must not change afterwards.
func List(items []Value) Value {
	return sized(listKind, unsafe.Pointer(unsafe.SliceData(items)), len(items))
}

// shape is the keys of a map, sorted. The maps that one literal makes share it.
type shape []string

// newMap makes a map with this shape of 1+len(s) cells, and returns its slots for the caller to fill.
func (s shape) newMap(cells []Value) (Value, []Value) {
	cells[0] = Value{ptr: unsafe.Pointer(unsafe.SliceData(s))}
	return sized(mapKind, unsafe.Pointer(&cells[0]), len(s)), cells[1:]
}

// slot returns the place of a key, and whether it is there.
func (s shape) slot(key string) (int, bool) {
	if len(s) > 8 {
		return slices.BinarySearch(s, key)
	}
	i := slices.Index(s, key)
	return i, i >= 0
}

type field struct {
	key   string
	value Value
}

// mapOf returns a map of the fields, which it reorders. Of two with one key, the first wins.
func mapOf(fields []field) Value {
	slices.SortStableFunc(fields, func(a, b field) int { return strings.Compare(a.key, b.key) })
	fields = slices.CompactFunc(fields, func(a, b field) bool { return a.key == b.key })
	keys := make(shape, len(fields))
	v, slots := keys.newMap(make([]Value, 1+len(keys)))
	for i, f := range fields {
		keys[i], slots[i] = f.key, f.value
	}
	return v
}

// Each of these may be called only on a value of its kind.

func (v Value) len() int       { return int(v.bits & (1<<kindShift - 1)) }
func (v Value) text() string   { return unsafe.String((*byte)(v.ptr), v.len()) }
func (v Value) items() []Value { return unsafe.Slice((*Value)(v.ptr), v.len()) }
func (v Value) shape() shape   { return unsafe.Slice((*string)((*Value)(v.ptr).ptr), v.len()) }
func (v Value) slots() []Value { return unsafe.Slice((*Value)(v.ptr), 1+v.len())[1:] }

// int returns any number without its fraction.
func (v Value) int() int {
	if v.kind() == floatKind {
		return int(math.Float64frombits(v.bits))
	}
	return int(v.bits)
}

// float returns any number as a float.
func (v Value) float() float64 {
	if v.kind() == floatKind {
		return math.Float64frombits(v.bits)
	}
	return float64(int64(v.bits))
}

// foreign returns the Go value that v holds, or nil if v is of another kind.
func (v Value) foreign() any {
	if v.kind() != goKind {
		return nil
	}
	return *(*any)(v.ptr)
}

func (v Value) isText() bool   { return v.kind() == textKind }
func (v Value) isNumber() bool { return v.kind() >= intKind }
func (v Value) isInt() bool    { return v.kind() == intKind || v.kind() == int64Kind }
func (v Value) isFinite() bool { return v.kind() != floatKind || finite(v.float()) }

// Truth returns v as a bool, and whether it is one.
func (v Value) Truth() (truth, ok bool) { return v == Bool(true), v.kind() == boolKind }

var kindNames = [...]string{"nil", "bool", "string", "array", "map", "", "int", "int", "float"}

// Type names v's type for messages, as type(v) does.
func (v Value) Type() string {
	if v.kind() == goKind {
		return goTypeName(v.foreign())
	}
	return kindNames[v.kind()]
}
