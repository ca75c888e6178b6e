package lattice

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/text/annotate"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
	"github.com/espalier-ide/espalier/core/internal/work"
)

func lit(text string) Terminal   { return Terminal{Kind: Literal, Text: text} }
func exact(text string) Terminal { return Terminal{Kind: Literal, Text: text, Exact: true} }
func re(text string) Terminal    { return Terminal{Kind: Regexp, Text: text} }

func annotation(s annotate.Source) Terminal { return Terminal{Kind: Annotation, Source: s} }

func builtin(t testing.TB, name string) Terminal {
	t.Helper()
	s, ok := annotate.Builtin(name)
	if !ok {
		t.Fatalf("no annotator %s", name)
	}
	return annotation(s)
}

func tokenizer(t testing.TB, name string) tokenize.Tokenizer {
	t.Helper()
	tk, ok := tokenize.Builtin(name)
	if !ok {
		t.Fatalf("no tokenizer %s", name)
	}
	return tk
}

func newLexer(t testing.TB, c Config) *Lexer {
	t.Helper()
	x, err := New(c)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// meter allows so much memory.
func meter(ctx context.Context, maxBytes int64) *work.Meter {
	m := new(work.Meter)
	m.Reset(ctx, work.DefaultMaxSteps, maxBytes)
	return m
}

func build(t testing.TB, c Config, text string) *Lattice {
	t.Helper()
	l := new(Lattice)
	if err := newLexer(t, c).Build(t.Context(), text, l, meter(t.Context(), work.DefaultMaxMemory)); err != nil {
		t.Fatal(err)
	}
	checkShape(t, l)
	return l
}

// checkShape asserts what the Lattice type promises.
func checkShape(t testing.TB, l *Lattice) {
	t.Helper()
	if len(l.End) != len(l.Start) || len(l.First) != len(l.Start)+1 || l.End[0] != 0 || int(l.First[l.Last()]) != len(l.Edges) {
		t.Fatalf("%q: Start %v, End %v, First %v", l.Text, l.Start, l.End, l.First)
	}
	for p := range l.Last() + 1 {
		if l.End[p] > l.Start[p] || p > 0 && l.End[p] <= l.Start[p-1] && !l.BeforeCrossing(p-1) {
			t.Fatalf("%q: position %d of Start %v, End %v", l.Text, p, l.Start, l.End)
		}
		for _, e := range l.From(p) {
			crosses := l.lexer.terminals[e.Terminal].Kind == Crossing
			if e.From != p || e.To <= p || e.To > l.Last() || crosses != l.BeforeCrossing(p) {
				t.Fatalf("%q: edge %+v at %d", l.Text, e, p)
			}
			for q := p + 1; q < e.To; q++ {
				if l.BeforeCrossing(q) {
					t.Fatalf("%q: edge %+v passes a block's edge", l.Text, e)
				}
			}
		}
	}
}

// values joins the values of all edges.
func values(l *Lattice) string {
	var all []string
	for i := range l.Edges {
		all = append(all, fmt.Sprint(l.Value(int32(i))))
	}
	return strings.Join(all, "|")
}

func TestLiteralsAndRegexps(t *testing.T) {
	for _, c := range []struct {
		terminal   Terminal
		text, want string
	}{
		{lit("kg"), "1KG 2 ㎏ 3ｋｇ kgs", "KG|㎏|ｋｇ"},
		{lit("㎏"), "1 kg", "kg"},
		{lit("o'clock"), "5 O’Clock, o' clock", "O’Clock"},
		{lit("Mr."), "mr. Mr . Mrs.", "mr."},
		{lit("fl  oz"), "fl\u00a0\u200b\n oz floz fl ozs", "fl\u00a0\u200b\n oz"},
		{lit("-"), "a–b−c", "–|−"},
		{lit("straße"), "STRASSE Straße", "STRASSE|Straße"},
		{lit("élan"), "E\u0301lan elan", "E\u0301lan"},
		{lit("ガス"), "ｶﾞｽ", "ｶﾞｽ"},
		{lit("m2"), "5 m² m2 m22", "m²|m2"},
		{lit("ΟΔΟΣ"), "οδος", "οδος"},
		{lit("a a"), "a a a", "a a|a a"},
		{lit(" "), "a b", ""},
		{exact("May"), "may May MAY Ｍａｙ", "May|Ｍａｙ"},
		{re(`[A-Z]{2}\d+(-\d)?`), "AB12-34 and CD5-6", "AB12|CD5-6"},
		{re(`a|a b`), "a b", "a b"},
		{re(`x*`), "y xx", "xx"},
		{re(`\bkg`), "5kg 5 kg", "kg"},
		{re(`^\w+|\w+$`), "a b c", "a|c"},
		{re(`(?i)\p{Greek}+k`), "αβK αβ", "αβK"},
		{re(`é+`), strings.Repeat("é", 100_000), strings.Repeat("é", 100_000)},
	} {
		expect(t, c.terminal.Text, values(build(t, Config{Terminals: []Terminal{c.terminal}}, c.text)), c.want)
	}
}

func expect[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s:\n got %#v\nwant %#v", what, got, want)
	}
}
