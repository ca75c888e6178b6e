package corpus_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/internal/edittest"
)

var editSeeds = flag.Uint64("seeds", 40, "the grammars that TestRandomEdits edits")

func indexOf(t testing.TB, texts []string) *corpus.Index {
	t.Helper()
	index, err := corpus.NewIndex(t.Context(), len(texts), func(id int) corpus.Row { return corpus.Row{Text: texts[id]} })
	if err == nil {
		err = index.AddWords(t.Context(), func(int) error { return nil })
	}
	if err != nil {
		t.Fatal(err)
	}
	return index
}

// parseAll also checks that a row has one summary, whether or not its result is built.
func parseAll(t testing.TB, g *core.Grammar, texts []string) []core.Result {
	results := make([]core.Result, len(texts))
	scanner, scanned, built := g.NewScanner(core.ParseOptions{Shape: true, Lines: true}), corpus.NewSummary(g), corpus.NewSummary(g)
	defer scanner.Close()
	for i, text := range texts {
		row := scanner.Scan(t.Context(), text)
		results[i] = row.Result()
		scanned.ReadScanned(row)
		built.Read(&results[i])
		sameValues := slices.EqualFunc(scanned.Values, built.Values, func(a, b corpus.SummedValue) bool { return a.Column == b.Column && a.Hash == b.Hash })
		if scanned.Digest != corpus.DigestOf(results[i]) || !sameValues || !slices.Equal(scanned.Lines.Used, built.Lines.Used) {
			t.Fatalf("%q is summed up as %+v, and its result as %+v", text, scanned, built)
		}
	}
	return results
}

// checkKept fails if a row that an edit is said to leave alone has another result. It returns the other rows.
func checkKept(t *testing.T, index *corpus.Index, from, to *core.Grammar, texts []string, before, after []core.Result, about string) (parsed []string) {
	t.Helper()
	edit := index.Edit(from, to)
	touched := index.Touched(t.Context(), edit, func(id int) uint64 { return before[id].Stats.Expressions })
	for id, text := range texts {
		old, next := before[id], after[id]
		var oldLines, nextLines corpus.Lines
		oldLines.Read(&old)
		nextLines.Read(&next)
		moved, known := edit.Move(oldLines)
		if !known || touched.Has(id) || corpus.DigestOf(old).Failed() && !edit.IsIdle() {
			parsed = append(parsed, text)
			continue
		}
		after[id].Stats = old.Stats // as the editor keeps them, over many edits
		same := slices.EqualFunc(old.Matches, next.Matches, func(a, b core.Match) bool {
			a.Lines, a.Beaten, b.Lines, b.Beaten = nil, nil, nil, nil
			return reflect.DeepEqual(a, b)
		})
		if !same || old.Status != next.Status || !slices.Equal(moved.Used, nextLines.Used) || !slices.Equal(moved.Beaten, nextLines.Beaten) {
			t.Fatalf("%s\n%q is kept, with the lines %v\nwas %+v\nis  %+v", about, text, moved, old, next)
		}
	}
	return parsed
}

func TestRandomEditsKeepOnlyResultsThatHold(t *testing.T) {
	var rows, parsed int
	for seed := range *editSeeds {
		r := rand.New(rand.NewPCG(seed, 19))
		texts, draft, cache := edittest.Texts(r, 120), edittest.NewDraft(r), core.NewCache()
		index := indexOf(t, texts)
		var last *core.Grammar
		var source string
		var results []core.Result
		for range 20 {
			next := draft.Edited(r)
			g, err := core.Compile(t.Context(), core.Text("main", next.Source("main")), core.Options{Resolver: next, Cache: cache})
			if err != nil {
				continue
			}
			now := parseAll(t, g, texts)
			if last != nil {
				about := fmt.Sprintf("seed %d\n%s\nbecame\n%s", seed, source, next)
				rows, parsed = rows+len(texts), parsed+len(checkKept(t, index, last, g, texts, results, now, about))
			}
			draft, last, source, results = next, g, next.String(), now
		}
	}
	t.Logf("%d of %d rows were parsed again", parsed, rows)
	if parsed == 0 || 2*parsed > rows {
		t.Errorf("%d of %d rows were parsed again", parsed, rows)
	}
}

