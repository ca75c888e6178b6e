package expr

// The functions of dates, which are ISO 8601 texts.

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"

	"github.com/itchyny/timefmt-go"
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

func parsedate(m *Machine, args []Value) Value {
	const steps = 100
	if !m.takes("parsedate(text, format)", args, 2, 2) || !m.spend(steps+4*args[1].len()) {
		return Value{}
	}
	text, format := args[0].text(), args[1].text()
	layout, err := isoLayout(format)
	if err != nil {
		return m.stop(err)
	}
	t, err := timefmt.ParseInLocation(text, format, time.UTC)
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
