package corpus_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

const recipe = `@locale en
[Line] = [Quantity]? [Unit]? [Name]
[Quantity] = [Decimal]
[Unit] = cup | g
[Name] = [Word]+`

func judged(t *testing.T, source string) (*core.Grammar, *corpus.Judge) {
	t.Helper()
	g, err := core.Compile(t.Context(), core.Text("g.esp", source), core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return g, corpus.NewJudge(g)
}

func inWords(j *corpus.Judgement) string {
	words := []string{fmt.Sprint(j.Verdict, j.Tally())}
	for _, m := range j.Mistakes {
		words = append(words, fmt.Sprintf("%s %q %q", m.Group(), m.Expected, m.Got))
	}
	return strings.Join(words, "; ")
}

func TestJudging(t *testing.T) {
	const (
		weights = "@mode search\n[W] = [n:Decimal] [unit:U] => {value: n, unit: lower(unit), big: n > 9}\n[U] = kg | g"
		digits  = "[S] = `[\\d.]+`"
	)
	for _, c := range []struct{ name, grammar, text, label, want string }{
		{"spans", recipe, "2 é", `{"spans":[{"label":"Name","start":2,"end":3},{"label":"Quantity","start":0,"end":1}]}`, "right{2 2 2}"},
		{"a span given twice", recipe, "é", `{"spans":[{"label":"Name","start":0,"end":1},{"label":"Name","start":0,"end":1}]}`, "right{1 1 1}"},
		{"no spans", recipe, "salt", `{}`, `wrong{0 1 0}; Name not expected "" "salt"`},
		{"no spans and no match", recipe, "?", `{}`, "right{0 0 0}"},
		{"no match", recipe, "é?", `{"spans":[{"label":"Name","start":0,"end":1}]}`, `wrong{1 0 0}; no match "é" ""`},
		{
			"a label that the grammar lacks", recipe, "épi fried", `{"spans":[{"label":"Name","start":0,"end":3},{"label":"Prep","start":4,"end":9}]}`,
			`wrong{2 1 0}; Name too long "épi" "épi fried"; Prep missing "fried" ""`,
		},
		{"another name", recipe, "salt", `{"spans":[{"label":"Unit","start":0,"end":4}]}`, `wrong{1 1 0}; Unit taken for Name "salt" "salt"`},
		{"too short", recipe, "7 up", `{"partial":true,"spans":[{"label":"Name","start":0,"end":4}]}`, `wrong{1 1 0}; Name too short "7 up" "up"`},
		{"values decide over spans", recipe, "salt", `{"spans":[{"label":"Name","start":0,"end":1}],"values":{"Name":[" salt "]}}`, "right{1 1 1}"},
		{"an empty cell", recipe, "2 eggs", `{"partial":true,"values":{"Quantity":[],"Unit":[]}}`, `wrong{0 1 0}; Quantity not expected "" "2"`},
		{"numbers", weights, "2.50 KG", `{"partial":true,"values":{"value":["2.5e0"],"n":["2,5"],"unit":["kg"],"unit_2":["KG"],"big":["FALSE"]}}`, "right{5 5 5}"},
		{"wide digits", weights, "2.5 g", `{"partial":true,"values":{"value":["２．５"]}}`, "right{1 1 1}"},
		{"a no-break space", recipe, "épi fried", `{"partial":true,"values":{"Name":["e\u0301pi\u00a0fried"]}}`, "right{1 1 1}"},
		{"noise in a number", weights, "0.3 g", `{"partial":true,"values":{"value":["0.30000000000000004"]}}`, "right{1 1 1}"},
		{"a near number", weights, "0.3 g", `{"partial":true,"values":{"value":["0.3000001"]}}`, `wrong{1 1 0}; value has another value "0.3000001" "0.3"`},
		{"a number with two readings", weights, "1250 g", `{"partial":true,"values":{"value":["1,250"]}}`, `wrong{1 1 0}; value has another value "1,250" "1250"`},
		{"case", weights, "1 g", `{"partial":true,"values":{"unit":["G"]}}`, `wrong{1 1 0}; unit has another value "G" "g"`},
		{"any order", weights, "1 g 2 g 1 g", `{"partial":true,"values":{"value":["2","1"]}}`, `wrong{2 3 2}; value not expected "" "1"`},
		{"a joined cell", weights, "1 g 2 g", `{"partial":true,"values":{"value":["1.0, 2"]}}`, "right{1 1 1}"},
		{"a list in a cell", "[S] = a => [1, 2]", "a", `{"partial":true,"values":{"value":["[1.0, 2]"]}}`, "right{1 1 1}"},
		{"digits as text", digits, "1.50", `{"partial":true,"values":{"value":["1.5"]}}`, "right{1 1 1}"},
		{"a postcode", digits, "02134", `{"partial":true,"values":{"value":["2134"]}}`, `wrong{1 1 0}; value has another value "2134" "02134"`},
		{
			"a long id", digits, "12345678901234567891", `{"partial":true,"values":{"value":["12345678901234567892"]}}`,
			`wrong{1 1 0}; value has another value "12345678901234567892" "12345678901234567891"`,
		},
		{"a map", `[S] = a => [{x: 1, y: "b"}]`, "a", `{"partial":true,"values":{"value":["{\"y\": \"b\", \"x\": 1.0}"]}}`, "right{1 1 1}"},
		{
			"an error is never right", weights, "1,250 g", `{}`,
			`wrong{0 0 0}; error or limit "" "\"1,250\" can be 1250 or 1.25; state the locale with --locale or @locale"`,
		},
		{"a label that says nothing", recipe, "salt", `{"partial":true}`, "{0 0 0}"},
	} {
		g, judge := judged(t, c.grammar)
		var label corpus.Label
		if err := json.Unmarshal([]byte(c.label), &label); err != nil {
			t.Fatal(c.name, err)
		}
		judgement := judge.Of(&label, c.text, g.Parse(t.Context(), c.text, core.ParseOptions{}))
		if got := inWords(judgement); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
		var want corpus.Score
		var mistakes []corpus.Mistake
		want.Add(judgement)
		scorer := corpus.Scorer{Grammar: g, Wrong: func(_ *corpus.Row, found []corpus.Mistake) { mistakes = slices.Clone(found) }}
		if got, err := scorer.Run(t.Context(), corpus.From([]corpus.Row{{Text: c.text, Label: &label}})); err != nil || !reflect.DeepEqual(got, want) || !slices.Equal(mistakes, judgement.Mistakes) {
			t.Errorf("%s: a scorer gives %+v, %+v, %v", c.name, got, mistakes, err)
		}
	}
}

func TestOffsetsInOtherUnitsAreRefused(t *testing.T) {
	for _, c := range []struct {
		text       string
		start, end int
		want       string
	}{
		{"cafe\u0301 2 kg", 7, 9, `is 7–9, but "kg" is 8–10; the offsets seem to count the characters of the text in its composed form (NFC)`},
		{"cafe\u0301 2 kg", 0, 4, "(NFC)"},
		{"🍚 2 kg net", 5, 7, `"kg" is 4–6; the offsets seem to count UTF-16 units`},
		{"café 2 kg", 8, 10, `"kg" is 7–9; the offsets seem to count bytes`},
		{"café 2 kg", 8, 11, "outside the text"},
		{"cafe\u0301 2 kg", 8, 10, ""},
		{"café 2 kg", 0, 5, ""},  // with the space after it
		{"café 2 kg", 6, 9, ""},  // with the space before it
		{"e\u0301s x", 0, 2, ""}, // a part of a word
		{"東 京都", 0, 3, ""},
	} {
		label := corpus.Label{Spans: []corpus.Span{{Field: "A", Start: c.start, End: c.end}}}
		if err := label.Check(c.text); (err == nil) != (c.want == "") || !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%d–%d of %q: got %v, want %q", c.start, c.end, c.text, err, c.want)
		}
	}
}

