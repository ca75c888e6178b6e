package calendar

import (
	"math/rand/v2"
	"testing"
	"time"
)

func TestParseKeepsWhatWasWritten(t *testing.T) {
	for _, text := range []string{"2026", "-0043", "2026-03", "2024-02-29", "2026-03-04T09:00", "2026-03-04T09:00Z", "2026-03-04T23:59:58.25-05:00"} {
		if got := Parse(text).String(); got != text {
			t.Errorf("%q became %q", text, got)
		}
	}
	for _, text := range []string{"", "-", "26", "2026-3", "2026-13", "2026-00", "2023-02-29", "2026-03-04T09", "2026-03-04T09:60", "2026-03-04T24:00", "2026-03-04 ", "20260304"} {
		if got := Parse(text).String(); got != "" {
			t.Errorf("%q was read as %q", text, got)
		}
	}
}

// has tells from a day itself whether it has the parts.
func has(t time.Time, p Parts) bool {
	t = t.AddDate(0, 0, -p.Plus)
	fromEnd := t.Day() - day(t.Year(), int(t.Month())+1, 0).Day() - 1
	return (p.Month == 0 || p.Month == int(t.Month())) && (p.Weekday == 0 || p.Weekday%7 == int(t.Weekday())) &&
		(p.Day == 0 || p.Day == t.Day() || p.Day == fromEnd) && (p.Nth == 0 || p.Nth == (t.Day()+6)/7 || p.Nth == (fromEnd-6)/7)
}

func TestFindAgreesWithWalkingDayByDay(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		month, number, weekday := 1+r.IntN(12), 1+r.IntN(29), 1+r.IntN(7)
		p := []Parts{
			{Weekday: weekday}, {Day: number}, {Day: -number}, {Day: number, Weekday: weekday}, {Month: month, Day: number},
			{Month: month, Day: number, Weekday: weekday}, {Month: month, Weekday: weekday, Nth: 1 + r.IntN(5), Plus: r.IntN(9)}, {Weekday: weekday, Nth: -1 - r.IntN(4)},
		}[r.IntN(8)]
		from, direction := day(1990, 1, r.IntN(20000)), r.IntN(3)-1
		var want time.Time
		for n := 0; want.IsZero(); n++ {
			if later := from.AddDate(0, 0, n); direction >= 0 && has(later, p) {
				want = later
			} else if earlier := from.AddDate(0, 0, -n); direction <= 0 && has(earlier, p) {
				want = earlier
			}
		}
		if got := Find(p, Parse(from.Format(time.DateOnly)+"T18:00"), direction).String(); got != want.Format(time.DateOnly) {
			t.Errorf("%+v from %s in direction %d: got %s, want %s", p, from, direction, got, want)
		}
	}
}
