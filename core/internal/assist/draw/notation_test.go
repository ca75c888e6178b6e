package draw

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// stopOf writes the first stop, and what is expected there.
func stopOf(t *testing.T, source, text string) string {
	t.Helper()
	s := draw[whyNotView](t, source, "why-not", text, "").Stops[0]
	return fmt.Sprintf("%s|%s|%d %s", s.Taken, s.Token, s.At.Start, each(s.Expected, func(e expectation) string { return e.Text }))
}

func TestWhyNotInEachNotation(t *testing.T) {
	for _, c := range []struct{ source, text, want string }{
		{`[S] = [Text] ; [Integer] kg`, "a b ; 5 lb c", "a b ; 5 |lb|8 [kg ;]"},
		{"[S] = [Name] ; [Amount]\n[Name] = [Text]\n[Amount] = [Integer] kg", "a ; 5 lb ; x", "a ; 5 |lb|6 [; kg]"},
		{`[S] = note [Text] end`, "note a b", "note a b||8 [end]"},
		{`[S] = a{3} b`, "a a b", "a a |b|4 [a]"},
		{`[S] = a !(b c) [*]+`, "a b c", "a |b|2 [!(b c)]"},
		{"@mode search\n[S] = <!no sugar", "tea no sugar", "|sugar|7 [<!no]"},
		{"@tokenizer code\n@skip `/\\*.*?\\*/`\n[S] = a = b", "a /* c */ + b", "a /* c */ |+|10 [=]"},
		{"@tokenizer characters\n[S] = a b", "a b", "a| |1 [b]"},
	} {
		if got := stopOf(t, c.source, c.text); strings.ReplaceAll(got, `"`, "") != c.want {
			t.Errorf("%s: got %s, want %s", c.source, got, c.want)
		}
	}
}

func TestWhyThisWithText(t *testing.T) {
	for _, c := range []struct{ source, text, reason string }{
		{"[S] = info? [Text]", "info a b", "fewer tokens to [Text]: 2 against 3"},
		{"[S] = [Text] x [Text]", "a x b x c", "first child is longer: “a x b” against “a”"},
		{"@mode search\n[S] = [Text] x [Text]", "a x b x c", "[Text] that stops sooner: “a” against “a x b”"},
	} {
		if v := draw[whyThisView](t, c.source, "why-this", c.text, ""); !strings.Contains(v.Reason, c.reason) {
			t.Errorf("%s: %s", c.source, v.Reason)
		}
	}
}

func TestLabelsInATree(t *testing.T) {
	v := draw[treeView](t, "[S] = [n:Integer] [unit:(fl [last:\"oz\"])] `(?P<area>\\d{3})(?P<rest>\\d+)` [Text]", "tree", "2 fl oz 55512 a b", "").Tree
	equal(t, v.String(), "(S 2 fl oz 55512 a b)")
	equal(t, v.Labels, map[int]string{1: "n:", 2: "unit:", 3: "unit:last:"})
	equal(t, v.Groups, map[int]string{4: "area:555 rest:12"})
}

func TestFragmentsWithCommentsAndText(t *testing.T) {
	const source = "@tokenizer code\n@skip `/\\*.*?\\*/`\n[S] = a `'[^']*'` [Text]"
	v := draw[*fragmentsView](t, source, "fragments", "a /*c*/ '/*d*/' e f", "")
	equal(t, slices.DeleteFunc(fragmentsOf(v), func(f string) bool { return strings.HasPrefix(f, "token") }), []string{
		"comment 1-6", "literal 0-1 a true line 3", "regexp 6-13 `'[^']*'` true line 3", "annotation 13-15 [Text] true line 3",
	})
}

func TestRoundsOfACountedRepeat(t *testing.T) {
	for source, want := range map[string][]string{
		"[S] = a{2,3} b": {"•a{2,3} b  (round 1 of 3)", "•a{2,3} b  (round 2 of 3)", "•a{2,3} •b  (round 3 of 3)", "a{2,3} •b", "a{2,3} b •"},
		"[S] = a{2,} b":  {"•a{2,} b  (round 1)", "•a{2,} b  (round 2 or later)", "•a{2,} •b  (round 2 or later)", "a{2,} b •"},
	} {
		labels := draw[*chartView](t, source, "earley", "a a a b", "").Labels
		equal(t, each(labels, func(p place) string { return strings.TrimPrefix(p.Text, "[S] = ") }), want)
	}
}

func TestRailsOfEachNotation(t *testing.T) {
	v := draw[railroadView](t, "[S] = a{1,3} [u:(b | c)] ![R] <!d `(?P<g>e)` [rest:Text] [Break]\n[R] = r", "railroad", "", "")
	a, literal := []rail{{Kind: "literal", Text: "a"}}, func(text string) rail { return rail{Kind: "literal", Text: text} }
	equal(t, v.Definitions["S"].Rules[0].Pattern.Items, []rail{
		{Kind: "repeat", Min: 1, Max: 3, Items: a},
		{Kind: "labelled", Text: "u", Items: []rail{{Kind: "choice", Items: []rail{literal("b"), literal("c")}}}},
		{Kind: "not", Items: []rail{{Kind: "name", Text: "[R]", Name: "R"}}},
		{Kind: "not-after", Items: []rail{literal("d")}},
		{Kind: "regexp", Text: "`(?P<g>e)`", Groups: []string{"g"}},
		{Kind: "text", Text: "[rest:Text]"},
		{Kind: "guard", Text: "[Break]"},
	})
}
