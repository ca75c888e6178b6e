package enginetest_test

import (
	"context"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/enginetest"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/session"
)

var engines = []string{"auto", "dfa", "earley", "chart", "cky"}

func TestEnginesStopAtLimitsAndRecover(t *testing.T) {
	g := enginetest.Grammar(t, enginetest.Ambiguous)
	for _, engine := range engines {
		for flag, opts := range map[string]core.ParseOptions{"--max-steps": {Limits: core.Limits{MaxSteps: 200_000}}, "--max-memory": {Limits: core.Limits{MaxMemory: 1 << 20}}} {
			opts.Engine, opts.Count = engine, true
			result := g.Parse(t.Context(), enginetest.As(500), opts)
			if result.Status != core.StatusLimit || !strings.Contains(result.Message, flag) || result.Stats.Steps > 5_000_000 {
				t.Errorf("%s, %s: got %s %q after %d steps", engine, flag, result.Status, result.Message, result.Stats.Steps)
			}
			if result = g.Parse(t.Context(), enginetest.As(10), opts); len(result.Matches) != 1 || result.Matches[0].Count != "4862" {
				t.Errorf("%s, %s: the next row gives %+v", engine, flag, result)
			}
		}
	}
}

func TestEnginesStopWhenCancelled(t *testing.T) {
	p := enginetest.Compile(t, enginetest.Ambiguous)
	for _, engine := range engines {
		ctx, cancel := context.WithCancel(t.Context())
		s := p.Acquire()
		if err := s.Start(ctx, enginetest.As(500), session.Options{Engine: engine}); err != nil {
			t.Fatal(err)
		}
		cancel()
		if err := s.Matches(func(forest.Ref) error { return nil }, func() {}); err == nil || s.Meter.Steps() > 100_000 {
			t.Errorf("%s: got %v after %d steps", engine, err, s.Meter.Steps())
		}
	}
}

func TestSearchesStayLinear(t *testing.T) {
	g := enginetest.Grammar(t, "@mode search\n[S] = [Integer] kg")
	for _, engine := range engines {
		result := g.Parse(t.Context(), strings.Repeat("about 5 kg of 7 ", 20_000), core.ParseOptions{Engine: engine, Limits: core.Limits{MaxSteps: 10_000_000}})
		if len(result.Matches) != 20_000 {
			t.Errorf("%s: got %d matches, %s", engine, len(result.Matches), result.Message)
		}
	}
}

func TestAFullAutomatonFallsBackOnPlainItems(t *testing.T) {
	var source strings.Builder
	for i := range 12 {
		fmt.Fprintf(&source, "[S] = [A%d]\n[A%[1]d] = `end` %s\n", i, enginetest.Word(i))
		for j := range 12 {
			if j != i {
				fmt.Fprintf(&source, "[A%d] = %s [A%[1]d]\n", i, enginetest.Word(j))
			}
		}
	}
	p := enginetest.Compile(t, source.String())
	for budget, want := range map[int]string{0: "dfa", 500: "earley"} {
		s, matches := p.Acquire(), 0
		err := s.Start(t.Context(), "wb wc wd we wf end wg", session.Options{MaxStates: budget, OnDemand: true})
		if err == nil {
			err = s.Matches(func(forest.Ref) error { matches++; return nil }, func() { matches = 0 })
		}
		if err != nil || matches != 1 || s.Stats.Engine != want {
			t.Errorf("budget %d: %d matches by %s, %v", budget, matches, s.Stats.Engine, err)
		}
	}
}

func TestWarmRowsAllocateNothing(t *testing.T) {
	p := enginetest.Compile(t, arithmetic)
	s, ctx, text := p.Acquire(), t.Context(), expression(50)
	for _, engine := range engines {
		allocations := testing.AllocsPerRun(20, func() {
			if err := s.Start(ctx, text, session.Options{Engine: engine}); err != nil {
				t.Fatal(err)
			}
			if err := s.Matches(func(forest.Ref) error { return nil }, func() {}); err != nil {
				t.Fatal(err)
			}
		})
		if allocations > 0 {
			t.Errorf("%s: %v allocations", engine, allocations)
		}
	}
}

func TestStatsNameTheChoice(t *testing.T) {
	g := enginetest.Grammar(t, enginetest.Otter)
	for _, engine := range engines[1:] {
		for _, filter := range []string{"none", "basic", "tree"} {
			result := g.Parse(t.Context(), enginetest.OtterText, core.ParseOptions{Engine: engine, Filter: filter})
			if len(result.Matches) != 1 || result.Stats.Engine != engine || result.Stats.Filter != filter {
				t.Errorf("%s with %s: got %+v", engine, filter, result)
			}
		}
	}
	for _, opts := range []core.ParseOptions{{Engine: "glr"}, {Filter: "glr"}, {Leo: "glr"}} {
		if result := g.Parse(t.Context(), "", opts); result.Status != core.StatusError || !strings.Contains(result.Message, `"glr" is not`) {
			t.Errorf("%+v: got %+v", opts, result)
		}
	}
}

func TestAutoHandsOverOnlyHugeDenseForests(t *testing.T) {
	// Every word has 1,000 readings, which are much work, but none is ambiguous.
	var wide strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&wide, "[S] = [W%d]+ %s\n[W%[1]d] = a\n", i, enginetest.Word(i))
	}
	treebank, long := enginetest.Treebank(4083), enginetest.Tags(1, 30, 30)[0]
	for _, c := range []struct{ name, source, text, want string }{
		{"long", treebank, long, "cky"},
		{"long, with an expression", treebank + "[N0] = [N0] `\\d+`", long + " 7", "cky"},
		{"short", treebank, long[:30], "dfa"},
		{"search", "@mode search\n" + treebank, long, "dfa"},
		{"small grammar", enginetest.Ambiguous, enginetest.As(100), "dfa"},
		{"wide", wide.String(), enginetest.As(100) + " wb", "dfa"},
	} {
		g := enginetest.Grammar(t, c.source)
		want := g.Parse(t.Context(), c.text, core.ParseOptions{Engine: "dfa", Trees: 1})
		for range 2 { // The second time the automaton is warm.
			got := g.Parse(t.Context(), c.text, core.ParseOptions{Trees: 1})
			if got.Stats.Engine != c.want || got.Status != want.Status || !reflect.DeepEqual(got.Matches, want.Matches) {
				t.Errorf("%s: %s found %d matches, want %s and the automaton's", c.name, got.Stats.Engine, len(got.Matches), c.want)
			}
		}
	}
}

func TestAutoFiltersOnlyLargeLexicalGrammarsForEarley(t *testing.T) {
	lexicon := func(words, chains int) (source string) {
		for i := range words {
			source += "[S] = " + enginetest.Word(i) + "\n"
		}
		for i := range chains {
			source += fmt.Sprintf("[S] = [C%d] [S]\n[C%[1]d] = [S]\n", i)
		}
		return source
	}
	for _, c := range []struct {
		words, chains int
		engine, want  string
	}{{1000, 0, "earley", "tree"}, {999, 0, "earley", "none"}, {1000, 200, "earley", "none"}, {1000, 0, "auto", "none"}} {
		g := enginetest.Grammar(t, lexicon(c.words, c.chains))
		if got := g.Parse(t.Context(), "wb", core.ParseOptions{Engine: c.engine}); got.Stats.Filter != c.want || len(got.Matches) != 1 {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
}
