package core_test

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
)

// written returns the values of a text's matches as JSON, or else the status.
func written(t *testing.T, g *core.Grammar, text string) string {
	t.Helper()
	result := g.Parse(t.Context(), text, core.ParseOptions{})
	if result.Status != core.StatusMatch {
		return string(result.Status)
	}
	var values []string
	for _, m := range result.Matches {
		values = append(values, string(g.AppendValue(nil, m.Value)))
	}
	return strings.Join(values, " ")
}

func TestNumbersAreWrittenAsRead(t *testing.T) {
	for _, c := range []struct{ grammar, text, want string }{
		{"[S] = [Decimal]", "4111111111111111", "4111111111111111"},
		{"[S] = [Decimal]", "9,007,199,254,740,993", "9007199254740993"},
		{"[S] = [Decimal]", "１２３４５６７８９０１２３４．５６", "12345678901234.56"},
		{"[S] = [Decimal]", "0.30000000000000004", "0.30000000000000004"},
		{"[S] = [Decimal]", "2.50000000000000000000000", "2.5"},
		{"[S] = [Decimal]", "100000000000000000000", "100000000000000000000"},
		{"[S] = [Decimal]", "12345678901234567890123", "no_match"},
		{"[S] = [Decimal]", "3.14159265358979323846", "no_match"},
		{"[S] = [Decimal]", "0." + strings.Repeat("0", 400) + "1", "no_match"},
		{"[S] = [NumberRange]", "9007199254740993-9007199254740995", `{"start":9007199254740993,"end":9007199254740995}`},
		{"[S] = [Decimal] => [string(Decimal), -Decimal, Decimal + 1]", "5500000000000004", `["5500000000000004",-5500000000000004,5500000000000005]`},
		{"[S] = [Decimal] => [string(Decimal), 0.1 + 0.2, 1 / 3]", "12.345.678.901.234,56", `["12345678901234.56",0.3,0.333333333333333]`},
		{"[S] = [Decimal] => [Decimal * 1000, string(Decimal * 1000)]", "1.1", `[1100,"1100"]`},
		{"[S] = `[\\d.]+` => float(text)", "9007199254740993", "9007199254740993"},
		{"[S] = `[\\d.]+` => float(text)", "0.1234567890123456", "0.1234567890123456"},
		{"[S] = `[\\d.]+` => float(text)", "12345678901234567890123", "error"},
		{"[S] = [*]+ => float(replace(text, \" - \", \"\"))", "4111 - 1111 - 1111 - 1111", "4111111111111111"},
		{"@import std/number", "2 000 000 000 000 000 000 000", "2e+21"},
		{"[S] = [Decimal] => [round(Decimal), floor(Decimal), ceil(Decimal), round(2.5)]", "9007199254740993", "[9007199254740993,9007199254740993,9007199254740993,3]"},
		{"[S] = [Integer] => float(Integer)", "9007199254740993", "9007199254740993"},
		{"@import std/number\n@mode search", "-4111111111111111; 4 111 111 111 111 111; 8.2e15", "-4111111111111111 4111111111111111 8200000000000000"},
		{"@import std/money", "EUR 12345678901234.56", `{"value":12345678901234.56,"currency":"EUR"}`},
		{"@annotator N grammar std/number\n[S] = [N]", "12345678901234.56", "12345678901234.56"},
	} {
		if got := written(t, mustCompile(t, c.grammar, core.Options{}), c.text); got != c.want {
			t.Errorf("%q on %.30q gives %s, want %s", c.grammar, c.text, got, c.want)
		}
	}
}

func TestEveryFloatSurvives(t *testing.T) {
	g, r := mustCompile(t, "@mode search\n[S] = [Decimal] => {n: Decimal, s: string(Decimal)}", core.Options{Locale: "en"}), rand.New(rand.NewPCG(3, 3))
	for range 2000 {
		text := strconv.FormatFloat((0.1+r.Float64())*float64(int64(1)<<r.IntN(60)), 'f', -1, 64)
		row := strings.Repeat(" ", r.IntN(40)) + text + strings.Repeat(" ", r.IntN(20))
		if got, want := written(t, g, row), fmt.Sprintf(`{"n":%s,"s":%q}`, text, text); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
	}
}

// The expression has the same input in both rows, but only one of them holds the digits of its result.
func TestRoundingDoesNotDependOnAnotherRow(t *testing.T) {
	g := mustCompile(t, "@mode search\n[S] = [Decimal] x => Decimal * 3", core.Options{})
	for range 2 {
		if a, b := written(t, g, "0.1 x"), written(t, g, "0.1 x 0.30000000000000004"); a != "0.3" || b != "0.30000000000000004" {
			t.Errorf("got %s and %s", a, b)
		}
	}
}

