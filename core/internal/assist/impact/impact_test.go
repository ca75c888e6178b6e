package impact_test

// The tests of package corpus hold this one to real parses, under random edits. These are the cases that those do not reach.

import (
	"context"
	"fmt"
	"maps"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/assist/impact"
)

// anyName finds the same grammar under every name.
type anyName struct{}

func (anyName) Resolve(_ context.Context, ref core.Reference) (core.Resource, error) {
	return core.Text(ref.Source, "[Inner] = [Integer] => 1 / Integer"), nil
}

func impactOf(t *testing.T, name, before, after string, opts core.Options) impact.Impact {
	t.Helper()
	compile := func(source string) *core.Grammar {
		g, err := core.Compile(t.Context(), core.Text(name, source), opts)
		if err != nil {
			t.Fatal(err)
		}
		return g
	}
	return impact.Of(compile(before).Compiled(), compile(after).Compiled())
}

func TestWhatCannotBeComparedTouchesEveryText(t *testing.T) {
	plugIn := core.Options{Annotators: map[string]core.Annotator{"Own": func(context.Context, string, func(int, int, any)) error { return nil }}}
	chain := ""
	for i := range 150 {
		chain += fmt.Sprintf("\n[N%d] = [N%d]", i, i+1)
	}
	for name, c := range map[string]struct {
		before, after string
		opts          core.Options
	}{
		"a plug-in":             {"[S] = [Own]", "[S] = [Own]", plugIn},
		"another annotator":     {"@annotator A grammar one\n[S] = x [A]", "@annotator A grammar two\n[S] = x [A]", core.Options{Resolver: anyName{}}},
		"a long chain of names": {"[S] = x", "[S] = x | [N0]" + chain + "\n[N150] = y", core.Options{}},
	} {
		if got := impactOf(t, "g", c.before, c.after, c.opts); got.Need != impact.Always {
			t.Errorf("%s needs %+v", name, got.Need)
		}
	}
}

func TestALineThatIsSplitHasNoSuccessor(t *testing.T) {
	got := impactOf(t, "g.cfg", "S -> A | 'b'\nA -> 'a'\n", "S -> A\nS -> 'b'\nA -> 'a'\n", core.Options{})
	if got.Need != nil || !got.Moved || !maps.Equal(got.Lines, map[int]int{2: 3}) {
		t.Errorf("got %+v", got)
	}
}
