package store

import (
	"context"
	"testing"
)

// FuzzSearch shows that nothing typed into the search, or held by a draft, is read as FTS syntax.
func FuzzSearch(f *testing.F) {
	for _, seed := range []string{"", `"`, "a OR", "NEAR/2", "words:a", "(", "^a -b", "\x00", "\xff", "東京*", "́", "# é\n@import a@0"} {
		f.Add(seed)
	}
	s, err := Open(f.Context(), f.TempDir()+"/library.db")
	if err != nil {
		f.Fatal(err)
	}
	defer s.Close()
	g, err := s.Create(f.Context(), Local(), "g", "", Draft{})
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got(s.Replace(t.Context(), Local(), g.ID, Replacement{Source: text}))(t)
		got(s.Grammars(t.Context(), Local(), text))(t)
	})
}

func TestASearchLandsOnADefinition(t *testing.T) {
	s, ctx := got(Open(t.Context(), t.TempDir()+"/library.db"))(t), t.Context()
	defer s.Close()
	got(s.Create(ctx, Local(), "shop", "", Draft{Source: "[S] = [Unit] [UnitPrice]\n[UnitPrice] = each\n# Of mass.\n[Unit] = kg\n  | stone"}))(t)
	got(s.Create(ctx, Local(), "newer", "", Draft{Source: "[S] = unit price | mass"}))(t)
	for search, want := range map[string]Entry{
		"unit":  {Line: 4, Excerpt: "[Unit] = kg", Comment: "Of mass."},
		"mass":  {Line: 4, Excerpt: "[Unit] = kg", Comment: "Of mass."},
		"price": {Line: 2, Excerpt: "[UnitPrice] = each"},
		"stone": {Line: 5, Excerpt: "| stone"},
		"shop":  {},
	} {
		if e := got(s.Grammars(ctx, Local(), search))(t)[0]; (Entry{Line: e.Line, Excerpt: e.Excerpt, Comment: e.Comment}) != want {
			t.Errorf("%s: got %+v", search, e)
		}
	}
}

type countingPayer struct{ bytes int64 }

func (p *countingPayer) Pay(_ context.Context, bytes int64) (func(), error) {
	p.bytes += bytes
	return func() {}, nil
}

func TestASearchPaysForTheDraftsThatItParses(t *testing.T) {
	s, id := workspace(t)
	got(s.Grammars(t.Context(), Local(), ""))(t) // which indexes it
	var payer countingPayer
	got(s.Grammars(WithPayer(t.Context(), &payer), Local(), "weights"))(t)
	same(t, "bytes paid", int64(toParse*len(got(s.DraftSource(t.Context(), id))(t).Source)), payer.bytes)
}
