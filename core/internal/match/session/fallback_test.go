package session_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/session"
)

// The automaton of this grammar has a state for each set of letters.
func exponential(letters int) string {
	var source strings.Builder
	for i := range letters {
		fmt.Fprintf(&source, "[S] = [A%d]\n[A%[1]d] = end", i)
		for j := range letters {
			if j != i {
				fmt.Fprintf(&source, " | %c [A%d]", 'a'+j, i)
			}
		}
		source.WriteByte('\n')
	}
	return source.String()
}

func TestAFullAutomatonChangesNoResult(t *testing.T) {
	const letters = 12
	g, err := core.Compile(t.Context(), core.Text("big.esp", exponential(letters)), core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for budget, wantEngine := range map[int]string{1000: "earley", 100_000: "dfa"} {
		s := g.Compiled().Parser.Acquire()
		r := rand.New(rand.NewPCG(1, 0))
		restarts := 0
		for range 200 {
			text, used := "", map[int]bool{}
			for range 6 {
				letter := r.IntN(letters)
				text, used[letter] = text+string(rune('a'+letter))+" ", true
			}
			count := ""
			if err := s.Start(t.Context(), text+"end", session.Options{Engine: "dfa", MaxStates: budget}); err != nil {
				t.Fatal(err)
			}
			err := s.Matches(func(root forest.Ref) error { count = s.Forest.Count(root).String(); return nil }, func() { restarts++ })
			if want := fmt.Sprint(letters - len(used)); err != nil || count != want || s.Stats.Engine != wantEngine {
				t.Fatalf("budget %d, %q: %s trees by %s (%v), want %s by %s", budget, text, count, s.Stats.Engine, err, want, wantEngine)
			}
		}
		if restarts == 0 {
			t.Errorf("a budget of %d never filled", budget)
		}
	}
}
