package cli

import (
	"os"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/store"
)

func TestACorpusMovesBetweenLibraries(t *testing.T) {
	inFolder(t, labelledFiles)
	says := func(status int, want, args string) {
		t.Helper()
		if got := espalier(t, "", strings.Fields(args)...); got.status != status || !strings.Contains(got.out+got.err, want) {
			t.Fatalf("%s: %+v, want %q", args, got, want)
		}
	}
	says(exitOK, "w: saved the labels of 3 rows", "push w.esp --db a.db --corpus table.csv -c title -e amount=net")
	says(exitUsage, "has another corpus, table.csv; add --replace-corpus", "push w.esp --db a.db --corpus spans.jsonl")
	says(exitOK, "wrote w.esp", "pull w --db a.db -o w.esp --corpus rows")
	says(exitOK, "3 rows, 2 right", "score w.esp rows/labels.jsonl")

	says(exitOK, "w: saved 3 rows as the corpus", "push w.esp --db b.db --corpus rows")
	says(exitOK, "[W]", "pull w --db b.db --corpus again")
	for _, name := range []string{"table.csv", labelsFile, manifestFile} {
		first, _ := os.ReadFile("rows/" + name)
		if second, err := os.ReadFile("again/" + name); err != nil || string(first) != string(second) {
			t.Errorf("%s was %s, and is %s, %v", name, first, second, err)
		}
	}

	library, err := store.Open(t.Context(), "b.db")
	if err != nil {
		t.Fatal(err)
	}
	defer library.Close()
	if _, err := library.ChangeLabel(t.Context(), 1, store.LabelKey{Text: "3 lb"}, func(l *corpus.Label) *corpus.Label { return l.WithValues("amount") }); err != nil {
		t.Fatal(err)
	}
	says(exitOK, "1 row kept another label, which was made in the editor", "push w.esp --db b.db --corpus rows")
	says(exitOK, "[W]", "pull w --db b.db --corpus rows")
	says(exitOK, "3 rows, 3 right", "score w.esp rows/labels.jsonl")

	rewrite(t, "rows/"+labelsFile, `{"text": "3 lb", "values": {"amount": [3]}}`)
	says(exitUsage, "labels.jsonl has changed since it was pulled", "pull w --db b.db --corpus rows")
	says(exitOK, "saved the labels of 1 row", "push w.esp --db b.db --corpus rows --force")
	rewrite(t, "rows/"+manifestFile, `{"filename": "../w.esp"}`)
	says(exitUsage, "not that of a file in the folder", "push w.esp --db b.db --corpus rows")
}

func TestReferenceTimesMoveWithACorpus(t *testing.T) {
	inFolder(t, map[string]string{
		"due.esp":   "@import std/date as D\n[Day] = [D.DateTime]\n",
		"notes.csv": "text,sent,day\ntomorrow,1999-12-31,2000-01-01\ntomorrow,2026-03-04,2026-03-05\n",
	})
	for _, step := range [][2]string{
		{"push due.esp --db a.db --corpus notes.csv -c text --now-column sent -e value=day", "saved the labels of 2 rows"},
		{"pull due --db a.db --corpus rows", "[Day]"},
		{"push due.esp --db b.db --corpus rows", "saved the labels of 2 rows"},
		{"pull due --db b.db --corpus again", "[Day]"},
		{"score due.esp again/labels.jsonl --now-column now", "2 rows, 2 right"},
	} {
		if got := espalier(t, "", strings.Fields(step[0])...); got.status != exitOK || !strings.Contains(got.out+got.err, step[1]) {
			t.Fatalf("%s: %+v, want %q", step[0], got, step[1])
		}
	}
}
