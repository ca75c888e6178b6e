package corpus_test

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

const phrases = "\n[PP] = in [NP]\n[N] = dog | park | town"

func differences(t *testing.T, diff corpus.Diff, texts ...string) (counts corpus.Counts, found []corpus.Difference) {
	t.Helper()
	var rows []corpus.Row
	for id, text := range texts {
		rows = append(rows, corpus.Row{ID: id, Text: text})
	}
	if err := diff.Run(t.Context(), corpus.From(rows), &counts, func(_ corpus.Row, d corpus.Difference) { found = append(found, d) }); err != nil {
		t.Fatal(err)
	}
	return counts, found
}

func TestAnotherTreeOnEveryEngine(t *testing.T) {
	before, after := compile("[S] = [NP] => 1\n@capture S\n[NP] = [NP] [PP] | [N]"+phrases), compile("[S] = [NP] => 1\n@capture S\n[NP] = [N] [PP] | [N]"+phrases)
	const text = "dog in park in town"
	shapes := map[uint64]bool{}
	for _, engine := range []string{"dfa", "earley", "chart", "cky"} {
		opts := core.ParseOptions{Engine: engine, Shape: true}
		counts, found := differences(t, corpus.Diff{Before: before, After: after, Options: opts}, "dog", text)
		want := []corpus.Difference{{
			Change: corpus.OtherTree,
			Before: "[S [NP [NP [NP [N dog]] [PP in [NP [N park]]]] [PP in [NP [N town]]]]] (best of 2 trees)",
			After:  "[S [NP [N dog] [PP in [NP [N park] [PP in [NP [N town]]]]]]] (the only tree)",
		}}
		if d := cmp.Diff(want, found); d != "" || counts != (corpus.Counts{Compared: 2, OtherTree: 1}) {
			t.Errorf("%s: %+v %s", engine, counts, d)
		}
		shapes[before.Parse(t.Context(), text, opts).Matches[0].Shape] = true
	}
	if len(shapes) != 1 {
		t.Errorf("the engines give %d shapes", len(shapes))
	}
}

func TestWhatIsAnotherTree(t *testing.T) {
	const base = "[S] = [A] [B] => 1\n@capture S\n[A] = x | x y\n[B] = z"
	for name, c := range map[string]struct {
		source string
		want   corpus.Change
	}{
		"lines moved and added":    {"[S] = [A] [B] => 1\n@capture S\n[B] = w\n[B] = z\n\n[A] = x y?", corpus.Unchanged},
		"a literal made a pattern": {strings.Replace(base, "= z", "= `[z]`", 1), corpus.Unchanged},
		"a rule renamed":           {strings.ReplaceAll(base, "[B]", "[C]"), corpus.OtherTree},
		"a leaf moved":             {"[S] = [A] [B] => 1\n@capture S\n[A] = x\n[B] = y z", corpus.OtherTree},
		"only a worse tree added":  {base + "\n[B] = y z @confidence(0.5)", corpus.OtherTree},
		"the value too":            {"[S] = x y z => 2\n@capture S", corpus.Changed},
	} {
		digest := func(source string, shape bool) corpus.Digest {
			return corpus.DigestOf(compile(source).Parse(t.Context(), "x y z", core.ParseOptions{Shape: shape}))
		}
		if got := digest(c.source, true).Since(digest(base, true)); got != c.want {
			t.Errorf("%s: got %q", name, got)
		}
		if got := digest(c.source, false).Since(digest(base, true)); got == corpus.OtherTree {
			t.Errorf("%s: a tree that is not known counts as another", name)
		}
	}
}

