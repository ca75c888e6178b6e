package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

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
	Absolute   bool   // in WikiWars: the value's year is written in the span
	Kind       string // in Duckling's times: date, moment, period, holiday or other
}

// field returns one of the value's keys, or the value itself if it has none.
func (s span) field(key string) any {
	if fields, ok := s.Value.(map[string]any); ok {
		return fields[key]
	}
	return s.Value
}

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
		excused := slices.ContainsFunc(others, func(s span) bool { return s.Start < m.End && m.Start < s.End })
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

// judgeCalendarDates takes the rows that are one year, month or day, whether written out or relative.
func judgeCalendarDates(r row, matches []span) (wanted, found []string) {
	if len(r.Spans) != 1 || r.Spans[0].Kind != "date" {
		return nil, nil
	}
	return judgeDays(r, matches)
}

// judgeDatesWithYear takes those of the calendar dates whose year is written in four digits.
func judgeDatesWithYear(r row, matches []span) (wanted, found []string) {
	wanted, found = judgeCalendarDates(r, matches)
	if len(wanted) == 0 || !strings.Contains(r.Text, wanted[0][:4]) {
		return nil, nil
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
