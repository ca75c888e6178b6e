package calendar

// A date with parts left out comes round every year, month or week. Find tries
// the rounds one by one, outwards from a reference date.

import (
	"fmt"
	"time"
)

// Parts describes a month or a day. A part that is left out is 0.
type Parts struct {
	Year    int
	HasYear bool // since there is a year 0
	Month   int
	Day     int  // if negative, counted from the month's end
	Weekday int  // 1 is Monday
	Nth     int  // which such weekday of the month; if negative, counted from its end
	Easter  bool // Easter Sunday, in place of a month and a day
	Plus    int  // days to add to what the other parts give
}

// MaxRounds is the most that Find tries in one direction. 29 February can take 40 years to fall on a weekday again.
const MaxRounds = 41

// Find returns the date that has the parts. Without a year, that is the first one from a date on if
// direction is positive, the last one up to it if it is negative, and otherwise the nearest, or the later of two.
func Find(p Parts, from Date, direction int) Date {
	switch {
	case p.HasYear && (p.Month != 0 || p.Easter):
		return p.in(p.Year, p.Month)
	case p.HasYear || from.parts == 0:
		return Date{}
	case direction != 0:
		return p.search(from, min(max(direction, -1), 1))
	}
	past, future := p.search(from, -1), p.search(from, 1)
	here := from.edge(max(past.parts, future.parts), 1)
	if future.parts == 0 || past.parts != 0 && past.distance(here) < future.distance(here) {
		return past
	}
	return future
}

// distance is in months or in seconds, as d is precise.
func (d Date) distance(t time.Time) int64 {
	n := d.start.Unix() - t.Unix()
	if d.parts == toMonth {
		n = int64((d.start.Year()-t.Year())*12 + int(d.start.Month()-t.Month()))
	}
	return max(n, -n)
}

// edge returns the first month or day of d if step is 1, and otherwise its last.
func (d Date) edge(parts precision, step int) time.Time {
	t := d.start
	if step < 0 && d.parts == toYear {
		t = t.AddDate(1, 0, -1)
	} else if step < 0 && d.parts == toMonth {
		t = t.AddDate(0, 1, -1)
	}
	if parts == toMonth {
		return day(t.Year(), int(t.Month()), 1)
	}
	return day(t.Year(), int(t.Month()), t.Day())
}

func (p Parts) search(from Date, step int) Date {
	origin := from.edge(toDay, step)
	for i := -1; i < MaxRounds; i++ { // Plus can carry a day over from the round before.
		var d Date
		switch {
		case p.Month != 0 || p.Easter:
			d = p.in(origin.Year()+i*step, p.Month)
		case p.Day != 0 || p.Nth != 0:
			month := day(origin.Year(), int(origin.Month())+i*step, 1)
			d = p.in(month.Year(), int(month.Month()))
		case 1 <= p.Weekday && p.Weekday <= 7:
			d = Date{start: origin.AddDate(0, 0, 7*i*step+p.Weekday-weekday(origin)+p.Plus), parts: toDay}
		}
		if d.parts != 0 && d.start.Compare(from.edge(d.parts, step))*step >= 0 {
			return d
		}
	}
	return Date{}
}

// in returns the date that has the parts in one month, or none.
func (p Parts) in(year, month int) Date {
	var t time.Time
	switch {
	case p.Easter:
		return easter(year).Add(p.Plus, Day)
	case p.Nth != 0:
		t = nthWeekday(year, month, p.Weekday, p.Nth)
	case p.Day > 0:
		t = day(year, month, p.Day)
	case p.Day < 0:
		t = day(year, month+1, p.Day+1)
	case p.Weekday == 0 && 1 <= month && month <= 12:
		return Date{start: day(year, month, 1), parts: toMonth}
	default:
		return Date{}
	}
	if t.Year() != year || int(t.Month()) != month || (p.Weekday != 0 || p.Nth != 0) && weekday(t) != p.Weekday {
		return Date{}
	}
	return Date{start: t.AddDate(0, 0, p.Plus), parts: toDay}
}

// nthWeekday may return a day of another month.
func nthWeekday(year, month, wanted, nth int) time.Time {
	first := day(year, month, 7*nth-6)
	if nth < 0 {
		first = day(year, month+1, 7*nth+1)
	}
	return first.AddDate(0, 0, (wanted-weekday(first)+7)%7)
}

// easter is the Sunday after the Gregorian calendar's first full moon of spring.
func easter(year int) Date {
	if year <= 1582 {
		return Date{}
	}
	century := year / 100
	age := (19*(year%19) + 15 + century - century/4 - (8*century+13)/25) % 30
	if age == 29 || age == 28 && year%19 > 10 {
		age--
	}
	moon := day(year, 3, 21+age)
	return Date{start: moon.AddDate(0, 0, 7-weekday(moon)%7), parts: toDay}
}

// FindTime returns the time of day at which a twelve-hour clock shows clock, in the twelve hours from a time on,
// or in those up to it if direction is negative. A clock past 12:59 shows only itself. It returns "" for none.
func FindTime(clock, from string, direction int) string {
	const half, whole = 12 * 60, 24 * 60
	shown, isClock := minutesOf(clock)
	origin, isTime := minutesOf(from)
	if !isClock || !isTime {
		return ""
	}
	found := (origin + (shown-origin+whole)%half) % whole
	if direction < 0 {
		found = (origin - (origin-shown+whole)%half + whole) % whole
	}
	if shown >= half+60 && found != shown {
		return ""
	}
	return fmt.Sprintf("%02d%s", found/60, clock[len("00"):])
}

// minutesOf reads the 17:30 that a text starts with, as the minutes since midnight.
func minutesOf(text string) (int, bool) {
	if len(text) < len("00:00") || text[2] != ':' {
		return 0, false
	}
	hour, isHour := figures(text[:2])
	minute, isMinute := figures(text[3:5])
	return hour*60 + minute, isHour && isMinute && hour < 24 && minute < 60
}