// The standard grammars have what random ones lack: size, long look-arounds and validators on validated values.
func TestRandomEditsOfAStandardGrammar(t *testing.T) {
	data, err := os.ReadFile("../internal/source/std/weight.esp")
	if err != nil {
		t.Fatal(err)
	}
	source, before := string(data), compile(string(data))
	var texts []string
	for _, example := range before.Test(t.Context(), core.ParseOptions{}) {
		texts = append(texts, example.Text)
	}
	index, results, words := indexOf(t, texts), parseAll(t, before, texts), strings.Fields("kg x of and a to per half 2 -")
	var rows, parsed int
	for seed := range *editSeeds {
		r, lines := rand.New(rand.NewPCG(seed, 19)), strings.Split(source, "\n")
		at := r.IntN(len(lines))
		lines[at] = edittest.Reworded(r, lines[at], words)
		edited := strings.Join(lines, "\n")
		if edited == source {
			continue
		}
		if after, err := core.Compile(t.Context(), core.Text("main", edited), core.Options{}); err == nil {
			rows += len(texts)
			parsed += len(checkKept(t, index, before, after, texts, results, parseAll(t, after, texts), lines[at]))
		}
	}
	if parsed == 0 || parsed == rows {
		t.Errorf("%d of %d rows were parsed again", parsed, rows)
	}
	t.Logf("%d of %d rows were parsed again", parsed, rows)
}

func TestAnEditTouchesFewRows(t *testing.T) {
	const source = `@mode search
@locale en
[Weight] = [Decimal] [Unit] => {value: Decimal, unit: Unit}
         | [Code]           => Code
[Unit] = kg | kilo => "kg"
       | lb        => "lb"
[Code] = ` + "`[A-Z]{3}`" + ` @if(len(text) > 2) => lower(text)
`
	texts := []string{"2 kg", "2 KILO", "3lb", "3 lbs", "a stone", "4 stone", "5 Stöne", "6 ｓｔｏｎｅ", "7 fl oz", "7 oz", "kg", "2 kg net", "ABC", "9%", "三キロ 3 キロ", "2 kg"}
	for _, c := range []struct {
		from, to string
		parsed   []string
	}{
		{"@mode", "# a comment\n\n@mode", nil},
		{"[Code] =", "@example \"2 kg\"\n[Unused] = [Word]\n[Code] =", nil},
		{"kg | kilo", "kg|kilo", nil},
		{"| lb ", "| lb | stone", []string{"a stone", "4 stone", "5 Stöne", "6 ｓｔｏｎｅ"}},
		{"| lb ", "| lbs", []string{"3lb", "3 lbs"}},
		{"| lb ", `| lb | "fl oz"`, []string{"7 fl oz"}},
		{"| lb ", "| lb | キロ", []string{"三キロ 3 キロ"}},
		{"| lb ", "| lb | `%+`", []string{"9%"}},
		{"kg | kilo", "kg", []string{"2 KILO"}},
		{`=> "kg"`, `=> "kilogram"`, []string{"2 kg", "2 KILO", "kg", "2 kg net", "2 kg"}},
		{"value: Decimal", "value: -Decimal", []string{"2 kg", "2 KILO", "3lb", "2 kg net", "2 kg"}},
		{"lower(text)", "text", []string{"ABC"}},
		{"len(text) > 2", "len(text) > 3", []string{"ABC"}},
		{"[Decimal] [Unit]", "[Decimal] [Unit] net?", []string{"2 kg net"}},
		{"[Decimal] [Unit]", "[Decimal] [Unit] !net", []string{"2 kg net"}},
		{"| lb        =>", "| lb @confidence(0.5) =>", []string{"3lb"}},
		{"[Unit] = kg", "| [Old] oz\n[Old] = [Integer] | one\n[Unit] = kg", []string{"7 fl oz", "7 oz"}},
		{"@locale en", "@locale de", texts},
		{"@mode search", "@mode full", texts},
	} {
		before, after := compile(source), compile(strings.Replace(source, c.from, c.to, 1))
		parsed := checkKept(t, indexOf(t, texts), before, after, texts, parseAll(t, before, texts), parseAll(t, after, texts), c.to)
		if !slices.Equal(parsed, c.parsed) {
			t.Errorf("%q in place of %q parses %q, want %q", c.to, c.from, parsed, c.parsed)
		}
	}
}

