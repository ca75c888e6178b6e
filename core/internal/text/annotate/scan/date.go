package scan

import (
	"context"
	"fmt"
	"time"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
)

// Four digits on their own are a year only within these bounds.
const firstYear, lastYear = 1000, 2199

// Date is a date as precise as it was written: a part that was not is 0.
type Date struct {
	year                 int16
	month, day           int8
	hour, minute, second int8
	clock                int8   // how many of the last three were written
	rest                 string // the fraction of the second and the zone
}

// String returns the date in ISO 8601.
func (d Date) String() string {
	s := fmt.Sprintf("%04d-%02d-%02dT%02d:%02d:%02d", d.year, d.month, d.day, d.hour, d.minute, d.second)
	switch {
	case d.month == 0:
		return s[:len("2006")]
	case d.day == 0:
		return s[:len("2006-03")]
	}
	return s[:len("2006-03-04")+3*int(d.clock)] + d.rest
}

func newDate(year, month, day int) Date {
	return Date{year: int16(year), month: int8(month), day: int8(day)}
}

// exists reports whether a date with a year is in the calendar.
func (d Date) exists() bool {
	if d.year <= 0 || d.month < 0 || d.month > 12 || d.day < 0 || d.month == 0 && d.day != 0 {
		return false
	}
	return d.day <= 28 || int(d.day) <= time.Date(int(d.year), time.Month(d.month)+1, 0, 0, 0, 0, 0, time.UTC).Day()
}

// after reports whether d starts after all of e.
func (d Date) after(e Date) bool {
	switch {
	case d.year != e.year || e.month == 0:
		return d.year > e.year
	case d.month != e.month || e.day == 0:
		return d.month > e.month
	}
	return d.day > e.day
}

// Dated is a date in a text, or a range of dates.
type Dated struct {
	Span
	First, Last Date // Last is zero unless this is a range
	Doubtful    bool // it is no range, and its day and month could be the other way round
}

// IsRange reports whether d has a last date.
func (d Dated) IsRange() bool { return d.Last.year != 0 }

// AppendDates appends the dates of a text, each taken whole, and its ranges of dates.
// Each kind is in order. It stops early if the context ends.
func AppendDates(ctx context.Context, dst []Dated, text string, l *locale.Locale) []Dated {
	// The phrase before, which may be the start of a range; it need not have a year.
	var before Dated
	for i, n := NextDigit(text, 0), 1; i < len(text); n++ {
		if n%4096 == 0 && ctx.Err() != nil {
			break
		}
		c := cursor{text, i, l}
		found := c.phrase(int(before.End))
		if c.beforeEra(int(found.End)) {
			found.First = Date{}
		}
		if found.First.exists() {
			dst = append(dst, found)
		}
		if r, ok := c.closeRange(before, found); ok {
			dst = append(dst, r)
			before = Dated{Span: found.Span}
		} else if r, ok := c.shortRange(found); ok {
			dst = append(dst, r)
			before = Dated{Span: r.Span}
		} else {
			before = found
		}
		i = NextDigit(text, int(before.End))
	}
	return dst
}

// beforeEra reports whether a date that ends at text[end], or a range of years that it begins, is before the common era.
func (c *cursor) beforeEra(end int) bool {
	ahead := cursor{c.text, end, c.locale}
	if ahead.joiner() {
		ahead.digits(1, 4)
	}
	ahead.space()
	return ahead.oneOfTexts("BC", "BCE", "B.C", "v. Chr", "v.Chr", "av. J.-C", "a. C.", "a.C.")
}

// phrase reads the date, or part of one, whose first digit is at the cursor. A
// month's name before it is taken in unless that starts before floor. Digits
// that are no date give the zero Date.
func (c *cursor) phrase(floor int) Dated {
	digit := c.at
	if start, month := c.monthBefore(floor); month != 0 {
		if d, ok := c.afterMonth(month); ok {
			return Dated{Span: spanOf(start, c.at), First: d}
		}
	}
	c.at = digit
	d, ok := c.dayThenMonth()
	if !ok {
		c.at = digit
		d, ok = c.withUnits()
	}
	doubtful := false
	if !ok {
		d, doubtful, ok = c.yearLast()
	}
	if !ok {
		d, ok = c.figures()
	}
	if ok {
		return Dated{Span: spanOf(digit, c.at), First: d, Doubtful: doubtful}
	}
	n, _ := numberAt(c.text, digit, false)
	return Dated{Span: spanOf(digit, int(n.End))}
}

// monthBefore returns the start and number of a month's name that the cursor follows, as in "March of 2006".
func (c *cursor) monthBefore(floor int) (start, month int) {
	text := c.text[floor:c.at]
	end := len(text)
	for range 2 {
		end = chars.SkipBack(text, end, chars.Space)
		if end > 0 && (text[end-1] == '.' || text[end-1] == ',' || text[end-1] == '-') {
			end--
		}
		start = chars.SkipBack(text, end, chars.Letter)
		name := cursor{text[:end], start, c.locale}
		if month = name.month(); month != 0 || !name.word("of de the") {
			break
		}
		end = start
	}
	return floor + start, month
}

// afterMonth reads "4, 2006", "2006" or "4".
func (c *cursor) afterMonth(month int) (Date, bool) {
	if year, ok := c.year(); ok {
		return newDate(year, month, 0), true
	}
	day, ok := c.day()
	if !ok || c.goesOn(".:/") {
		return Date{}, false
	}
	return c.withClock(newDate(c.trailingYear(), month, day)), true
}

