package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

// row is a labelled text. Recipes have Quantities, and the other sets Spans.
type row struct {
	Text       string `json:"text"`
	Now        string `json:"now"`
	Quantities []quantity
	Spans      []span
}

type quantity struct {
	Value float64
	Unit  string
}

// span is a label or a match. Its offsets count code points.
type span struct {
	Start, End int
	Value      any
	Candidates []any  // of an ambiguous time, in place of a Value
	Absolute   bool   // in WikiWars: the value's year is written in the span
	Kind       string // of a time: date, moment, time, period, holiday or other
}

// field returns one of the value's keys, or the value itself if it has none.
func (s span) field(key string) any {
	if fields, ok := s.Value.(map[string]any); ok {
		return fields[key]
	}
	return s.Value
}

func (s span) overlaps(other span) bool { return s.Start < other.End && other.Start < s.End }

func (s span) isRange() bool {
	fields, _ := s.Value.(map[string]any)
	return fields["max"] != nil
}

// judge holds a set's conventions. It lists the values that a row should give and those that it gave, as texts.
type judge func(r row, matches []span) (wanted, found []string)

func judgeWeights(r row, matches []span) (wanted, found []string) {
	quantities := make([]quantity, len(matches))
	for i, m := range matches {
		quantities[i].Value, _ = m.field("value").(float64)
		quantities[i].Unit, _ = m.field("unit").(string)
	}
	return joinOunces(r.Quantities), joinOunces(quantities)
}

// joinOunces adds ounces to the pounds before them, so that 1lb 8oz is right as one match or as two.
func joinOunces(quantities []quantity) (texts []string) {
	for i := 0; i < len(quantities); i++ {
		q := quantities[i]
		if q.Unit == "lb" && i+1 < len(quantities) && quantities[i+1].Unit == "oz" {
			i++
			q.Value += quantities[i].Value / 16
		}
		texts = append(texts, fmt.Sprintf("%.5g %s", q.Value, q.Unit))
	}
	return texts
}

var plainDate = regexp.MustCompile(`^\d{4}(-\d\d){0,2}$`)

// judgeWrittenDates wants the years, months and days whose year is written. A
// match that overlaps another kind of time expression is never counted as wrong.
func judgeWrittenDates(r row, matches []span) (wanted, found []string) {
	var others []span
	for _, s := range r.Spans {
		if date, _ := s.Value.(string); s.Absolute && plainDate.MatchString(date) {
			wanted = append(wanted, date)
		} else {
			others = append(others, s)
		}
	}
	for _, m := range matches {
		excused := slices.ContainsFunc(others, m.overlaps)
		for _, end := range slices.Compact([]any{m.field("start"), m.field("end")}) {
			if date, ok := end.(string); ok && (!excused || slices.Contains(wanted, date)) {
				found = append(found, date)
			}
		}
	}
	return wanted, found
}

// judgeDays takes the rows that hold only single days, or no date.
func judgeDays(r row, matches []span) (wanted, found []string) {
	for _, s := range r.Spans {
		day, ok := s.Value.(string)
		if !ok {
			return nil, nil
		}
		wanted = append(wanted, day)
	}
	for _, m := range matches {
		found = append(found, fmt.Sprint(m.Value))
	}
	return wanted, found
}

// judgeTimes counts a match as right if it overlaps a label and has its value, or one of its candidates.
// Holidays and labels with no value are not judged, nor is a match that overlaps only those.
func judgeTimes(r row, matches []span) (wanted, found []string) {
	isJudged := func(s span) bool { return s.Kind != "holiday" && (s.Value != nil || s.Candidates != nil) }
	for _, s := range r.Spans {
		if isJudged(s) {
			wanted = append(wanted, s.readings(r.Now)[0])
		}
	}
	for _, m := range matches {
		near := slices.DeleteFunc(slices.Clone(r.Spans), func(s span) bool { return !s.overlaps(m) })
		if len(near) > 0 && !slices.ContainsFunc(near, isJudged) {
			continue
		}
		values := []any{m.Value}
		if fields, ok := m.Value.(map[string]any); ok && len(near) > 1 { // the ends of a range may be labelled apart
			values = []any{fields["start"], fields["end"]}
		}
		for _, value := range values {
			reading := extent(value, r.Now)
			if i := slices.IndexFunc(near, func(s span) bool { return isJudged(s) && slices.Contains(s.readings(r.Now), reading) }); i >= 0 {
				found = append(found, near[i].readings(r.Now)[0])
			} else {
				found = append(found, reading+" (unlabelled)")
			}
		}
	}
	return wanted, found
}

