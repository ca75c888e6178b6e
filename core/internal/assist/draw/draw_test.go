package draw

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/assist/ambiguity"
	"github.com/espalier-ide/espalier/core/internal/match/session"
)

const (
	weights = "@mode search\n[Weight] = [Decimal] [Unit] => {unit: Unit}\n[Unit] = kg\n  | lb => \"pound\""
	sums    = "[E] = [E] - [E]\n[E] = [Integer]"
)

func compile(t *testing.T, source string) *session.Parser {
	t.Helper()
	g, err := core.Compile(t.Context(), core.Text("test.esp", source), core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return g.Compiled().Parser
}

// draw returns a view, and checks that it holds no null for the editor to trip over.
func draw[T any](t *testing.T, source, kind, text, params string) T {
	t.Helper()
	v, err := Draw(t.Context(), compile(t, source), kind, text, json.RawMessage(params))
	if err != nil {
		t.Fatal(err)
	}
	if data, err := json.Marshal(v); err != nil || strings.Contains(string(data), `":null`) {
		t.Fatalf("%.500s, %v", data, err)
	}
	return v.(T)
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("-want +got\n%s", diff)
	}
}

func each[T any](list []T, describe func(T) string) []string {
	var texts []string
	for _, v := range list {
		texts = append(texts, describe(v))
	}
	return texts
}

// String writes the trees in brackets.
func (t trees) String() string {
	var b strings.Builder
	var open []int32
	closeTo := func(parent int32) {
		for len(open) > 0 && open[len(open)-1] != parent {
			open = open[:len(open)-1]
			b.WriteString(")")
		}
	}
	for i, parent := range t.Parent {
		if closeTo(parent); t.Rule[i] < 0 {
			b.WriteString(" " + t.Text[i])
		} else {
			b.WriteString(" (" + t.Names[t.Name[i]])
			open = append(open, int32(i))
		}
	}
	closeTo(-1)
	return strings.TrimSpace(b.String())
}

func TestBadRequests(t *testing.T) {
	p := compile(t, sums)
	for kind, params := range map[string]string{"portrait": "", "tree": `{"rank":"first"}`} {
		if _, err := Draw(t.Context(), p, kind, "1", json.RawMessage(params)); err == nil || !strings.Contains(err.Error(), kind) {
			t.Errorf("%s %s: %v", kind, params, err)
		}
	}
}

func TestEveryKindTakesOddInput(t *testing.T) {
	sources := []string{sums, weights, "[S] = [S] | [S] [S] | () | 1", "[S] = [S] x", "@input html\n[S] = ([*] ~ !2 [Break]?)*", "@tokenizer combined\n[S] = [*]+ 1"}
	for _, source := range sources {
		for kind := range kinds {
			for _, text := range []string{"", " ", "1", "<p>1</p><p>bigbox 2.5kg</p>"} {
				for _, params := range []string{"", `{"match":-1,"rank":-1,"fork":-1,"set":-1,"open":[-1]}`, `{"match":9,"rank":9,"fork":9,"set":99,"open":[99],"name":"?","unfold":["?"]}`} {
					if kind != "ambiguous" || text+params == "" {
						draw[any](t, source, kind, text, params)
					}
				}
			}
		}
	}
}

func TestTree(t *testing.T) {
	v := draw[treeView](t, weights, "tree", "é 1 kg or 2 lb", `{"match":1}`)
	equal(t, v.Tree.String(), "(Weight 2 (Unit lb))")
	equal(t, v.Tree.Start, []int{10, 10, 12, 12})
	equal(t, v.Tree.Rules[1], place{Line: 4, Text: `[Unit] = lb => "pound"`})
	equal(t, v.Tree.Values, map[int]string{0: `{"unit":"pound"}`, 1: "2", 2: `"pound"`})

	for rank, want := range []string{"2 0 true (E (E (E 1) - (E 2)) - (E 3))", "2 1 false (E (E 1) - (E (E 2) - (E 3)))", "2 1 false (E (E 1) - (E (E 2) - (E 3)))"} {
		v := draw[treeView](t, sums, "tree", "1 - 2 - 3", fmt.Sprintf(`{"rank":%d}`, rank))
		equal(t, fmt.Sprintf("%s %d %t %s", v.Count, v.Rank, v.More, v.Tree), want)
	}
	equal(t, draw[treeView](t, sums, "tree", "1 -", "").Count, "0")
}

func TestTreeSize(t *testing.T) {
	const list = "[L] = [L] a | a"
	equal(t, len(draw[treeView](t, list, "tree", strings.Repeat("a ", maxNodes/2), "").Tree.Parent), maxNodes)
	if _, err := Draw(t.Context(), compile(t, list), "tree", strings.Repeat("a ", maxNodes/2+1), nil); err == nil || !strings.Contains(err.Error(), "at most 500000") {
		t.Errorf("past the limit: %v", err)
	}
}

