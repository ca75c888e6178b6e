package explain_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/explain"
)

func grammarOf(t testing.TB, source string) *core.Grammar {
	t.Helper()
	g, err := core.Compile(t.Context(), core.Text("test.esp", source), core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func failureOf(t testing.TB, g *core.Grammar, text string) *explain.Failure {
	t.Helper()
	f, err := explain.WhyNot(t.Context(), g, text, core.ParseOptions{})
	if err != nil || f == nil {
		t.Fatalf("WhyNot(%.40q) = %v, %v", text, f, err)
	}
	return f
}

func TestWhyNot(t *testing.T) {
	const weight = "[Weight] = [Decimal] [Unit]\n[Unit] = kg | lb"
	for _, c := range []struct{ name, source, text, want string }{
		{"an unknown word", weight, "12.5 kilos", `5 ["kg" "lb"] [{Decimal 0 4}]`},
		{"the text ends", weight, "12.5", `4 ["kg" "lb"] [{Decimal 0 4}]`},
		{"it ends after white space", weight, "12.5  ", `6 ["kg" "lb"] [{Decimal 0 4}]`},
		{"no text", weight, "", `0 ["[Decimal]"] []`},
		{"the first token", weight, "  about 3 kg", `2 ["[Decimal]"] [{Weight 8 12}]`},
		{"text left over", weight, "3 kg net lb", `5 [] [{Weight 0 4} {Unit 9 11}]`},
		{"code points", "[S] = 日本 é [Integer]", "日本 é x", `5 ["[Integer]"] []`},
		{"every kind of terminal", "[S] = a (\"fl oz\" | \"(\" | `x\\d+` | [Date])", "a b", "2 [\"(\" \"[Date]\" \"`x\\\\d+`\" \"fl oz\"] []"},
		{"past empty symbols", "[S] = a [E] [T]\n[E] = () | e\n[T] = [E] t?  u", "a z", `2 ["e" "t" "u"] []`},
		{"a rule that derives nothing", "[S] = a b | c\n[S] = a x [Loop]\n[Loop] = y [Loop]", "a z", `2 ["b"] []`},
		{"white space where none may be", "[S] = a ~ - | a b", "a -", `2 ["b"] []`},
		{"a lookahead", "[S] = a !b [*] c", "a b c", `2 [] []`},
		{"the outermost part", "[S] = [A] x\n[A] = [B]\n[B] = [Integer]", "1 y", `2 ["x"] [{A 0 1}]`},
		{"more text before fewer parts", "[S] = [L] | [A] | [B]\n[L] = a b c\n[A] = a b\n[B] = c d", "a b c d", `6 [] [{S 0 3} {S 4 7}]`},
		{"a search", "@mode search\n" + weight, "about 12.5 kilos each", `11 ["kg" "lb"] [{Decimal 6 10}]`},
		{"a search's longest attempt", "@mode search\n[S] = [Integer] x [Integer] kg", "2 x 3 lb, pack of 6 tins", `6 ["kg"] [{Integer 0 1} {Integer 4 5} {Integer 18 19}]`},
		{"a search with no start", "@mode search\n" + weight, "no weight", `0 ["[Decimal]"] []`},
		{"a refused child", "[S] = [N] kg\n[N] = [Integer] @if(Integer > 0)", "0 kg", `0 ["[Integer]"] [{Integer 0 1}]`},
		{"a refused empty child", "[S] = a [O] b c | a d\n[O] = [Integer]? @if(Integer != nil)", "a b x", `2 ["[Integer]" "d"] []`},
		{"a page", "@input html\n" + weight, "<p><b>12</b> stone</p>", `13 ["kg" "lb"] [{Decimal 6 8}]`},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := failureOf(t, grammarOf(t, c.source), c.text)
			if got := fmt.Sprintf("%d %q %v", f.At, f.Expected, f.Partial); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}

func TestWhyNotNamesValidators(t *testing.T) {
	g := grammarOf(t, "@mode search\n[W] = [N] [U]\n[N] = [Integer] @if(Integer > 0)\n[U] = g @if(after != ' phone')\n | lb @if(int(text) > 0)")
	for text, want := range map[string]string{
		"net 0 g":  `{"at":4,"expected":["[Integer]"],"partial":[{"name":"Integer","start":4,"end":5},{"name":"U","start":6,"end":7}],"refused":[{"name":"N","start":4,"end":5,"file":"test.esp","line":3,"validator":"Integer \u003e 0","values":{"Integer":0}}]}`,
		"5G phone": `{"at":1,"expected":["g","lb"],"partial":[{"name":"N","start":0,"end":1}],"refused":[{"name":"U","start":1,"end":2,"file":"test.esp","line":4,"validator":"after != ' phone'","values":{"after":" phone"}}]}`,
	} {
		if got, _ := json.Marshal(failureOf(t, g, text)); string(got) != want {
			t.Errorf("%s:\ngot  %s\nwant %s", text, got, want)
		}
	}
	if f := failureOf(t, g, "5 lb"); len(f.Refused) != 1 || !strings.Contains(f.Refused[0].Error, "test.esp:5") {
		t.Errorf("a validator that fails to evaluate: %+v", f.Refused)
	}
}

func TestWhyNotOnAMatch(t *testing.T) {
	if f, err := explain.WhyNot(t.Context(), grammarOf(t, "[S] = a"), "a", core.ParseOptions{}); f != nil || err != nil {
		t.Errorf("got %v, %v", f, err)
	}
}

func TestWhyNotOnLongTexts(t *testing.T) {
	for source, n := range map[string]int{"[L] = [L] a | a": 20_000, "[L] = a [L] | a": 20_000, "@mode search\n[L] = a+ z": 1000} {
		f := failureOf(t, grammarOf(t, source), strings.Repeat("a ", n)+"b")
		if f.At != 2*n || f.Expected[0] != "a" {
			t.Errorf("%s: at %d, expected %q", source, f.At, f.Expected)
		}
		if search := source[0] == '@'; !search && !slices.Equal(f.Partial, []explain.Part{{Name: "L", End: 2*n - 1}}) {
			t.Errorf("%s: %d parts", source, len(f.Partial))
		}
	}
}

func TestWhyNotKeepsLimits(t *testing.T) {
	g, text := grammarOf(t, "[S] = [S] [S] | a"), strings.Repeat("a ", 300)+"b"
	if _, err := explain.WhyNot(t.Context(), g, text, core.ParseOptions{Limits: core.Limits{MaxSteps: 100_000}}); err == nil || !strings.Contains(err.Error(), "--max-steps") {
		t.Errorf("past the work limit: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := explain.WhyNot(ctx, g, text, core.ParseOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

// The reference is the parser, run on a grammar for the beginnings of sentences:
// [Ap] begins an [A]. Every non-terminal has a rule of terminals, so each beginning can be finished.
func TestWhyNotAgreesWithPrefixGrammars(t *testing.T) {
	names, words := []string{"A", "B", "C"}, []string{"a", "b", "c"}
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 1))
		var source, prefixes strings.Builder
		for i := range 8 {
			name, rule := names[i%3], ""
			for range random.IntN(4) {
				symbol := words[random.IntN(3)]
				begun := symbol
				if other := names[random.IntN(3)]; i >= 3 && random.IntN(2) == 0 {
					symbol, begun = "["+other+"]", "["+other+"p]"
				}
				fmt.Fprintf(&prefixes, "[%sp] = %s %s\n", name, rule, begun)
				rule += " " + symbol
			}
			fmt.Fprintf(&source, "[%s] = (%s)\n", name, rule)
			fmt.Fprintf(&prefixes, "[%sp] = ()\n", name)
		}
		g, begins := grammarOf(t, source.String()), grammarOf(t, prefixes.String()+source.String())
		goesOn := func(text string) bool {
			return begins.Parse(t.Context(), text, core.ParseOptions{}).Status == core.StatusMatch
		}
		for range 6 {
			text, taken := "", ""
			for range random.IntN(6) {
				if text += words[random.IntN(3)] + " "; goesOn(text) {
					taken = text
				}
			}
			if g.Parse(t.Context(), text, core.ParseOptions{}).Status == core.StatusMatch {
				continue
			}
			want := slices.DeleteFunc(slices.Clone(words), func(word string) bool { return !goesOn(taken + word) })
			if f := failureOf(t, g, text); f.At != len(taken) || !slices.Equal(f.Expected, want) {
				t.Fatalf("seed %d, %q: got %d %q, want %d %q\n%s", seed, text, f.At, f.Expected, len(taken), want, &source)
			}
		}
	}
}

func ExampleWhyNot() {
	ctx := context.Background()
	source := core.Text("weight.esp", "[Weight] = [Decimal] (kg | lb)")
	g, err := core.Compile(ctx, source, core.Options{})
	if err != nil {
		panic(err)
	}
	failure, err := explain.WhyNot(ctx, g, "12.5 kilos", core.ParseOptions{})
	if err != nil {
		panic(err)
	}
	fmt.Println(failure.At, failure.Expected)
	// Output: 5 [kg lb]
}
