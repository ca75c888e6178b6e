package core_test

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

var seeds = flag.Uint64("seeds", 1500, "how many random grammars the property tests try")

// configurations must all give the same results.
var configurations = []core.ParseOptions{
	{},
	{Engine: "dfa", Leo: "on"},
	{Engine: "dfa", Leo: "off"},
	{Engine: "earley"}, {Engine: "chart"}, {Engine: "cky"},
	{Engine: "dfa", Filter: "tree", Leo: "on"}, {Engine: "earley", Filter: "basic"}, {Engine: "chart", Filter: "tree"}, {Engine: "cky", Filter: "basic"},
}

func drawTree(tree core.Tree) string {
	var drawn strings.Builder
	var open []int
	for i, n := range tree {
		for ; len(open) > 0 && open[len(open)-1] != n.Parent; open = open[:len(open)-1] {
			drawn.WriteByte(')')
		}
		if n.Leaf {
			fmt.Fprintf(&drawn, " %d-%d", n.Start, n.End)
		} else {
			fmt.Fprintf(&drawn, " (%s:%d %d-%d", n.Name, n.Line, n.Start, n.End)
			open = append(open, i)
		}
	}
	return drawn.String() + strings.Repeat(")", len(open))
}

func drawMatches(result core.Result) string {
	var drawn strings.Builder
	drawn.WriteString(result.Message)
	for _, m := range result.Matches {
		fmt.Fprintf(&drawn, "count %s, value %#v\n", m.Count, m.Value)
		for _, tree := range m.Trees {
			drawn.WriteString(drawTree(tree) + "\n")
		}
	}
	return drawn.String()
}

// compileToy returns nil for a grammar with a validator on a cycle, the one error that a random grammar may have.
func compileToy(t testing.TB, toy toyGrammar, mode string) *core.Grammar {
	t.Helper()
	g, err := core.Compile(t.Context(), core.Text("toy.esp", toy.String()), core.Options{Mode: mode})
	if failure, ok := errors.AsType[*core.CompileError](err); ok && !slices.ContainsFunc(failure.Diagnostics, func(d core.Diagnostic) bool {
		return d.Severity == "error" && d.Code != "cycle"
	}) {
		return nil
	}
	if err != nil {
		t.Fatalf("%s%v", toy, err)
	}
	return g
}

func TestEnginesAgreeWithBruteForce(t *testing.T) {
	t.Run("plain", func(t *testing.T) { compareWithBruteForce(t, *seeds, false) })
	t.Run("records", func(t *testing.T) { compareWithBruteForce(t, *seeds/2, true) })
}

func compareWithBruteForce(t *testing.T, seeds uint64, records bool) {
	compared, matched, fast := 0, 0, 0
	for seed := range seeds {
		r := rand.New(rand.NewPCG(seed, 0))
		toy := randomGrammar(r, records)
		full, search := compileToy(t, toy, "full"), compileToy(t, toy, "search")
		for i := 0; i < 3 && full != nil; i++ {
			text := randomText(r)
			o := newOracle(toy, text)
			for _, mode := range []struct{ search, all bool }{{false, false}, {true, false}, {true, true}} {
				g, want := full, o.matches(mode.search, mode.all)
				if mode.search {
					g = search
				}
				if o.tooHard() {
					break
				}
				if compared++; want != "" {
					matched++
				}
				var first corpus.Digest
				var verified core.Result
				for _, opts := range configurations {
					opts.OverlapAll, opts.Shape, opts.Trees = mode.all, true, listed
					result := g.Parse(t.Context(), text, opts)
					if first == 0 {
						first = corpus.DigestOf(result)
					} else if corpus.DigestOf(result) != first {
						t.Errorf("seed %d, text %q, %+v, %+v: the digest depends on the engine\n%s", seed, text, mode, opts, toy)
					}
					if got := drawMatches(result); got != want {
						t.Fatalf("seed %d, text %q, %+v, %+v\n%s-want +got\n%s", seed, text, mode, opts, toy, cmp.Diff(strings.Split(want, "\n"), strings.Split(got, "\n")))
					}
					verified = result
				}
				if !mode.all {
					fast += compareFastPath(t, g, text, verified, fmt.Sprintf("seed %d, text %q, %+v\n%s", seed, text, mode, toy))
				}
			}
		}
	}
	t.Logf("%d comparisons, %d with a match, %d of those on the fast path", compared, matched, fast)
	if matched < int(seeds) || fast < int(seeds)/4 {
		t.Error("too few to show much")
	}
}

// compareFastPath holds the fast path, which lists no trees, to a result that equals the brute-force one. It returns 1 if that took it to a match.
func compareFastPath(t *testing.T, g *core.Grammar, text string, verified core.Result, context string) (took int) {
	t.Helper()
	for _, outlines := range []bool{true, false} {
		for i := range verified.Matches {
			if verified.Matches[i].Trees = nil; !outlines {
				verified.Matches[i].Count, verified.Matches[i].Shape = "", 0
			}
		}
		got := g.Parse(t.Context(), text, core.ParseOptions{Shape: outlines})
		if !reflect.DeepEqual(got.Matches, verified.Matches) || got.Status != verified.Status {
			t.Fatalf("%s-want +got\n%s", context, cmp.Diff(verified, got))
		}
		if got.Stats.Engine == core.FastEngine && got.Status == core.StatusMatch {
			took = 1
		}
	}
	return took
}
