package scan

import (
	"regexp"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/text/calendar"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// withClock adds the time of day, such as T17:30 or "at 5:30 pm EST", that may follow a whole date.
// A time whose zone cannot be known is left out, since without it the time would be another.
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
	end := t.at
	if t.space(); hour <= 12 && t.word("am") {
		hour, end = hour%12, t.at
	} else if hour <= 12 && t.word("pm") {
		hour, end = hour%12+12, t.at
	}
	t.at = end
	zone, known := t.zone(iso || parts == 3, Date{year: d.year, month: d.month, day: d.day, hour: int8(hour), clock: 2})
	if !ok || !known || hour > 23 || minute > 59 || second > 60 {
		return d
	}
	c.at = t.at
	d.hour, d.minute, d.second, d.clock, d.rest = int8(hour), int8(minute), int8(second), int8(parts), fraction+zone
	return d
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
	namedOffset = regexp.MustCompile(`^ ?(?:UTC|GMT)[+−-](?:0?\d|1[0-4])(?::?[0-5]\d)?\b`)
	offset      = regexp.MustCompile(`^( ?)([+−-])(0\d|1[0-4])(:?)([0-5]\d)?\b`)
)

// zone reads the time zone that may follow a moment, and returns it as ISO 8601 writes it, or "".
// It reports false for a zone whose offset is not known. Unless precise, -11:00 is the end of a span of time.
func (c *cursor) zone(precise bool, at Date) (string, bool) {
	rest := c.text[c.at:]
	if m := namedOffset.FindString(rest); m != "" {
		c.at += len(m)
		return calendar.Offset(strings.TrimSpace(m), "", calendar.Date{})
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
	return zone, zone != ""
}
