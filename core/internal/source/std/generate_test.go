package std_test

// Tests by generation write random values among random neighbours. A grammar may
// leave a value unread, if it reads most; it may never give another value for it.

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/language"
	"golang.org/x/text/message"
	"golang.org/x/text/number"

	"github.com/espalier-ide/espalier/core"
)

var locales = []string{"en", "de", "fr", "es"}

// fields is a wanted value that is a map. The match may have more keys; a key whose value is nil must be absent.
type fields = map[string]any

// generator describes one test by generation.
type generator struct {
	grammar, locale string
	options         core.ParseOptions
	rounds          int      // 0 means 200
	mayMiss         float64  // the share of the values that may go unread
	before, after   []string // neighbours, with their spaces; prose is added to both
	write           func(r *rand.Rand) (text string, want any)
}

// prose has harmless neighbours in each language: some for before a value, and some for after it.
var prose = map[string][2][]string{
	"en": {{"", "about ", "Total: ", "it was ", "(", "see note 3; "}, {"", ".", ", she said", " overall", ")", "; 7 remain"}},
	"de": {{"", "etwa ", "Summe: ", "es waren ", "(", "siehe Punkt 3; "}, {"", ".", ", sagte sie", " insgesamt", ")", "; 7 bleiben"}},
	"fr": {{"", "environ ", "Total : ", "c'était ", "(", "voir note 3 ; "}, {"", ".", ", dit-elle", " au total", ")", " ; 7 restent"}},
	"es": {{"", "casi ", "Total: ", "eran ", "(", "véase nota 3; "}, {"", ".", ", dijo ella", " aproximadamente", ")", "; quedan 7"}},
}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

// figures writes a number as CLDR does in a locale, with at most so many decimals.
func figures(locale string, n float64, decimals int) string {
	return message.NewPrinter(language.MustParse(locale)).Sprint(number.Decimal(n, number.MaxFractionDigits(decimals)))
}

// check requires each match that overlaps a generated text to have its value.
func (gen generator) check(t *testing.T) {
	t.Helper()
	g, r := standard(t, gen.grammar, gen.locale), rand.New(rand.NewPCG(1, 18))
	around := prose[gen.locale[:2]]
	befores, afters := slices.Concat(gen.before, around[0]), slices.Concat(gen.after, around[1])
	if gen.rounds == 0 {
		gen.rounds = 200
	}
	var missed []string
	for range gen.rounds {
		value, want := gen.write(r)
		before := pick(r, befores...)
		text, start := before+value+pick(r, afters...), utf8.RuneCountInString(before)
		result, read := g.Parse(t.Context(), text, gen.options), false
		if fault := result.Message + result.Stats.ValidatorError; fault != "" {
			t.Errorf("%s in %s on %q: %s", gen.grammar, gen.locale, text, fault)
		}
		for _, m := range result.Matches {
			if m.End <= start || m.Start >= start+utf8.RuneCountInString(value) {
				continue
			}
			read = true
			if got := g.AppendValue(nil, m.Value); !agrees(decode(t, got), normal(t, want)) {
				t.Errorf("%s in %s on %q gives %s, want %v", gen.grammar, gen.locale, text, got, want)
			}
		}
		if !read {
			missed = append(missed, text)
		}
	}
	if float64(len(missed)) > gen.mayMiss*float64(gen.rounds) {
		t.Errorf("%s in %s misses %d of %d, such as %q", gen.grammar, gen.locale, len(missed), gen.rounds, missed[:min(len(missed), 8)])
	}
}

func decode(t *testing.T, data []byte) (value any) {
	t.Helper()
	if err := json.Unmarshal(data, &value); err != nil {
		t.Fatal(err)
	}
	return value
}

// normal gives a value the types that JSON decodes to.
func normal(t *testing.T, value any) any {
	t.Helper()
	data, err := json.Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	return decode(t, data)
}

func agrees(got, want any) bool {
	switch want := want.(type) {
	case float64:
		n, ok := got.(float64)
		return ok && math.Abs(n-want) <= 1e-12*math.Abs(want)
	case fields:
		m, ok := got.(fields)
		for key := range want {
			ok = ok && agrees(m[key], want[key])
		}
		return ok
	case []any:
		list, _ := got.([]any)
		ok := len(list) == len(want)
		for i := range want {
			ok = ok && agrees(list[i], want[i])
		}
		return ok
	}
	return got == want
}

// checkLinear repeats each piece, and requires four times the text to take little more than four times the steps.
func checkLinear(t *testing.T, grammar, locale string, pieces ...string) {
	t.Helper()
	g := standard(t, grammar, locale)
	for _, piece := range pieces {
		var steps [2]int64
		for i, count := range []int{50, 200} {
			result := g.Parse(t.Context(), strings.Repeat(piece, count), core.ParseOptions{Engine: "dfa"}) // The fast path has a linear budget.
			if result.Message != "" {
				t.Errorf("%s on %d of %q: %s", grammar, count, piece, result.Message)
			}
			steps[i] = result.Stats.Steps
		}
		if steps[1] > 5*steps[0] {
			t.Errorf("%s takes %d steps on 50 of %q, and %d on 200", grammar, steps[0], piece, steps[1])
		}
	}
}
