package expr

// The functions of dates, which are ISO 8601 texts.

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"
	"unicode"

	"github.com/itchyny/timefmt-go"

	"github.com/espalier-ide/espalier/core/internal/text/calendar"
)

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

// dateOf reads an argument. Anything but ISO 8601 text, such as the nil of a missing reference time, is no date.
func dateOf(v Value) calendar.Date {
	if v = v.direct(); !v.isText() {
		return calendar.Date{}
	}
	return calendar.Parse(v.text())
}

// textOrNil pays for a text, and turns the empty one into nil.
func (m *Machine) textOrNil(text string) Value {
	if text == "" {
		return Value{}
	}
	return m.made(String(text))
}

// dayOf reads the day that an ISO 8601 text starts with.
func dayOf(text string) calendar.Date {
	day, _, _ := strings.Cut(text, "T")
	return calendar.Parse(day)
}

func weekday(text string) Value {
	if n := dayOf(text).Weekday(); n != 0 {
		return Int(n)
	}
	return Value{}
}

func adddays(m *Machine, args []Value) Value {
	if len(args) != 2 {
		return m.fail("adddays takes a date and a number of days")
	}
	n, isWhole := whole(args[1])
	if !args[0].isText() || !isWhole {
		return Value{}
	}
	return m.textOrNil(dayOf(args[0].text()).Add(n, calendar.Day).String())
}

// unit reads the last of a function's n arguments.
func (m *Machine) unit(usage string, args []Value, n int) (calendar.Unit, bool) {
	if !m.takes(usage, args, n, 0) {
		return calendar.Unit{}, false
	}
	name := args[n-1].direct()
	if !name.isText() {
		m.fail(`the unit must be text such as "day", not %s; write %s`, name.Type(), usage)
		return calendar.Unit{}, false
	}
	u, err := calendar.UnitNamed(name.text())
	if err != nil {
		m.stop(err)
	}
	return u, err == nil
}

func dateadd(m *Machine, args []Value) Value {
	u, ok := m.unit("dateadd(date, n, unit)", args, 3)
	if !ok {
		return Value{}
	}
	n, isWhole := whole(args[1])
	if !isWhole {
		return Value{}
	}
	return m.textOrNil(dateOf(args[0]).Add(n, u).String())
}

func datespan(m *Machine, args []Value) Value {
	u, ok := m.unit("datespan(date, unit)", args, 2)
	if !ok {
		return Value{}
	}
	first, last := dateOf(args[0]).Span(u)
	start, end := m.textOrNil(first.String()), m.textOrNil(last.String())
	if start.isNil() || end.isNil() || start.text() == end.text() {
		return end
	}
	return m.made(mapOf([]field{{"start", start}, {"end", end}}))
}

func finddate(m *Machine, args []Value) Value {
	const usage = "finddate(parts) or finddate(parts, from, direction)"
	var from calendar.Date
	direction := 0
	if len(args) != 1 {
		if !m.takes(usage, args, 3, 0) || !m.spend(2*calendar.MaxRounds) {
			return Value{}
		}
		from = dateOf(args[1])
		direction, _ = whole(args[2])
	}
	parts := m.open(args[0])
	if parts.isNil() {
		return Value{}
	}
	if parts.kind() != mapKind {
		return m.fail("finddate takes a map such as {month: 3, day: 9}, not %s", args[0].Type())
	}
	p, ok := m.dateParts(parts)
	if !ok {
		return Value{}
	}
	return m.textOrNil(calendar.Find(p, from, direction).String())
}

// dateParts reports false if a part is one that no date has, such as the day 0.
func (m *Machine) dateParts(parts Value) (p calendar.Parts, ok bool) {
	for i, key := range parts.shape() {
		v := parts.slots()[i]
		n, isWhole := whole(v)
		switch key {
		case "year":
			p.Year, p.HasYear = n, isWhole
		case "month":
			p.Month = n
		case "day":
			p.Day = n
		case "weekday":
			p.Weekday = n
		case "nth":
			p.Nth = n
		case "plus":
			p.Plus = n
		case "easter":
			p.Easter, _ = v.Truth()
			continue
		default:
			m.fail("finddate does not know the part %.20q; it has year, month, day, weekday, nth, easter and plus", key)
			return p, false
		}
		if !v.isNil() && (!isWhole || n == 0 && key != "year" && key != "plus") {
			return p, false
		}
	}
	return p, true
}

func findtime(m *Machine, args []Value) Value {
	if !m.takes("findtime(time, from, direction)", args, 3, 0) {
		return Value{}
	}
	clock, from := args[0].direct(), args[1].direct()
	if !clock.isText() || !from.isText() {
		return Value{}
	}
	direction, _ := whole(args[2])
	return m.textOrNil(calendar.FindTime(clock.text(), from.text(), direction))
}

func utcoffset(m *Machine, args []Value) Value {
	if !m.takes("utcoffset(zone, region, date)", args, 3, 2) || !m.spend(args[0].len()) {
		return Value{}
	}
	iso, _ := calendar.Offset(strings.ToUpper(args[0].text()), args[1].text(), dateOf(args[2]))
	return m.textOrNil(iso)
}

func appendPair(dst []byte, n int) []byte { return append(dst, byte('0'+n/10), byte('0'+n%10)) }