// In each case the text lacks the word that the edit seems to need, or has it in disguise, and its result changes all the same.
func TestEditsThatReachFurtherThanTheySeem(t *testing.T) {
	for _, c := range []struct{ source, from, to, text string }{
		{"[S] = [A] | [B]\n[A] = a => 1\n[B] = a => 2", "a => 1", "a @confidence(0.5) => 1", "a"},
		{"[S] = a => 1\n[S] = b\n[S] = a => 2", "[S] = a => 1\n[S] = b\n[S] = a => 2", "[S] = a => 2\n[S] = b\n[S] = a => 1", "a"},
		{"[S] = [n:Integer] | x => n", "| x", "| x [n:Integer] [n:Integer]", "7"},
		{"[S] = a [B] => 1\n[B] = [C]\n[C] = c", "a [B]", "a [B] | x [C]", "a c"},
		{"@mode search\n[S] = a [Text]", "[Text]", "[Text] !x", "a b c"},
		{"@mode search\n[S] = a ![B]\n[B] = x", "= x", "= x | b", "a b"},
		{"@tokenizer nlp\n@mode search\n[S] = box | x y", "x y", "bigbox y", "bigbox"},
		{"@skip `#.*`\n[S] = a | x `\"[^\"]*\"`\n@mode search\n[S] = b", "x `", "`", `"#" b`},
		{"@input html\n[S] = x", "= x", "= x | net", "n&#101;<b>t</b>"},
		{"@tokenizer characters\n@mode search\n[S] = x", "= x", "= x | ne", "net"},
		{"@mode search\n[S] = x", "= x", "= x | k", "k™"},
		{"@mode search\n[S] = x", "= x", "= x | 1", "1½"},
		{"@accents ignore\n[S] = x", "= x", "= x | cafe", "CAFÉ"},
		{"@capture S\n[S] = [Decimal] @if(Decimal > 9) => 1\n[S] = [Decimal] @if(Decimal < 9) => len(\"a\") + start", `len("a")`, `len("ab")`, "1,250"},
	} {
		before, after, texts := compile(c.source), compile(strings.Replace(c.source, c.from, c.to, 1)), []string{c.text}
		old, next := parseAll(t, before, texts), parseAll(t, after, texts)
		if corpus.DigestOf(old[0]) == corpus.DigestOf(next[0]) {
			t.Errorf("%s\n%q has the same result with %q: %+v", c.source, c.text, c.to, old[0])
		}
		checkKept(t, indexOf(t, texts), before, after, texts, old, next, c.source)
	}
}

func TestIndexOfSeveralBlocks(t *testing.T) {
	texts := make([]string, 70_001)
	for id := range texts {
		texts[id] = fmt.Sprint([]string{"often", "even"}[id%2], " ", id%69_000)
	}
	texts[3], texts[70_000] = "rare", "so rare"
	grammar := func(words string) *core.Grammar { return compile("[S] = none" + words) }
	index, _ := corpus.NewIndex(t.Context(), len(texts), func(id int) corpus.Row { return corpus.Row{Text: texts[id]} })
	if index.Next(5) != 69_005 || index.Next(69_005) != 0 || index.IsCopy(5) || !index.IsCopy(69_005) {
		t.Errorf("row 5 is followed by %d, want its copy 69005", index.Next(5))
	}
	rare, often := index.Edit(grammar(""), grammar("| rare")), index.Edit(grammar(""), grammar("| often"))
	blocks := 0
	refused := index.AddWords(t.Context(), func(int) error {
		if blocks++; blocks == 2 {
			return fmt.Errorf("no room")
		}
		return nil
	})
	if touched := index.Touched(t.Context(), rare, nil); refused == nil || !touched.Has(3) || touched.Has(100) || !touched.Has(68_000) {
		t.Errorf("with half an index, %d rows are touched, and the error is %v", touched.Len(), refused)
	}
	if err := index.AddWords(t.Context(), func(int) error { return nil }); err != nil {
		t.Fatal(err)
	}
	if touched := index.Touched(t.Context(), rare, nil); !touched.Has(3) || !touched.Has(70_000) || touched.Len() > 20 {
		t.Errorf("a rare word touches %d rows", touched.Len())
	}
	touched := index.Touched(t.Context(), often, nil)
	for id, text := range texts {
		if strings.HasPrefix(text, "often") && !touched.Has(id) {
			t.Fatalf("a frequent word touches %d rows; row %d: %v", touched.Len(), id, touched.Has(id))
		}
	}
}
