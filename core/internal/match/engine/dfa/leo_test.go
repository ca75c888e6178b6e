package dfa_test

import (
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/enginetest"
)

// Lookahead alone settles the first grammar. In the second, [S] can end before any token.
func TestRightRecursionTakesLinearWork(t *testing.T) {
	for _, source := range []string{"[S] = a [S] | a", "[R] = [S] a\n[S] = a [S] | a"} {
		g := enginetest.Grammar(t, source)
		result := g.Parse(t.Context(), enginetest.As(5000), core.ParseOptions{Engine: "dfa", Count: true})
		if len(result.Matches) != 1 || result.Matches[0].Count != "1" || result.Stats.Steps > 100*5000 {
			t.Errorf("%s: %s after %d steps", source, result.Status, result.Stats.Steps)
		}
	}
}
