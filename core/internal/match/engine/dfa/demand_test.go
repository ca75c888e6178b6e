package dfa_test

import (
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/enginetest"
	"github.com/espalier-ide/espalier/core/internal/match/engine/dfa"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/session"
)

func TestExpressionsRunOnlyWhereTheyAreAwaited(t *testing.T) {
	text := "one two three " + strings.Repeat("more words ", 100) + "end"
	for _, mode := range []string{"", "@mode search\n"} {
		p := enginetest.Compile(t, mode+"[Line] = one [Field] [Field] [Rest]\n[Field] = `\\S+`\n[Rest] = `.+`")
		matches := 0
		err := enginetest.Visit(t, p, dfa.New(p.Grammar(), session.DefaultMaxStates), text, session.Options{OnDemand: true}, func(s *session.Session, _ forest.Ref) {
			matches++
			if edges := len(s.Lattice.Edges); edges != 4 {
				t.Errorf("%q: the lattice has %d edges for 4 leaves", mode, edges)
			}
		})
		if err != nil || matches != 1 {
			t.Errorf("%q: %d matches, %v", mode, matches, err)
		}
	}
}
