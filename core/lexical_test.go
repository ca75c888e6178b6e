package core_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
)

// Each lexical directive is held to the brute-force reference by a text that must mean the same as a plain one.
func TestLexicalDirectivesAgreeWithBruteForce(t *testing.T) {
	variants := map[string]struct {
		directive string
		avoid     []string                                             // the grammars that can tell the two texts apart
		texts     func(r *rand.Rand, text string) (plain, same string) // of equal length in characters
	}{
		"skip": {"@skip `<.*?>`", []string{`"a -"`, "`", "a-"}, func(r *rand.Rand, text string) (plain, same string) {
			for _, c := range text + " " {
				if comment := pick(r, "", "", "<>", "<a>", "<- <>", "<><a>"); c != 'a' || !strings.HasSuffix(plain, "a") {
					plain, same = plain+strings.Repeat(" ", len(comment)), same+comment
				}
				plain, same = plain+string(c), same+string(c)
			}
			return plain, same
		}},
		"accents": {"@accents ignore", []string{"`", "@if", "=>"}, func(r *rand.Rand, text string) (plain, same string) {
			return text, strings.Map(func(c rune) rune {
				if c == 'a' {
					return pick(r, 'a', 'à', 'Ä')
				}
				return c
			}, text)
		}},
		"code": {"@tokenizer code", nil, func(_ *rand.Rand, text string) (plain, same string) { return text, text }},
		"characters": {"@tokenizer characters", []string{"[Break]"}, func(_ *rand.Rand, text string) (plain, same string) {
			text = strings.Join(strings.Fields(text), "")
			for strings.Contains(text, "aa") {
				text = strings.ReplaceAll(text, "aa", "a-a")
			}
			return text, text
		}},
	}
	for name, v := range variants {
		t.Run(name, func(t *testing.T) {
			matched := 0
		grammars:
			for seed := range *seeds / 3 {
				r := rand.New(rand.NewPCG(seed, 1))
				toy := randomGrammar(r, seed%2 == 1)
				for _, avoided := range v.avoid {
					if strings.Contains(toy.String(), avoided) {
						continue grammars
					}
				}
				for _, mode := range []string{"full", "search"} {
					plain, same := v.texts(r, randomText(r))
					o := newOracle(toy, plain)
					want := withoutValues(o.matches(mode == "search", false))
					if compileToy(t, toy, mode) == nil || o.tooHard() {
						continue
					}
					g := mustCompile(t, toy.String()+v.directive, core.Options{Mode: mode})
					for _, opts := range configurations {
						opts.Count, opts.Trees = true, listed
						if got := withoutValues(drawMatches(g.Parse(t.Context(), same, opts))); got != want {
							t.Fatalf("seed %d, %s, text %q, %+v\n%sgot\n%swant\n%s", seed, mode, same, opts, toy, got, want)
						}
					}
					if want != "" {
						matched++
					}
				}
			}
			if matched < int(*seeds)/30 {
				t.Errorf("only %d comparisons had a match, too few to show much", matched)
			}
		})
	}
}

// withoutValues keeps the counts and trees of drawn matches. Values are texts, which differ.
func withoutValues(drawn string) (kept string) {
	for line := range strings.Lines(drawn) {
		line, _, _ = strings.Cut(line, ", value")
		kept += line
	}
	return kept
}

func TestCommentsAreLinear(t *testing.T) {
	g := mustCompile(t, "@tokenizer code\n@skip `--[^\\n]*`\n@skip `(?s)/\\*.*?\\*/`\n[S] = ([Word] | `\"[^\"]*\"`)*", core.Options{})
	small := core.ParseOptions{Limits: core.Limits{MaxMemory: 16 << 20}}
	for _, unit := range []string{"a -- b -- c\n", "/* -- */", "\"--\" ", "-- "} {
		wantMatch(t, g.Parse(t.Context(), strings.Repeat(unit, 300), small))
	}
	wantMatch(t, g.Parse(t.Context(), strings.Repeat("a -- b -- c\n/* d */", 10_000), small))
	small.MaxMemory = 1 << 20
	wantLimit(t, g.Parse(t.Context(), strings.Repeat("/* a ", 3000), small), "--max-memory")
}
