package xlsx

// A workbook holds a time as a serial: a number of days. Spreadsheets keep times
// to the millisecond, and what a serial has beyond that is noise of its float64.

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/espalier-ide/espalier/core/table/internal/typed"
)

const (
	millisADay = 1000 * typed.SecondsADay
	endSerial  = 2958466 // of 1 January 10000

	// leapSerial is 29 February 1900, which Excel counts though there was no such day.
	leapSerial = 60
)

// calendar says which days a workbook's serials stand for.
type calendar struct {
	epoch    time.Time
	leap1900 bool // serials below leapSerial are a day later than the epoch makes them
}

var (
	excelCalendar = calendar{time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC), true}
	macCalendar   = calendar{epoch: time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)}
)

// timeOf returns what a serial stands for under a section of a format, or false
// if that is no time.
func (c calendar) timeOf(serial float64, s *section) (typed.Class, string, bool) {
	if math.Abs(serial) >= endSerial {
		return 0, "", false
	}
	millis := int64(math.Round(serial * millisADay))
	// A sum of times that keeps their format is no day in 1900.
	sum := s.clock && !s.day && (serial < 0 || serial >= 1) && math.Abs(serial) <= leapSerial
	if s.elapsed || sum {
		return typed.Duration, durationText(millis), true
	}
	if 0 <= millis && millis < millisADay && (s.clock || millis > 0 || c.leap1900) {
		return typed.Time, time.UnixMilli(millis).UTC().Format(typed.TimeLayout), true
	}
	if day := millis / millisADay; c.leap1900 && day == leapSerial {
		return 0, "", false
	} else if c.leap1900 && 0 < day && day < leapSerial {
		millis += millisADay
	}
	at := time.UnixMilli(c.epoch.UnixMilli() + millis).UTC()
	class, text := dayOrTimestamp(at, s)
	return class, text, 0 < at.Year() && at.Year() <= 9999
}

func dayOrTimestamp(at time.Time, s *section) (typed.Class, string) {
	if (!s.day || !s.clock) && at.UnixMilli()%millisADay == 0 {
		return typed.Date, at.Format(time.DateOnly)
	}
	return typed.Timestamp, at.Format(typed.TimestampLayout)
}

func durationText(millis int64) string {
	const millisAnHour = millisADay / 24
	sign := ""
	if millis < 0 {
		sign, millis = "-", -millis
	}
	return fmt.Sprintf("%s%d:%s", sign, millis/millisAnHour, time.UnixMilli(millis).UTC().Format("04:05.999"))
}

// serialOf returns the serial of a time in Excel's calendar, or false if some
// spreadsheet would read another time from it.
func serialOf(class typed.Class, text string) (float64, bool) {
	if class == typed.Time || class == typed.Duration {
		hours, rest, _ := strings.Cut(text, ":")
		d, err := time.ParseDuration(hours + "h" + strings.Replace(rest, ":", "m", 1) + "s")
		return float64(d.Milliseconds()) / millisADay, err == nil && d%time.Millisecond == 0
	}
	layout := typed.TimestampLayout
	if class == typed.Date {
		layout = time.DateOnly
	}
	at, err := time.Parse(layout, text)
	serial := float64(at.UnixMilli()-excelCalendar.epoch.UnixMilli()) / millisADay
	return serial, err == nil && at.Nanosecond()%1e6 == 0 && serial >= leapSerial+1
}

func formatFloat(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
