package fast_test

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core"
)

var seeds = flag.Uint64("seeds", 1000, "how many random grammars the property test tries")

type lists struct{}

func (lists) Resolve(_ context.Context, ref core.Reference) (core.Resource, error) {
	return core.Text(ref.Source, "name,value\nkg,kilo\nfl oz,fluid\nfl,florin\ncafé,bar\nb,one\nb,two\n"), nil
}

// tally counts the texts that were compared.
type tally struct{ all, fast, matched int }

// agree holds the fast path to the general engine on one text, with and without outlines.
func (n *tally) agree(t testing.TB, g *core.Grammar, source, text string, opts core.ParseOptions) {
	t.Helper()
	for _, outlines := range []bool{false, true} {
		opts.Engine, opts.Lines, opts.Shape = "", outlines, outlines
		got := g.Parse(t.Context(), text, opts)
		if !outlines {
			n.all++
		}
		if got.Stats.Engine != core.FastEngine {
			return
		}
		if !outlines {
			n.fast, n.matched = n.fast+1, n.matched+min(1, len(got.Matches))
		}
		opts.Engine = "dfa"
		want := g.Parse(t.Context(), text, opts)
		got.Stats, want.Stats = core.Stats{}, core.Stats{}
		if want.Status != core.StatusLimit && !reflect.DeepEqual(got, want) {
			t.Fatalf("%s\ntext %q\n-general +fast\n%s", source, text, cmp.Diff(want, got))
		}
	}
}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

// The pieces of texts hold all that makes a token's edge, a literal or a number hard to find.
var pieces = []string{
	"a", "a", "a", "b", "b", "A", "kg", "KG", "㎏", "ｋg", "k", "fl", "oz", "fl oz", "cafe", "café", "cafe\u0301", "CAFÉ", "é", "e\u0301", "ß", "ss", "ⓑ",
	"1", "2", "12", "500", "1,5", "1,500", "2.5", ".5", "0", "１２", "½", "²", "1\u202f500", "12345678901234567890", "2020-03-04", "3/4/2020",
	".", ",", "-", "-", "–", "'", "’", "_", "/", "+/-", "$", "€", "\u0301", "\u200d", "\u0600", "👍🏽", "🇩🇪", "\xff", "\x80", "\x00", "京",
}

func randomText(r *rand.Rand) string {
	var text strings.Builder
	few := pieces[:4+r.IntN(len(pieces)-3)]
	for range r.IntN(9) {
		text.WriteString(pick(r, " ", " ", " ", " ", "", "", "", "\n", "  ", "\u00a0"))
		text.WriteString(pick(r, few...))
	}
	return text.String() + pick(r, "", "", "", " ")
}

var terminals = []string{
	"a", "a", "a", "b", "b", "-", "[*]", "[Word]", `"A"c`, "kg", `"kg"c`, "k", `"fl oz"`, "fl", `"a b"`, "a-b", "ab", "cafe", "café", "é", "ss", "½", `"a ½"`, "12", ".", ",", "'", `"+/-"`, "€",
	"[Integer]", "[Decimal]", "[Digits]", "[Date]", "[NumberRange]", "[AlphaNumeric]", "[Listed]",
	"`\\d+`", "`\\pL+`", "`[a-z]+`", "`\\S+`", "`.+`", "`a( a)*`", "`\\b\\d{1,3}`", "`^\\w+`", "`\\w+\\b`", "`[^,]+`", "`(?P<x>\\w)\\s*(?P<y>\\d+)?`",
}

// maker writes random grammars. Each name mostly uses later ones, so that most grammars qualify.
type maker struct {
	*rand.Rand
	names, own int
	terminals  []string
}

func (m maker) finite(depth int) string {
	switch n := m.IntN(8); {
	case depth > 0 && n < 3:
		return "(" + m.finite(depth-1) + pick(m.Rand, " | ", " ", " ~ ", " !~ ", " !a ") + m.finite(depth-1) + ")"
	case depth > 0 && n == 3:
		return "(!" + m.finite(0) + " [*])"
	}
	return pick(m.Rand, m.terminals...)
}

func (m maker) part(depth int) string {
	switch n := m.IntN(24); {
	case depth > 0 && n < 3:
		return "(" + m.part(depth-1) + ")" + pick(m.Rand, "?", "?", "*", "+", "{1,2}")
	case depth > 0 && n < 7:
		return "(" + m.part(depth-1) + pick(m.Rand, " | ", " | ", " ") + m.part(depth-1) + ")"
	case depth > 0 && n == 7:
		return "[" + pick(m.Rand, "x", "y") + ":(" + m.part(depth-1) + ")]"
	case n == 8 || n == 9:
		return pick(m.Rand, "~", "!~", "[Break]", "!"+m.finite(2), "<!"+m.finite(2), "<!"+m.finite(1), "!(!"+m.finite(0)+" [*])")
	case n == 10:
		return pick(m.Rand, "[Text]", "[x:Text]", "[x:Integer]", "[y:Decimal]")
	case n < 17 && m.own+1 < m.names:
		return fmt.Sprintf("[%sN%d]", pick(m.Rand, "", "", "x:", "y:"), m.own+1+m.IntN(m.names-m.own-1))
	case n == 17 && m.IntN(3) == 0:
		return fmt.Sprintf("[N%d]", m.IntN(m.names))
	}
	return pick(m.Rand, m.terminals...)
}

