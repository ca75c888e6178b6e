package sample_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/assist/sample"
	"github.com/espalier-ide/espalier/core/internal/golden"
	"github.com/espalier-ide/espalier/core/internal/match/session"
)

// generated returns n distinct sentences, each of which matches.
func generated(t *testing.T, source core.Resource, n int) []string {
	t.Helper()
	g, err := core.Compile(t.Context(), source, core.Options{Resolver: core.Files{}})
	if err != nil {
		t.Fatal(err)
	}
	sentences, err := sample.Sentences(t.Context(), g.Compiled().Parser, n, 1, session.Options{})
	if distinct := slices.Compact(slices.Sorted(slices.Values(sentences))); err != nil || len(distinct) != n {
		t.Fatalf("got %q, %v; want %d sentences", sentences, err, n)
	}
	for _, sentence := range sentences {
		if g.Parse(t.Context(), sentence, core.ParseOptions{}).Status != core.StatusMatch {
			t.Errorf("%q does not match", sentence)
		}
	}
	return sentences
}

func TestSentences(t *testing.T) {
	dir := t.TempDir()
	for name, content := range map[string]string{
		"towns.txt": "New York\nOslo\n", "more.txt": "Lima\n", "size.esp": "[S] = [Integer] cm",
		"things.csv": "name,url,type\nAbbey Road,u,album\nBlue,v,album\nOslo,w,town\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for source, n := range map[string]int{
		"[S] = `[A-Z]{2}\\d+(-[a-f]+)?` `(?i)x|\\p{Greek}`":                                      20,
		"[S] = [Decimal] [Integer] [Digits] [Word] [*]":                                          20,
		"[S] = [Date] , [DateRange] , [NumberRange]":                                             20,
		"[S] = [Url] [Email] [AlphaNumeric]":                                                     20,
		"[S] = [S] [S] | [S] | \"(\" [S] \")\" | ()":                                             20,
		"[S] = a ~ - ~ [Integer] [Break] !b (b | c)":                                             20,
		"[S] = [Integer] @if(Integer > 41700 && Integer < 41705)":                                4,
		"[S] = [Word] @if(Word in [\"north\", \"zenith\"])":                                      2,
		"[S] = [y:Integer] / [m:Integer] / [d:Integer] @if(y > 1900 && isodate(y, m, d) != nil)": 10,
		"@mode search\n[S] = [Integer] @if(after contains \"apples\")":                           5,
		"@input html\n[S] = [Word] [Break] < @if(within(\"h2\"))":                                3,
		"@annotator T list ./towns.txt\n@annotator T list ./more.txt\n[S] = to [T]":              3,
		"@entities ./things.csv\n[S] = [album] in [town]":                                        2,
		"@annotator Size grammar ./size.esp\n[S] = [Size] wide":                                  10,
	} {
		t.Run(source, func(t *testing.T) { generated(t, core.Text(filepath.Join(dir, "main.esp"), source), n) })
	}
}

func TestSentencesFromStandardGrammars(t *testing.T) {
	for _, name := range core.Standards() {
		source, _ := core.Standard(name)
		t.Run(name, func(t *testing.T) { generated(t, source, 50) })
	}
}

func TestSentencesFromCommandTalk(t *testing.T) {
	source, err := core.File("../../../../../shared/data/nltk/commandtalk.cfg")
	if err != nil {
		t.Skip("the CommandTalk grammar is not in ../shared")
	}
	generated(t, source, 50)
}

func TestSentencesFollowTheExamples(t *testing.T) {
	const source = `[S] = [Integer] [Unit]
[Unit] = kg | slug | dram
       | grain
       | firkin
       | scruple
@example "2 kg"
@example "5 kg"
@example "12 kg"`
	units := map[string]int{}
	for _, sentence := range generated(t, core.Text("s.esp", source), 100) {
		units[strings.Fields(sentence)[1]]++
	}
	if units["kg"] <= 50 || len(units) < 4 {
		t.Errorf("got %v; want mostly kg, and other units too", units)
	}
}

func TestSentencesAreSeeded(t *testing.T) {
	g, err := core.Compile(t.Context(), core.Text("s", "[S] = [Decimal] (kg | lb)"), core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	run := func(seed uint64) []string {
		sentences, _ := sample.Sentences(t.Context(), g.Compiled().Parser, 10, seed, session.Options{})
		return sentences
	}
	if !slices.Equal(run(3), run(3)) || slices.Equal(run(3), run(4)) {
		t.Errorf("seed 3 gives %q and %q, seed 4 %q", run(3), run(3), run(4))
	}
}

// Each file has a grammar, and perhaps its lists and a hint.
func TestGolden(t *testing.T) {
	golden.Run(t, "testdata/*.txt", func(t *testing.T, c golden.Case) string {
		var b strings.Builder
		g, err := core.Compile(t.Context(), core.Text("test.esp", c.Section("grammar")), core.Options{Resolver: sections(c)})
		if err != nil {
			t.Fatal(err)
		}
		p := g.Compiled().Parser
		tables := p.Grammar()
		for i, texts := range sample.Plain(t.Context(), p, c.Section("hint")) {
			fmt.Fprintf(&b, "plain %s: %q\n", tables.Spell(tables.TerminalSymbol[i]), texts)
		}
		fmt.Fprintf(&b, "shortest, ignoring validators and guards: %q\n", sample.NewDeriver(t.Context(), p, 1).Shortest(tables.Root))
		sentences, err := sample.Sentences(t.Context(), p, 6, 1, session.Options{})
		for _, sentence := range sentences {
			fmt.Fprintf(&b, "%q: %s\n", sentence, g.Parse(t.Context(), sentence, core.ParseOptions{}).Status)
		}
		if err != nil {
			fmt.Fprintln(&b, "error:", err)
		}
		return b.String()
	})
}

// sections finds a grammar's lists among the sections of its file.
type sections golden.Case

func (s sections) Resolve(_ context.Context, ref core.Reference) (core.Resource, error) {
	return core.Text(ref.Source, golden.Case(s).Section(ref.Source)), nil
}
