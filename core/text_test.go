package core_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
)

// textWorkloads are grammars with [Text], and rows for them of about n tokens.
var textWorkloads = []struct {
	name, grammar string
	row           func(n int) string
}{
	{"three", "[Row] = [a:Text] , [b:Text] ; [c:Text]", func(n int) string {
		third := strings.Repeat("word ", n/3)
		return third + ", " + third + "; " + third
	}},
	{"three, with many places to split", "[Row] = [a:Text] , [b:Text] , [c:Text] => [a, b, c]", func(n int) string { return strings.Repeat("a b c , ", n/4) + "d" }},
	{"three side by side", "[Row] = [Level]? [a:Text] [b:Text] [c:Text]\n[Level] = error", func(n int) string { return strings.Repeat("error ", n) }},
	{"search, many matches", "@mode search\n[Aside] = \"(\" [Text] \")\"", func(n int) string { return strings.Repeat("tea (long leaf) ", n/5) }},
	{"search, to the end", "@mode search\n[Note] = [Word] ~ : [Text]", func(n int) string { return strings.Repeat("note: keep dry ", n/4) }},
	{"search, optional", "@mode search\n[Note] = ![Url] note [Text]?", func(n int) string { return strings.Repeat("note this ", n/2) }},
	{"search, optional in a group", "@mode search\n[Line] = [Note]\n[Note] = note (: [Text])?", func(n int) string { return strings.Repeat("note : ", n/2) }},
	{"search, no match", "@mode search\n[Pair] = [k:Text] = [v:Text]", func(n int) string { return strings.Repeat("word ", n) }},
	{"search, never closed", "@mode search\n[Aside] = \"(\" [Text] \")\"", func(n int) string { return strings.Repeat("( word ", n/2) }},
}

func TestTextIsLinear(t *testing.T) {
	for _, w := range textWorkloads {
		g := mustCompile(t, w.grammar, core.Options{})
		general := core.ParseOptions{Engine: "dfa"}
		short, long := g.Parse(t.Context(), w.row(100), general), g.Parse(t.Context(), w.row(1000), general)
		if matched := long.Status == core.StatusMatch; matched == strings.Contains(w.name, ", n") || long.Message != "" {
			t.Errorf("%s: %s %s", w.name, long.Status, long.Message)
		}
		t.Logf("%s: %d and %d steps", w.name, short.Stats.Steps, long.Stats.Steps)
		if long.Stats.Steps > 14*short.Stats.Steps {
			t.Errorf("%s: ten times the tokens take %d steps for %d", w.name, long.Stats.Steps, short.Stats.Steps)
		}
	}
}

func BenchmarkText(b *testing.B) {
	for _, w := range textWorkloads {
		for _, tokens := range []int{100, 1000} {
			b.Run(fmt.Sprint(w.name, "/", tokens), func(b *testing.B) {
				g, row, steps := mustCompile(b, w.grammar, core.Options{}), w.row(tokens), int64(0)
				for b.Loop() {
					steps = g.Parse(b.Context(), row, core.ParseOptions{}).Stats.Steps
				}
				b.ReportMetric(float64(steps), "steps")
			})
		}
	}
}

// The default engine searches a long row in windows, and plain Earley does not.
func TestWindowsChangeNoResult(t *testing.T) {
	compared := 0
	for seed := range *seeds / 5 {
		r := rand.New(rand.NewPCG(seed, 1))
		toy := randomGrammar(r, true)
		if !strings.Contains(toy.String(), "Text]") {
			continue
		}
		g, text := compileToy(t, toy, "search"), ""
		for len(text) < 110 {
			text += strings.Repeat(pick(r, "a ", "- "), pick(r, 0, 1, 2, 20)) + randomText(r) + " "
		}
		for i := 0; i < 2 && g != nil; i++ {
			opts := core.ParseOptions{OverlapAll: i == 1, Trees: 1, Engine: "earley", Limits: core.Limits{MaxSteps: 300_000}}
			want := g.Parse(t.Context(), text, opts)
			if want.Status == core.StatusLimit {
				break
			}
			opts.Engine, opts.Limits = "dfa", core.Limits{}
			if got := drawMatches(g.Parse(t.Context(), text, opts)); got != drawMatches(want) {
				t.Fatalf("seed %d, text %q, %+v\n%sgot\n%swant\n%s", seed, text, opts, toy, got, drawMatches(want))
			}
			compared++
		}
	}
	if t.Logf("%d comparisons", compared); compared < int(*seeds)/30 {
		t.Error("too few to show much")
	}
}
