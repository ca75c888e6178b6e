package expr

import (
	"testing"

	"github.com/espalier-ide/espalier/core/internal/work"
)

// run evaluates a program under small limits.
func run(t *testing.T, p *Program, inputs ...any) (any, error) {
	t.Helper()
	var meter work.Meter
	meter.Reset(t.Context(), 2_000_000, 16<<20)
	values := make([]Value, len(p.Inputs))
	for i := range values {
		values[i] = Of(inputs[i])
	}
	v, err := new(Machine).Run(p, values, &meter)
	if err != nil {
		return nil, err
	}
	return new(Exporter).Plain(v, new(1<<20))
}

// checkValues evaluates expressions that read at most the name text.
func checkValues(t *testing.T, text string, cases map[string]any) {
	t.Helper()
	for source, want := range cases {
		p, fault := Compile(source, Scope{})
		if fault != nil {
			t.Errorf("%s: %v", source, fault)
			continue
		}
		if got, err := run(t, p, text); err != nil || !Equal(got, want) {
			t.Errorf("%s = %v, %v; want %v", source, got, err, want)
		}
	}
}

func TestTextFunctions(t *testing.T) {
	checkValues(t, "", map[string]any{
		`digits("40 000")`:              40000,
		`digits("第１２回")`:                12,
		`digits("none")`:                nil,
		`digits("999999999999999999")`:  int64(999999999999999999),
		`digits("9999999999999999999")`: nil,
		`firstword("  Émigrés, too")`:   "émigrés",
		`firstword(" €5")`:              "€",
		`firstword(text)`:               "",
		`lastword("see Room \n")`:       "room",
		`lastword("No. ")`:              ".",
		`lastword(text)`:                "",
	})
}

func TestDateFunctions(t *testing.T) {
	checkValues(t, "", map[string]any{
		`isodate("２０２４", "2", 29)`:      "2024-02-29",
		`isodate(2023, 2, 29)`:          nil,
		`isodate(text)`:                 nil,
		`isodate(-43, 3)`:               "-0043-03",
		`weekday("2024-01-01")`:         1,
		`weekday("2024-01-07T10:00")`:   7,
		`weekday("2024-01")`:            nil,
		`adddays("2024-02-28", 2)`:      "2024-03-01",
		`adddays("2024-01-01", -1)`:     "2023-12-31",
		`adddays("9999-12-31", 1)`:      nil,
		`adddays(isodate(1, 2, 30), 1)`: nil,
	})
}

func TestCalendarFunctions(t *testing.T) {
	const cues = `{past: "was, *ed, since $", present: "said that", future: "will, will be *, scheduled"})`
	checkValues(t, "", map[string]any{
		`dateadd("2024-01-31", 1, "month")`:                               "2024-02-29",
		`dateadd("2024-02-29", -1, "year")`:                               "2023-02-28",
		`dateadd("2024-11", 1, "quarter")`:                                "2025-02",
		`dateadd("2024-12-31T23:30+02:00", 45, "minute")`:                 "2025-01-01T00:15+02:00",
		`dateadd("-0001", 2, "year")`:                                     "0001",
		`dateadd("2024-03-04", 2, "hour")`:                                nil,
		`dateadd("2024-03-04", 1.5, "day")`:                               nil,
		`dateadd("2024-03-04", 999999999, "decade")`:                      nil,
		`dateadd("2024-03-04T24:00", 1, "day")`:                           nil,
		`dateadd(nil, 1, "day")`:                                          nil,
		`datespan("2026-03-04T09:10:11", "minute")`:                       "2026-03-04T09:10",
		`datespan("2026-03-04T09:10:11", "month")`:                        "2026-03",
		`datespan("2026-01-04", "week")`:                                  map[string]any{"start": "2025-12-29", "end": "2026-01-04"},
		`datespan("2026-06", "quarter")`:                                  map[string]any{"start": "2026-04", "end": "2026-06"},
		`datespan("1989-11-09", "decade")`:                                map[string]any{"start": "1980", "end": "1989"},
		`datespan("2026", "month")`:                                       nil,
		`finddate({year: 2021, month: 5, weekday: 1, nth: -1})`:           "2021-05-31",
		`finddate({year: 2021, month: 2, weekday: 1, nth: 5})`:            nil,
		`finddate({year: 2024, month: 2, day: -1})`:                       "2024-02-29",
		`finddate({year: 1998, easter: true, plus: -2})`:                  "1998-04-10",
		`finddate({year: 2021, month: 3, day: 0})`:                        nil,
		`finddate({year: 2021, month: 3, day: nil})`:                      "2021-03",
		`finddate({month: 2, day: 29}, "2026-03-04", 1)`:                  "2028-02-29",
		`finddate({day: 13, weekday: 5}, "2026-03-04", -1)`:               "2026-02-13",
		`finddate({weekday: 3}, "2026-03-04T09:00:00", -1)`:               "2026-03-04",
		`finddate({month: 9}, "2026-03-31", 0)`:                           "2026-09",
		`finddate({month: 10}, "2026-03-31", 0)`:                          "2025-10",
		`finddate({weekday: 7}, "2020", -1)`:                              "2020-12-27",
		`finddate({month: 3}, nil, 0)`:                                    nil,
		`findtime("12:15:30", "00:00", 1)`:                                "00:15:30",
		`findtime("02:00", "18:00", 1)`:                                   "02:00",
		`findtime("11:00", "13:00", -1)`:                                  "11:00",
		`findtime("15:00", "00:00", 1)`:                                   nil,
		`utcoffset("gmt+5:30", "", nil)`:                                  "+05:30",
		`utcoffset("IST", "IE", nil)`:                                     "+01:00",
		`utcoffset("IST", "US", nil)`:                                     nil,
		`utcoffset("ET", "", "2021-03-14T01:59")`:                         "-05:00",
		`utcoffset("ET", "", "2021-03-14T03:00")`:                         "-04:00",
		`direction("Mr. Li resigned on ", " and will go", ` + cues:        -1,
		`direction("It was late. On ", ", we will go", ` + cues:           1,
		`direction("it was late and will be opened on ", "", ` + cues:     1,
		`direction("it was scheduled for ", "", ` + cues:                  1,
		`direction("it was said that on ", " it rained", ` + cues:         0,
		`direction("since we play United on ", ". It was hard.", ` + cues: 0,
	})
}

func TestFunctionsRefuseWrongArguments(t *testing.T) {
	for _, source := range []string{`digits(1)`, `firstword()`, `lastword("a", "b")`, `adddays("2024-01-01")`, `merge(1)`,
		`dateadd("2024", 1, "years")`, `datespan("2024", 1)`, `finddate(1)`, `finddate({days: 1})`, `finddate({day: 1}, "2024")`, `direction("", "", 1)`} {
		p, fault := Compile(source, Scope{})
		if fault != nil {
			t.Fatalf("%s: %v", source, fault)
		}
		if v, err := run(t, p); err == nil {
			t.Errorf("%s = %v, want an error", source, v)
		}
	}
}
