package abnf_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/core/internal/golden"
	"github.com/espalier-ide/espalier/core/internal/source/notation/abnf"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

func TestTranslations(t *testing.T) {
	golden.Run(t, "testdata/*.txt", func(t *testing.T, c golden.Case) string {
		translate := func(source string) string {
			text, err := convert.ToESP(core.Text("g.abnf", source), core.Options{})
			if err != nil {
				return err.Error() + "\n"
			}
			return string(text)
		}
		got := translate(c.Section("abnf"))
		if other := translate(syntax.BOM + syntax.WithLineEnds(c.Section("abnf"), "\r\n")); other != got {
			t.Errorf("with CRLF and a byte order mark:\n%s", other)
		}
		return got
	})
}

func compile(t *testing.T, source, root string) *core.Grammar {
	t.Helper()
	g, err := core.Compile(t.Context(), core.Text("g.abnf", source), core.Options{Root: root})
	if err != nil {
		t.Fatalf("%s\n%v", source, err)
	}
	return g
}

func status(t *testing.T, g *core.Grammar, text string) core.Status {
	return g.Parse(t.Context(), text, core.ParseOptions{}).Status
}

var statusIf = map[bool]core.Status{true: core.StatusMatch, false: core.StatusNoMatch}

func TestMeaning(t *testing.T) {
	for source, texts := range map[string][2][]string{
		`s = "ks"`:                                       {{"ks", "KS"}, {"\u212as", "kſ", "ｋｓ", "k s", " ks", "ks\n"}},
		`s = %s"aB" %i"c" %x64`:                          {{"aBCd"}, {"abcd", "aBcD"}},
		`s = "a b" "-" "'"`:                              {{"a b-'"}, {"a  b-'", "a\u00a0b-'", "a b–'", "a b-’"}},
		`s = %xE9`:                                       {{"é"}, {"É", "e\u0301", "e"}},
		`s = %x0 CTL CRLF %xFEFF`:                        {{"\x00\x7f\r\n\ufeff"}, {"\x00\x7f\n\ufeff", "\x00\x7f\r\n"}},
		`s = 2%x80-FFFFFFFF`:                             {{"😀\u0301", "\u200b\U0010ffff"}, {"é", "ab"}},
		`s = LWSP "" HEXDIG`:                             {{"f", " \r\n\tF"}, {"\r\nf", "g"}},
		`s = 1*2000["x"] "y"`:                            {{"y", "xxy"}, {"x"}},
		`s = *DIGIT DIGIT ["1"] "1"`:                     {{"11", "2311"}, {"1", "12"}},
		"s = DIGIT\ndigit =/ \"x\"":                      {{"1", "x"}, {"y"}},
		"s = char HEXDIG\nchar = \"x\"":                  {{"x1"}, {"y1"}},
		"s = text break\nText=SP\nBreak=LF":              {{" \n"}, {"a\n", " "}},
		"s = \"(\" *s \")\"\nS = \"(\" *s \")\" ; again": {{"(()())"}, {"(()"}},
	} {
		g := compile(t, source, "")
		for i, list := range texts {
			for _, text := range list {
				if got := status(t, g, text); got != statusIf[i == 0] {
					t.Errorf("%s on %q: %s", source, text, got)
				}
			}
		}
	}
}

func TestLargeCountsAreExactAndUnambiguous(t *testing.T) {
	for _, c := range [][2]int{{0, 1001}, {1, 4096}, {2000, 2000}, {1500, 3500}, {1200, 1 << 40}} {
		g := compile(t, fmt.Sprintf(`s = %d*%d("a" / "b" "c")`, c[0], c[1]), "")
		for _, n := range []int{max(c[0]-1, 0), c[0], 999, 1000, 2001, min(c[1], 4500), min(c[1], 4500) + 1} {
			result := g.Parse(t.Context(), strings.Repeat("a", n), core.ParseOptions{Count: true})
			if want := c[0] <= n && n <= c[1]; result.Status != statusIf[want] || want && result.Matches[0].Count != "1" {
				t.Errorf("%d*%d on %d: %s %s", c[0], c[1], n, result.Status, result.Message)
			}
		}
	}
}

func TestAChosenRootNeedsOnlyItsOwnRules(t *testing.T) {
	const source = "link = <see elsewhere> other\nVersion = DIGIT\n"
	if g := compile(t, source, "VERSION"); status(t, g, "1") != core.StatusMatch || g.Warnings()[0].Line != 1 {
		t.Errorf("warnings: %v", g.Warnings())
	}
	for root, want := range map[string]string{"": "1:8: error: the prose", "link": "1:24: error: other is not defined", "verson": "did you mean Version?"} {
		if _, err := core.Compile(t.Context(), core.Text("g.abnf", source), core.Options{Root: root}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("root %q: %v", root, err)
		}
	}
}