// readings returns the extents that a label accepts.
func (s span) readings(now string) (extents []string) {
	for _, value := range s.Candidates {
		extents = append(extents, extent(value, now))
	}
	if extents == nil {
		return []string{extent(s.Value, now)}
	}
	return extents
}

var clockTail = regexp.MustCompile(`(\d\d:\d\d)(?::00|(:\d\d))?(?:Z|[-+]\d\d:\d\d)?$`)

// extent writes a date or a period as its first and last day, and a time without its zone and zero seconds.
// A time of day is its next occurrence, since the sets and the extractors differ in whether they give it a date.
func extent(value any, now string) string {
	if clock, _ := value.(string); len(clock) > 2 && clock[2] == ':' {
		day, since, _ := strings.Cut(now, "T")
		if t, err := time.Parse(time.DateOnly, day); err == nil && clock+":00" < since {
			day = t.AddDate(0, 0, 1).Format(time.DateOnly)
		}
		value = day + "T" + clock
	}
	s := span{Value: value}
	first, _ := ends(s.field("start"))
	_, last := ends(s.field("end"))
	return first + "/" + last
}

func ends(value any) (first, last string) {
	text, _ := value.(string)
	for layout, months := range map[string]int{"2006": 12, "2006-01": 1} {
		if t, err := time.Parse(layout, text); err == nil {
			return t.Format(time.DateOnly), t.AddDate(0, months, -1).Format(time.DateOnly)
		}
	}
	text = clockTail.ReplaceAllString(text, "$1$2")
	return text, text
}

var unitSeconds = map[string]float64{
	"second": 1, "minute": 60, "hour": 3600, "day": 86400, "week": 7 * 86400, "month": 30 * 86400, "quarter": 90 * 86400, "year": 365 * 86400,
}

// judgeDurations compares seconds, so that half an hour is 30 minutes.
func judgeDurations(r row, matches []span) (wanted, found []string) {
	for _, s := range r.Spans {
		count, _ := s.field("value").(float64)
		unit, _ := s.field("unit").(string)
		wanted = append(wanted, fmt.Sprintf("%.5g", count*unitSeconds[unit]))
	}
	for _, m := range matches {
		found = append(found, fmt.Sprintf("%.5g", m.field("seconds")))
	}
	return wanted, found
}

// judgeAmounts compares numbers alone, since each side has its own names for
// units. It takes the rows whose labels all have a value and are no ranges, which the peer does not read.
func judgeAmounts(r row, matches []span) (wanted, found []string) {
	if slices.ContainsFunc(r.Spans, func(s span) bool { return s.Value == nil || s.isRange() }) {
		return nil, nil
	}
	return amounts(r.Spans), amounts(matches)
}

func amounts(spans []span) (texts []string) {
	for _, s := range spans {
		texts = append(texts, fmt.Sprintf("%.5g", s.field("value")))
	}
	return texts
}

// compare judges one row as espalier score does.
func compare(wanted, found []string) *corpus.Judgement {
	result := core.Result{Status: core.StatusMatch}
	for _, value := range found {
		result.Matches = append(result.Matches, core.Match{Value: value})
	}
	label := corpus.Label{Values: map[string][]string{corpus.RootField: wanted}}
	return new(corpus.Judge).Of(&label, "", result)
}

// figures gives F1, then precision and recall, in percent.
func figures(t corpus.Tally) string {
	return fmt.Sprintf("%s (%s / %s)", corpus.Percent(t.F1()), corpus.Percent(t.Precision()), corpus.Percent(t.Recall()))
}
