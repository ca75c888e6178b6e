package expr

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/expr-lang/expr/builtin"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// Function is a function that expressions call.
type Function = func(args ...any) (any, error)

// functions is what Espalier adds to expr's own.
var functions = map[string]struct {
	call Function
	doc  string
}{
	"isodate":   {isodate, "isodate(year, month?, day?): ISO 8601 text, or nil if there is no such date"},
	"digits":    {onText("digits", digits), "digits(text): the whole number that the text's digits spell, in any script, or nil if it has none or over 18"},
	"firstword": {onText("firstword", firstword), "firstword(text): the letters that the text starts with after any white space, in lower case; else its first character"},
	"lastword":  {onText("lastword", lastword), "lastword(text): the letters that the text ends with before any white space, in lower case; else its last character"},
	"weekday":   {onText("weekday", weekday), "weekday(date): 1 for a Monday to 7 for a Sunday, or nil if the text starts with no ISO 8601 day"},
	"adddays":   {adddays, "adddays(date, n): the ISO 8601 day n days later, or nil if date starts with no such day"},
	"merge":     {merge, "merge(a, b, …): the keys of all the maps, later ones winning, without those whose value is nil"},
}

// FunctionNames lists the functions that expressions may call, in order.
func FunctionNames() []string {
	names := slices.Concat(builtin.Names, slices.Collect(maps.Keys(functions)), []string{"within", "touches"})
	names = slices.DeleteFunc(names, func(name string) bool { return slices.Contains(impure, name) })
	slices.Sort(names)
	return slices.Compact(names)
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

// parseDay reads the day that an ISO 8601 text starts with.
func parseDay(text string) (time.Time, bool) {
	day, _, _ := strings.Cut(text, "T")
	t, err := time.Parse(time.DateOnly, day)
	return t, err == nil
}

func weekday(text string) any {
	t, ok := parseDay(text)
	if !ok {
		return nil
	}
	return cmp.Or(int(t.Weekday()), 7)
}

func adddays(args ...any) (any, error) {
	if len(args) != 2 {
		return nil, errors.New("adddays takes a date and a number of days")
	}
	text, _ := args[0].(string)
	t, isDay := parseDay(text)
	n, isWhole := whole(args[1])
	if !isDay || !isWhole {
		return nil, nil
	}
	y, m, d := t.AddDate(0, 0, n).Date()
	return isodate(y, int(m), d)
}

func appendPair(dst []byte, n int) []byte { return append(dst, byte('0'+n/10), byte('0'+n%10)) }

// whole reads a whole number, also from the text that [Digits] gives.
func whole(v any) (int, bool) {
	if s, ok := v.(string); ok {
		if chars.Skip(s, 0, chars.Digit) < len(s) {
			n, err := strconv.Atoi(s)
			return n, err == nil
		}
		v = digits(s)
	}
	f, ok := number(v)
	return int(f), ok && f == math.Trunc(f) && math.Abs(f) < 1e9
}

func merge(args ...any) (any, error) {
	merged := map[string]any{}
	for _, arg := range args {
		if other, ok := arg.(map[any]any); ok { // as fromPairs makes
			var err error
			if arg, err = convert(reflect.ValueOf(other)); err != nil {
				return nil, err
			}
		}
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

// onText makes a Function of one that takes a single text.
func onText(name string, f func(string) any) Function {
	return func(args ...any) (any, error) {
		if len(args) != 1 {
			return nil, fmt.Errorf("%s takes one text", name)
		}
		text, ok := args[0].(string)
		if !ok {
			return nil, fmt.Errorf("%s takes text, not %T", name, args[0])
		}
		return f(text), nil
	}
}

func digits(text string) any {
	const most = 18 // any more might not fit in 64 bits
	n, count := int64(0), 0
	for i, r := range text {
		if class, _ := chars.At(text, i); class == chars.Digit {
			n, count = n*10+int64(chars.DigitValue(r)), count+1
		}
	}
	if count == 0 || count > most {
		return nil
	}
	return n
}

func firstword(text string) any {
	text = text[chars.Skip(text, 0, chars.Space):]
	end := chars.SkipWord(text, 0)
	if end == 0 {
		_, end = utf8.DecodeRuneInString(text)
	}
	return strings.ToLower(text[:end])
}

func lastword(text string) any {
	text = text[:chars.SkipBack(text, len(text), chars.Space)]
	start := chars.SkipBack(text, len(text), chars.Letter)
	if start == len(text) {
		_, size := utf8.DecodeLastRuneInString(text)
		start -= size
	}
	return strings.ToLower(text[start:])
}