func TestLabelsFromTheEditor(t *testing.T) {
	const text = "2 tsp salt"
	before, first := judged(t, recipe)
	after, second := judged(t, strings.NewReplacer("cup", "tsp", "[Word]+", "[Word]").Replace(recipe))
	old, next := before.Parse(t.Context(), text, core.ParseOptions{}), after.Parse(t.Context(), text, core.ParseOptions{})
	confirmed, rejected := first.Confirm(nil, text, old), first.Reject(nil, text, old)
	var none *corpus.Label
	for _, c := range []struct {
		name          string
		label         *corpus.Label
		before, after corpus.Verdict
		trend         corpus.Trend
	}{
		{"confirmed", confirmed, corpus.Right, corpus.Wrong, corpus.Worse},
		{"rejected", rejected, corpus.Wrong, corpus.Unchecked, corpus.Same},
		{"confirmed, then rejected", first.Reject(confirmed, text, old), corpus.Wrong, corpus.Unchecked, corpus.Same},
		{"rejected and corrected", rejected.WithValues("Unit", "tsp"), corpus.Wrong, corpus.Right, corpus.Better},
		{"half corrected", confirmed.WithValues("Unit", "tsp"), corpus.Wrong, corpus.Wrong, corpus.Worse},
		{"marked", none.WithSpan(corpus.Span{Field: "Name", Start: 6, End: 10}), corpus.Wrong, corpus.Right, corpus.Better},
		{"marked again", confirmed.WithSpan(corpus.Span{Field: "Unit", Start: 2, End: 5}).WithSpan(corpus.Span{Field: "Name", Start: 6, End: 10}), corpus.Wrong, corpus.Right, corpus.Better},
		{"corrected, and the rest confirmed", first.ConfirmRest(none.WithValues("Unit", "tsp").WithValues("Name", "salt"), old), corpus.Wrong, corpus.Right, corpus.Better},
		{"corrected, then confirmed after all", first.Confirm(none.WithValues("Unit", "tsp"), text, old), corpus.Right, corpus.Wrong, corpus.Worse},
		{"taken back", none.WithValues("Unit").Without("Unit"), corpus.Unchecked, corpus.Unchecked, corpus.Same},
	} {
		a, b := first.Of(c.label, text, old), second.Of(c.label, text, next)
		if a.Verdict != c.before || b.Verdict != c.after || b.Since(a) != c.trend {
			t.Errorf("%s: %s, then %s: %q", c.name, inWords(a), inWords(b), b.Since(a))
		}
	}
	if want := (map[string][]string{"Quantity": {"2"}, "Unit": {}, "Name": {"tsp salt"}}); !reflect.DeepEqual(confirmed.Values, want) {
		t.Errorf("the confirmed values are %v after the edits", confirmed.Values)
	}
}

