package scan

import (
	"regexp"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/text/calendar"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// withClock adds the time of day, such as T17:30 or "at 5:30 pm EST", that may follow a whole date.
// A time is left out if its zone or its half of the day cannot be known, since it would be wrong without them.
func (c *cursor) withClock(d Date) Date {
	t := *c
	iso := t.oneOf("T") != 0
	if !iso {
		t.oneOf(",")
		t.space()
		t.word("at")
		t.space()
	}
	hour, ok := t.digits(1, 2)
	if !ok || d.year == 0 || t.oneOf(":") == 0 {
		return d
	}
	minute, ok := t.digits(2, 2)
	second, parts, fraction := 0, 2, ""
	if ok && t.goesOn(":") {
		t.oneOf(":")
		second, ok = t.digits(2, 2)
		parts, fraction = 3, t.fraction()
	}
	if hour <= 12 {
		switch full, stated := t.meridiem(hour); {
		case stated:
			hour = full
		case iso || parts == 3: // a program wrote it
		case t.atPartOfDay():
			return d
		default:
			hour = t.startOfSpan(hour, minute)
		}
	}
	zone, known := t.zone(iso || parts == 3, Date{year: d.year, month: d.month, day: d.day, hour: int8(hour), clock: 2})
	if !ok || !known || hour > 23 || minute > 59 || second > 60 {
		return d
	}
	c.at = t.at
	d.hour, d.minute, d.second, d.clock, d.rest = int8(hour), int8(minute), int8(second), int8(parts), fraction+zone
	return d
}

// meridiem reads the am or pm that may follow a time, and returns its hour on a 24-hour clock.
func (c *cursor) meridiem(hour int) (int, bool) {
	ahead := *c
	ahead.space()
	touches := ahead.at == c.at
	switch {
	case c.locale.Language == "de" && strings.HasPrefix(c.text[ahead.at:], "am "): // as in 12:30 am Bahnhof
		return hour, false
	case ahead.oneOfTexts("am", "a.m.", "a.m", "a. m.") || touches && ahead.word("a"):
		hour %= 12
	case ahead.oneOfTexts("pm", "p.m.", "p.m", "p. m.") || touches && ahead.word("p"):
		hour = hour%12 + 12
	default:
		return hour, false
	}
	*c = ahead
	return hour, true
}

// atPartOfDay reports whether words follow a time that may put it in the other half of the day.
func (c *cursor) atPartOfDay() bool {
	ahead := *c
	ahead.space()
	if ahead.word("uhr") {
		ahead.space()
	}
	return ahead.oneOfTexts("in the afternoon", "in the evening", "at night", "tonight", "nachmittags", "abends", "nachts",
		"du soir", "de l'après-midi", "de l’après-midi", "de la tarde", "de la noche", "di sera", "del pomeriggio", "da tarde", "da noite")
}

// startOfSpan returns the hour, on a 24-hour clock, of a time that may begin a span such as 5:30-6:30 pm.
func (c *cursor) startOfSpan(hour, minute int) int {
	ahead := *c
	if !ahead.joiner() {
		return hour
	}
	endHour, ok := ahead.digits(1, 2)
	endMinute := 0
	if ahead.oneOf(":") != 0 {
		endMinute, _ = ahead.digits(2, 2)
	}
	full, stated := ahead.meridiem(endHour)
	switch {
	case !ok || !stated || endHour > 12:
		return hour
	case 60*(hour%12)+minute < 60*(full%12)+endMinute: // both lie in one half of the day
		return hour%12 + full/12*12
	}
	return hour%12 + 12 - full/12*12
}

// After a comma, only the lengths that loggers write are a fraction, and not the next field of a record.
var secondFraction = regexp.MustCompile(`^(?:\.(\d+)|,((?:\d{3}){1,3})(?:\D|$))`)

// fraction reads the fraction of a second.
func (c *cursor) fraction() string {
	m := secondFraction.FindStringSubmatch(c.text[c.at:])
	if m == nil {
		return ""
	}
	c.at += 1 + len(m[1]+m[2])
	return "." + m[1] + m[2]
}

var (
	namedOffset = regexp.MustCompile(`^ ?(?:UTC|GMT)(?: ?[+−-]| \+ )(?:0?\d|1[0-4])(?::?[0-5]\d)?\b`)
	offset      = regexp.MustCompile(`^( ?)([+−-])(0\d|1[0-4])(:?)([0-5]\d)?\b`)
)

// zone reads the time zone that may follow a moment, and returns it as ISO 8601 writes it, or "".
// It reports false for a zone whose offset is not known. Unless precise, -11:00 is the end of a span of time.
func (c *cursor) zone(precise bool, at Date) (string, bool) {
	rest := c.text[c.at:]
	if m := namedOffset.FindString(rest); m != "" {
		c.at += len(m)
		zone, _ := calendar.Offset(strings.TrimSpace(m), "", calendar.Date{})
		return zone, !c.goesOn(".") // as in UTC+5.5
	}
	if m := offset.FindStringSubmatch(rest); m != nil {
		spaced, sign, colon, minutes := m[1] != "", m[2], m[4] != "", m[5]
		after := cursor{rest, len(m[0]), c.locale}
		switch {
		case after.goesOn(":.-/"), minutes == "" && (spaced || colon || !precise):
		case sign == "+", precise, spaced && !colon:
			c.at += len(m[0])
			return calendar.Offset(sign+m[3]+minutes, "", calendar.Date{})
		}
		return "", true
	}
	start := len(rest) - len(strings.TrimPrefix(rest, " "))
	end := chars.SkipWord(rest, start)
	name := rest[start:end]
	if name == "" {
		return "", true
	}
	region := ""
	if c.locale.Stated() {
		region = c.locale.Region
	}
	zone, named := calendar.Offset(name, region, calendar.Parse(at.String()))
	if next, _ := chars.At(rest, end); !named || next == chars.Digit || name == "Z" && start > 0 {
		return "", true
	}
	c.at += end
	return zone, zone != "" && !c.goesOn("+") // as in CET+1
}
