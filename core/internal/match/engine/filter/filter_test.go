package filter_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/enginetest"
	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/match/engine/filter"
	"github.com/espalier-ide/espalier/core/internal/match/session"
)

func input(rules *filter.Rules, length int32, terminals ...int32) *filter.Input {
	in := &filter.Input{}
	in.Reset(rules, length)
	for _, terminal := range terminals {
		in.Add(terminal)
	}
	return in
}

func filters(rules *filter.Rules) map[string]filter.Filter {
	return map[string]filter.Filter{"b-filter": rules, "plain tree": filter.NewPlainTree(rules), "tree": filter.NewTree(rules)}
}

func keep(f filter.Filter, in *filter.Input) []int32 {
	kept, _ := f.Keep(nil, in)
	slices.Sort(kept)
	return kept
}

func TestExampleOfThePaper(t *testing.T) {
	const a, b, c = 0, 1, 2
	rules := filter.NewRules(3, 0, 0)
	rules.Add(nil, 2)
	rules.Add(nil, 2)
	for _, terminal := range []int32{a, b, c} {
		rules.Add([]int32{terminal}, 1)
	}
	for name, f := range filters(rules) {
		if got := keep(f, input(rules, 2, a, b)); !slices.Equal(got, []int32{0, 1, 2, 3}) {
			t.Errorf("the %s keeps %v", name, got)
		}
	}
}

func TestFiltersKeepWhatTheDefinitionSays(t *testing.T) {
	for seed := range uint64(2000) {
		r := rand.New(rand.NewPCG(seed, 0))
		terminals := 1 + r.Int32N(8)
		draw := func(most int) (some []int32) {
			for range r.IntN(most + 1) {
				some = append(some, r.Int32N(terminals))
			}
			return some
		}
		present, length := draw(12), []int32{r.Int32N(6), filter.AnyLength}[r.IntN(2)]
		rules := filter.NewRules(int(terminals), 0, 0)
		var want []int32
		for rule := range r.Int32N(40) {
			needs, size := draw(4), r.Int32N(6)
			rules.Add(needs, size)
			if size <= length && !slices.ContainsFunc(needs, func(t int32) bool { return !slices.Contains(present, t) }) {
				want = append(want, rule)
			}
		}
		for name, f := range filters(rules) {
			if got := keep(f, input(rules, length, present...)); !slices.Equal(got, want) {
				t.Fatalf("seed %d: the %s keeps %v, want %v", seed, name, got, want)
			}
		}
	}
}

func TestLinesKeptOfAGrammar(t *testing.T) {
	for _, c := range []struct {
		name, source, text string
		want               []int
	}{
		{"paper", "[S] = [A] [B]\n[S] = [C] [B]\n[A] = a\n[B] = b\n[C] = c", "a b", []int{1, 2, 3, 4}},
		{"operators", "[S] = a b?\n[S] = a b+\n[S] = (a | b) c*\n[S] = (a b | b c)\n[S] = a !b", "a c c", []int{1, 3, 5}},
		{"length", "[S] = [E] [E] a\n[S] = a a\n[S] = (a a | a ~ [E])\n[S] = a a+\n[E] = ()", "a", []int{1, 3, 5}},
		{"wildcard and annotations", "[S] = [*]\n[S] = [Integer]\n[S] = [Word]", "12", []int{1, 2}},
		{"nothing", "[S] = a", "b", []int{}},
	} {
		p := enginetest.Compile(t, c.source)
		s := p.Acquire()
		if err := s.Start(t.Context(), c.text, session.Options{}); err != nil {
			t.Fatal(err)
		}
		for _, byTree := range []bool{false, true} {
			job := engine.Job{Grammar: s.Grammar, Lattice: s.Lattice, Meter: s.Meter}
			new(filter.Sieve).Apply(&job, new(filter.Shared), byTree)
			var lines []int
			for _, rule := range job.Rules {
				lines = append(lines, s.Grammar.Rules[rule].Line())
			}
			if job.Rules == nil || !slices.Equal(lines, c.want) {
				t.Errorf("%s, tree %v: kept lines %v, want %v", c.name, byTree, lines, c.want)
			}
		}
	}
}
