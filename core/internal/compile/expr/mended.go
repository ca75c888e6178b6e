package expr

// Where expr's own answer would be wrong for a grammar, these stand in for it:
// places in a text count characters, maps are listed in the order of their keys,
// whole numbers do not wrap around, and numbers print as results do.
// They fail by panic, as expr's own do.

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/expr-lang/expr/builtin"
	"github.com/expr-lang/expr/vm/runtime"

	"github.com/espalier-ide/espalier/core/internal/text/annotate/scan"
)

// mended holds functions by the name of expr's that they replace. Its checker has counted their arguments.
var mended = map[string]any{
	"keys":        listing(func(e entry) any { return e.key }),
	"values":      listing(func(e entry) any { return e.value }),
	"toPairs":     listing(func(e entry) any { return []any{e.key, e.value} }),
	"indexOf":     searching(strings.Index),
	"lastIndexOf": searching(strings.LastIndex),
	"first":       func(v any) any { return item(v, 0) },
	"last":        func(v any) any { return item(v, -1) },
	"float":       toFloat,
	"int":         toInt,
	"round":       rounding(builtin.Round),
	"floor":       rounding(builtin.Floor),
	"ceil":        rounding(builtin.Ceil),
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
	return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(keyText(a), keyText(b)), cmp.Compare(typeName(a), typeName(b)))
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

func typeName(v any) string {
	if v == nil {
		return "nil"
	}
	return reflect.TypeOf(v).String()
}

func listing(part func(entry) any) func(any) any {
	return func(v any) any {
		m := reflect.ValueOf(v)
		if m.Kind() != reflect.Map {
			panic(fmt.Errorf("a map is needed, not %s", typeName(v)))
		}
		list := make([]any, 0, m.Len())
		for _, e := range entries(m) {
			if !finite(e.key) { // such keys have no order
				panic(ErrNotFinite)
			}
			list = append(list, part(e))
		}
		return list
	}
}

// items refuses to loop over a text, whose items would be bytes.
func items(v any) any {
	if _, text := v.(string); text {
		panic(fmt.Errorf("a list is needed, not text; split(text, %q) lists its characters", ""))
	}
	return v
}

func searching(index func(text, part string) int) operation {
	return func(text, part any) any {
		i := index(text.(string), part.(string))
		if i < 0 {
			return i
		}
		return utf8.RuneCountInString(text.(string)[:i])
	}
}

// offset returns the byte at which character i starts. It counts from the end if i is negative.
func offset(text string, i int) (at int) {
	if i < 0 {
		for at = len(text); i < 0 && at > 0; i++ {
			_, size := utf8.DecodeLastRuneInString(text[:at])
			at -= size
		}
		return at
	}
	for at = range text {
		if i--; i < 0 {
			return at
		}
	}
	return len(text)
}

// slice is v[from:to].
func slice(args ...any) any {
	v, from, to := args[0], 0, math.MaxInt
	if args[1] != nil {
		from = runtime.ToInt(args[1])
	}
	if args[2] != nil {
		to = runtime.ToInt(args[2])
	}
	if text, ok := v.(string); ok {
		end := offset(text, to)
		return text[min(offset(text, from), end):end]
	}
	if reflect.ValueOf(v).Kind() != reflect.Slice { // expr would print all of it
		panic(fmt.Errorf("cannot slice %s", typeName(v)))
	}
	return runtime.Slice(v, from, to)
}

// character is text[i].
func character(text string, i any) string {
	at, n := runtime.ToInt(i), utf8.RuneCountInString(text)
	if at < -n || at >= n {
		panic(fmt.Errorf("index out of range: %d (the text has %d characters)", at, n))
	}
	text = text[offset(text, at):]
	return text[:offset(text, 1)]
}

// item returns the first or last item of a list, or character of a text, or else nil.
func item(v any, i int) any {
	if text, ok := v.(string); ok && text != "" {
		return character(text, i)
	}
	if list := reflect.ValueOf(v); list.Kind() == reflect.Slice && list.Len() > 0 {
		return runtime.Fetch(v, i)
	}
	return nil
}

func (m *Machine) toString(v, _ any) any {
	if !finite(v) {
		panic(ErrNotFinite)
	}
	if f, ok := v.(float64); ok {
		v = m.Precision.round(f)
	}
	return keyText(v)
}

// toFloat loses no digit of a text or a whole number. A whole number too long to escape rounding becomes an int64.
func toFloat(v any) any {
	if isLong(v) {
		return v
	}
	if v, ok := v.(string); ok {
		f := builtin.Float(v) // It fails on what is no number.
		if n, err := strconv.ParseInt(v, 10, 64); err == nil {
			return toFloat(n)
		}
		if exact := scan.Exact(v); exact != nil {
			return exact
		}
		if finite(f) && !strings.ContainsAny(v, "xX_") {
			panic(fmt.Errorf("float(%.40q) has more digits than a number can hold; keep it as text", v))
		}
		return f
	}
	return builtin.Float(v)
}

// isLong reports whether v is an integer with more digits than a float is sure to keep.
func isLong(v any) bool {
	switch v.(type) {
	case int, int64:
		n := runtime.ToInt64(v)
		return n >= 1e15 || n <= -1e15
	}
	return false
}

// rounding leaves a long integer as it is, where round would make a float of it.
func rounding(round func(any) any) func(any) any {
	return func(v any) any {
		if isLong(v) {
			return v
		}
		return round(v)
	}
}

// toInt refuses a number that does not fit, whose result would depend on the processor.
func toInt(v any) any {
	if f, ok := v.(float64); ok && !fits(f) {
		panic(fmt.Errorf("int(%v) is out of range", f))
	}
	return builtin.Int(v)
}

func fits(f float64) bool { return math.Abs(f) < math.MaxInt }

func add(a, b any) any {
	return widened(runtime.Add(a, b), a, b, func(x, y float64) float64 { return x + y })
}

func subtract(a, b any) any {
	return widened(runtime.Subtract(a, b), a, b, func(x, y float64) float64 { return x - y })
}

func multiply(a, b any) any {
	return widened(runtime.Multiply(a, b), a, b, func(x, y float64) float64 { return x * y })
}

// widened returns result, or a float in place of a whole number that has wrapped around.
func widened(result, a, b any, op func(x, y float64) float64) any {
	if _, whole := result.(int); whole {
		if f := op(runtime.ToFloat64(a), runtime.ToFloat64(b)); !fits(f) {
			return f
		}
	}
	return result
}