func TestAConfirmedMissIsWrongOnceItMatches(t *testing.T) {
	before, first := judged(t, "[S] = a => {x: 1}")
	after, second := judged(t, "[S] = a | b => {y: 1}")
	label := first.Confirm(nil, "b", before.Parse(t.Context(), "b", core.ParseOptions{}))
	if j := second.Of(label, "b", after.Parse(t.Context(), "b", core.ParseOptions{})); j.Verdict != corpus.Wrong {
		t.Error(inWords(j))
	}
}

func TestSpansAreCountedAsSets(t *testing.T) {
	var judge corpus.Judge
	var into corpus.Judgement
	for seed := range uint64(2000) {
		r := rand.New(rand.NewPCG(seed, 0))
		var label corpus.Label
		var match core.Match
		want, got := map[corpus.Span]bool{}, map[corpus.Span]bool{}
		for range r.IntN(12) {
			s := corpus.Span{Field: string(rune('a' + r.IntN(3))), Start: r.IntN(3)}
			s.End = s.Start + 1 + r.IntN(2)
			if r.IntN(2) == 0 {
				want[s], label.Spans = true, append(label.Spans, s)
			} else {
				got[s], match.Captures = true, append(match.Captures, core.Capture{Name: s.Field, Start: s.Start, End: s.End})
			}
		}
		tally := corpus.Tally{Expected: int64(len(want)), Found: int64(len(got))}
		for s := range want {
			if got[s] {
				tally.Right++
			}
		}
		judge.Into(&into, &label, "wxyz", core.Result{Status: core.StatusMatch, Matches: []core.Match{match}})
		named := 0
		for _, m := range into.Mistakes {
			named += min(len(m.Expected), 1) + min(len(m.Got), 1)
		}
		if into.Tally() != tally || named != into.Faults() {
			t.Fatalf("seed %d: %s, want %v", seed, inWords(&into), tally)
		}
	}
}

