package expr

// expr bounds neither the time of a run nor all that it allocates, and a value
// whose parts are shared can be small in memory and endless to compare or print.
// So a program calls the functions of this file as it runs; see rewrite.go.
// Invariant: work that grows with a value is paid for before it is done, and
// no value is walked deeper than MaxValueDepth.

import (
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"regexp/syntax"

	"github.com/expr-lang/expr/vm/runtime"

	"github.com/espalier-ide/espalier/core/internal/work"
)

const (
	bytesPerStep = 8
	bytesPerItem = 16
	bytesPerMap  = 300

	maxPattern          = 20_000 // the size of a pattern, with its repeats written out
	stepsPerPatternByte = 50     // to compile one
)

var errPatternSize = fmt.Errorf("the pattern is too large: with its repeats written out it has over %d parts", maxPattern)

// The names under which a program finds its machine's functions. No author can type them.
const (
	callRead    = " read"
	callWalk    = " walk"
	callCopy    = " copy"
	callSquare  = " square"
	callMade    = " made"
	callAdd     = " add"
	callIndex   = " index"
	callMatches = " matches"
	callString  = " string"
)

// operation is a type of function that expr calls without reflection.
type operation = func(a, b any) any

func (m *Machine) operations() map[string]any {
	return map[string]any{
		callRead: m.read, callWalk: m.walk, callCopy: m.copy, callSquare: m.square, callMade: m.made,
		callAdd: m.add, callIndex: m.index, callMatches: m.matches, callString: m.toString,
	}
}

// spend ends the run at a limit. Inside expr's machine a panic is the way to fail.
func (m *Machine) spend(steps int) {
	if !m.meter.Spend(steps) {
		panic(m.meter.Err())
	}
}

func (m *Machine) hold(bytes int) {
	if m.held += bytes; !m.meter.Hold(int64(m.held)) {
		panic(m.meter.Err())
	}
}

// read pays for passing over v, though not over what it holds, some number of times.
func (m *Machine) read(v, times any) any {
	m.spend(length(v) * times.(int))
	return v
}

// walk pays for passing over v and all that it holds, some number of times.
func (m *Machine) walk(v, times any) any {
	m.spend(m.weigh(v, 0) * (times.(int) - 1))
	return v
}

// copy pays for writing out v and all that it holds, some number of times.
func (m *Machine) copy(v, times any) any {
	weight := m.weigh(v, 0) * times.(int)
	m.spend(weight)
	m.hold(weight * bytesPerItem)
	return v
}

// square pays for comparing each part of v with each other.
func (m *Machine) square(v, _ any) any {
	m.spend(m.weigh(v, 0) * length(v) / bytesPerStep)
	return v
}

// made pays for a new value, though not for what it holds.
func (m *Machine) made(v, _ any) any {
	n := length(v)
	m.spend(n)
	switch v := v.(type) {
	case string:
		m.hold(len(v))
	case map[string]any, map[any]any, map[any][]any:
		m.hold(bytesPerMap + 2*bytesPerItem*n)
	default:
		m.hold(bytesPerItem * n)
	}
	return v
}

// length is the size of v in steps, without what it holds.
func length(v any) int {
	switch v := v.(type) {
	case nil, bool, int, int64, float64:
		return 0
	case string:
		return len(v) / bytesPerStep
	case []any:
		return len(v)
	}
	if r := reflect.ValueOf(v); r.Kind() == reflect.Slice || r.Kind() == reflect.Map {
		return r.Len()
	}
	return 0
}

// weigh returns the size of v in steps, with all that it holds, and spends as much.
func (m *Machine) weigh(v any, depth int) int {
	if depth > MaxValueDepth {
		m.meter.Fail(&work.LimitError{Message: fmt.Sprintf("a value nests deeper than %d, the limit", MaxValueDepth)})
	}
	weight := 1 + depth/bytesPerStep + length(v) // toJSON indents, and flatten copies at each level
	m.spend(weight)
	switch v := v.(type) {
	case nil, bool, int, int64, float64, string, []int:
		return weight
	case []any:
		for _, item := range v {
			weight += m.weigh(item, depth+1)
		}
		return weight
	}
	switch r := reflect.ValueOf(v); r.Kind() {
	case reflect.Slice, reflect.Array:
		for i := range r.Len() {
			weight += m.weigh(r.Index(i).Interface(), depth+1)
		}
	case reflect.Map:
		for key, item := range r.Seq2() {
			weight += m.weigh(key.Interface(), depth+1) + m.weigh(item.Interface(), depth+1)
		}
	case reflect.Func: // it would print as its address
		panic(errors.New("a function is not a value; call it, as in within(\"h1\")"))
	default:
	}
	return weight
}

func (m *Machine) add(a, b any) any {
	if _, text := a.(string); text {
		m.made(a, nil)
		m.made(b, nil)
	}
	return add(a, b)
}

// index is v[i].
func (m *Machine) index(v, i any) any {
	m.weigh(i, 0) // it is hashed, or printed in an error
	if text, ok := v.(string); ok {
		m.spend(length(v))
		return character(text, i)
	}
	return runtime.Fetch(v, i)
}

// matches is the operator of that name, for a pattern that is computed.
func (m *Machine) matches(text, pattern any) any {
	if text == nil || pattern == nil {
		return false
	}
	source := pattern.(string)
	m.spend(stepsPerPatternByte * len(source))
	size := patternSize(source)
	if size > maxPattern {
		panic(errPatternSize)
	}
	m.spend(size * (stepsPerPatternByte + length(text)))
	found, err := regexp.MatchString(source, text.(string))
	if err != nil {
		panic(err)
	}
	return found
}

// patternSize bounds the states that a match keeps at each character. A faulty pattern has none.
func patternSize(pattern string) int {
	re, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil {
		return 0
	}
	return writtenOut(re)
}

// writtenOut recurses on a depth, and returns a size, that regexp/syntax limits.
func writtenOut(re *syntax.Regexp) int {
	if re.Op == syntax.OpLiteral {
		return len(re.Rune)
	}
	size := 0
	for _, sub := range re.Sub {
		size += writtenOut(sub)
	}
	return 1 + size*max(1, re.Min, re.Max)
}
