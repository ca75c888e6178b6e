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

func TestOtherLanguagesStillReadEnglish(t *testing.T) {
	for _, locale := range locales[1:] {
		checkExamples(t, standard(t, "std/number", locale))
		checkExamples(t, standard(t, "std/money", locale))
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
	if steps := standard(t, "std/money", "en").Parse(t.Context(), text, core.ParseOptions{}).Stats.Steps; steps > 300 {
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
