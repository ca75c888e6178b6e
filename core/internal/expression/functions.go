package expression

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/expr-lang/expr/builtin"
)

// Function is a function that expressions call.
type Function = func(args ...any) (any, error)

// functions is what Espalier adds to expr's own.
var functions = map[string]struct {
	call Function
	doc  string
}{
	"isodate": {isodate, "isodate(year, month?, day?): ISO 8601 text, or nil if there is no such date"},
	"merge":   {merge, "merge(a, b, …): the keys of all the maps, later ones winning, without those whose value is nil"},
}

// FunctionNames lists the functions that expressions may call, in order.
func FunctionNames() []string {
	names := slices.Concat(builtin.Names, slices.Collect(maps.Keys(functions)), []string{"within", "touches"})
	names = slices.DeleteFunc(names, func(name string) bool { return slices.Contains(impure, name) })
	slices.Sort(names)
	return names
}

// FunctionDoc describes one of Espalier's own functions; for any other it returns "".
func FunctionDoc(name string) string { return functions[name].doc }

func isodate(args ...any) (any, error) {
	if len(args) < 1 || len(args) > 3 {
		return nil, errors.New("isodate takes a year, and optionally a month and a day")
	}
	for len(args) > 1 && args[len(args)-1] == nil {
		args = args[:len(args)-1]
	}
	parts := [3]int{0, 1, 1}
	for i, arg := range args {
		n, ok := whole(arg)
		if !ok {
			return nil, nil
		}
		parts[i] = n
	}
	year, month, day := parts[0], parts[1], parts[2]
	y, m, d := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC).Date()
	if y != year || int(m) != month || d != day || year < -9999 || year > 9999 {
		return nil, nil
	}
	iso := make([]byte, 0, 11)
	if year < 0 {
		iso, year = append(iso, '-'), -year
	}
	iso = appendPair(appendPair(iso, year/100), year%100)
	for _, part := range parts[1:len(args)] {
		iso = appendPair(append(iso, '-'), part)
	}
	return string(iso), nil
}

func appendPair(dst []byte, n int) []byte { return append(dst, byte('0'+n/10), byte('0'+n%10)) }

// whole reads a whole number, also from the text that [Digits] gives.
func whole(v any) (int, bool) {
	if s, ok := v.(string); ok {
		n, err := strconv.Atoi(s)
		return n, err == nil
	}
	f, ok := number(v)
	return int(f), ok && f == math.Trunc(f) && math.Abs(f) < 1e9
}

func merge(args ...any) (any, error) {
	merged := map[string]any{}
	for _, arg := range args {
		m, ok := arg.(map[string]any)
		if !ok && arg != nil {
			return nil, fmt.Errorf("merge takes maps, not %T", arg)
		}
		for k, v := range m {
			if v != nil {
				merged[k] = v
			}
		}
	}
	return merged, nil
}
