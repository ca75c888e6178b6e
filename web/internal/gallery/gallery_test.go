package gallery

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

// records lists the record grammars, with the public task of each and the F1 that it must reach there.
var records = []struct {
	name, task string
	f1         float64
}{{"recipe-lines", "ingredients", 88}, {"us-addresses", "addresses", 83}, {"web-logs", "web_log", 100}}

func compile(t *testing.T, name string) (Example, *core.Grammar) {
	t.Helper()
	e, _ := Find(name)
	g, err := core.Compile(t.Context(), core.Text(name+".esp", e.Source()), core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return e, g
}

func score(t *testing.T, g *core.Grammar, rows []corpus.Row) corpus.Score {
	t.Helper()
	s, err := corpus.Scorer{Grammar: g}.Run(t.Context(), corpus.From(rows))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestRecordGrammarsAreShortAndShowWhatTheirCardsSay(t *testing.T) {
	for _, r := range records {
		e, g := compile(t, r.name)
		if lines := strings.Count(e.Source(), "\n"); lines+1 >= 60 || len(g.Warnings()) > 0 { // A new grammar also gets @locale.
			t.Errorf("%s has %d lines, and the warnings %v", r.name, lines, g.Warnings())
		}
		var card map[string]any
		if err := json.Unmarshal([]byte(e.Value), &card); err != nil {
			t.Fatal(err)
		}
		got := map[string]any{}
		for _, c := range g.Parse(t.Context(), e.Match, core.ParseOptions{}).Matches[0].Captures {
			var value any
			if err := json.Unmarshal(g.AppendValue(nil, c.Value), &value); err == nil && card[c.Name] != nil {
				got[c.Name] = value
			}
		}
		if diff := cmp.Diff(card, got); diff != "" {
			t.Errorf("%s: %s", r.name, diff)
		}
		// A few rows are wrong on purpose, so that there is something to mend.
		if s := score(t, g, labelled(e.Corpus())); s.Rows < 6 || s.Rows-s.RowsRight > 3 {
			t.Errorf("%s gets %d of its %d rows right", r.name, s.RowsRight, s.Rows)
		}
	}
}

// The grammars were developed on the first 200 rows of each task. The others are held out.
func TestRecordGrammarsOnHeldOutRows(t *testing.T) {
	const developedOn = 200
	for _, r := range records {
		data, err := os.ReadFile(filepath.Join("..", "..", "..", "..", "shared", "data", "learn", r.task+".jsonl"))
		if err != nil {
			t.Skipf("the public data is not here: %v", err)
		}
		_, g := compile(t, r.name)
		rows := labelled(string(data))
		own, s := score(t, g, rows[:developedOn]), score(t, g, rows[developedOn:])
		t.Logf("%s: F1 %.1f on %d held-out rows, of which %d are right; %.1f on the first %d", r.name, s.F1(), s.Rows, s.RowsRight, own.F1(), developedOn)
		if s.F1() < r.f1 {
			t.Errorf("%s: F1 is below %v", r.name, r.f1)
		}
	}
}
