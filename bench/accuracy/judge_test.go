package main

import (
	"encoding/json"
	"testing"

	"github.com/espalier-ide/espalier/core/corpus"
)

type tally struct{ expected, found, right int64 }

func TestJudges(t *testing.T) {
	for _, c := range []struct {
		name         string
		judge        judge
		row, matches string
		want         tally
	}{
		{
			"a compound as one match", judgeWeights,
			`{"quantities": [{"value": 1, "unit": "lb"}, {"value": 8, "unit": "oz"}]}`,
			`[{"value": {"value": 1.5, "unit": "lb"}}]`, tally{1, 1, 1},
		},
		{
			"a compound as two matches, and a wrong unit", judgeWeights,
			`{"quantities": [{"value": 1.5, "unit": "lb"}, {"value": 2, "unit": "g"}]}`,
			`[{"value": {"value": 1, "unit": "lb"}}, {"value": {"value": 8, "unit": "oz"}}, {"value": {"value": 2, "unit": "kg"}}]`, tally{2, 2, 1},
		},
		{
			"a range, an excused match and a wrong one", judgeWrittenDates,
			`{"spans": [{"start": 0, "end": 4, "value": "1914", "absolute": true}, {"start": 5, "end": 9, "value": "1918", "absolute": true},
				{"start": 10, "end": 15, "value": "192", "absolute": true}]}`,
			`[{"start": 0, "end": 9, "value": {"start": "1914", "end": "1918"}}, {"start": 10, "end": 15, "value": "1920"},
				{"start": 15, "end": 19, "value": "1500"}]`, tally{2, 3, 2},
		},
		{"a day found twice", judgeDays, `{"spans": [{"value": "2020-01-02"}]}`, `[{"value": "2020-01-02"}, {"value": "2020-01-02"}]`, tally{1, 2, 1}},
		{"a period among the days", judgeDays, `{"spans": [{"value": {"start": "2020-01-01"}}]}`, `[{"value": "2020"}]`, tally{}},
		{"five digits of an amount", judgeAmounts, `{"spans": [{"value": 0.666667}, {"value": 3}]}`, `[{"value": {"value": 0.66666666}}]`, tally{2, 1, 1}},
		{"a range of amounts", judgeAmounts, `{"spans": [{"value": {"value": 1, "max": 2}}]}`, `[{"value": 2}]`, tally{}},
		{"a relative day that is missed", judgeTimes, `{"spans": [{"end": 5, "value": "2013-02-12"}]}`, `[]`, tally{1, 0, 0}},
		{"a holiday", judgeTimes, `{"spans": [{"end": 4, "kind": "holiday", "value": "2013-12-25"}]}`, `[{"end": 4, "value": "2013"}]`, tally{}},
		{
			"a month as its days, and a zone", judgeTimes,
			`{"spans": [{"end": 4, "value": {"start": "2016-02-01", "end": "2016-02-29"}}, {"start": 5, "end": 9, "value": "2016-02-01T09:00"}]}`,
			`[{"end": 4, "value": "2016-02"}, {"start": 5, "end": 9, "value": "2016-02-01T09:00:00+01:00"}]`, tally{2, 2, 2},
		},
		{
			"the second candidate, and its value in another place", judgeTimes,
			`{"spans": [{"end": 4, "candidates": ["2016-03-09", "2017-03-09"]}]}`,
			`[{"end": 4, "value": "2017-03-09"}, {"start": 6, "end": 9, "value": "2017-03-09"}]`, tally{1, 2, 1},
		},
		{
			"a range over two labels", judgeTimes, `{"spans": [{"end": 4, "value": "1914"}, {"start": 5, "end": 9, "value": "1918"}]}`,
			`[{"end": 9, "value": {"start": "1914", "end": "1918"}}]`, tally{2, 2, 2},
		},
		{
			"a time of day as its next occurrence", judgeTimes,
			`{"now": "2013-02-12T04:30:00", "spans": [{"end": 4, "value": "2013-02-13T03:00"}, {"start": 5, "end": 9, "value": "09:00"}]}`,
			`[{"end": 4, "value": "03:00:00"}, {"start": 5, "end": 9, "value": "2013-02-13T09:00"}]`, tally{2, 2, 1},
		},
		{"half an hour", judgeDurations, `{"spans": [{"value": {"value": 30, "unit": "minute"}}]}`, `[{"value": {"value": 0.5, "seconds": 1800}}]`, tally{1, 1, 1}},
		{"a label without a value", judgeAmounts, `{"spans": [{}]}`, `[{"value": 1}]`, tally{}},
	} {
		var r row
		var matches []span
		if err := json.Unmarshal([]byte("["+c.row+","+c.matches+"]"), &[]any{&r, &matches}); err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		if got := compare(c.judge(r, matches)).Tally(); (tally{got.Expected, got.Found, got.Right}) != c.want {
			t.Errorf("%s: got %#v, want %#v", c.name, got, c.want)
		}
	}
}

func TestTallyGivesF1PrecisionAndRecall(t *testing.T) {
	if got, want := figures(corpus.Tally{Expected: 4, Found: 2, Right: 1}), "33.3 (50.0 / 25.0)"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
