package locale

import (
	"slices"
	"testing"
)

func TestParse(t *testing.T) {
	for _, want := range []Locale{
		{},
		{"en", "en", "USD", Reading{false, MonthFirst, "US"}},
		{"en_GB", "en", "GBP", Reading{false, DayFirst, "GB"}},
		{"de", "de", "EUR", Reading{true, DayFirst, "DE"}},
		{"de-CH", "de", "CHF", Reading{false, DayFirst, "CH"}},
		{"pt-br", "pt", "BRL", Reading{true, DayFirst, "BR"}},
		{"es-419", "es", "", Reading{false, DayFirst, "419"}},
		{"ja", "ja", "JPY", Reading{false, YearFirst, "JP"}},
		{"zh-Hant", "zh", "TWD", Reading{false, YearFirst, "TW"}},
		{"zh-HK", "zh", "HKD", Reading{false, DayFirst, "HK"}},
	} {
		if got, err := Parse(want.Tag); got != want || err != nil {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	}
	for _, tag := range []string{"english", "xx", "und", "de-"} {
		if _, err := Parse(tag); err == nil {
			t.Errorf("%q was accepted", tag)
		}
	}
}

func TestReadingsAreAllTheAnswers(t *testing.T) {
	var d Doubts
	for _, step := range []struct {
		more Doubts
		want int
	}{{Doubts{}, 1}, {Doubts{DecimalMark: true}, 2}, {Doubts{Order: true}, 6}, {Doubts{Regions: []string{"US", "GB", "US"}}, 18}} {
		d.Add(step.more)
		distinct := map[Reading]bool{}
		all := slices.Collect(d.Readings)
		for _, r := range all {
			distinct[r] = true
		}
		if len(all) != step.want || len(distinct) != step.want || all[0] != (Reading{}) {
			t.Errorf("%+v has the readings %v, want %d", d, all, step.want)
		}
	}
}