func TestOnlyTheFieldsThatChanged(t *testing.T) {
	diff := corpus.Diff{
		Before: compile("@mode search\n@capture W\n[W] = [n:Integer] [u:Word] => {n: n, unit: u, old: true}"),
		After:  compile("@mode search\n@capture W\n[W] = [n:Integer] [u:Word] => {n: n, unit: u == \"g\" ? \"gram\" : u, old: true}"),
	}
	_, found := differences(t, diff, "1 g", "1 kg, 2 g")
	want := [][]corpus.FieldChange{{{Name: "unit", Before: `"g"`, After: `"gram"`}}, {{Match: 2, Name: "unit", Before: `"g"`, After: `"gram"`}}}
	for i, d := range found {
		if !cmp.Equal(d.Fields, want[i]) || len(found) != len(want) {
			t.Errorf("got %+v", d)
		}
	}
}

func TestALongDifferenceKeepsWhereItDiffers(t *testing.T) {
	lead := strings.Repeat("é", 2000)
	d := corpus.Difference{Before: lead + "one" + lead, After: lead + "two" + lead}.Shorten()
	if !strings.Contains(d.Before, "éoneé") || !strings.Contains(d.After, "étwoé") || !strings.HasPrefix(d.After, "…é") || len(d.After) > 1300 {
		t.Errorf("got %q", d.After)
	}
}

func TestADiffListsSoManyOfEachKind(t *testing.T) {
	var texts []string
	for i := range 5000 {
		texts = append(texts, fmt.Sprint(i))
	}
	diff := corpus.Diff{Before: compile("[S] = [Integer]"), After: compile("[T] = [Integer]"), Listed: 3}
	counts, found := differences(t, diff, texts...)
	if counts.OtherTree != 5000 || len(found) != 3 || found[2].After != "[T [Integer 2]]" {
		t.Errorf("got %+v, %+v", counts, found)
	}
}

func TestCountsOnEitherSideOf64Bits(t *testing.T) {
	g := compile("[S] = [S] [S] | a")
	for n := int64(33); n < 42; n++ { // n+1 leaves have Catalan(n) trees
		want := new(big.Int).Binomial(2*n, n)
		got := g.Parse(t.Context(), strings.Repeat("a ", int(n+1)), core.ParseOptions{Shape: true}).Matches[0].Count
		if want.Div(want, big.NewInt(n+1)); got != want.String() {
			t.Errorf("%d leaves: got %s, want %s", n+1, got, want)
		}
	}
}

// BenchmarkShape is what telling trees apart adds to a parse.
func BenchmarkShape(b *testing.B) {
	g := compile("@import std/weight\n@mode search\n[S] = [Weight]")
	for _, shape := range []bool{false, true} {
		b.Run(fmt.Sprint("shape=", shape), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				corpus.DigestOf(g.Parse(b.Context(), "Basmati rice, 2 lb 4 oz bag, or 1.5 kg", core.ParseOptions{Shape: shape}))
			}
		})
	}
}

func TestBetterAndWorseRowsAreListedPastTheOthers(t *testing.T) {
	diff := corpus.Diff{Before: compile("[S] = [Integer]"), After: compile("[S] = [Integer] => Integer + 1"), Listed: 2}
	rows := make([]corpus.Row, 3000)
	for i := range rows {
		rows[i] = corpus.Row{ID: i, Text: "1"}
	}
	var none *corpus.Label
	rows[2000].Label, rows[2500].Label, rows[2501].Label = none.WithValues("value", "1"), none.WithValues("value", "2"), none.WithValues("value", "2")
	var counts corpus.Counts
	var shown []string
	err := diff.Run(t.Context(), corpus.From(rows), &counts, func(row corpus.Row, d corpus.Difference) {
		shown = append(shown, fmt.Sprint(row.ID, d.Trend, d.After))
	})
	if got := strings.Join(shown, ", "); err != nil || got != "02, 12, 2000worse2, 2500better2, 2501better2" {
		t.Fatalf("got %s, %v", got, err)
	}
	if s := counts.Scores; s.Better != 2 || s.Worse != 1 || s.Before.RowsRight != 1 || s.After.RowsRight != 2 || s.Trend != corpus.Better {
		t.Errorf("got %+v", s)
	}
}
