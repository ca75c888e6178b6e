package store

import "testing"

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
