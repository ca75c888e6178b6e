package expr

// How a program reads a reported Value. Its lists and maps are either this package's or Go's plain ones.

import (
	"maps"
	"math"
	"slices"
)

// Kind is the type of a reported Value.
type Kind uint8

// The kinds of Value.
const (
	KindNil Kind = iota
	KindBool
	KindInt
	KindFloat
	KindText
	KindList
	KindMap
)

var publicKinds = [...]Kind{boolKind: KindBool, textKind: KindText, listKind: KindList, mapKind: KindMap, intKind: KindInt, int64Kind: KindInt, floatKind: KindFloat}

// Kind returns the value's type.
func (v Value) Kind() Kind {
	if k := v.kind(); k != goKind {
		return publicKinds[k]
	}
	if _, isList := v.foreign().([]any); isList {
		return KindList
	}
	return KindMap
}

// Bool reports whether the value is true.
func (v Value) Bool() bool { return v == Bool(true) }

// Int returns a number without its fraction, and 0 for any other value.
func (v Value) Int() int64 {
	switch {
	case v.isInt():
		return int64(v.bits)
	case v.isNumber():
		return int64(math.Float64frombits(v.bits))
	}
	return 0
}

// Float returns a number, and 0 for any other value.
func (v Value) Float() float64 {
	if !v.isNumber() {
		return 0
	}
	return v.float()
}

// Text returns a text, and "" for any other value.
func (v Value) Text() string {
	if !v.isText() {
		return ""
	}
	return v.text()
}

// Len returns the number of a list's items or of a map's keys, and 0 for any other value.
func (v Value) Len() int {
	if v.isText() {
		return 0
	}
	return v.size()
}

// Index returns an item of a list, or nil if it has no such item.
func (v Value) Index(i int) Value {
	if v.kind() == listKind && uint(i) < uint(v.len()) {
		return v.items()[i]
	}
	if list, _ := v.foreign().([]any); uint(i) < uint(len(list)) {
		return Of(list[i])
	}
	return Value{}
}

// Keys returns a map's keys in alphabetical order. The caller must not change them.
func (v Value) Keys() []string {
	if v.kind() == mapKind {
		return v.shape()
	}
	fields, _ := v.foreign().(map[string]any)
	return slices.Sorted(maps.Keys(fields))
}

// Get returns what a map has for a key, or nil.
func (v Value) Get(key string) Value {
	if v.kind() != mapKind {
		fields, _ := v.foreign().(map[string]any)
		return Of(fields[key])
	}
	if i, ok := v.shape().slot(key); ok {
		return v.slots()[i]
	}
	return Value{}
}

// Any returns the value in Go's types: nil, bool, int, int64, float64, string, []any or map[string]any.
func (v Value) Any() any { return (&Exporter{limit: math.MaxInt}).export(v, 0) }
