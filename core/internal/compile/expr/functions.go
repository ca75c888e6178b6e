package expr

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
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
	"isodate":      {isodate, "isodate(year, month?, day?): ISO 8601 text, or nil if there is no such date"},
	"digits":       {onText("digits", digits), "digits(text): the whole number that the text's digits spell, in any script, or nil if it has none or over 18"},
	"firstword":    {onText("firstword", firstword), "firstword(text): the letters that the text starts with after any white space, in lower case; else its first character"},
	"lastword":     {onText("lastword", lastword), "lastword(text): the letters that the text ends with before any white space, in lower case; else its last character"},
	"weekday":      {onText("weekday", weekday), "weekday(date): 1 for a Monday to 7 for a Sunday, or nil if the text starts with no ISO 8601 day"},
	"adddays":      {adddays, "adddays(date, n): the ISO 8601 day n days later, or nil if date starts with no such day"},
	"dateadd":      {dateadd, "dateadd(date, n, unit): the date n seconds, minutes, hours, days, weeks, months, quarters, years or decades later, as precise as date; or nil"},
	"datespan":     {datespan, "datespan(date, unit): the day, month or year that holds the date; {start, end} for a week, quarter or decade; or nil"},
	"finddate":     {finddate, "finddate(parts, from?, direction?): the date with these of year, month, day, weekday, nth, easter and plus; with no year, the next (1), last (-1) or nearest (0) from a date"},
	"findtime":     {findtime, "findtime(time, from, direction): the time of day at which a twelve-hour clock next (1) or last (-1) shows time, such as \"19:15\" for \"07:15\" from \"12:00\""},
	"utcoffset":    {utcoffset, "utcoffset(zone, region, date): a zone such as EDT or UTC+2 as ISO 8601 writes it, or nil if its offset is not known"},
	"direction":    {direction, "direction(before, after, {past, present, future}): -1, 0 or 1, by the nearest of these cues in the sentence"},
	"parsedate":    {parsedate, "parsedate(text, format): ISO 8601 text, read by a format such as \"%d/%b/%Y\"; nil if the text does not fit, or there is no such date"},
	"parseint":     {parseint, "parseint(text, base): the whole number that the text spells in a base from 2 to 36, or nil"},
	"title":        {onText("title", title), "title(text): each word with a capital letter, and the rest in lower case"},
	"format":       {format, "format(text, values…): the text with each %s, %d, %.2f or %x replaced by the next value, as by printf"},
	"regexreplace": {regexreplace, "regexreplace(text, pattern, replacement): replaces each match of a regular expression; $1 or ${name} is a group"},
	"unescape":     {onText("unescape", unescape), `unescape(text): the text with its escapes read, such as \n, \", \xC3 and \u00E9; nil if a backslash starts none`},
	"canonicalip":  {onText("canonicalip", canonicalip), "canonicalip(text): an IP address in its standard spelling, such as 2001:db8::1, or nil if the text is none"},
	"merge":        {merge, "merge(a, b, …): the keys of all the maps, later ones winning, without those whose value is nil"},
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
