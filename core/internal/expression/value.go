package expression

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
)

// MaxValueDepth is how deep the lists and maps of a reported value may nest.
const MaxValueDepth = 1000

// ErrTooLarge is the failure of Plain on a value past a limit.
var ErrTooLarge = errors.New("the value is too large")

// Plain returns v in the types that results promise: nil, bool, int, int64,
// finite float64, string, []any and map[string]any. It subtracts v's size in
// steps from budget, and stops when that runs out: values share their parts, so
// a small one in memory can be huge when written out.
func Plain(v any, budget *int) (any, error) {
	p, err := plain(v, 0, budget)
	if p == nil && err == nil {
		return v, nil
	}
	return p, err
}

// plain returns nil if v is plain already.
func plain(v any, depth int, budget *int) (any, error) {
	if *budget--; *budget < 0 || depth > MaxValueDepth {
		return nil, ErrTooLarge
	}
	switch v := v.(type) {
	case nil, bool, int, int64:
		return nil, nil
	case string:
		*budget -= len(v) / bytesPerStep
		return nil, nil
	case float64:
		if !finite(v) {
			return nil, ErrNotFinite
		}
		return nil, nil
	case []any:
		return plainList(v, depth, budget)
	case map[string]any:
		return plainMap(v, depth, budget)
	}
	converted, err := convert(reflect.ValueOf(v))
	if err != nil {
		return nil, err
	}
	if p, err := plain(converted, depth, budget); p != nil || err != nil {
		return p, err
	}
	return converted, nil
}

func plainList(list []any, depth int, budget *int) (any, error) {
	var changed []any
	for i, item := range list {
		p, err := plain(item, depth+1, budget)
		if err != nil {
			return nil, err
		}
		if p != nil {
			if changed == nil {
				changed = slices.Clone(list)
			}
			changed[i] = p
		}
	}
	if changed == nil {
		return nil, nil
	}
	return changed, nil
}

func plainMap(m map[string]any, depth int, budget *int) (any, error) {
	var changed map[string]any
	for key, item := range m {
		p, err := plain(item, depth+1, budget)
		if err != nil {
			return nil, err
		}
		if p != nil {
			if changed == nil {
				changed = maps.Clone(m)
			}
			changed[key] = p
		}
	}
	if changed == nil {
		return nil, nil
	}
	return changed, nil
}

// convert turns the outermost level of an unusual Go value into a plain one.
func convert(v reflect.Value) (any, error) {
	switch kind := v.Kind(); {
	case v.CanInt():
		return v.Int(), nil
	case v.CanUint():
		return float64(v.Uint()), nil
	case v.CanFloat():
		return v.Float(), nil
	case kind == reflect.String:
		return v.String(), nil
	case kind == reflect.Slice || kind == reflect.Array:
		list := make([]any, v.Len())
		for i := range list {
			list[i] = v.Index(i).Interface()
		}
		return list, nil
	case kind == reflect.Map:
		m := make(map[string]any, v.Len())
		for _, e := range entries(v) { // in order, since 1 and "1" become one key
			if !finite(e.key) {
				return nil, ErrNotFinite
			}
			m[keyText(e.key)] = e.value
		}
		return m, nil
	}
	return nil, fmt.Errorf("a %s is not a number, text, list or map", v.Type())
}

func finite(v any) bool {
	f, ok := v.(float64)
	return !ok || !math.IsInf(f, 0) && !math.IsNaN(f)
}

func number(v any) (float64, bool) {
	switch v := v.(type) {
	case int:
		return float64(v), true
	case int64:
		return float64(v), true
	case float64:
		return v, true
	}
	return 0, false
}

// Equal compares plain values. Floats compare at 15 significant digits, and 7 equals 7.0.
func Equal(a, b any) bool {
	switch a := a.(type) {
	case []any:
		b, ok := b.([]any)
		return ok && slices.EqualFunc(a, b, Equal)
	case map[string]any:
		b, ok := b.(map[string]any)
		return ok && maps.EqualFunc(a, b, Equal)
	}
	x, ok := number(a)
	y, ok2 := number(b)
	if !ok || !ok2 {
		return a == b
	}
	_, float := a.(float64)
	if _, float2 := b.(float64); !float && !float2 {
		return reflect.ValueOf(a).Int() == reflect.ValueOf(b).Int()
	}
	return x == y || strconv.FormatFloat(x, 'e', 14, 64) == strconv.FormatFloat(y, 'e', 14, 64)
}