func TestFragments(t *testing.T) {
	describe := func(f fragment) string {
		return fmt.Sprintf("%s %d-%d %s %s %t", f.Kind, f.From, f.To, f.Name, f.Value, f.Used)
	}
	equal(t, each(draw[fragmentsView](t, weights, "fragments", "lb 1.5kg", "").Fragments, describe), []string{
		"token 0-1   false", "token 1-2   false", "token 2-3   false", "token 3-4   false", "token 4-5   false",
		"literal 0-1 lb  false", "annotation 1-4 [Decimal] 1.5 true", "literal 4-5 kg  true",
	})
	v := draw[fragmentsView](t, "@tokenizer combined\n[S] = x", "fragments", "bigbox", "")
	equal(t, each(v.Pieces, func(p piece) string { return p.Text }), []string{"big", "box"})
	equal(t, each(v.Fragments, describe), []string{"token 0-1   false", "token 0-2   false", "token 1-2   false"})

	for _, n := range []int{maxPieces, maxPieces + 1} {
		v := draw[fragmentsView](t, weights, "fragments", strings.Repeat("a ", n), "")
		equal(t, fmt.Sprint(len(v.Pieces), v.Cut), fmt.Sprint(maxPieces, n > maxPieces))
	}
}

func TestWhyNot(t *testing.T) {
	v := draw[whyNotView](t, weights, "why-not", "box of 2 gms and 3", "")
	equal(t, each(v.Stops, func(s stop) string { return strings.Join([]string{s.Before, s.Taken, s.Token, s.After}, "|") }), []string{"box of 2 gms and |3||", "box of |2 |gms| and 3"})
	equal(t, each(v.Stops[1].Expected, func(e expectation) string { return fmt.Sprint(e.Name, e.Line, e.Text) }), []string{"Unit3kg", "Unit4lb"})
	equal(t, v.Items[0].Text, "[Weight] = [Decimal] • [Unit]")

	v = draw[whyNotView](t, "[S] = [N] ~ kg\n[N] = [Integer] @if(Integer < 9)", "why-not", "1 kg 10", "")
	equal(t, v.Stops[0].Expected[0].Text, "~")
	equal(t, v.Partial.String(), "(N 1) kg 10")
	v = draw[whyNotView](t, "[N] = [Integer] @if(Integer < 9)", "why-not", "10", "")
	equal(t, v.Refusals[0].Values, map[string]string{"Integer": "10"})
	equal(t, draw[whyNotView](t, weights, "why-not", "1 kg", "").Matches, true)
}

func TestWhyThis(t *testing.T) {
	for _, c := range []struct{ source, text, trees, reason string }{
		{"[S] = [A] @confidence(0.5)\n[S] = [B]\n[A] = x\n[B] = x", "x", "(S (B x)) (S (A x))", "higher confidence: 1 against 0.5"},
		{"[S] = [A]\n[S] = x\n[A] = x", "x", "(S x) (S (A x))", "fewer nodes: 1 against 2"},
		{"[S] = [S] | x", "x", "(S x) (S (S x))", "fewer nodes"},
		{"[S] = [A]\n[S] = [B]\n[A] = x\n[B] = x", "x", "(S (A x)) (S (B x))", "line 1 before line 2"},
		{"[S] = [B] | [A]\n[A] = x\n[B] = x", "x", "(S (B x)) (S (A x))", "earlier alternative"},
		{sums, "1 - 2 - 3 - 4", "(E (E (E 1) - (E 2)) - (E 3)) (E (E 1) - (E (E 2) - (E 3)))", "first child is longer: “1 - 2” against “1”"},
	} {
		v := draw[whyThisView](t, c.source, "why-this", c.text, "")
		if equal(t, v.Trees.String(), c.trees); !strings.Contains(v.Reason, c.reason) {
			t.Errorf("%s: %s", c.source, v.Reason)
		}
	}
	v := draw[whyThisView](t, sums, "why-this", "1 - 2 - 3 - 4", `{"fork":1,"rank":2}`)
	equal(t, fmt.Sprint(v.Count, v.Forks, v.Rank, v.More), "5[{{0 9} E 1 - 2 - 3} {{0 13} E 1 - 2 - 3 - 4}] 2 false")
	equal(t, draw[whyThisView](t, sums, "why-this", "1 - 2", "").Total, 0)
}

func TestAmbiguous(t *testing.T) {
	equal(t, draw[ambiguity.Finding](t, sums, "ambiguous", "", "").Text, "1 - 1 - 1")
}