var dateDirective = regexp.MustCompile(`(?s)%:*(.)`)

// isoLayout returns the layout of ISO 8601 text that is as precise as a strptime format.
func isoLayout(format string) (string, error) {
	var letters strings.Builder
	for _, directive := range dateDirective.FindAllStringSubmatch(format, -1) {
		letters.WriteString(directive[1])
	}
	const known = "YymbBdejaAHIMSfpzsFTR%"
	if unknown := strings.TrimLeft(letters.String(), known); unknown != "" {
		return "", fmt.Errorf("parsedate does not know %%%.1s; it has %%%s", unknown, strings.Join(strings.Split(known, ""), " %"))
	}
	has := func(some string) bool { return strings.ContainsAny(letters.String(), some) }
	if has("I") && !has("p") {
		return "", fmt.Errorf("the format %q has %%I but no %%p; write %%H for the hours from 0 to 23", format)
	}
	parts := []struct{ name, letters, layout string }{
		{"year", "YyFs", "2006"}, {"month", "mbBjFs", "-01"}, {"day", "dejFs", "-02"},
		{"hour", "HITRs", "T15:04"}, {"minute", "MTRs", ""}, {"second", "STs", ":05"}, {"fraction", "f", ".999999"},
	}
	layout := ""
	for i, part := range parts {
		switch {
		case has(part.letters) && (i == 0 || has(parts[i-1].letters)):
			layout += part.layout
		case i == 0 || has(part.letters):
			return "", fmt.Errorf("the format %q has no %s; add one to the text and to the format", format, parts[max(i-1, 0)].name)
		}
	}
	if has("zs") && strings.Contains(layout, "T") {
		layout += "Z07:00"
	}
	return layout, nil
}

var (
	shorthands = strings.NewReplacer("%%", "%%", "%F", "%Y-%m-%d", "%T", "%H:%M:%S", "%R", "%H:%M", "%:", "%")

	// dateFields has the characters of each directive's text, and the most that it takes.
	dateFields = map[byte]struct {
		chars string
		most  int
	}{
		'Y': {numerals, 4}, 'y': {numerals, 2}, 'm': {numerals, 2}, 'd': {numerals, 2}, 'e': {numerals, 2}, 'j': {numerals, 3},
		'H': {numerals, 2}, 'I': {numerals, 2}, 'M': {numerals, 2}, 'S': {numerals, 2}, 'f': {numerals, 6}, 's': {"-" + numerals, 20},
		'a': {alphabet, 3}, 'A': {alphabet, 9}, 'b': {alphabet, 3}, 'B': {alphabet, 9}, 'p': {alphabet, 2},
		'z': {"Z+-:" + numerals, 9}, '%': {"%", 1},
	}
)

const numerals, alphabet = "0123456789", "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

// spacedLike gives a format the white space of a text, since the library takes white space literally.
// As in strptime, white space stands for any run of it, and a space may pad a number.
func spacedLike(format, text string) string {
	var spaced strings.Builder
	for format = shorthands.Replace(format); format != ""; {
		rest, n := strings.TrimLeftFunc(format, unicode.IsSpace), 1 // n bytes of the text go with the format up to rest
		switch {
		case len(rest) < len(format):
			n = len(text) - len(strings.TrimLeftFunc(text, unicode.IsSpace))
			spaced.WriteString(cmp.Or(text[:n], " "))
		case format[0] == '%' && len(format) > 1:
			if strings.Contains("mdejHIMS", format[1:2]) && strings.HasPrefix(text, " ") {
				spaced.WriteByte(' ')
				text = text[1:]
			}
			field := dateFields[format[1]]
			rest, n = format[2:], min(field.most, len(text)-len(strings.TrimLeft(text, field.chars)))
			spaced.WriteString(format[:2])
		default:
			rest = format[1:]
			spaced.WriteByte(format[0])
		}
		format, text = rest, text[min(n, len(text)):]
	}
	return spaced.String()
}

func parsedate(m *Machine, args []Value) Value {
	const steps = 100
	if !m.takes("parsedate(text, format)", args, 2, 2) || !m.spend(steps+args[0].len()+4*args[1].len()) {
		return Value{}
	}
	text, format := args[0].text(), args[1].text()
	layout, err := isoLayout(format)
	if err != nil {
		return m.stop(err)
	}
	t, err := timefmt.ParseInLocation(text, format, time.UTC)
	if err != nil && strings.ContainsFunc(text, unicode.IsSpace) {
		format = spacedLike(format, text)
		t, err = timefmt.ParseInLocation(text, format, time.UTC)
	}
	if err != nil || t.Year() < 1000 || t.Year() > 9999 { // %Y would take the 20 of 03/04/20
		return Value{}
	}
	// The library carries a day that the month lacks into the next. In January of a leap year it shows the day as written.
	if written, err := timefmt.ParseInLocation(text+"|2000|1", format+"|%Y|%m", time.UTC); !strings.Contains(format, "%s") {
		byYearDay := strings.Contains(format, "%j")
		if err != nil || byYearDay && written.YearDay() != t.YearDay() || !byYearDay && written.Day() != t.Day() {
			return Value{}
		}
	}
	return m.made(String(t.Format(layout)))
}
