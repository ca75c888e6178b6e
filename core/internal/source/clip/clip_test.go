package clip

import "testing"

func TestCutsCountCharacters(t *testing.T) {
	for n, want := range [][3]string{{"", "", "…"}, {"é", "b", "é…"}, {"é京", "京b", "é京…"}, {"é京b", "é京b", "é京b"}, {"é京b", "é京b", "é京b"}} {
		if got := [3]string{Head("é京b", n), Tail("é京b", n), Shorten("é京b", n)}; got != want {
			t.Errorf("%d: got %q, want %q", n, got, want)
		}
	}
}
