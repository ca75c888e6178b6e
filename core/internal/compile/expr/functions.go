package expr

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/expr-lang/expr/builtin"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// Function is a plug-in that expressions call.
type Function = func(args ...any) (any, error)

// functions is what Espalier adds to expr's own.
var functions = map[string]struct {
	call function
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

func isodate(m *Machine, args []Value) Value {
	if len(args) < 1 || len(args) > 3 {
		return m.fail("isodate takes a year, and optionally a month and a day")
	}
	for len(args) > 1 && args[len(args)-1].kind() == nilKind {
		args = args[:len(args)-1]
	}
	parts := [3]int{0, 1, 1}
	for i, arg := range args {
		n, ok := whole(arg)
		if !ok {
			return Value{}
		}
		parts[i] = n
	}
	year, month, day := parts[0], parts[1], parts[2]
	y, mo, d := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC).Date()
	if y != year || int(mo) != month || d != day || year < -9999 || year > 9999 {
		return Value{}
	}
	iso := make([]byte, 0, 11)
	if year < 0 {
		iso, year = append(iso, '-'), -year
	}
	iso = appendPair(appendPair(iso, year/100), year%100)
	for _, part := range parts[1:len(args)] {
		iso = appendPair(append(iso, '-'), part)
	}
	return String(string(iso))
}

// parseDay reads the day that an ISO 8601 text starts with.
func parseDay(text string) (time.Time, bool) {
	day, _, _ := strings.Cut(text, "T")
	t, err := time.Parse(time.DateOnly, day)
	return t, err == nil
}

func weekday(text string) Value {
	t, ok := parseDay(text)
	if !ok {
		return Value{}
	}
	return Int(cmp.Or(int(t.Weekday()), 7))
}

func adddays(m *Machine, args []Value) Value {
	if len(args) != 2 {
		return m.fail("adddays takes a date and a number of days")
	}
	if !args[0].isText() {
		return Value{}
	}
	t, isDay := parseDay(args[0].text())
	n, isWhole := whole(args[1])
	if !isDay || !isWhole {
		return Value{}
	}
	year, month, day := t.AddDate(0, 0, n).Date()
	return isodate(m, []Value{Int(year), Int(int(month)), Int(day)})
}

func appendPair(dst []byte, n int) []byte { return append(dst, byte('0'+n/10), byte('0'+n%10)) }

// whole reads a whole number, also from the text that [Digits] gives.
func whole(v Value) (int, bool) {
	if v.isText() {
		s := v.text()
		if chars.Skip(s, 0, chars.Digit) < len(s) {
			n, err := strconv.Atoi(s)
			return n, err == nil
		}
		v = digits(s)
	}
	if !v.isNumber() {
		return 0, false
	}
	f := v.float()
	return int(f), f == math.Trunc(f) && math.Abs(f) < 1e9
}

func merge(m *Machine, args []Value) Value {
	fields := make([]field, 0, 8)
	for _, arg := range slices.Backward(args) {
		v := m.open(arg)
		if v.kind() == nilKind {
			continue
		}
		if v.kind() != mapKind {
			return m.fail("merge takes maps, not %s", arg.Type())
		}
		for i, key := range v.shape() {
			if value := v.slots()[i]; value.kind() != nilKind && m.spend(len(key)/BytesPerStep) {
				fields = append(fields, field{key, value})
			}
		}
	}
	return m.made(mapOf(fields))
}

// onText makes a function of one that takes a single text.
func onText(name string, f func(string) Value) function {
	return func(m *Machine, args []Value) Value {
		if len(args) != 1 {
			return m.fail("%s takes one text", name)
		}
		if !args[0].isText() {
			return m.fail("%s takes text, not %s", name, args[0].Type())
		}
		return m.made(f(args[0].text()))
	}
}

func digits(text string) Value {
	const most = 18 // any more might not fit in 64 bits
	n, count := int64(0), 0
	for i, r := range text {
		if class, _ := chars.At(text, i); class == chars.Digit {
			n, count = n*10+int64(chars.DigitValue(r)), count+1
		}
	}
	if count == 0 || count > most {
		return Value{}
	}
	return Of(n)
}

func firstword(text string) Value {
	text = text[chars.Skip(text, 0, chars.Space):]
	end := chars.SkipWord(text, 0)
	if end == 0 {
		_, end = utf8.DecodeRuneInString(text)
	}
	return String(strings.ToLower(text[:end]))
}

func lastword(text string) Value {
	text = text[:chars.SkipBack(text, len(text), chars.Space)]
	start := chars.SkipBack(text, len(text), chars.Letter)
	if start == len(text) {
		_, size := utf8.DecodeLastRuneInString(text)
		start -= size
	}
	return String(strings.ToLower(text[start:]))
}
