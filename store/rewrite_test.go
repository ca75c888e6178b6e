package store

import (
	"database/sql"
	"errors"
	"fmt"
	"testing"

	"github.com/espalier-ide/espalier/core/corpus"
)

func TestARewriteIsAllOrNothing(t *testing.T) {
	s, ctx := got(Open(t.Context(), t.TempDir()+"/library.db"))(t), t.Context()
	defer s.Close()
	a, b := got(s.Create(ctx, Local(), "a", "", Draft{Source: "old"}))(t), got(s.Create(ctx, Local(), "b", "", Draft{Source: "old"}))(t)
	revision := got(s.Draft(ctx, a.ID))(t).Revision
	rewrite := Rewrite{Reason: "a test", Drafts: []Rewritten{
		{Source: "new", Read: a, Revision: revision}, {Name: "c", Source: "new", Read: a, New: true}, {Source: "new", Read: b, Revision: revision + 1},
	}}
	if err := s.Rewrite(ctx, Local(), rewrite); !errors.Is(err, ErrStale) {
		t.Fatalf("got %v", err)
	}
	if all := got(s.Grammars(ctx, Local(), "old"))(t); len(all) != 2 || len(got(s.Grammars(ctx, Local(), "new"))(t)) != 0 {
		t.Errorf("after a refusal, these are as they were: %v", all)
	}
	rewrite.Drafts[2].Revision = revision
	if err := s.Rewrite(ctx, Local(), rewrite); err != nil || len(got(s.Grammars(ctx, Local(), "new"))(t)) != 3 {
		t.Errorf("not all were rewritten: %v", err)
	}
}

func TestRenamesThatWereCutOffAreFinished(t *testing.T) {
	path, ctx := t.TempDir()+"/library.db", t.Context()
	s := got(Open(ctx, path))(t)
	item := got(s.Create(ctx, Local(), "a", "", Draft{}))(t)
	var rows []string
	for i := range 2*labelBatchRows + 1 {
		rows = append(rows, fmt.Sprint(i, "=", i))
	}
	got(s.ImportLabels(ctx, item.ID, labelledRows(rows...), false))(t)
	renames := []RenamedField{{item.ID, "value", "Between"}, {item.ID, "Between", "Last"}}
	got(0, s.Rewrite(ctx, Local(), Rewrite{Fields: renames}))(t)
	got(0, s.write(ctx, func(tx *sql.Tx) error { return renameBatch(ctx, tx) }))(t)
	got(0, s.Close())(t)

	fields := map[string]int{}
	got(0, openAt(t, path).AllLabels(item.ID)(ctx, func(row corpus.Row) {
		for field := range row.Label.Fields {
			fields[field]++
		}
	}))(t)
	same(t, "the labels' fields", map[string]int{"Last": len(rows)}, fields)
}
