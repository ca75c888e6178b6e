package explain_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/explain"
)

// generated returns n distinct sentences, each of which matches.
func generated(t *testing.T, source core.Resource, n int) []string {
	t.Helper()
	g, err := core.Compile(t.Context(), source, core.Options{Resolver: core.Files{}})
	if err != nil {
		t.Fatal(err)
	}
	sentences, err := explain.Generate(t.Context(), g, n, 1, core.ParseOptions{})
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

func TestGenerate(t *testing.T) {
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

func TestGenerateFromStandardGrammars(t *testing.T) {
	for _, name := range core.Standards() {
		source, _ := core.Standard(name)
		t.Run(name, func(t *testing.T) { generated(t, source, 50) })
	}
}

func TestGenerateFromCommandTalk(t *testing.T) {
	source, err := core.File("../../../shared/data/nltk/commandtalk.cfg")
	if err != nil {
		t.Skip("the CommandTalk grammar is not in ../shared")
	}
	generated(t, source, 50)
}

func TestGenerateFollowsTheExamples(t *testing.T) {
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

func TestGenerateIsSeeded(t *testing.T) {
	g := grammarOf(t, "[S] = [Decimal] (kg | lb)")
	run := func(seed uint64) []string {
		sentences, _ := explain.Generate(t.Context(), g, 10, seed, core.ParseOptions{})
		return sentences
	}
	if !slices.Equal(run(3), run(3)) || slices.Equal(run(3), run(4)) {
		t.Errorf("seed 3 gives %q and %q, seed 4 %q", run(3), run(3), run(4))
	}
}

func TestGenerateExhaustsASmallLanguage(t *testing.T) {
	got, err := explain.Generate(t.Context(), grammarOf(t, "[S] = (a | b) c?"), 100, 1, core.ParseOptions{})
	if slices.Sort(got); err != nil || !slices.Equal(got, []string{"a", "a c", "b", "b c"}) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestGenerateSaysWhyNot(t *testing.T) {
	doubling := "[S] = [A] [A]\n"
	for name := 'A'; name < 'R'; name++ {
		doubling += "[" + string(name) + "] = [" + string(name+1) + "] [" + string(name+1) + "]\n"
	}
	for source, want := range map[string]string{
		"[S] = a [S]":                      "derives no sentence",
		"[S] = [Integer] @if(Integer < 0)": "@if(Integer < 0) on line 1",
		"[S] = !a a":                       "does not match",
		doubling + "[R] = a":               "too long",
	} {
		if _, err := explain.Generate(t.Context(), grammarOf(t, source), 1, 1, core.ParseOptions{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", source, err, want)
		}
	}
}
