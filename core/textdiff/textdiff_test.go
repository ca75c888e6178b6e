package textdiff

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// text makes a line of each word.
func text(words string) string { return join(strings.Fields(words)) }

func TestMerge(t *testing.T) {
	for _, c := range []struct{ name, base, draft, proposal, want string }{
		{"apart", "a b c d", "A b c d", "a b c D", "A b c D"},
		{"neighbours", "a b c", "A b c", "a B c", "A B c"},
		{"the same change", "a b c", "a B c x", "a B c x", "a B c x"},
		{"both add at the end", "a", "a x", "a y", "a x y"},
		{"an addition before a changed line", "a b", "a B", "a y b", "a y B"},
		{"one line", "a b c", "x a B c", "a P c", "x a 3:b/B/P c"},
		{"changed and removed", "a b c", "a c", "a P c", "a 2:b//P c"},
		{"an addition inside what is removed", "a b c d", "a d", "a b y c d", "a 2:bc//byc d"},
		{"a chain of overlaps", "a b c d e f", "a X d Y", "a b P f", "a 2:bcdef/XdY/bPf"},
		{"two conflicts", "a b c", "A b C", "P b Q", "1:a/A/P b 3:c/C/Q"},
		{"from nothing", "", "x", "y", "x y"},
	} {
		got, err := Merge(text(c.base), text(c.draft), text(c.proposal), func(c Conflict) string {
			return strings.ReplaceAll(fmt.Sprintf("%d:%s/%s/%s", c.Line, c.Base, c.Draft, c.Proposal), "\n", "")
		})
		if err != nil || got != text(c.want) {
			t.Errorf("%s: got %q, %v", c.name, got, err)
		}
	}
}

func TestLineEndsAreNoChange(t *testing.T) {
	got, err := Merge("a\r\nb\r\n", "a\nb\nc", "A\nb", nil)
	if err != nil || got != "A\nb\nc" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestManyEditsInALongTextStayApart(t *testing.T) {
	var before, after []string
	for i := range 30_000 {
		line := fmt.Sprint("[R", i, "] = x")
		if i%10 == 5 {
			line = ""
		}
		before = append(before, line)
		switch i % 100 {
		case 1:
			after = append(after, line+" y")
		case 15: // a blank line goes, which both sides still have elsewhere
		default:
			after = append(after, line)
		}
	}
	if l := List(join(before), join(after), nil); l.Added != 300 || l.Removed != 600 || l.Omitted == 0 || len(l.Lines) != maxLines {
		t.Errorf("+%d −%d, %d listed, %d omitted", l.Added, l.Removed, len(l.Lines), l.Omitted)
	}
}

func TestList(t *testing.T) {
	got := List(text("a b c d e f g h i"), text("a B c d e f g h i j"), func(line string, added bool) []string { return []string{fmt.Sprint(line, added)} })
	want := Listing{Added: 2, Removed: 1, Authors: []string{"Btrue", "bfalse", "jtrue"}, Lines: []Line{
		{1, 1, "a", nil}, {2, 0, "b", []string{"bfalse"}}, {0, 2, "B", []string{"Btrue"}}, {3, 3, "c", nil}, {4, 4, "d", nil},
		{8, 8, "h", nil}, {9, 9, "i", nil}, {0, 10, "j", []string{"jtrue"}},
	}}
	if d := cmp.Diff(want, got); d != "" {
		t.Error(d)
	}
}

// FuzzMerge holds that hunks turn one text into the other, and that a merge loses no line that either side added.
func FuzzMerge(f *testing.F) {
	f.Add("abcabc", "abxabc", "cabcy")
	f.Add("aaaa", "aab", "baaaaa")
	f.Add("", "x", "")
	f.Fuzz(func(t *testing.T, base, draft, proposal string) {
		letters := func(s string) string { return text(strings.Join(strings.Split(strings.ToValidUTF8(s, ""), ""), " ")) }
		base, draft, proposal = letters(base), letters(draft), letters(proposal)
		for _, c := range [][3]string{{base, draft, draft}, {draft, base, draft}, {draft, draft, draft}} {
			if got, err := Merge(base, c[0], c[1], nil); err != nil || got != c[2] {
				t.Fatalf("merging %q gives %q, %v", c, got, err)
			}
		}
		got, err := Merge(base, draft, proposal, func(c Conflict) string { return c.Draft + c.Proposal })
		for _, line := range Lines(draft + proposal) {
			if err != nil || !slices.Contains(Lines(base), line) && !slices.Contains(Lines(got), line) {
				t.Fatalf("%q is not in %q: %v", line, got, err)
			}
		}
		a, b := Trim(base, draft)
		if len(Lines(base))-len(Lines(a)) != len(Lines(draft))-len(Lines(b)) || (a == b) != (base == draft) {
			t.Fatalf("trimmed to %q and %q", a, b)
		}
	})
}
