package lattice

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/espalier-ide/espalier/core/internal/text/annotate"
	"github.com/espalier-ide/espalier/core/internal/text/tokenize"
	"github.com/espalier-ide/espalier/core/internal/work"
)

var tokenizers = tokenize.Names()

// everything has a terminal of every kind.
func everything(t testing.TB, tk tokenize.Tokenizer, html bool) Config {
	list, err := annotate.ReadList("a.txt", []byte("new york\nnew\n東京"))
	if err != nil {
		t.Fatal(err)
	}
	terminals := []Terminal{
		{Kind: Any}, {Kind: Crossing}, lit("kg"), lit("fl oz"), exact("É"), re(`[A-Z]{2}\d+`),
		annotation(list),
	}
	for _, name := range annotate.BuiltinNames() {
		terminals = append(terminals, builtin(t, name))
	}
	return Config{Tokenizer: tk, HTML: html, Terminals: terminals}
}

// TestAgainstTryingEverySpan holds the tables and automata to the definitions, on every pair of token boundaries.
func TestAgainstTryingEverySpan(t *testing.T) {
	pieces := []string{"a", "b", "A", "kg", "㎏", "é", "e\u0301", "ß", "ss", "1", "１", "²", ".", "-", "–", " ", " ", "\n", "\u00a0", "語"}
	exprs := []string{`a+`, `[ab]+ ?\d`, `(?i)kg|a.*?b`, `\pL\S*\d`, `(a|é)(\s+-)?`, `(?s).{1,4}`, `[^a]*-`}
	fold := func(s string) string {
		s = norm.NFKC.String(cases.Fold().String(norm.NFKC.String(s)))
		return strings.ReplaceAll(strings.Join(strings.Fields(s), " "), "–", "-")
	}
	for seed := range uint64(1500) {
		random := rand.New(rand.NewPCG(seed, 0))
		draw := func(most int) (s string) {
			for range 1 + random.IntN(most) {
				s += pieces[random.IntN(len(pieces))]
			}
			return s
		}
		expr := exprs[random.IntN(len(exprs))]
		whole := regexp.MustCompile(`^(?:` + expr + `)$`)
		terminals := []Terminal{re(expr)}
		for range 12 {
			terminals = append(terminals, lit(draw(3)))
		}
		name := tokenizers[random.IntN(len(tokenizers))]
		fold := fold
		if name == "characters" {
			fold = strings.ToLower
		}
		l := build(t, Config{Tokenizer: tokenizer(t, name), Terminals: terminals}, draw(12))

		var want []Edge
		for from := range l.Last() {
			longest := from
			for to := from + 1; to <= l.Last(); to++ {
				text := l.Between(from, to)
				if whole.MatchString(text) {
					longest = to
				}
				folded := fold(text)
				for i, terminal := range terminals {
					if i > 0 && fold(terminal.Text) == folded {
						want = append(want, Edge{Terminal: int32(i), From: from, To: to})
					}
				}
			}
			if longest > from {
				want = append(want, Edge{From: from, To: longest})
			}
		}
		if name == "characters" { // its literals come in the grammar's order, and not the shortest first
			order := func(a, b Edge) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.Terminal, b.Terminal)) }
			slices.SortFunc(l.Edges, order)
			slices.SortFunc(want, order)
		}
		if !slices.Equal(l.Edges, want) {
			t.Fatalf("seed %d, %s, %q, %+v:\n got %v\nwant %v", seed, name, l.Text, terminals, l.Edges, want)
		}
	}
}

func TestRegexpWithMoreStatesThanAreKept(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	var words, want []string
	for range 3000 {
		word := make([]byte, 30)
		for i := range word {
			word[i] = "ab"[random.IntN(2)]
		}
		if words = append(words, string(word)); word[len(word)-21] == 'a' {
			want = append(want, string(word))
		}
	}
	l := build(t, Config{Terminals: []Terminal{re(`[ab]*a[ab]{20}`)}}, strings.Join(words, " "))
	if values(l) != strings.Join(want, "|") {
		t.Errorf("got %d matches, want %d others", len(l.Edges), len(want))
	}
}

