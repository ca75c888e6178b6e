package store

import (
	"errors"
	"testing"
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