func TestScorer(t *testing.T) {
	g, judge := judged(t, recipe)
	name := func(start, end int) *corpus.Label {
		return &corpus.Label{Partial: true, Spans: []corpus.Span{{Field: "Name", Start: start, End: end}}}
	}
	var rows []corpus.Row
	for id := range 4000 {
		row := []corpus.Row{{Text: "2 eggs", Label: name(2, 6)}, {Text: "2 tsp salt", Label: name(6, 10)}, {Text: "ham?", Label: name(0, 3)}, {Text: "x"}}[id%4]
		row.ID = id
		rows = append(rows, row)
	}
	last := -1
	score, err := corpus.Scorer{Grammar: g, Workers: 3, Wrong: func(row *corpus.Row, mistakes []corpus.Mistake) {
		if row.ID <= last || len(mistakes) != 1 || mistakes[0].Expected != map[int]string{1: "salt", 2: "ham"}[row.ID%4] {
			t.Errorf("row %d after %d: %v", row.ID, last, mistakes)
		}
		last = row.ID
	}}.Run(t.Context(), corpus.From(rows))
	data, _ := json.Marshal(score)
	const figures = `"precision":50,"recall":33.333333333333336,"f1":40,"expected":3000,"found":2000,"right":1000`
	const want = `{"rows":3000,"rows_right":1000,` + figures + `,"fields":{"Name":{` + figures + `}},"errors":[` +
		`{"kind":"too_long","field":"Name","title":"Name too long","rows":1000},{"kind":"no_match","title":"no match","rows":1000}]}`
	if err != nil || string(data) != want {
		t.Fatalf("%s, %v", data, err)
	}
	var read corpus.Score
	if err := json.Unmarshal(data, &read); err != nil || !reflect.DeepEqual(read, score) {
		t.Errorf("read back as %+v, %v", read, err)
	}
	wrong := judge.Of(rows[1].Label, rows[1].Text, rows[1].Parse(t.Context(), g, core.ParseOptions{}))
	read.AddTimes(wrong, -1)
	if read.Since(&score) != corpus.Better || score.Since(&read) != corpus.Worse {
		t.Errorf("one wrong row fewer is %q", read.Since(&score))
	}
	if read.Add(wrong); !reflect.DeepEqual(read, score) {
		t.Errorf("adding the row again gives: %+v", read)
	}
}

func TestEstimate(t *testing.T) {
	for _, c := range []struct {
		right, rows int
		low, high   float64
	}{{81, 263, 25.53, 36.62}, {0, 20, 0, 16.11}, {50, 50, 92.87, 100}, {0, 0, 0, 100}} {
		if e := corpus.EstimateOf(c.right, c.rows); math.Abs(e.Low-c.low) > 0.01 || math.Abs(e.High-c.high) > 0.01 {
			t.Errorf("%d of %d: %+v", c.right, c.rows, e)
		}
	}
	if got := corpus.Percent(99.97) + " " + corpus.Percent(100); got != "99.9 100.0" {
		t.Error(got)
	}
}

func TestConfirmingAGuessConfirmsOnlyItsValues(t *testing.T) {
	compile := func(source string) *core.Grammar {
		g, err := core.Compile(t.Context(), core.Text("g", source+"\n | [N] [Text] => {guess: true}\n[N] = [Integer]\n@capture N"), core.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return g
	}
	const text = "2 lb"
	guessing, knowing := compile("[S] = [N] kg"), compile("[S] = [N] (kg | lb)")
	for _, pair := range [][2]*core.Grammar{{guessing, knowing}, {knowing, guessing}} {
		first, second := pair[0].Parse(t.Context(), text, core.ParseOptions{}), pair[1].Parse(t.Context(), text, core.ParseOptions{})
		if got := corpus.DigestOf(first).Guess(); got != (pair[0] == guessing) {
			t.Errorf("%v is a guess: %t", first, got)
		}
		label := corpus.NewJudge(pair[0]).Confirm(nil, text, first)
		if j := corpus.NewJudge(pair[1]).Of(label, text, second); j.Verdict != corpus.Right {
			t.Errorf("the label %+v finds the mistakes %+v", label, j.Mistakes)
		}
	}
}
