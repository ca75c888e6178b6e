package std_test

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/source/std"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

func compile(t *testing.T, source core.Resource, opts core.Options) *core.Grammar {
	t.Helper()
	g, err := core.Compile(t.Context(), source, opts)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// checkExamples runs a grammar's examples, and also fails on a validator that could not be evaluated.
func checkExamples(t *testing.T, g *core.Grammar) {
	t.Helper()
	for _, w := range g.Warnings() {
		t.Error(w)
	}
	results := g.Test(t.Context(), core.ParseOptions{})
	if len(results) == 0 {
		t.Error("the grammar has no examples")
	}
	for _, r := range results {
		if r.Failure != "" {
			t.Errorf("line %d: %q: %s", r.Line, r.Text, r.Failure)
		}
		if stats := g.Parse(t.Context(), r.Text, core.ParseOptions{}).Stats; stats.ValidatorErrors > 0 {
			t.Errorf("line %d: %q: %s", r.Line, r.Text, stats.ValidatorError)
		}
	}
}

func TestExamplesPassWithoutWarnings(t *testing.T) {
	for _, name := range std.Names() {
		t.Run(name, func(t *testing.T) {
			source, _ := core.Standard(name)
			checkExamples(t, compile(t, source, core.Options{}))
		})
	}
}

// A needless second tree would mark the rows of every importer as ambiguous.
func TestEverydayTextsHaveOneTree(t *testing.T) {
	for name, texts := range map[string][]string{
		"std/person":  {"directed by Harold Lloyd", "starring William S. Hart", "with William S. Hart", "a novel by D. H. Lawrence", `starring Edward "Duke" Ellington`},
		"std/measure": {"2x500g", "900g-1000g", "4 to 9 kg", "80g x 4", "6 x 330ml"},
		"std/number":  {"$5", "1,299.50", "2.5 million", "two hundred and five", "1 1/2", "-3", "21st", "12 500"},
		"std/money":   {"$5", "£2.5m", "4,20 €", "$2-3 million", "$10-$20", "5 US dollars", "USD 20", "$20 CAD", "10 to 20 euros"},
		"std/weight":  {"2x500g", "900g-1000g", "1lb 8oz"},
	} {
		source, _ := core.Standard(name)
		g := compile(t, source, core.Options{})
		for _, text := range texts {
			if got := g.Parse(t.Context(), text, core.ParseOptions{Count: true}).Matches; len(got) != 1 || got[0].Count != "1" {
				t.Errorf("%s on %q: got %+v, want one match with one tree", name, text, got)
			}
		}
	}
}

// Any other value would give every table an empty column.
func TestValuesAreMapsWithKnownKeys(t *testing.T) {
	for _, name := range []string{"std/weight", "std/measure", "std/money", "std/duration"} {
		if keys, other := standard(t, name, "en").ValueKeys(); other || keys[0] != "value" {
			t.Errorf("%s has the keys %v, and other values: %t", name, keys, other)
		}
	}
}

func TestFormatted(t *testing.T) {
	paths, _ := filepath.Glob("*.esp")
	for _, path := range paths {
		source, _ := std.Read(std.Prefix + strings.TrimSuffix(path, ".esp"))
		formatted := syntax.Format(syntax.Parse(string(source), core.DefaultMaxNesting))
		if diff := cmp.Diff(string(source), formatted); diff != "" {
			t.Errorf("%s differs from what espalier fmt writes (-file +formatted):\n%s", path, diff)
		}
	}
}

// A language's words can be at fault only under its locale.
func TestEveryGrammarCompilesInEveryLanguage(t *testing.T) {
	for _, name := range std.Names() {
		for _, locale := range locales {
			for _, w := range standard(t, name, locale).Warnings() {
				t.Errorf("%s in %s: %v", name, locale, w)
			}
		}
	}
}

// A copy of a standard grammar takes its owner's locale, so its examples must hold there too.
func TestExamplesPassInEveryLanguage(t *testing.T) {
	for _, name := range std.Names() {
		for _, locale := range locales[1:] {
			t.Run(name+"/"+locale, func(t *testing.T) { checkExamples(t, standard(t, name, locale)) })
		}
	}
}

// Other languages have their own tenses, and other uses for words such as "a" and "st".
func TestEnglishOnly(t *testing.T) {
	for head, examples := range map[string]string{
		"@import std/date\n@root DateTime\n@capture Point\n@capture Period": `
@example "The bridge closed on Friday." now 2026-03-04 => {Point: ["2026-02-27"]}
@example "It will reopen Monday morning." now 2026-03-04 => {Point: ["2026-03-09"]}
@example "She was promoted in April and has not rested since March 9" now 2026-03-04 => {Point: ["2025-04", "2025-03-09"]}
@example "rent is due on the 1st" now 2026-03-04 => {Point: ["2026-04-01"]}
@reject "every Monday, April Jones reads the Sunday Times by the Christmas tree" now 2026-03-04
@example "a week from tomorrow; two days before Easter 2018" now 2026-03-04 => {Point: ["2026-03-12", "2018-03-30"]}
@reject "a used Zephyr 2008 SUV, flights to Mar del Plata" now 2026-03-04
@reject "they built it in 3 days, and left the next year" now 2026-03-04
@example "last quarter; sales fell in the third quarter" now 2026-03-04 => {Period: [{start: "2025-10", end: "2025-12"}, {start: "2025-07", end: "2025-09"}]}`,
		"@import std/duration\n@root Duration": `
@example "1.5 hrs, half an hour" => {Duration: [{value: 90, unit: "minute", seconds: 5400}, {value: 30, unit: "minute", seconds: 1800}]}
@example "a year and a half" => {Duration: [{value: 18, unit: "month", seconds: 47088000}]}`,
		"@import std/weight\n@root Weight": `
@example "half a pound of butter" => {Weight: [{value: 0.5, unit: "lb", grams: 226.796185}]}
@example "11st 7lb, or eleven stone seven" => {Weight: [{value: 11.5, unit: "st", grams: 73028.37157}, {value: 11.5, unit: "st", grams: 73028.37157}]}
@example "12 st 3 lb 8 oz; 1 t 200 kg" => {Weight: [{value: 12.25, unit: "st", grams: 77791.091455}, {value: 1.2, unit: "t", grams: 1200000}]}`,
	} {
		checkExamples(t, compile(t, core.Text("english.esp", "@mode search\n@locale en\n"+head+examples), core.Options{}))
	}
}

// A word of the locale's language is not read as the English word that is spelled alike.
func TestWordsThatTwoLanguagesShare(t *testing.T) {
	for head, examples := range map[string]string{
		"de std/date DateTime":     `@reject "ich tue es für Jan" now 2026-03-04`,
		"de std/money Money":       `@example "einen Rand lassen, 12 DM 40 Pf." => {Money: [{value: 12.4, currency: "DEM"}]}`,
		"de std/measure Measure":   `@reject "in einer Bar"`,
		"fr std/date DateTime":     `@reject "il tue le temps depuis sept ans" now 2026-03-04`,
		"fr std/number Number":     `@reject "au four, deux lacs"`,
		"fr std/money Money":       `@reject "entre 2 et 40 000 €"`,
		"fr std/duration Duration": `@reject "500 Mo"`,
		"es std/date DateTime":     `@reject "en mar abierto" now 2026-03-04`,
		"es std/number Number":     `@reject "ten cuidado"`,
	} {
		f := strings.Fields(head)
		source := "@mode search\n@locale " + f[0] + "\n@import " + f[1] + "\n@root " + f[2] + "\n" + examples
		checkExamples(t, compile(t, core.Text("shared.esp", source), core.Options{}))
	}
}

// The compiler leaves out the rules of a standard import that nothing names. Each of these names one.
func TestImportKeepsWhatIsNamed(t *testing.T) {
	const head = "@import std/number\n@locale en\n[Mine] = x\n"
	checkExamples(t, compile(t, core.Text("mine.esp", head+`@example [Ordinal] "third" => {Ordinal: [3]}`), core.Options{}))
	expect(t, compile(t, core.Text("mine.esp", head), core.Options{Root: "Fraction"}), "two fifths", "0.4")
	expect(t, compile(t, core.Text("mine.esp", head+"@root Cardinal\n[Scale] += gross => 144"), core.Options{}), "two gross", "288")
}

// In a search, no guard is asked where the next two fragments do not fit its rule.
func TestNumbersWithoutACurrencyCostMoneyLittle(t *testing.T) {
	const text = "a 1999 film of 90 minutes, one of a 3 part series"
	if steps := standard(t, "std/money", "en").Parse(t.Context(), text, core.ParseOptions{Engine: "dfa"}).Stats.Steps; steps > 320 {
		t.Errorf("%q takes %d steps", text, steps)
	}
}

// A guard cannot name a rule that has a validator, so no guard may name what importers add to.
func TestAddedRulesCanHaveValidators(t *testing.T) {
	source := "@import std/money\n@import std/number\n[Mine] = [Money] | [Number]\n"
	for name := range strings.FieldsSeq("Amount Fraction Cardinal Ordinal Scale Sign Code Name Cent") {
		source += "[" + name + "] += mine @if(len(text) > 1)\n"
	}
	compile(t, core.Text("mine.esp", source), core.Options{})
}