func TestCharts(t *testing.T) {
	steps := func(kind, source, text string) []string {
		v := draw[*chartView](t, source, kind, text, "")
		return each(v.Steps, func(s step) string {
			return fmt.Sprintf("%s %d-%d %s %v %t", s.Op, s.From, s.To, v.Labels[s.Label].Text, s.Causes, s.Root)
		})
	}
	const source = "[S] = [A] b\n[A] = a"
	equal(t, steps("earley", source, "a b"), []string{
		"predict 0-0 [S] = • [A] b [] false", "predict 0-0 [A] = • a [0] false", "scan 0-1 [A] = a • [1] false",
		"complete 0-1 [S] = [A] • b [0 2] false", "scan 0-2 [S] = [A] b • [3] true",
	})
	equal(t, steps("cky", source, "a b"), []string{"constituent 0-1 [A] [] false", "constituent 0-2 [S] [] true"})
	if got := steps("bottom-up", source, "a b"); !slices.Contains(got, "active 0-1 [S] = [A] • b [] false") || !slices.Contains(got, "constituent 0-2 [S] [] true") {
		t.Errorf("bottom-up: %q", got)
	}
	for _, kind := range []string{"cky", "bottom-up"} {
		if got := steps(kind, source, "b ? a b"); !slices.Contains(got, "constituent 2-4 [S] [] false") {
			t.Errorf("%s stops at an unknown word: %q", kind, got)
		}
	}
	for _, kind := range []string{"earley", "cky", "bottom-up"} {
		if roots := strings.Count(strings.Join(steps(kind, weights, "1 kg, or 2 lb"), " "), "true"); roots != 2 {
			t.Errorf("%s finds %d matches in a search", kind, roots)
		}
		for _, n := range []int{maxChartPieces, maxChartPieces + 1} {
			v := draw[*chartView](t, "[S] = b", kind, strings.Repeat("a ", n), "")
			equal(t, fmt.Sprint(len(v.Pieces), v.Cut), fmt.Sprint(maxChartPieces, n > maxChartPieces))
		}
	}
	v := draw[*chartView](t, "[S] = [S] [S] [S] | [S] [S] | a\n[S] = [S] a", "earley", strings.Repeat("a ", maxChartPieces), "")
	equal(t, fmt.Sprint(len(v.Steps), v.Cut), fmt.Sprint(maxChartSteps, true))
}

func TestAutomaton(t *testing.T) {
	v := draw[automatonView](t, "[S] = a [B]\n[B] = b\n[B] = c", "automaton", "a c", "")
	equal(t, each(v.States, func(s automatonState) string {
		return fmt.Sprint(s.Kernel, s.Accepts, s.Sets, each(s.Rules, func(p place) string { return p.Text }))
	}), []string{
		"false false [0] [[S] = • a [B]]", "true false [1] [[S] = a • [B]]", "false false [1] [[B] = • b [B] = • c]",
		"true true [2] [[S] = a [B] •]", "true false [2] [[B] = c •]", "true false [] [[B] = b •]",
	})
	equal(t, v.Moves, []automatonMove{{0, 1, "a", true}, {1, 2, "", true}, {1, 3, "[B]", true}, {2, 4, "c", true}, {2, 5, "b", false}})
	equal(t, v.Whole, true)
}

func TestExploringALargeAutomaton(t *testing.T) {
	var source strings.Builder
	for i := range 400 {
		fmt.Fprintf(&source, "[S] = \"%d\" x y\n", i)
	}
	first := draw[automatonView](t, source.String(), "automaton", "399 x", "")
	opened := draw[automatonView](t, source.String(), "automaton", "399 x", `{"open":[0]}`)
	equal(t, fmt.Sprint(len(first.States), first.Whole, first.Moves[0].Symbol), fmt.Sprint(1+3*fanOut, false, "399"))
	equal(t, opened.States[0].More, first.States[0].More-fanOut)
	equal(t, opened.States[1:len(first.States)], first.States[1:])
	equal(t, len(draw[automatonView](t, source.String(), "automaton", "399 x", `{"used":true}`).States), 3)
	full := draw[automatonView](t, source.String(), "automaton", "", `{"open":[0`+strings.Repeat(",0", 100)+`]}`)
	equal(t, fmt.Sprint(len(full.States), full.Full), fmt.Sprint(maxStates, true))
}

func TestRailroad(t *testing.T) {
	const source = "@import std/weight as w\n[S] = (a | [n:Integer])+ !b [w.Weight]? @confidence(0.5) => 1\n[Weight] = `x`"
	v := draw[railroadView](t, source, "railroad", "", `{"unfold":["Weight (std/weight)"]}`)
	rule := v.Definitions["S"].Rules[0]
	equal(t, rule.Notes, []string{"@confidence(0.5)", "=> 1"})
	equal(t, rule.Pattern, rail{Kind: "sequence", Items: []rail{
		{Kind: "plus", Items: []rail{{Kind: "choice", Items: []rail{{Kind: "literal", Text: "a"}, {Kind: "annotation", Text: "[n:Integer]"}}}}},
		{Kind: "guard", Text: "!b"},
		{Kind: "optional", Items: []rail{{Kind: "name", Text: "[w.Weight]", Name: "Weight (std/weight)"}}},
	}})
	equal(t, v.Definitions["Weight (std/weight)"].Rules[0].File, "std/weight")
	equal(t, draw[railroadView](t, source, "railroad", "", `{"name":"Weight"}`).Definitions["Weight"].Rules[0].Pattern.Kind, "regexp")
	if names := draw[[]string](t, source, "names", "", ""); names[0] != "S" || !slices.Contains(names, "w.Weight") {
		t.Errorf("names: %q", names)
	}
}