func TestPlacesAreThoseOfTheOriginal(t *testing.T) {
	g := compile(t, "s = \"a\"\n\n\n\n  / \"b\"\n\n  spare = s\n", "")
	if w := g.Warnings(); len(w) != 1 || w[0].Code != "unused" || w[0].Line != 7 || w[0].Column != 3 {
		t.Errorf("warnings: %v", w)
	}
	if lines := g.Parse(t.Context(), "b", core.ParseOptions{Lines: true}).Matches[0].Lines; len(lines) != 1 || lines[0] != 5 {
		t.Errorf("lines: %v", lines)
	}
}

func TestNestingLimit(t *testing.T) {
	for depth, ok := range map[int]bool{200: true, 201: false, 100_000: false} {
		_, err := abnf.Translate("s = "+strings.Repeat(`("a" / `, depth)+`"b"`+strings.Repeat(")", depth), "", 200)
		if (err == nil) != ok || !ok && !strings.Contains(err.Error(), "--max-nesting") {
			t.Errorf("%d deep: %v", depth, err)
		}
	}
}

// random returns elements, laid out in any way, and a regular expression for the same texts.
func random(r *rand.Rand, depth int) (elements, re string) {
	gap := func() string { return []string{" ", " ", "\n  ", " ; a \" ( note\n\n ; more\n\t"}[r.IntN(4)] }
	if depth == 0 {
		leaves := [][2]string{{`"a"`, "[aA]"}, {`%s"b"`, "b"}, {"%x61-62", "[ab]"}, {"%d97.98", "ab"}, {`""`, ""}, {"sp", " "}}
		leaf := leaves[r.IntN(len(leaves))]
		return leaf[0], leaf[1]
	}
	a, x := random(r, r.IntN(depth))
	b, y := random(r, depth-1)
	switch r.IntN(5) {
	case 0:
		return a + gap() + b, x + y
	case 1:
		return a + gap() + "/" + gap() + b, x + "|" + y
	case 2:
		return "[" + gap() + b + gap() + "]", "(?:" + y + ")?"
	}
	counts := [][2]string{{"", ""}, {"*", "*"}, {"1*", "+"}, {"2", "{2}"}, {"*2", "{0,2}"}, {"2*", "{2,}"}, {"0", "{0}"}}
	count := counts[r.IntN(len(counts))]
	return count[0] + "(" + b + gap() + ")", "(?:" + y + ")" + count[1]
}

func TestRandomRulesMatchAsRegularExpressionsDo(t *testing.T) {
	for seed := range uint64(500) {
		r := rand.New(rand.NewPCG(seed, 21))
		elements, expr := random(r, 5)
		g, re := compile(t, "s =\n "+elements, ""), regexp.MustCompile("^(?:"+expr+")$")
		for range 30 {
			text := ""
			for range r.IntN(5) {
				text += string("aabbAB "[r.IntN(7)])
			}
			if got := status(t, g, text); got != statusIf[re.MatchString(text)] {
				t.Fatalf("seed %d: %s\non %q: %s", seed, elements, text, got)
			}
		}
	}
}

func TestTOML(t *testing.T) {
	const dir = "../../../../../../shared/data/abnf/"
	source, err := os.ReadFile(dir + "toml.abnf")
	files, err2 := os.ReadFile(dir + "toml_valid.jsonl")
	if err != nil || err2 != nil {
		t.Skip("TOML's grammar and test files are not in ../shared/data")
	}
	g := compile(t, string(source), "")
	for line := range strings.Lines(string(files)) {
		var file struct{ Name, Text string }
		if err := json.Unmarshal([]byte(line), &file); err != nil {
			t.Fatal(err)
		}
		if status(t, g, file.Text) != core.StatusMatch || status(t, g, file.Text+"\na = True") != core.StatusNoMatch {
			t.Errorf("%s does not match, or still does with a bad line", file.Name)
		}
	}
}

func FuzzTranslate(f *testing.F) {
	for _, source := range []string{"a = 1*(b / %x41-5A) ; c\n  [\"x\"]\nb = 0<p> SP\n", "a =\r\n %s\"x\" /\r\n\f 2*3a\nA =/ %d1.2", "a = ( ; c\n\n b )\nb = <c>"} {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		_, err := core.Compile(t.Context(), core.Text("g.abnf", strings.ToValidUTF8(source, "")), core.Options{})
		if err == nil {
			return
		}
		broken, ok := errors.AsType[*core.CompileError](err)
		if !ok {
			t.Fatal(err)
		}
		if _, err := abnf.Translate(strings.ToValidUTF8(source, ""), "", 200); err == nil && !strings.Contains(broken.Error(), "steps") {
			t.Fatalf("the translation has errors: %v", broken)
		}
	})
}
