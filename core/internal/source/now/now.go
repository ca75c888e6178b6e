// Package now reads reference times: the moments at which texts were written.
package now

import (
	"fmt"
	"regexp"
	"strings"
	"time"
)

// Time is a reference time: a day, or a day and a time on the writer's own clock.
// The zero value is none. Times are comparable.
type Time struct{ iso string }

const moment = "2006-01-02T15:04:05"

// At returns the time that t shows in its own location, to the second.
func At(t time.Time) Time { return Time{t.Format(moment)} }

var iso = regexp.MustCompile(`^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(?:(:\d\d)(?:[.,]\d+)?)? ?(?:Z|UTC|[+-]\d\d(?::?\d\d)?)?)?$`)

// Parse reads ISO 8601: 2026-03-04, or with a time such as T09:00. A zone and a
// fraction of a second are allowed, and play no part. The empty text gives the zero Time.
func Parse(text string) (Time, error) {
	if text = strings.TrimSpace(text); text == "" {
		return Time{}, nil
	}
	if m := iso.FindStringSubmatch(text); m != nil {
		written, layout := m[1], time.DateOnly
		if m[2] != "" {
			written, layout = (m[1] + "T" + m[2] + m[3] + ":00")[:len(moment)], moment
		}
		if _, err := time.Parse(layout, written); err == nil {
			return Time{written}, nil
		}
	}
	return Time{}, fmt.Errorf("%.40q is no reference time; write a day such as 2026-03-04, or a moment such as 2026-03-04T09:00", text)
}

// String returns 2026-03-04 or 2026-03-04T09:00:00, and "" for none.
func (t Time) String() string { return t.iso }

// IsZero reports whether there is no reference time.
func (t Time) IsZero() bool { return t.iso == "" }

// MarshalText implements encoding.TextMarshaler.
func (t Time) MarshalText() ([]byte, error) { return []byte(t.iso), nil }

// UnmarshalText implements encoding.TextUnmarshaler, as Parse does.
func (t *Time) UnmarshalText(text []byte) (err error) {
	*t, err = Parse(string(text))
	return err
}
