package explain_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/explain"
)

func compiled(t *testing.T, source string) *core.Grammar {
	t.Helper()
	g, err := core.Compile(t.Context(), core.Text("g", source), core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestCauses(t *testing.T) {
	for _, c := range []struct{ source, text, want string }{
		{"[S] = a", "a", "[]"},
		{"[S] = [B] | x [A] | [A]\n[A] = a\n[B] = a", "a", "[{[{g 1 [S] = [A]} {g 1 [S] = [B]}] 0 1}]"},
		{"@mode search\n[E] = [E] - [E] | [Integer]", "é 10 - 20 - 30 - 40, 1 - 2 - 3", "[{[{g 2 [E] = [E] - [E]} {g 2 [E] = [E] - [E]}] 21 30}]"},
		// Whichever wins, the cause is the same.
		{"[S] = [A] @confidence(0.5)\n[S] = [B]\n[A] = a\n[B] = a", "a", "[{[{g 1 [S] = [A]} {g 2 [S] = [B]}] 0 1}]"},
		{"[S] = [A] @if(A == 1)\n[S] = [B]\n[A] = a\n[B] = a", "a", "[]"},
	} {
		for _, engine := range []string{"dfa", "earley", "chart", "cky"} {
			found, err := explain.Causes(t.Context(), compiled(t, c.source), c.text, core.ParseOptions{Engine: engine})
			if got := fmt.Sprint(found); err != nil || got != c.want {
				t.Errorf("%s on %s: got %s, %v; want %s", c.source, engine, got, err, c.want)
			}
		}
	}
}

func TestWhyThisCountsWhatItLeavesOut(t *testing.T) {
	g := compiled(t, "[S] = [X]+\n[X] = a\n[X] = [A]\n[A] = a")
	for words, want := range map[int]string{8: "9 9 8 8", 9: "10 10 8 9", 199: "200 200 8 199", 200: "200 201 8 200"} {
		accounts, err := explain.WhyThis(t.Context(), g, strings.Repeat("a ", words), core.ParseOptions{})
		if err != nil {
			t.Fatal(err)
		}
		if a := accounts[0]; fmt.Sprint(len(a.Steps), a.TotalSteps, len(a.Contests), a.TotalContests) != want {
			t.Errorf("%d words: %d of %d steps, and %d of %d contests", words, len(a.Steps), a.TotalSteps, len(a.Contests), a.TotalContests)
		}
	}
	if _, err := explain.WhyThis(t.Context(), g, strings.Repeat("a ", 200), core.ParseOptions{Limits: core.Limits{MaxSteps: 500}}); err == nil {
		t.Error("the limit on steps does not hold")
	}
}

func TestExplanationsSeeTheReferenceTime(t *testing.T) {
	g := compiled(t, "[S] = today @if(now != nil)")
	now, err := core.ParseNow("2026-03-04T09:00")
	if err != nil {
		t.Fatal(err)
	}
	if accounts, err := explain.WhyThis(t.Context(), g, "today", core.ParseOptions{Now: now}); len(accounts) != 1 {
		t.Errorf("%v, %v", accounts, err)
	}
	if failure, err := explain.WhyNot(t.Context(), g, "today", core.ParseOptions{Now: now}); failure != nil || err != nil {
		t.Errorf("%v, %v", failure, err)
	}
	for text, needsNow := range map[string]bool{"today": true, "today or not": false} {
		if failure, err := explain.WhyNot(t.Context(), g, text, core.ParseOptions{}); err != nil || failure.NeedsNow != needsNow {
			t.Errorf("%s: %+v, %v", text, failure, err)
		}
	}
}
