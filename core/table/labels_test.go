package table

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/espalier-ide/espalier/core/corpus"
)

func readLabelled(name, content string, opts ReadOptions) (rows []corpus.Row, err error) {
	r, err := NewReader(name, strings.NewReader(content), opts)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	for {
		row, err := r.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return rows, err
		} else if row.Label != nil {
			rows = append(rows, corpus.Row{Text: row.Text, Label: row.Label})
		}
	}
}

type fieldValues = map[string][]string

func TestLabelsReadBackAsWritten(t *testing.T) {
	rows := []corpus.Row{
		{Text: "nothing", Label: &corpus.Label{Spans: []corpus.Span{}}},
		{Text: "é <2> kg", Label: &corpus.Label{Spans: []corpus.Span{{Field: "N", Start: 3, End: 4}}}},
		{Text: "wrong", Label: &corpus.Label{Partial: true, Drawn: true, Rejected: fieldValues{"N": {}}}},
		{Text: "=1+1, \"x\"\n", Label: &corpus.Label{Partial: true, Values: fieldValues{"N": {"-2+3"}, "text": {}}}},
		{Text: "4", Label: &corpus.Label{Partial: true, Values: fieldValues{"N": {"4"}}}},
	}
	var file bytes.Buffer
	if err := WriteLabels(t.Context(), &file, corpus.From(append(rows, corpus.Row{Text: "no label"}))); err != nil {
		t.Fatal(err)
	}
	if !strings.HasPrefix(file.String(), `{"text":"nothing","spans":[]}`+"\n"+`{"text":"é <2> kg","spans":[{"label":"N","start":3,"end":4}]}`) {
		t.Errorf("the file is\n%s", &file)
	}
	got, err := readLabelled("-", file.String(), ReadOptions{Labels: true})
	if diff := cmp.Diff(rows, got, cmpopts.IgnoreFields(corpus.Row{}, "Now")); err != nil || diff != "" {
		t.Errorf("JSONL: %v\n%s", err, diff)
	}

	file.Reset()
	if err := WriteLabelTable(t.Context(), &file, corpus.From(rows)); err != nil {
		t.Fatal(err)
	}
	if want := "\uFEFFtext,N,text_2,unchecked_fields\n\"'=1+1, \"\"x\"\"\n\",'-2+3,,\n4,4,,text_2\n"; file.String() != want {
		t.Errorf("the table is\n%s", &file)
	}
	got, err = readLabelled("l.csv", file.String(), ReadOptions{Expect: []Expect{{"N", "N"}, {"text", "text_2"}}})
	if diff := cmp.Diff(rows[3:], got, cmpopts.IgnoreFields(corpus.Row{}, "Now")); err != nil || diff != "" {
		t.Errorf("CSV: %v\n%s", err, diff)
	}
}

func TestTotalsAndUnitsAreNoLabels(t *testing.T) {
	const content = "text,brand,net\n,,kg\nOil 2 kg,,2\nTotal,Total,\nsum,,\nTOTAL:,,2\n"
	var warnings []string
	opts := ReadOptions{Expect: []Expect{{"Brand", "brand"}, {"Net", "net"}}, Warn: func(message string) { warnings = append(warnings, message) }}
	rows, err := readLabelled("l.csv", content, opts)
	var texts []string
	for _, row := range rows {
		texts = append(texts, row.Text)
	}
	if got := strings.Join(texts, "|"); err != nil || got != "Oil 2 kg|Total|sum" || !strings.Contains(strings.Join(warnings, "\n"), "line 2 is taken for a row of totals or units") {
		t.Errorf("got %s, %v, %q", got, err, warnings)
	}
}

func TestOtherProgramsColumnsAreNoLabels(t *testing.T) {
	for name, content := range map[string]string{
		"types.jsonl":   `{"text": "a", "values": [1], "partial": "yes", "rejected": 3}`,
		"unnamed.jsonl": `{"text": "a", "spans": []}` + "\n" + `{"text": "b", "spans": [{"start": 0, "end": 1, "value": 2}]}`,
		"bridges.csv":   "text,spans\na,\nb,3\n",
	} {
		if got, err := readLabelled(name, content, ReadOptions{Labels: true}); len(got) > 0 || err != nil {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func FuzzUsualSpansAreReadAsAnyOthers(f *testing.F) {
	f.Add(`[{"label":"A","start":0,"end":1},{"label":"é}","start":2,"end":13}]`)
	f.Add(`[{"label":"A","start":0,"end":1,"start":2},{"label":"A","start":0.0,"end":1}]`)
	f.Add(`[{"label":"A\\\\","start":0,"end":1},{"label":"A\\","start":0,"end":1}]`)
	f.Fuzz(func(t *testing.T, list string) {
		if !json.Valid([]byte(list)) || list[0] != '[' || trimJSONSpace(list[len(list)-1:]) == "" {
			return
		}
		l := &labelReader{names: map[string]string{}}
		want := fmt.Sprint(l.readSpans(Cell{Text: list})) // which makes its names known
		if got := fmt.Sprint(l.readSpans(Cell{Text: list, JSON: true})); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	})
}

func FuzzLabels(f *testing.F) {
	f.Add(`{"text":"é b","spans":[{"label":"A","start":0,"end":1.0,"x":[{}]}],"values":{"B":["b",1,null]},"partial":true}`)
	f.Add(`{"text":"a","spans":"[{\"label\":\"A\",\"start\":\"0\",\"end\":1}"}` + "\n" + `{"text":"b","rejected":{"A":""}}`)
	f.Fuzz(func(t *testing.T, content string) {
		rows, _ := readLabelled("a.jsonl", content, ReadOptions{Labels: true, Column: textColumn}) // any error will do
		var file bytes.Buffer
		if err := WriteLabels(t.Context(), &file, corpus.From(rows)); err != nil {
			t.Fatal(err)
		}
		again, err := readLabelled("a.jsonl", file.String(), ReadOptions{Labels: true})
		if err != nil || len(again) != len(rows) {
			t.Errorf("%d labels were written as %s, and read back as %d: %v", len(rows), &file, len(again), err)
		}
	})
}
