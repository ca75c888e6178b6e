package dfa_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/enginetest"
	"github.com/espalier-ide/espalier/core/internal/match/engine/dfa"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/session"
)

var seeds = flag.Uint64("seeds", 600, "how many random grammars to try")

func pick(r *rand.Rand, from ...string) string { return from[r.IntN(len(from))] }

// layeredGrammar is very ambiguous, full of ties, and mostly without recursion or validators.
func layeredGrammar(r *rand.Rand) string {
	var source strings.Builder
	if r.IntN(2) == 0 {
		source.WriteString("@mode search\n[Root] = " + pick(r, "[N0]", "[N0] b", "a [N0] b", "[N0] b [N1]") + "\n")
	}
	const names = 4
	text := pick(r, "[Text]", "b")
	for n := range names {
		for range 1 + r.IntN(3) {
			fmt.Fprintf(&source, "[N%d] =", n)
			if r.IntN(8) == 0 {
				fmt.Fprintf(&source, " [N%d]", n)
			}
			for range 1 + r.IntN(3) {
				item := pick(r, "a", "-", "[*]", "[*]", "(a | -)", `"a -"`, text, "`a( a)*`", "~", "!-", "()")
				if r.IntN(100) == 0 {
					item = fmt.Sprintf("[N%d]", r.IntN(names))
				} else if n+1 < names && r.IntN(3) > 0 {
					item = fmt.Sprintf("[N%d]", n+1+r.IntN(names-n-1))
				}
				fmt.Fprintf(&source, " (%s)%s", item, pick(r, "", "", "", "+", "+", "*", "?"))
			}
			switch r.IntN(30 - 7*n) {
			case 0:
				source.WriteString(" @if(len(text) % 3 != 0)")
			case 1:
				source.WriteString(` [x:*] @if(x != "a")`)
			}
			source.WriteString(pick(r, "", "", "", " @confidence(0.5)", " @confidence(0.25)") + "\n")
		}
	}
	return source.String()
}

// bestTree returns the rule and the span of each node of the best tree, and the size of the forest.
func bestTree(t *testing.T, p *session.Parser, text string, opts session.Options) (tree [][3]int32, nodes int) {
	err := enginetest.Visit(t, p, dfa.New(p.Grammar(), session.DefaultMaxStates), text, opts, func(s *session.Session, root forest.Ref) {
		for _, n := range s.BestTree(root) {
			from, to := s.Forest.Span(n.Ref)
			tree = append(tree, [3]int32{n.Rule, from, to})
		}
		nodes += s.Forest.Len()
	})
	if err != nil {
		t.Fatal(err)
	}
	return tree, nodes
}

func TestThinningKeepsTheBestTree(t *testing.T) {
	dfa.ThinEarly(t)
	thinned := uint64(0)
	for seed := range *seeds {
		r := rand.New(rand.NewPCG(seed, 0))
		source := layeredGrammar(r)
		g, err := core.Compile(t.Context(), core.Text("test.esp", source), core.Options{})
		if err != nil {
			continue // a validator on a cycle, or a root that derives nothing
		}
		for range 3 {
			text, leo := "", pick(r, "auto", "on")
			for range 2 + r.IntN(14) {
				text += pick(r, "a ", "a ", "a ", "a ", "- ", "- ", "-", "-", "b ")
			}
			want, all := bestTree(t, g.Compiled().Parser, text, session.Options{Leo: leo})
			got, fewer := bestTree(t, g.Compiled().Parser, text, session.Options{Leo: leo, OnlyBest: true})
			if !reflect.DeepEqual(got, want) {
				t.Fatalf("seed %d\n%s%q\ngot  %v\nwant %v", seed, source, text, got, want)
			}
			if fewer < all {
				thinned++
			}
		}
	}
	if thinned < *seeds/4 {
		t.Errorf("only %d forests were thinned", thinned)
	}
}

const learned = `
[Record] = [Author] . [Title] . [Year]
         | [Author] [Title] [Other]* @confidence(0.3)
         | [Part]+ @confidence(0.1)
[Part] = [Author] | [Title] | [Author] , [Title] | [Year] | [Other]
[Author] = [Author.word]+
[Author.word] = , | [Capitalized] | [Word] @confidence(0.03)
[Title] = [Title.word]+
[Title.word] = [Word] | [*] @confidence(0.03)
[Year] = [Integer] @if(Integer > 1000)
[Other] = [*] @confidence(0.003)
[Capitalized] = ` + "`\\p{Lu}\\pL*`"

func TestFieldsOfAnyLengthTakeLinearWork(t *testing.T) {
	for _, c := range []struct{ source, words string }{
		{learned, "Ada Byron , Notes on the engine . 1843 "},
		{learned, "word "},
		{"[Line] = [Name] , [Name] , [Name]\n[Name] = [Text]", "a , b "},
		{"@mode search\n[Line] = [Name]+\n[Name] = [Word]+", "a b "},
		{"@mode search\n[Line] = [*]+ kg | b", "a c "},
		{"@mode search\n[Line] = from [Name] to [Name] kg | b\n[Name] = [Text]", "from a to c "},
		{"[Line] = [Noise] b [Noise]\n[Noise] = [*] | [Noise] [*]", "a b c "},
	} {
		g := enginetest.Grammar(t, c.source)
		parse := func(n int, opts core.ParseOptions) core.Result {
			result := g.Parse(t.Context(), strings.Repeat(c.words, n)+"b", opts)
			if result.Status != core.StatusMatch {
				t.Fatalf("%q × %d: %s %s", c.words, n, result.Status, result.Message)
			}
			return result
		}
		opts := core.ParseOptions{Engine: "dfa"}
		if short, long := parse(100, opts).Stats.Steps, parse(1000, opts).Stats.Steps; long > 11*short {
			t.Errorf("%q: ten times the text takes %d steps, against %d", c.words, long, short)
		}
		got, want := parse(20, opts).Matches, parse(20, core.ParseOptions{Engine: "earley"}).Matches
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %v, want %v", c.words, got, want)
		}
	}
}

func TestConfidenceIsNeverZero(t *testing.T) {
	g := enginetest.Grammar(t, "[S] = [A]+ => 1\n[S] = [B]+ => 2\n[A] = a @confidence(0.002)\n[B] = a @confidence(0.003)")
	for _, engine := range []string{"auto", "dfa", "earley", "chart", "cky"} {
		m := g.Parse(t.Context(), enginetest.As(140), core.ParseOptions{Engine: engine, Trees: 1}).Matches[0]
		plain := g.Parse(t.Context(), enginetest.As(140), core.ParseOptions{Engine: engine}).Matches[0]
		if m.Confidence != 1e-300 || m.Trees[0][0].Confidence != 1e-300 || plain.Confidence != 1e-300 || plain.Value != 2 {
			t.Errorf("%s: confidences %v, %v and %v, value %v", engine, m.Confidence, m.Trees[0][0].Confidence, plain.Confidence, plain.Value)
		}
	}
}
