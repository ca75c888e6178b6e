package clip

import "testing"

func TestCutsCountCharacters(t *testing.T) {
	for n, want := range [][3]string{{"", "", "…"}, {"é", "b", "é…"}, {"é京", "京b", "é京…"}, {"é京b", "é京b", "é京b"}, {"é京b", "é京b", "é京b"}} {
		if got := [3]string{Head("é京b", n), Tail("é京b", n), Shorten("é京b", n)}; got != want {
			t.Errorf("%d: got %q, want %q", n, got, want)
		}
	}
}

func TestPhrases(t *testing.T) {
	for want, got := range map[string]string{
		"":                Listed(nil, "and", 2),
		"a":               Listed([]string{"a"}, "and", 2),
		"a, b or c":       Listed([]string{"a", "b", "c"}, "or", 3),
		"a, b and 2 more": Listed([]string{"a", "b", "c", "d"}, "and", 2),
		"1 row":           Counted(1, "row"),
		"12,345 rows":     Counted(12345, "row"),
		"a / b":           Brief(" a\n\t/ b"),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