func TestWarmRowsAllocateNothing(t *testing.T) {
	const text = "New York 12 fl oz, AB12 ５㎏ É e\u0301 bigbox 4-6 March 2006 a@example.com www.example.com"
	for _, name := range []string{"space", "naive", "aggressive", "nlp", "combined"} {
		x, l := newLexer(t, everything(t, tokenizer(t, name), false)), new(Lattice)
		m := meter(t.Context(), work.DefaultMaxMemory)
		expect(t, name, testing.AllocsPerRun(10, func() {
			if err := x.Build(t.Context(), text, l, m); err != nil || l.EndOffset(int32(len(text))) == 0 {
				t.Fatal(err)
			}
		}), 0)
	}
}

func TestLimits(t *testing.T) {
	text, l := strings.Repeat("1 ", 100_000), new(Lattice)
	const edgeBytes = int64(unsafe.Sizeof(Edge{}))
	tooLarge := func(x *Lexer, maxBytes int64) bool {
		err, ok := errors.AsType[*work.LimitError](x.Build(t.Context(), text, l, meter(t.Context(), maxBytes)))
		return ok && strings.Contains(err.Message, "fragments")
	}
	for _, terminal := range []Terminal{{Kind: Any}, builtin(t, "Integer")} {
		x := newLexer(t, Config{Terminals: []Terminal{terminal}})
		needed := 100_001*positionBytes + 100_000*edgeBytes
		if terminal.Kind == Annotation { // which is found before it becomes an edge
			needed += 100_000 * edgeBytes
		}
		expect(t, "past the limit", tooLarge(x, needed-1), true)
		expect(t, "at the limit", x.Build(t.Context(), text, l, meter(t.Context(), needed)), nil)

		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if err := x.Build(ctx, text, l, meter(ctx, work.DefaultMaxMemory)); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled: got %v", err)
		}
	}
	x := newLexer(t, Config{Terminals: []Terminal{re(`.*x`)}})
	expect(t, "much work and no edges", tooLarge(x, 2<<20), true)
}

func FuzzBuild(f *testing.F) {
	f.Add("wt:38.8lbs bigbox 1,299.50 ５㎏ 4–6 March 2006 17:30 a@b.co http://x.y/(z)", uint8(4), false)
	f.Add("<p>new <b>york<td>&amp;&#x0;<a href=x>東京に行く</b><script>", uint8(5), true)
	f.Fuzz(checkBuild)
}

func checkBuild(t *testing.T, text string, tk uint8, html bool) {
	l := build(t, everything(t, tokenizer(t, tokenizers[int(tk)%len(tokenizers)]), html), text)
	values(l)
	for _, e := range l.Edges {
		start, end := l.StartOffset(l.Start[e.From]), l.EndOffset(l.End[e.To])
		if e.Terminal != 1 && strings.TrimSpace(l.Between(e.From, e.To)) != "" && (start >= end || end > utf8.RuneCountInString(text)) {
			t.Fatalf("%q: edge %+v is at %d to %d", text, e, start, end)
		}
	}
	if folded := Fold(text, true); Fold(folded, true) != folded {
		t.Errorf("%+q folds further, to %+q", folded, Fold(folded, true))
	}
}

// TestJumbledTexts runs every tokenizer and annotator on texts of the pieces that they look for.
func TestJumbledTexts(t *testing.T) {
	pieces := strings.Split("2006|03|4|１２|1,500|-|–|/|.|,|:|@|'| | |\u00a0|\n|March|to|of|T|pm|年|月|日|東京|ｶﾞ|new|york|www|com|http://|(|)|é|\u0301|\xe6|🇫|\u0600|"+
		"<p>|</p>|<b>|</b>|<a href=x>|</a>|<td>|<table>|</table>|<li>|<br>|<i hidden>|</i>|<span>|</span>|<pre>|&amp;|&nbsp|&#x|&shy;|<", "|")
	for seed := range uint64(4000) {
		random, text := rand.New(rand.NewPCG(seed, 1)), ""
		for range random.IntN(24) {
			text += pieces[random.IntN(len(pieces))]
		}
		checkBuild(t, text, uint8(seed), random.IntN(2) == 0)
	}
}
