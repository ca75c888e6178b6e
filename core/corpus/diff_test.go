package corpus_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

func compile(source string) *core.Grammar {
	g, err := core.Compile(context.Background(), core.Text("test.esp", source), core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	return g
}

func ExampleDiff() {
	diff := corpus.Diff{
		Before: compile("[Weight] = [Decimal] (kg | lb) => Decimal"),
		After:  compile("[Weight] = [Decimal] (kg | g) => Decimal"),
	}
	rows := corpus.From([]corpus.Row{{ID: 0, Text: "1 kg"}, {ID: 1, Text: "2 lb"}, {ID: 2, Text: "3 g"}})
	var counts corpus.Counts
	err := diff.Run(context.Background(), rows, &counts, func(row corpus.Row, d corpus.Difference) {
		fmt.Println(d.Change, row.Text)
	})
	fmt.Println(counts.Compared, "compared", err)
	// Output:
	// lost 2 lb
	// gained 3 g
	// 3 compared <nil>
}

func match(value any, captures ...core.Capture) core.Result {
	return core.Result{Status: core.StatusMatch, Matches: []core.Match{{End: 3, Value: value, Captures: captures}}}
}

func TestWhichResultsAreTheSame(t *testing.T) {
	type object = map[string]any
	// The results of one line are the same, and differ from all others.
	classes := [][]core.Result{
		{{Status: core.StatusNoMatch}, {Status: core.StatusNoMatch, Stats: core.Stats{Steps: 9}}},
		{{Status: core.StatusError, Message: "a.esp:1"}, {Status: core.StatusError, Message: "b.esp:2"}, {Status: core.StatusLimit, Message: "steps"}, {Status: core.StatusLimit, Message: "memory"}},
		{match(1), match(int64(1)), match(1.0), {Status: core.StatusMatch, Matches: []core.Match{{End: 3, Value: 1, Count: "2", Confidence: 0.5}}}},
		{match(0), match(math.Copysign(0, -1))},
		{match(1.5)}, {match("1")}, {match("")}, {match(nil)}, {match(false)}, {match(true)},
		{match(int64(1) << 60)}, {match(int64(1)<<60 + 1)}, {match(1e19)}, {match(2e19)},
		{match([]any{})}, {match([]any{1})}, {match([]any{1, 2})}, {match([]any{2, 1})}, {match([]any{[]any{1}, 2})}, {match([]any{nil})},
		{match(object{})}, {match(object{"a": nil})}, {match(object{"a": 2, "b": 1})},
		{match(object{"a": 1, "b": 2}), match(object{"b": 2.0, "a": 1})},
		{{Status: core.StatusMatch, Matches: []core.Match{{Start: 1, End: 3, Value: 1}}}},
		{{Status: core.StatusMatch, Matches: slices.Repeat(match(1).Matches, 2)}},
		{match(1, core.Capture{Name: "A", End: 1, Value: 1})},
		{match(1, core.Capture{Name: "B", End: 1, Value: 1})},
		{match(1, core.Capture{Name: "A", End: 2, Value: 1})},
		{match(1, core.Capture{Name: "A", End: 1, Value: 2})},
	}
	g := compile("[S] = a")
	for i, class := range classes {
		for k, other := range classes {
			for _, before := range class {
				for _, after := range other {
					d, differs := corpus.Compare(g, before, after)
					if differs != (i != k) || differs == (d.Before == d.After) {
						t.Errorf("%+v and %+v: %v, %+v", before, after, differs, d)
					}
				}
			}
		}
	}
}

func TestChanges(t *testing.T) {
	yes, no, failed := corpus.DigestOf(match(1)), corpus.DigestOf(core.Result{Status: core.StatusNoMatch}), corpus.DigestOf(core.Result{Status: core.StatusError})
	got := []corpus.Change{yes.Since(no), yes.Since(failed), no.Since(yes), failed.Since(yes), failed.Since(no), corpus.DigestOf(match(2)).Since(yes), yes.Since(0)}
	want := []corpus.Change{corpus.Gained, corpus.Gained, corpus.Lost, corpus.Lost, corpus.Changed, corpus.Changed, corpus.Unchanged}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestADiffThatIsStoppedCountsTheRowsBefore(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	diff := corpus.Diff{Before: compile("[S] = [Integer]"), After: compile("[S] = [Integer] => Integer + 1"), Workers: 1}
	diff.Parse = func(ctx context.Context, g *core.Grammar, text string, opts core.ParseOptions) core.Result {
		if text == "777" {
			cancel()
		}
		return g.Parse(ctx, text, opts)
	}
	endless := func(ctx context.Context, visit func(corpus.Row)) error {
		for id := 0; ctx.Err() == nil; id++ {
			visit(corpus.Row{ID: id, Text: strconv.Itoa(id)})
		}
		return ctx.Err()
	}
	var counts corpus.Counts
	err := diff.Run(ctx, endless, &counts, func(row corpus.Row, d corpus.Difference) {
		if int64(row.ID) != counts.Changed-1 || d.After != strconv.Itoa(row.ID+1) {
			t.Errorf("row %d is change %d: %+v", row.ID, counts.Changed, d)
		}
	})
	if !errors.Is(err, context.Canceled) || counts != (corpus.Counts{Compared: 777, Changed: 777}) {
		t.Errorf("got %+v, %v", counts, err)
	}
}

func TestRowsThatAreFaultyOrPages(t *testing.T) {
	g := compile("[S] = [Integer] kg")
	faulty := corpus.Row{Text: "1 kg", Status: core.StatusLimit, Message: "too long"}
	if got := faulty.Parse(t.Context(), g, core.ParseOptions{}); got.Status != core.StatusLimit || got.Message != "too long" {
		t.Errorf("a row that could not be read gives %+v", got)
	}
	page := corpus.Row{Text: "<b>1</b> kg", Input: corpus.Page}
	if got := page.Parse(t.Context(), g, core.ParseOptions{}); got.Status != core.StatusMatch {
		t.Errorf("a page gives %+v", got)
	}
}
