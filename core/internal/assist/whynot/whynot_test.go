package whynot_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/golden"
	"github.com/espalier-ide/espalier/core/internal/match/session"
)

func grammarOf(t testing.TB, source string) *core.Grammar {
	t.Helper()
	g, err := core.Compile(t.Context(), core.Text("test.esp", source), core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func failureOf(t testing.TB, g *core.Grammar, text string) *whynot.Failure {
	t.Helper()
	f, err := whynot.Explain(t.Context(), g.Compiled().Parser, text, session.Options{})
	if err != nil || f == nil {
		t.Fatalf("Explain(%.40q) = %v, %v", text, f, err)
	}
	return f
}

// Each file has a grammar, and texts in Go's quotes.
func TestGolden(t *testing.T) {
	golden.Run(t, "testdata/*.txt", func(t *testing.T, c golden.Case) string {
		var b strings.Builder
		g := grammarOf(t, c.Section("grammar"))
		for _, line := range c.Lines("texts") {
			text, err := strconv.Unquote(line)
			if err != nil {
				t.Fatal(err)
			}
			f, err := whynot.Explain(t.Context(), g.Compiled().Parser, text, session.Options{})
			if f == nil {
				fmt.Fprintf(&b, "%s has no failure; error: %v\n", line, err)
				continue
			}
			fmt.Fprintf(&b, "%s stops at %d, expects %q, has %v\n", line, f.At, f.Expected, f.Partial)
			for _, r := range f.Refused {
				fmt.Fprintf(&b, "  %v refused by %s:%d @if(%s), with %s %q\n", r.Part, r.File, r.Line, r.Validator, r.Values, r.Error)
			}
		}
		return b.String()
	})
}

func TestExplainOnLongTexts(t *testing.T) {
	for source, n := range map[string]int{"[L] = [L] a | a": 20_000, "[L] = a [L] | a": 20_000, "@mode search\n[L] = a+ z": 1000} {
		f := failureOf(t, grammarOf(t, source), strings.Repeat("a ", n)+"b")
		if f.At != 2*n || f.Expected[0] != "a" {
			t.Errorf("%s: at %d, expected %q", source, f.At, f.Expected)
		}
		if search := source[0] == '@'; !search && !slices.Equal(f.Partial, []whynot.Part{{Name: "L", End: 2*n - 1}}) {
			t.Errorf("%s: %d parts", source, len(f.Partial))
		}
	}
}

func TestExplainKeepsLimits(t *testing.T) {
	g, text := grammarOf(t, "[S] = [S] [S] | a"), strings.Repeat("a ", 300)+"b"
	if _, err := whynot.Explain(t.Context(), g.Compiled().Parser, text, session.Options{Limits: core.Limits{MaxSteps: 100_000}}); err == nil || !strings.Contains(err.Error(), "--max-steps") {
		t.Errorf("past the work limit: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := whynot.Explain(ctx, g.Compiled().Parser, text, session.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

// The reference is the parser, run on a grammar for the beginnings of sentences:
// [Ap] begins an [A]. Every non-terminal has a rule of terminals, so each beginning can be finished.
func TestExplainAgreesWithPrefixGrammars(t *testing.T) {
	names, words := []string{"A", "B", "C"}, []string{"a", "b", "c"}
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 1))
		var source, prefixes strings.Builder
		for i := range 8 {
			name, rule := names[i%3], ""
			for range random.IntN(4) {
				symbol := words[random.IntN(3)]
				begun := symbol
				if other := names[random.IntN(3)]; i >= 3 && random.IntN(2) == 0 {
					symbol, begun = "["+other+"]", "["+other+"p]"
				}
				fmt.Fprintf(&prefixes, "[%sp] = %s %s\n", name, rule, begun)
				rule += " " + symbol
			}
			fmt.Fprintf(&source, "[%s] = (%s)\n", name, rule)
			fmt.Fprintf(&prefixes, "[%sp] = ()\n", name)
		}
		g, begins := grammarOf(t, source.String()), grammarOf(t, prefixes.String()+source.String())
		goesOn := func(text string) bool {
			return begins.Parse(t.Context(), text, core.ParseOptions{}).Status == core.StatusMatch
		}
		for range 6 {
			text, taken := "", ""
			for range random.IntN(6) {
				if text += words[random.IntN(3)] + " "; goesOn(text) {
					taken = text
				}
			}
			if g.Parse(t.Context(), text, core.ParseOptions{}).Status == core.StatusMatch {
				continue
			}
			want := slices.DeleteFunc(slices.Clone(words), func(word string) bool { return !goesOn(taken + word) })
			if f := failureOf(t, g, text); f.At != len(taken) || !slices.Equal(f.Expected, want) {
				t.Fatalf("seed %d, %q: got %d %q, want %d %q\n%s", seed, text, f.At, f.Expected, len(taken), want, &source)
			}
		}
	}
}
