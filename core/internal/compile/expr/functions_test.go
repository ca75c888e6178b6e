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

func TestFunctionsRefuseWrongArguments(t *testing.T) {
	for _, source := range []string{`digits(1)`, `firstword()`, `lastword("a", "b")`, `adddays("2024-01-01")`, `merge(1)`} {
		p, fault := Compile(source, Scope{})
		if fault != nil {
			t.Fatalf("%s: %v", source, fault)
		}
		if v, err := run(t, p); err == nil {
			t.Errorf("%s = %v, want an error", source, v)
		}
	}
}
