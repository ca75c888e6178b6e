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
	sources := []string{sums, weights, "@skip `<[^>]*>`\n[S] = [Text] <!(p 1) [x:(1{1,2})]", "@tokenizer characters\n@mode search\n[S] = `(?P<n>1)` [Text]", "[S] = [S] | [S] [S] | () | 1", "[S] = [S] x", "@input html\n[S] = ([*] ~ !2 [Break]?)*", "@tokenizer combined\n[S] = [*]+ 1"}
	for _, source := range sources {
		for kind := range kinds {
			for _, text := range []string{"", " ", "1", "<p>1</p><p>bigbox 2.5kg</p>"} {
				for _, params := range []string{"", `{"match":-1,"rank":-1,"fork":-1,"set":-1,"open":[-1],"states":-1}`, `{"from":[-2]}`, `{"from":[0,-1,999],"used":true,"name":"1"}`, `{"match":9,"rank":9,"fork":9,"set":99,"open":[99],"name":"?","unfold":["?"]}`} {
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

// fragmentsOf writes each fragment with the line of its rule.
func fragmentsOf(v *fragmentsView) []string {
	return each(v.Fragments, func(f fragment) string {
		words := []string{f.Kind, fmt.Sprint(f.From, "-", f.To)}
		if f.Terminal >= 0 {
			words = append(words, v.Terminals[f.Terminal].Name, f.Value, fmt.Sprint(f.Used))
		}
		if f.Rule >= 0 {
			words = append(words, fmt.Sprint("line ", v.Rules[f.Rule].Line))
		}
		return strings.Join(strings.Fields(strings.Join(words, " ")), " ")
	})
}

func TestFragments(t *testing.T) {
	equal(t, fragmentsOf(draw[*fragmentsView](t, weights, "fragments", "lb 1.5kg", "")), []string{
		"token 0-1", "token 1-2 line 2", "token 2-3 line 2", "token 3-4 line 2", "token 4-5 line 3",
		"literal 0-1 lb false line 4", "annotation 1-4 [Decimal] 1.5 true line 2", "literal 4-5 kg true line 3",
	})
	v := draw[*fragmentsView](t, "[S] = [A] | [B]\n[A] = x y\n[B] = x", "fragments", "x", "")
	equal(t, fmt.Sprint(fragmentsOf(v)[1], v.Terminals[0].Lines), "literal 0-1 x true line 3[2 3]")

	v = draw[*fragmentsView](t, "@tokenizer combined\n[S] = x", "fragments", "bigbox", "")
	equal(t, each(v.Pieces, func(p piece) string { return p.Text }), []string{"big", "box"})
	equal(t, fragmentsOf(v), []string{"token 0-1", "token 0-2", "token 1-2"})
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
			equal(t, fmt.Sprint(len(v.Pieces), v.window), fmt.Sprint(maxChartPieces, window{0, maxChartPieces, int32(n)}))
		}
	}
	v := draw[*chartView](t, "[S] = [S] [S] [S] | [S] [S] | a\n[S] = [S] a", "earley", strings.Repeat("a ", maxChartPieces), "")
	if len(v.Steps) != maxChartSteps || v.Total <= maxChartSteps || v.Cut {
		t.Errorf("%d of %d steps, cut: %t", len(v.Steps), v.Total, v.Cut)
	}
}

func TestViewsGoToAMatchFarIntoTheRow(t *testing.T) {
	text := strings.Repeat("x ", 300) + "1 kg" + strings.Repeat(" x", 300) + " 2 lb"
	for _, kind := range []string{"earley", "cky", "bottom-up"} {
		for match, first := range []int32{300, 602} {
			v := draw[*chartView](t, weights, kind, text, fmt.Sprintf(`{"match":%d}`, match))
			i := slices.IndexFunc(v.Steps, func(s step) bool { return s.Root })
			if v.First != first || v.Positions != 604 || i < 0 || v.Steps[i].From != 0 || v.Steps[i].To != 2 {
				t.Errorf("%s, match %d: %v %v", kind, match, v.window, v.Steps)
			}
		}
		if v := draw[*chartView](t, weights, kind, strings.Repeat("x ", 300)+"1 gram", ""); v.First != 300 {
			t.Errorf("%s, with no match: %v", kind, v.window)
		}
	}
	a := draw[automatonView](t, weights, "automaton", text, `{"set":302}`)
	if !slices.ContainsFunc(a.States, func(s automatonState) bool { return s.Accepts && *s.Span == span{602, 604} }) {
		t.Errorf("the automaton at 302: %v", a.States)
	}
}

func TestAFailedRow(t *testing.T) {
	const source = "@mode search\n[S] = [Q] \"!\" => Q\n[Q] = [Integer] / [d:Integer] => Integer % d"
	tree := draw[treeView](t, source, "tree", "4 / 2 ! 4 / 0 !", "")
	why := draw[whyNotView](t, source, "why-not", "4 / 2 ! 4 / 0 !", "")
	equal(t, fmt.Sprint(tree.Match, tree.Matches, tree.Tree, why.Partial), "1 2 (S (Q 4 / 0) !) (S (Q 4 / 0) !)")
	for _, f := range []*failure{tree.Failure, why.Failure} {
		x := f.Expression
		equal(t, fmt.Sprint(f.Node, x.Line, x.span, x.Text, x.Values, x.Error != ""), "1 3 {8 13}Integer % dmap[Integer:4 d:0] true")
	}
	equal(t, draw[treeView](t, source, "tree", "4 / 2 !", "").Failure == nil, true)
}

func TestWhyThisFindsTheAmbiguousMatches(t *testing.T) {
	const text = "1, 1 - 2 - 3, 4, 5 - 6 - 7, 8"
	for wanted, want := range []string{"1 -1 3", "1 -1 3", "3 1 -1", "3 1 -1", "3 1 -1"} {
		v := draw[whyThisView](t, "@mode search\n"+sums, "why-this", text, fmt.Sprintf(`{"match":%d}`, wanted))
		equal(t, fmt.Sprint(v.Match, v.Before, v.After, v.Matches, " ", v.Count), want+" 5 2")
	}
	refused := draw[whyThisView](t, "[E] = [E] - [e:E] @if(e < 9) => 9\n[E] = [Integer]", "why-this", "1 - 2 - 3", "")
	equal(t, fmt.Sprint(refused.Count, " ", refused.Total), "1 0")
}

func TestRailroad(t *testing.T) {
	const source = "@import std/weight as w\n[S] = (a | [n:Integer])+ !b [w.Weight]? @confidence(0.5) => 1\n[Weight] = `x`"
	v := draw[railroadView](t, source, "railroad", "", `{"unfold":["Weight (std/weight)"]}`)
	rule := v.Definitions["S"].Rules[0]
	equal(t, rule.Notes, []string{"@confidence(0.5)", "=> 1"})
	equal(t, rule.Pattern, rail{Kind: "sequence", Items: []rail{
		{Kind: "plus", Items: []rail{{Kind: "choice", Items: []rail{{Kind: "literal", Text: "a"}, {Kind: "annotation", Text: "[n:Integer]"}}}}},
		{Kind: "not", Items: []rail{{Kind: "literal", Text: "b"}}},
		{Kind: "optional", Items: []rail{{Kind: "name", Text: "[w.Weight]", Name: "Weight (std/weight)"}}},
	}})
	equal(t, v.Definitions["Weight (std/weight)"].Rules[0].File, "std/weight")
	equal(t, draw[railroadView](t, source, "railroad", "", `{"name":"Weight"}`).Definitions["Weight"].Rules[0].Pattern.Kind, "regexp")
	lines := draw[railroadView](t, "[S] = a => {\n  x: 1, // it's one\n  y: \"a  b\"\n}", "railroad", "", "").Definitions["S"].Rules[0]
	equal(t, fmt.Sprint(lines.Notes, lines.Text), `[=> { x: 1, y: "a  b" }][S] = a => { x: 1, y: "a  b" }`)
	if names := draw[[]string](t, source, "names", "", ""); names[0] != "S" || !slices.Contains(names, "w.Weight") {
		t.Errorf("names: %q", names)
	}
}
