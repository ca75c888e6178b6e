package store

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/corpus"
)

func valued(value string) *corpus.Label { return (*corpus.Label)(nil).WithValues("value", value) }

// labelledRows takes rows such as "text=value" and "text".
func labelledRows(rows ...string) corpus.Source {
	var all []corpus.Row
	for id, row := range rows {
		text, value, labelled := strings.Cut(row, "=")
		all = append(all, corpus.Row{ID: id, Text: text})
		if labelled {
			all[id].Label = valued(value)
		}
	}
	return corpus.From(all)
}

func spelled(t *testing.T, rows corpus.Source) string {
	t.Helper()
	var all []string
	err := rows(t.Context(), func(row corpus.Row) {
		if row.Label != nil {
			row.Text += "=" + row.Label.Values["value"][0]
		}
		all = append(all, row.Text)
	})
	if err != nil {
		t.Fatal(err)
	}
	return strings.Join(all, " ")
}

func TestLabelsBelongToTexts(t *testing.T) {
	s, id := workspace(t)
	ctx := t.Context()
	other := got(s.Create(ctx, Local(), "other", "", Draft{}))(t).ID
	set := func(text string, label *corpus.Label) {
		got(s.ChangeLabel(ctx, id, LabelKey{Text: text}, func(*corpus.Label) *corpus.Label { return label }))(t)
	}
	same(t, "the import", LabelImport{Saved: 4, Conflicts: 1}, got(s.ImportLabels(ctx, id, labelledRows("a=1", "b=2", "x", "a=1", "a=9", "c\x00é=3"), false))(t))
	mark := got(s.LabelMark(ctx, id))(t)
	set("b", valued("mine"))
	set("a", nil)
	changes := got(s.LabelChanges(ctx, id, mark, got(s.LabelMark(ctx, id))(t)))(t)
	same(t, "the changes", map[string]*corpus.Label{"a": nil, "b": valued("mine")}, changes)

	same(t, "a second import", LabelImport{Saved: 1, Kept: 2}, got(s.ImportLabels(ctx, id, labelledRows("a=1", "b=2", "c\x00é=4"), false))(t))
	same(t, "other rows", "c\x00é=4 z b=mine a b=mine", spelled(t, s.WithLabels(id, labelledRows("c\x00é", "z", "b", "a", "b"))))
	same(t, "another grammar's", "b", spelled(t, s.WithLabels(other, labelledRows("b"))))
	got(s.ImportLabels(ctx, id, labelledRows("b=2"), true))(t)
	same(t, "after forcing", "c\x00é=4 b=2", spelled(t, s.AllLabels(id)))

	mark = got(s.LabelMark(ctx, id))(t)
	if err := s.DeleteCorpus(ctx, id); err != nil {
		t.Fatal(err)
	}
	same(t, "after deleting the corpus", "", spelled(t, s.AllLabels(id)))
	if changes := got(s.LabelChanges(ctx, id, mark, got(s.LabelMark(ctx, id))(t)))(t); changes != nil {
		t.Errorf("a deletion passes for the changes %v", changes)
	}
}

func TestLabelsComeInBatches(t *testing.T) {
	s, id := workspace(t)
	var texts, rows []string
	for i := range 2*labelBatchRows + 1 {
		texts, rows = append(texts, fmt.Sprint(i)), append(rows, fmt.Sprint(i, "=", i%7))
	}
	got(s.ImportLabels(t.Context(), id, labelledRows(rows...), false))(t)
	same(t, "the rows", strings.Join(rows, " "), spelled(t, s.WithLabels(id, labelledRows(texts...))))
	same(t, "all labels", strings.Join(rows, " "), spelled(t, s.AllLabels(id)))
}

func TestBadLabelsAreNotSaved(t *testing.T) {
	s, id := workspace(t)
	change := func(ctx context.Context, label *corpus.Label) error {
		_, err := s.ChangeLabel(ctx, id, LabelKey{Text: "ab"}, func(*corpus.Label) *corpus.Label { return label })
		return err
	}
	wantKind(t, change(t.Context(), &corpus.Label{Spans: []corpus.Span{{Field: "A", Start: 1, End: 3}}}), ErrInvalid)
	wantKind(t, change(t.Context(), valued(strings.Repeat("x", maxLabelBytes))), ErrInvalid)
	if err := s.Archive(t.Context(), id, true); err != nil {
		t.Fatal(err)
	}
	wantKind(t, change(t.Context(), valued("1")), ErrConflict)
}
