package session_test

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/enginetest"
)

func TestATrimmedTreeGivesTheSameResult(t *testing.T) {
	const sums = "[E] = [E] \"+\" [T] | [T]\n[T] = [T] \"*\" [F] | [F]\n[F] = \"(\" [E] \")\" | [N]\n"
	r, text := rand.New(rand.NewPCG(1, 1)), "1"
	for range 100 {
		text = []string{"(" + text + ") * 2", "3 + " + text, text + " + (0 * 4)"}[r.IntN(3)]
	}
	for _, rest := range []string{
		"[N] = [Integer]",
		"[N] = [Integer]\n@capture E",
		"[N] = [Integer]\n@capture T\n@capture F",
		"[N] = [Integer]\n@capture Integer",
		"[N] = [Integer] @confidence(0.99)",
		"[N] = [Integer] => 1 % Integer\n@capture E",
	} {
		g := enginetest.Grammar(t, sums+rest)
		got := g.Parse(t.Context(), text, core.ParseOptions{Engine: "dfa"})
		want := g.Parse(t.Context(), text, core.ParseOptions{Engine: "dfa", Count: true})
		for i := range want.Matches {
			want.Matches[i].Count = ""
		}
		if got.Status == core.StatusNoMatch || got.Message != want.Message || !reflect.DeepEqual(got.Matches, want.Matches) {
			t.Errorf("%s: got %s %q, want %s %q, or the matches differ", rest, got.Status, got.Message, want.Status, want.Message)
		}
	}
}
