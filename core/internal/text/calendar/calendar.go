// Package calendar computes with dates that are only as precise as they were written,
// in the proleptic Gregorian calendar. It serves both [Date] and the functions of expressions.
package calendar

import (
	"cmp"
	"fmt"
	"time"
)

// precision counts the parts of a date that are known.
type precision int

const (
	toYear precision = 1 + iota
	toMonth
	toDay
	toHour // no date has it: a time has its minutes
	toMinute
	toSecond
)

// Date is a year, month, day or moment. The zero value is none, and each method passes that on.
type Date struct {
	start time.Time // on the writer's clock, held as UTC
	parts precision
	rest  string // a moment's fraction of a second and its zone, as written
}

// Parse reads ISO 8601 text: 2026, 2026-03, 2026-03-04, or a day with a time such as T09:00. Any other text gives none.
func Parse(text string) Date {
	const form = "0000-00-00T00:00:00"
	fields, sign, at := [...]int{0, 1, 1, 0, 0, 0}, 1, 0
	if text != "" && text[0] == '-' {
		sign, text = -1, text[1:]
	}
	var d Date
	for end := len("0000"); end <= min(len(text), len(form)) && (at == 0 || text[at] == form[at]); end += len("-00") {
		n, ok := figures(text[at+min(at, 1) : end])
		if !ok {
			return Date{}
		}
		fields[d.parts], d.parts, at = n, d.parts+1, end
	}
	d.start, d.rest = time.Date(sign*fields[0], time.Month(fields[1]), fields[2], fields[3], fields[4], fields[5], 0, time.UTC), text[at:]
	_, month, day := d.start.Date()
	if d.parts == toHour || d.parts < toMinute && d.rest != "" || int(month) != fields[1] || day != fields[2] || fields[4] > 59 || fields[5] > 59 {
		return Date{}
	}
	return d
}

func figures(text string) (n int, ok bool) {
	for i := range len(text) {
		if text[i] < '0' || text[i] > '9' {
			return 0, false
		}
		n = n*10 + int(text[i]-'0')
	}
	return n, true
}

// String returns the date in ISO 8601, or "" if there is none or its year has over four digits.
func (d Date) String() string {
	const layout = "2006-01-02T15:04:05"
	if d.parts == 0 || max(d.start.Year(), -d.start.Year()) > 9999 {
		return ""
	}
	return d.start.Format(layout[:1+3*d.parts]) + d.rest
}

// Weekday returns 1 for a Monday to 7 for a Sunday, and 0 if d is no day or moment.
func (d Date) Weekday() int {
	if d.parts < toDay {
		return 0
	}
	return weekday(d.start)
}

func weekday(t time.Time) int { return cmp.Or(int(t.Weekday()), 7) }

func day(year, month, day int) time.Time {
	return time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
}

// Unit is a unit of time. It has a number of months or of seconds.
type Unit struct {
	months, seconds int
	shown           precision // of the dates that name one, or its two ends
}

// The units that this package uses itself.
var (
	Day  = Unit{0, 86400, toDay}
	week = Unit{0, 7 * 86400, toDay}
)

var units = map[string]Unit{
	"second": {0, 1, toSecond}, "minute": {0, 60, toMinute}, "hour": {0, 3600, toMinute}, "day": Day, "week": week,
	"month": {1, 0, toMonth}, "quarter": {3, 0, toMonth}, "year": {12, 0, toYear}, "decade": {120, 0, toYear},
}

// UnitNamed returns the unit that has a name, such as "week".
func UnitNamed(name string) (Unit, error) {
	u, ok := units[name]
	if !ok {
		return u, fmt.Errorf("%.20q is no unit of time; they are second, minute, hour, day, week, month, quarter, year and decade", name)
	}
	return u, nil
}

// Add returns the date n units later, which is as precise as d; none if d is too coarse to show a unit.
// A day that the month lacks becomes its last.
func (d Date) Add(n int, u Unit) Date {
	if d.parts < u.shown {
		return Date{}
	}
	year, month, written := d.start.Date()
	to := int(month) + n*u.months
	moved := day(year, to, min(written, day(year, to+1, 0).Day()))
	clock := d.start.Sub(day(year, int(month), written))
	d.start = time.Unix(moved.Add(clock).Unix()+int64(n)*int64(u.seconds), 0).UTC()
	return d
}

// Span returns the two ends of the unit that holds d, which are equal if one date names it. A week begins on Monday.
func (d Date) Span(u Unit) (first, last Date) {
	if d.parts < u.shown {
		return Date{}, Date{}
	}
	first, last = Date{parts: u.shown}, Date{parts: u.shown}
	if u.months == 0 {
		length := time.Duration(u.seconds) * time.Second
		first.start = d.start.Truncate(length) // It counts from the first day of the year 1, which was a Monday.
		last.start = first.start.Add(length - time.Second)
		return first, last
	}
	months := d.start.Year()*12 + int(d.start.Month()) - 1
	months -= (months%u.months + u.months) % u.months
	first.start, last.start = day(0, months+1, 1), day(0, months+u.months, 1)
	return first, last
}
