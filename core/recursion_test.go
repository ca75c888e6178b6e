package core_test

import (
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
)

// Right recursion gets a warning exactly where the work grows faster than the text, if lookahead cannot tell where it ends.
func TestRightRecursionWarnsOnlyWhereItIsSlow(t *testing.T) {
	for _, c := range []struct{ source, severity, words string }{
		{"[S] = a [S] | a", "hint", "is fine"},
		{"[S] = a [S]?", "hint", "is fine"},
		{"[S] = a [S] [E] | a\n[E] = ()", "hint", "is fine"},
		{"[S] = a [T] | a\n[T] = a [S] | a", "hint", "is fine"},
		{"[S] = a [S]\n[S] = \"(\" [S] \")\"\n[S] = a", "hint", "is fine"},
		{"[S] = a [S] @if(start >= 0)\n[S] = a", "warning", "a validator of [S]"},
		{"[S] = a [T] | a\n[T] = [S] @if(start >= 0)", "warning", "a validator of [T]"},
		{"[S] = a [S] b? | a", "warning", "more may follow"},
		{"[S] = a [S]\n[S] = a [S] b\n[S] = a", "warning", "more may follow"},
		{"[S] = [S] [S] | a", "warning", "also begin with itself"},
	} {
		g := mustCompile(t, "[Row] = [S] a\n"+c.source, core.Options{})
		said := g.Warnings()
		if len(said) == 0 || said[0].Code != "right-recursion" || said[0].Severity != c.severity || !strings.Contains(said[0].Message, c.words) {
			t.Errorf("%q: %v", c.source, said)
		}
		steps := func(words int) int64 {
			return g.Parse(t.Context(), strings.Repeat("a ", words), core.ParseOptions{Engine: "dfa"}).Stats.Steps
		}
		if short, long := steps(50), steps(200); long > 6*short != (c.severity == "warning") {
			t.Errorf("%q is a %s, and takes %d steps for 50 words and %d for 200", c.source, c.severity, short, long)
		}
	}
}
