package forest_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/enginetest"
	"github.com/espalier-ide/espalier/core/internal/golden"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/session"
)

const listedTrees = 6

// TestGolden dumps, for each line of the section "input", the number of trees
// and the best ones in order. Whichever engine fills the forest, it must read the same.
func TestGolden(t *testing.T) {
	golden.Run(t, "testdata/*.txt", func(t *testing.T, c golden.Case) string {
		p := enginetest.Compile(t, c.Section("grammar"))
		var out strings.Builder
		for _, text := range c.Lines("input") {
			plain := dump(t, p, text, session.Options{Engine: "earley", Leo: "off"})
			for _, engine := range []string{"earley", "dfa", "chart", "cky"} {
				if got := dump(t, p, text, session.Options{Engine: engine, Leo: "on"}); got != plain {
					t.Errorf("%q: %s gives\n%swhere plain items give\n%s", text, engine, got, plain)
				}
			}
			fmt.Fprintf(&out, "%q\n%s", text, plain)
		}
		return out.String()
	})
}

func dump(t *testing.T, p *session.Parser, text string, opts session.Options) string {
	s := p.Acquire()
	defer s.Release()
	if err := s.Start(t.Context(), text, opts); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	err := s.Matches(func(root forest.Ref) error {
		if count := s.Forest.Count(root); count != nil {
			fmt.Fprintln(&out, "  count", count)
		} else {
			fmt.Fprintln(&out, "  count infinite")
		}
		best := enginetest.Bracket(s, s.Forest.BestTree(root, nil))
		for i, tree := range s.Forest.Trees(root, listedTrees) {
			written := enginetest.Bracket(s, tree)
			if i == 0 && written != best {
				t.Errorf("%q: the best tree is %s, but the first is %s", text, best, written)
			}
			fmt.Fprintf(&out, "  %.3g %s\n", s.Confidences(tree)[0], written)
		}
		return nil
	}, out.Reset)
	if err != nil {
		t.Fatal(err)
	}
	return out.String()
}
