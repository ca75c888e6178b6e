package edit

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core"
)

var fixCases = []struct{ source, title, want string }{
	{"[S] = [Unti] [u:Unit] => Unti\n[Unit] = kg", "Change to [Unit]", "[S] = [Unit] [u:Unit] => Unit\n[Unit] = kg"},
	{"[S] = [n:Annotators.Decimel]", "Change to [Annotators.Decimal]", "[S] = [n:Annotators.Decimal]"},
	{"@root s\n[S] = a", "Change to [S]", "@root S\n[S] = a"},
	{"[S] = [Size]\n | b # c\n[T] = t", "Define [Size]", "[S] = [Size]\n | b # c\n[Size] = size\n[T] = t"},
	{"[S] = from [IPv4]", "Import std/net", "@import std/net\n\n[S] = from [IPv4]"},
	{"@mode search\n[S] = net [Weight]", "Import std/weight", "@mode search\n@import std/weight\n[S] = net [Weight]"},
	{"[S] = [Integer] => Intger", "Change to Integer", "[S] = [Integer] => Integer"},
	{"[S] = kilo => kg", `Change to the text "kg"`, `[S] = kilo => "kg"`},
	{"@mod search\n[S] = a", "Change to @mode", "@mode search\n[S] = a"},
	{"[S] = 'kg'", `Change to "kg"`, `[S] = "kg"`},
	{"[S] -> a", "Change to =", "[S] = a"},
	{"[S] = + a", `Change to "+"`, `[S] = "+" a`},
	{"[S] = s\n[T] = t", "Export only [S] and [T]", "@export S T\n\n[S] = s\n[T] = t"},
	{"@export S # public\n[S] = s\n[T] = t", "Export [T]", "@export S T # public\n[S] = s\n[T] = t"},
	{"@mode full\n@mode full\n[S] = a", "Remove this line", "@mode full\n[S] = a"},

	{"[S] = a [S] | a", "Make [S] left-recursive", "[S] = [S] a | a"},
	{"[S] = [X]\n    | [X] c [S] # more\n[X] = a => 1\n | b => 2", "Make [S] left-recursive", "[S] = [S] c [X] | [X]\n    # more\n[X] = a => 1\n | b => 2"},
	{"[S] = a [S]\n[S] = b c [S]\n[S] = ()", "Make [S] left-recursive", "[S] = [S] a | [S] b c | ()\n"},
	{"[S] = a (b [S])?", "Make [S] left-recursive", "[S] = [S] b a | a"},
	{"[S] = a [S] | b b [S] | c | a c", "Write [S] as a repetition", "[S] = (a | b b)* (c | a c)"},

	{"@root Root\n[Noise] = [*]\n[Noise] = [Noise][*]\n[Root] = [Noise][W]\n[Root] = [W][Noise]\n[Root] = [Noise][W][Noise]\n[W] = kg",
		"Use @mode search in place of the noise rules", "@root Root\n@mode search\n[Root] = [W]\n[W] = kg"},
	{"[S] = [*]* [Integer] kg [*]* => Integer", "Use @mode search in place of the noise rules", "@mode search\n\n[S] = [Integer] kg => Integer"},
}

func TestFixes(t *testing.T) {
	for _, c := range fixCases {
		fixes := must(open(t, c.source).Fixes(t.Context()))
		i := slices.IndexFunc(fixes, func(f Fix) bool { return f.Title == c.title })
		if i < 0 {
			t.Errorf("%q: no %q among %+v", c.source, c.title, fixes)
			continue
		}
		got := apply(t, c.source, fixes[i].Edits)
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Error(diff)
		}
		g, err := core.Compile(t.Context(), core.Text("g", got), options)
		if err != nil || slices.ContainsFunc(g.Warnings(), func(d core.Diagnostic) bool { return d.Code == fixes[i].Code }) {
			t.Errorf("%q is not fixed: %v", got, err)
		} else if fixes[i].Code == "right-recursion" {
			checkSameValues(t, c.source, g)
		}
	}
}

func checkSameValues(t *testing.T, source string, after *core.Grammar) {
	t.Helper()
	before, err := core.Compile(t.Context(), core.Text("g", source), options)
	if err != nil {
		t.Fatal(err)
	}
	values := func(g *core.Grammar, text string) (all []any) {
		for _, match := range g.Parse(t.Context(), text, core.ParseOptions{}).Matches {
			all = append(all, match.Value)
		}
		return all
	}
	for texts := []string{""}; len(texts[0]) <= 10; texts = texts[1:] {
		text := texts[0]
		if diff := cmp.Diff(values(before, text), values(after, text)); diff != "" {
			t.Fatalf("%q on %q:\n%s", source, text, diff)
		}
		texts = append(texts, text+"a ", text+"b ", text+"c ")
	}
}

func TestNoFixWhereItWouldChangeResults(t *testing.T) {
	for _, source := range []string{
		"[S] = [Integer] - [S] => Integer - S\n | [Integer]",
		"[S] = a [S] @confidence(0.5)\n | a",
		"[S] = [S] and [S] | a",
		"[S] = a [T] | a\n[T] = b [S]",
		"[S] = [N] kg [N] => N\n[N] = [*]+",
		"@import broken\n[S] = a",
	} {
		if fixes := must(open(t, source).Fixes(t.Context())); len(fixes) > 0 {
			t.Errorf("%q: %+v", source, fixes)
		}
	}
}