// dayThenMonth reads "4th of March 2006", "4. März 2006", "4-Mar-2006" or "4 March".
func (c *cursor) dayThenMonth() (Date, bool) {
	day, ok := c.day()
	if !ok {
		return Date{}, false
	}
	c.filler(".-/")
	month := c.month()
	if month == 0 {
		return Date{}, false
	}
	year := c.trailingYear()
	ahead := *c
	ahead.space()
	if year == 0 && ahead.atDigit() {
		return Date{}, false // in "5 March 4, 2006" the month belongs to what follows
	}
	return c.withClock(newDate(year, month, day)), true
}

// withUnits reads 2006年3月4日 or any stretch of it.
func (c *cursor) withUnits() (Date, bool) {
	var parts [3]int
	end, start := c.at, c.at
	for i, unit := range [...]struct {
		marks        string
		fewest, most int
	}{{"年년", 4, 4}, {"月월", 1, 2}, {"日일", 1, 2}} {
		c.at = end
		c.space()
		if v, ok := c.digits(unit.fewest, unit.most); ok && v > 0 && c.oneOf(unit.marks) != 0 {
			parts[i], end = v, c.at
		} else if end > start {
			break
		}
	}
	c.at = end
	return newDate(parts[0], parts[1], parts[2]), end > start
}

// yearLast reads 03/04/2006. It is doubtful if both orders make a date, and not the same one.
func (c *cursor) yearLast() (d Date, doubtful, ok bool) {
	ahead := *c
	month, ok := ahead.digits(1, 2)
	by := ahead.oneOf("-/.")
	if !ok || by == 0 {
		return Date{}, false, false
	}
	day, ok := ahead.digits(1, 2)
	if !ok || ahead.oneOf(string(by)) == 0 {
		return Date{}, false, false
	}
	year, ok := ahead.digits(4, 4)
	if !ok || ahead.goesOn(".") {
		return Date{}, false, false
	}
	if c.locale.Order == locale.DayFirst && day <= 12 || month > 12 {
		month, day = day, month
	}
	*c = ahead
	return c.withClock(fullDate(year, month, day)), day <= 12 && month <= 12 && day != month, true
}

// figures reads 2006-03-04, 2006-03, 03/2006, 2006, or a lone day.
func (c *cursor) figures() (Date, bool) {
	start := c.at
	year, yearFirst := c.digits(4, 4)
	if yearFirst {
		end := c.at
		if by := c.oneOf("-/."); by != 0 {
			monthAt := c.at
			month, ok := c.digits(1, 2)
			if ok && c.goesOn(string(by)) {
				c.oneOf(string(by))
				day, ok := c.digits(1, 2)
				return c.withClock(fullDate(year, month, day)), ok && !c.goesOn(".")
			}
			if ok && by != '.' && c.at-monthAt > 1 && 1 <= month && month <= 12 && isYear(year) {
				return newDate(year, month, 0), true
			}
		}
		c.at = end
		return newDate(year, 0, 0), isYear(year) && !c.goesOn(".,") && c.standsAlone(start)
	}
	first, ok := c.digits(1, 2)
	if !ok {
		return Date{}, false
	}
	if c.oneOf("/") != 0 && 1 <= first && first <= 12 {
		if year, ok := c.year(); ok {
			return newDate(year, first, 0), true
		}
	}
	c.at = start
	day, ok := c.day()
	return newDate(0, 0, day), ok && !c.goesOn(".,")
}

// fullDate is newDate for three written figures, of which none may be 0.
func fullDate(year, month, day int) Date {
	if month == 0 || day == 0 {
		return Date{}
	}
	return newDate(year, month, day)
}

func isYear(year int) bool { return firstYear <= year && year <= lastYear }

// standsAlone reports whether the digits from start to the cursor are no part of a code, price or measure such as A1999, $1999 or 1999g.
func (c *cursor) standsAlone(start int) bool {
	before, _ := utf8.DecodeLastRuneInString(c.text[:start])
	after, _ := c.peek()
	return !isNarrowLetter(before) && !isNarrowLetter(after) && after != '%' && before != '$' && before != '£' && before != '€' && before != '¥'
}

// goesOn reports whether one of some separators and a digit follow.
func (c *cursor) goesOn(separators string) bool {
	ahead := *c
	return ahead.oneOf(separators) != 0 && ahead.atDigit()
}

func (c *cursor) year() (int, bool) {
	ahead := *c
	year, ok := ahead.digits(4, 4)
	if !ok || !isYear(year) || ahead.goesOn(".") {
		return 0, false
	}
	*c = ahead
	return year, true
}

func (c *cursor) day() (int, bool) {
	day, ok := c.digits(1, 2)
	if ok {
		c.word("st nd rd th er º")
	}
	return day, ok && 1 <= day && day <= 31
}

// filler skips what may stand between the parts of a date in words.
func (c *cursor) filler(marks string) {
	c.oneOf(marks)
	c.space()
	if c.word("of de del") {
		c.space()
	}
}

// trailingYear reads the year after a day and a month, or returns 0.
func (c *cursor) trailingYear() int {
	ahead := *c
	ahead.space()
	if ahead.oneOf(",") == 0 {
		ahead.at = c.at
	}
	ahead.filler("-/")
	year, ok := ahead.year()
	if ok {
		*c = ahead
	}
	return year
}