func TestExamplesCompareEveryDigitThatWasRead(t *testing.T) {
	g := mustCompile(t, `[S] = third => 1 / 3
[S] = [Decimal]
@example "4111111111111111" => {Decimal: [4111111111111111]}
@example "4111111111111111" => {Decimal: [4111111111111112]}
@example "12345678901234.56" => {Decimal: [12345678901234.56]}
@example "12345678901234.56" => {Decimal: [12345678901234.57]}
@example "9007199254740993" => {Decimal: [9007199254740993]}
@example "9007199254740993" => {Decimal: [9007199254740992]}
@example "third" => {S: [1 / 3]}
@example "1,250"`, core.Options{})
	for i, result := range g.Test(t.Context(), core.ParseOptions{}) {
		if passes := i%2 == 0; passes != (result.Failure == "") {
			t.Errorf("line %d: failure %q", result.Line, result.Failure)
		}
	}
}

// The readers of typed cells spell numbers and dates in these forms.
func TestPlainFormsReadAsThemselvesUnderEveryLocale(t *testing.T) {
	for _, locale := range append(strings.Fields("en en-GB de de-CH fr es-AR pt-BR ja zh-CN hu sv ar hi"), "") {
		for grammar, texts := range map[string][]string{
			"@import std/number": {"1.25", "1.1250", "-12.5", "0.125", "1250", "1234.567", "-1234.567", "123.4560"},
			"[S] = [Decimal]":    {"1.25", "1.1250", "0.125", "1250", "1234.567"},
			"@import std/date":   {"2020-04-03", "2020-04-03T05:06", "2020-04-03T05:06:07", "2020-04-03T05:06:17.250Z", "2020-04-03T05:06:07+02:00"},
			"[S] = [Date]":       {"2020-04-03", "2020-04-03T05:06", "2020-04-03T05:06:07", "2020-04-03T05:06:17.250Z", "2020-04-03T05:06-03:30"},
		} {
			g := mustCompile(t, grammar, core.Options{Locale: locale})
			for _, text := range texts {
				want := strconv.Quote(text)
				if f, err := strconv.ParseFloat(text, 64); err == nil {
					want = fmt.Sprint(f)
				}
				if got := written(t, g, text); got != want {
					t.Errorf("%s under %q reads %s as %s", grammar, locale, text, got)
				}
			}
		}
	}
}

func TestALongMatchIsWholeOrReachesALimit(t *testing.T) {
	message := strings.Repeat("disk full ", 149) + "once again"
	for _, grammar := range []string{"@mode search\n[S] = `.+`", "@mode search\n[S] = `[a-z ]+`", "[S] = `.+`", "@mode search\n[S] = [Word]+"} {
		if got := written(t, mustCompile(t, grammar, core.Options{}), message); got != strconv.Quote(message) {
			t.Errorf("%q gives %d of %d bytes", grammar, len(got), len(message))
		}
	}
	result := mustCompile(t, "@mode search\n[S] = `.+`", core.Options{}).Parse(t.Context(), message, core.ParseOptions{Limits: core.Limits{MaxMemory: 4096}})
	if result.Status != core.StatusLimit {
		t.Errorf("with little memory the status is %s", result.Status)
	}
}

func TestARowOfWeightsTakesLinearWork(t *testing.T) {
	g := mustCompile(t, "@import std/weight\n@mode search", core.Options{})
	steps := func(n int) int64 {
		result := g.Parse(t.Context(), strings.Repeat("1 kg ", n), core.ParseOptions{})
		if len(result.Matches) != n {
			t.Fatalf("%d matches of %d: %s", len(result.Matches), n, result.Message)
		}
		return result.Stats.Steps
	}
	if few, many := steps(200), steps(2000); many > 12*few {
		t.Errorf("%d steps for 200 weights, and %d for 2000", few, many)
	}
}

func TestFragmentsListEachReading(t *testing.T) {
	fragments, err := mustCompile(t, "[S] = [Decimal]", core.Options{}).Fragments(t.Context(), "1,250 or 7", core.Now{})
	var values []any
	for _, f := range fragments {
		if f.Annotation != "" {
			values = append(values, f.Value)
		}
	}
	if got := fmt.Sprint(values); err != nil || got != "[1250 1.25 7]" {
		t.Errorf("got %s, %v", got, err)
	}
}