func (m maker) rule() string {
	pattern := m.part(2)
	for range pick(m.Rand, 0, 0, 1, 1, 2) {
		pattern += " " + m.part(2)
	}
	clauses := pick(m.Rand, "", "", "", " @confidence(0.5)", " @confidence(0.9)") + pick(m.Rand, "", "", "", "", "", ` @if(len(text) < 5)`, ` @if(start != 2)`)
	values := []string{"", "", " => [start, end, before, tokens]", " => 0.1 * 3", " => dayfirst", " => 1 / (len(text) - 3)"}
	for _, label := range []string{"x", "y"} {
		if strings.Contains(pattern, "["+label+":") {
			clauses += pick(m.Rand, "", "", fmt.Sprintf(` @if(%s not in [nil, "a", 12])`, label))
			values = append(values, " => "+label, " => {v: "+label+", w: text}", " => {v: "+label+"}")
		}
	}
	return fmt.Sprintf("[N%d] = %s%s%s\n", m.own, pattern, clauses, pick(m.Rand, values...))
}

func randomGrammar(r *rand.Rand) string {
	m := maker{Rand: r, names: pick(r, 1, 2, 3, 4, 14), terminals: terminals[:3+r.IntN(len(terminals)-2)]}
	source := pick(r, "", "@mode search\n", "@mode search\n") + pick(r, "", "@locale en\n", "@locale de\n") + pick(r, "", "", "@accents ignore\n") +
		pick(r, "", "", "", "", "", "@tokenizer space\n", "@tokenizer naive\n", "@tokenizer code\n", "@tokenizer characters\n") + "@annotator Listed list ./list.csv\n" +
		pick(r, "", "", "", fmt.Sprintf("@capture N%d\n@capture Word\n", m.names-1))
	if m.names > 10 { // so that a match can begin with many names
		source += "[N0] = [N1] | [N2] | [N3] | [N4] | [N5] | [N6] | [N7] | [N8] | [N9]\n"
	}
	for m.own = range m.names {
		for range 1 + r.IntN(2) {
			source += m.rule()
		}
	}
	return source
}

func TestRandomGrammarsAgreeWithTheGeneralEngine(t *testing.T) {
	var n tally
	for seed := range *seeds {
		r := rand.New(rand.NewPCG(seed, 19))
		source := randomGrammar(r)
		g, err := core.Compile(t.Context(), core.Text("test.esp", source), core.Options{Resolver: lists{}})
		if err != nil || g.FastPath() != nil {
			continue
		}
		for range 20 {
			n.agree(t, g, source, randomText(r), core.ParseOptions{})
		}
	}
	t.Logf("%d texts, %d on the fast path, %d of those with a match", n.all, n.fast, n.matched)
	if n.all < 10*int(*seeds) || n.fast < n.all*9/10 || n.matched < n.fast/5 {
		t.Error("too few to show much")
	}
}

func FuzzFastPath(f *testing.F) {
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 19))
		f.Add(randomGrammar(r), randomText(r))
	}
	f.Add("@import std/weight\n@mode search", "2 x 1½ lb, 1,250 kg")
	f.Add("@import std/date\n@mode search\n@locale fr", "du 1er au 3 février 2020")
	f.Fuzz(func(t *testing.T, source, text string) {
		if g, err := core.Compile(t.Context(), core.Text("test.esp", source), core.Options{Resolver: lists{}, MaxGrammarBytes: 1 << 20}); err == nil {
			new(tally).agree(t, g, source, text, core.ParseOptions{Limits: core.Limits{MaxSteps: 1_000_000}})
		}
	})
}

// The texts are the grammars' own examples, cut up and joined at random.
func TestStandardGrammarsAgreeWithTheGeneralEngine(t *testing.T) {
	now, _ := core.ParseNow("2026-03-04T09:00")
	for _, name := range core.Standards() {
		var words []string
		for _, locale := range []string{"", "en", "de", "fr"} {
			standard, _ := core.Standard(name)
			g, err := core.Compile(t.Context(), standard, core.Options{Locale: locale})
			if err != nil {
				t.Fatal(err)
			}
			if g.Settings().Tokenizer == "japanese" {
				break
			} else if obstacle := g.FastPath(); obstacle != nil {
				t.Fatalf("%s does not qualify: %s", name, obstacle)
			}
			for _, e := range g.Compiled().Parser.Grammar().Examples {
				if locale == "" {
					words = append(words, strings.Fields(e.Text)...)
				}
			}
			var n tally
			r := rand.New(rand.NewPCG(1, 19))
			for range *seeds / 10 {
				var text []string
				for range 1 + r.IntN(3) {
					from := r.IntN(len(words))
					text = append(append(text, words[from:min(len(words), from+1+r.IntN(12))]...), pick(r, "", "", "für", "été", pick(r, pieces...)))
				}
				n.agree(t, g, name+" "+locale, strings.Join(text, " "), core.ParseOptions{Now: pick(r, now, core.Now{})})
			}
			if n.matched == 0 || locale != "" && n.fast < n.all*95/100 {
				t.Errorf("%s under %q: of %d texts %d took the fast path, %d with a match", name, locale, n.all, n.fast, n.matched)
			}
		}
	}
}
