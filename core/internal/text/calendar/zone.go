package calendar

import (
	"fmt"
	"regexp"
	"strings"
	"time"
)

// zones has the offsets of the abbreviations that have one meaning, and of others where a region gives them one.
var zones = map[string]string{
	"Z": "Z", "UTC": "Z", "GMT": "Z", "CET": "+01:00", "MEZ": "+01:00", "CEST": "+02:00", "MESZ": "+02:00",
	"EET": "+02:00", "EEST": "+03:00", "MSK": "+03:00", "SAST": "+02:00", "NST": "-03:30", "NDT": "-02:30", "ADT": "-03:00",
	"EST": "-05:00", "EDT": "-04:00", "CDT": "-05:00", "MST": "-07:00", "MDT": "-06:00", "PST": "-08:00", "PDT": "-07:00", "AKST": "-09:00", "AKDT": "-08:00", "HST": "-10:00",
	"HKT": "+08:00", "SGT": "+08:00", "JST": "+09:00", "KST": "+09:00", "AWST": "+08:00", "ACST": "+09:30", "ACDT": "+10:30", "AEST": "+10:00", "AEDT": "+11:00",
	"NZST": "+12:00", "NZDT": "+13:00", "PKT": "+05:00", "WIB": "+07:00", "BRT": "-03:00",

	"CST": "", "CST US": "-06:00", "CST CA": "-06:00", "CST MX": "-06:00", "CST CN": "+08:00", "CST TW": "+08:00",
	"BST": "", "BST GB": "+01:00", "IST": "", "IST IN": "+05:30", "IST IE": "+01:00", "IST IL": "+02:00", "AST": "", "AST CA": "-04:00", "AST PR": "-04:00",
}

// seasonal has the hours by which the North American zones are behind UTC in winter.
var seasonal = map[string]int{"ET": 5, "CT": 6, "MT": 7, "PT": 8}

var offset = regexp.MustCompile(`^(?:UTC|GMT)? ?([+−-]) ?(0?\d|1[0-4])(?::?([0-5]\d))?$`)

// Offset returns a zone such as EDT, UTC+2 or -0500 as ISO 8601 writes it, and whether the text is a zone at all.
// The offset is "" if it depends on a region or a date that is not given.
func Offset(zone, region string, at Date) (iso string, isZone bool) {
	if iso, ok := zones[zone]; ok {
		if iso == "" {
			iso = zones[zone+" "+region]
		}
		return iso, true
	}
	if hours, ok := seasonal[zone]; ok {
		return northAmerican(hours, at), true
	}
	m := offset.FindStringSubmatch(zone)
	if m == nil {
		return "", false
	}
	return fmt.Sprintf("%s%02s:%02s", strings.Replace(m[1], "−", "-", 1), m[2], m[3]), true
}

// northAmerican follows the rules for daylight saving time that the United States and Canada have shared since 1987.
func northAmerican(hours int, at Date) string {
	const sunday, change = 7, 2 * time.Hour
	year := at.start.Year()
	if at.parts < toDay || year < 1987 {
		return ""
	}
	first, last := nthWeekday(year, 3, sunday, 2), nthWeekday(year, 11, sunday, 1)
	if year < 2007 {
		first, last = nthWeekday(year, 4, sunday, 1), nthWeekday(year, 10, sunday, -1)
	}
	first, last = first.Add(change), last.Add(change)
	if at.parts > toDay && !at.start.Before(last.Add(-time.Hour)) && at.start.Before(last) {
		return "" // This hour comes twice.
	}
	if !at.start.Before(first) && at.start.Before(last) {
		hours--
	}
	return fmt.Sprintf("-%02d:00", hours)
}
