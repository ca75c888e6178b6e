package scan

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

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
	zone, known := t.zone(iso || parts == 3)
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
	namedOffset = regexp.MustCompile(`^ ?(?:UTC|GMT)([+−-])(0?\d|1[0-4])(?::?([0-5]\d))?\b`)
	offset      = regexp.MustCompile(`^( ?)([+−-])(0\d|1[0-4])(:?)([0-5]\d)?\b`)
)

// zones has the offsets of the abbreviations that have one meaning, and of others where a region gives them one.
var zones = map[string]string{
	"Z": "Z", "UTC": "Z", "GMT": "Z", "CET": "+01:00", "MEZ": "+01:00", "CEST": "+02:00", "MESZ": "+02:00", "EET": "+02:00", "EEST": "+03:00", "MSK": "+03:00",
	"EST": "-05:00", "EDT": "-04:00", "CDT": "-05:00", "MST": "-07:00", "MDT": "-06:00", "PST": "-08:00", "PDT": "-07:00", "AKST": "-09:00", "AKDT": "-08:00", "HST": "-10:00",
	"SAST": "+02:00", "HKT": "+08:00", "SGT": "+08:00", "JST": "+09:00", "KST": "+09:00", "AWST": "+08:00", "ACST": "+09:30", "ACDT": "+10:30", "AEST": "+10:00", "AEDT": "+11:00",
	"NZST": "+12:00", "NZDT": "+13:00",

	"CST": "", "CST US": "-06:00", "CST CA": "-06:00", "CST MX": "-06:00", "CST CN": "+08:00", "CST TW": "+08:00",
	"BST": "", "BST GB": "+01:00", "IST": "", "IST IN": "+05:30", "IST IE": "+01:00", "IST IL": "+02:00", "AST": "", "AST CA": "-04:00", "AST PR": "-04:00",
	"ET": "", "CT": "", "MT": "", "PT": "", // their offsets depend on the season
}

// zone reads the time zone that may follow a time, and returns it as ISO 8601 writes it, or "".
// It reports false for a zone whose offset is not known. Unless precise, -11:00 is the end of a span of time.
func (c *cursor) zone(precise bool) (string, bool) {
	rest := c.text[c.at:]
	if m := namedOffset.FindStringSubmatch(rest); m != nil {
		c.at += len(m[0])
		return isoOffset(m[1], m[2], m[3]), true
	}
	if m := offset.FindStringSubmatch(rest); m != nil {
		spaced, sign, colon, minutes := m[1] != "", m[2], m[4] != "", m[5]
		after := cursor{rest, len(m[0]), c.locale}
		switch {
		case after.goesOn(":.-/"), minutes == "" && (spaced || colon || !precise):
		case sign == "+", precise, spaced && !colon:
			c.at += len(m[0])
			return isoOffset(sign, m[3], minutes), true
		}
		return "", true
	}
	start := len(rest) - len(strings.TrimPrefix(rest, " "))
	end := chars.SkipWord(rest, start)
	name := rest[start:end]
	zone, named := zones[name]
	if next, _ := chars.At(rest, end); !named || next == chars.Digit || name == "Z" && start > 0 {
		return "", true
	}
	if zone == "" && c.locale.Stated() {
		zone = zones[name+" "+c.locale.Region]
	}
	c.at += end
	return zone, zone != ""
}

func isoOffset(sign, hours, minutes string) string {
	h, _ := strconv.Atoi(hours) // they are digits, or "" for 0
	m, _ := strconv.Atoi(minutes)
	return fmt.Sprintf("%s%02d:%02d", strings.Replace(sign, "−", "-", 1), h, m)
}
