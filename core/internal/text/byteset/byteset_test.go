package byteset

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestIndexFindsTheFirstMember(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 5000 {
		members := make([]byte, random.IntN(5))
		for i := range members {
			members[i] = byte(random.IntN(256))
		}
		text := make([]byte, random.IntN(30))
		for i := range text {
			text[i] = byte(random.IntN(256))
			if len(members) > 0 && random.IntN(4) == 0 { // a member, or a byte that a borrow would make one
				text[i] = members[random.IntN(len(members))] + byte(random.IntN(3)) - 1
			}
		}
		has := func(b byte) bool { return slices.Contains(members, b) }
		want := slices.IndexFunc(text, has)
		if want < 0 {
			want = len(text)
		}
		if set := New(has); Index(text, set) != want || Index(string(text), set) != want {
			t.Fatalf("%q in %q: got %d, want %d", members, text, Index(text, set), want)
		}
	}
}
