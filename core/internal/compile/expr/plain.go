package expr

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/text/quote"
)

// MaxValueDepth is how deep the lists and maps of a reported value may nest.
const MaxValueDepth = 1000

// ErrTooLarge is the failure of Plain on a value past a limit.
var ErrTooLarge = errors.New("the value is too large")

// Plain is Exporter.Plain for one Value or Go value.
func (p *Precision) Plain(v any, budget *int) (any, error) {
	return (&Exporter{precision: p}).Plain(Of(v), budget)
}

// plain is Plain for a Go value. It returns nil if v is plain already.
func (p *Precision) plain(v any, depth int, budget *int) (any, error) {
	if *budget--; *budget < 0 || depth > MaxValueDepth {
		return nil, ErrTooLarge
	}
	switch v := v.(type) {
	case nil, bool, int, int64:
		return nil, nil
	case string:
		*budget -= quote.Len(v) / BytesPerStep
		return nil, nil
	case float64:
		if !finite(v) {
			return nil, errNotFinite
		}
		if rounded := p.round(v); rounded != v {
			return rounded, nil
		}
		return nil, nil
	case []any:
		return p.plainList(v, depth, budget)
	case map[string]any:
		return p.plainMap(v, depth, budget)
	}
	converted, err := convert(reflect.ValueOf(v))
	if err != nil {
		return nil, err
	}
	if q, err := p.plain(converted, depth, budget); q != nil || err != nil {
		return q, err
	}
	return converted, nil
}

func (p *Precision) plainList(list []any, depth int, budget *int) (any, error) {
	var changed []any
	for i, item := range list {
		q, err := p.plain(item, depth+1, budget)
		if err != nil {
			return nil, err
		}
		if q != nil {
			if changed == nil {
				changed = slices.Clone(list)
			}
			changed[i] = q
		}
	}
	if changed == nil {
		return nil, nil
	}
	return changed, nil
}

func (p *Precision) plainMap(m map[string]any, depth int, budget *int) (any, error) {
	var changed map[string]any
	for key, item := range m {
		q, err := p.plain(item, depth+1, budget)
		if err != nil {
			return nil, err
		}
		if q != nil {
			if changed == nil {
				changed = maps.Clone(m)
			}
			changed[key] = q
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
	case v.CanUint() && v.Uint() <= math.MaxInt64:
		return int64(v.Uint()), nil
	case v.CanUint():
		return nil, fmt.Errorf("%d is too large to be held exactly", v.Uint())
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
				return nil, errNotFinite
			}
			m[keyText(e.key)] = e.value
		}
		return m, nil
	}
	return nil, fmt.Errorf("a %s is not a number, text, list or map", v.Type())
}

type entry struct{ key, value any }

// entries lists a map by its keys: numbers first, and then the others as they print.
func entries(m reflect.Value) []entry {
	all := make([]entry, 0, m.Len())
	for key, value := range m.Seq2() {
		all = append(all, entry{key.Interface(), value.Interface()})
	}
	slices.SortFunc(all, func(a, b entry) int { return compareKeys(a.key, b.key) })
	return all
}

func compareKeys(a, b any) int {
	rank := func(key any) float64 {
		if f, ok := number(key); ok {
			return f
		}
		return math.Inf(1)
	}
	if order := cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(keyText(a), keyText(b))); order != 0 {
		return order
	}
	return cmp.Compare(fmt.Sprintf("%T", a), fmt.Sprintf("%T", b))
}

func keyText(key any) string {
	switch key := key.(type) {
	case string:
		return key
	case float64:
		return string(appendFloat(nil, key))
	}
	return fmt.Sprint(key)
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

// Equal reports whether a reported value is the one that is wanted. 7 equals 7.0,
// and a wanted float, which may have been computed, also equals its first 15 digits.
func Equal(got, want any) bool {
	switch got := got.(type) {
	case []any:
		want, ok := want.([]any)
		return ok && slices.EqualFunc(got, want, Equal)
	case map[string]any:
		want, ok := want.(map[string]any)
		return ok && maps.EqualFunc(got, want, Equal)
	}
	x, ok := number(got)
	y, ok2 := number(want)
	if !ok || !ok2 {
		return got == want
	}
	if _, float := want.(float64); float && x != y {
		return x == new(Precision).round(y)
	}
	return x == y && (math.Abs(x) < 1<<53 || keyText(got) == keyText(want))
}
