package enginetest_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/enginetest"
	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/match/engine/chart"
	"github.com/espalier-ide/espalier/core/internal/match/engine/cky"
	"github.com/espalier-ide/espalier/core/internal/match/engine/dfa"
	"github.com/espalier-ide/espalier/core/internal/match/engine/earley"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/work"
)

type variant struct {
	name string
	engine.Engine
}

// variants returns every engine in every setting, the reference first.
func variants(g *grammar.Grammar) []variant {
	all := []variant{
		{"earley", earley.New(g, earley.Options{})},
		{"earley with lookahead", earley.New(g, earley.Options{Lookahead: true})},
		{"dfa", dfa.New(g, session.DefaultMaxStates)},
		{"cky", cky.New(g, cky.Options{})},
		{"scalar cky", cky.New(g, cky.Options{Scalar: true})},
	}
	for i := range 12 {
		opts := chart.Options{Agenda: chart.Agenda(i / 4), Unshared: i&1 != 0, LeftCorner: i&2 != 0}
		all = append(all, variant{fmt.Sprintf("chart %+v", opts), chart.New(g, opts)})
	}
	return all
}

// describe returns the count and the best trees of each match. limited is true if a limit stopped the text.
func describe(t *testing.T, p *session.Parser, e engine.Engine, text string, opts session.Options) (description string, limited bool) {
	var all strings.Builder
	err := enginetest.Visit(t, p, e, text, opts, func(s *session.Session, root forest.Ref) {
		from, to := s.Forest.Span(root)
		fmt.Fprintln(&all, from, to, s.Forest.Count(root))
		for _, tree := range s.Forest.Trees(root, 2) {
			if s.Meter.Err() != nil {
				return
			}
			all.WriteString(enginetest.Bracket(s, tree))
			for _, n := range tree {
				fmt.Fprint(&all, " ", n.Rule)
			}
			all.WriteByte('\n')
		}
	})
	if _, limited = errors.AsType[*work.LimitError](err); err != nil && !limited {
		t.Fatal(err)
	}
	return all.String(), limited
}

// choices spends bytes on decisions, and takes the first option once they run out.
type choices []byte

func (c *choices) below(n int) int {
	if len(*c) == 0 {
		return 0
	}
	choice := int((*c)[0]) % n
	*c = (*c)[1:]
	return choice
}

func (c *choices) of(options ...string) string { return options[c.below(len(options))] }

func (c *choices) pattern(names, depth int) string {
	var parts []string
	for range []int{1, 1, 1, 2, 2, 2, 3, 0}[c.below(8)] {
		switch kind := c.below(16); {
		case kind < 7:
			parts = append(parts, c.of("a", "a", "a", "-", "-", "[*]", `"a -"`, "[Word]", "`a( ?-)+`"))
		case kind < 13 || depth == 0:
			parts = append(parts, fmt.Sprintf("[N%d]", c.below(names)))
		case kind == 13:
			parts = append(parts, c.of("~", "!a", "[Break]"))
		default:
			parts = append(parts, "("+c.pattern(names, depth-1)+" | "+c.pattern(names, depth-1)+")"+c.of("", "?", "*", "+"))
		}
	}
	if len(parts) == 0 {
		return "()"
	}
	return strings.Join(parts, " ")
}

func (c *choices) grammar() string {
	source, names := c.of("", "@mode search\n")+c.of("", "", "", "@input html\n"), 1+c.below(5)
	for name := range names {
		for range 1 + c.below(4) {
			rule := c.pattern(names, 2) + c.of("", "", "", " @confidence(0.5)", " @confidence(0.9)")
			if c.below(12) == 11 {
				rule = fmt.Sprintf(`a [x:N%d] %s @if(x != "a")`, c.below(names), rule)
			}
			source += fmt.Sprintf("[N%d] = %s%s\n", name, rule, c.of("", "", "", "", "", "", "", ` @if(len(text) % 3 != 1)`))
		}
	}
	return source
}

// text is now and then longer than the 64 positions of a word of bits.
func (c *choices) text() (text string) {
	for range []int{0, 1, 2, 2, 3, 3, 4, 5, 6, 8}[c.below(10)] {
		text += c.of("a", "a", "a", "-") + c.of(" ", " ", " ", " ", " ", "", "\n", "<p>")
	}
	if c.below(40) == 39 && text != "" {
		text = strings.Repeat(text+" ", 1+70/len(strings.Fields(text)))
	}
	return text
}

// agree holds all variants to the reference on the grammar and texts that data spells. It returns how many matched.
func agree(t *testing.T, data []byte) (matched int) {
	c := choices(data)
	source := c.grammar()
	g, err := core.Compile(t.Context(), core.Text("test.esp", source), core.Options{})
	if err != nil {
		return 0 // A root that derives nothing, or a validator on a cycle.
	}
	p := g.Compiled().Parser
	all := variants(p.Grammar())
	for range 4 {
		text, opts := c.text(), session.Options{OverlapAll: c.below(2) == 1, Limits: work.Limits{MaxSteps: 300_000}}
		want, limited := describe(t, p, all[0], text, opts)
		if want != "" && !limited {
			matched++
		}
		for _, v := range all[1:] {
			opts.Filter, opts.Leo = c.of("none", "none", "basic", "tree"), c.of("auto", "on", "off")
			if got, stopped := describe(t, p, v, text, opts); got != want && !limited && !stopped {
				t.Fatalf("%s with %+v on %q\n%sgot\n%swant\n%s", v.name, opts, text, source, got, want)
			}
		}
	}
	return matched
}

func randomBytes(seed uint64) []byte {
	r, data := rand.New(rand.NewPCG(seed, 0)), make([]byte, 512)
	for i := range data {
		data[i] = byte(r.Uint32())
	}
	return data
}

func TestVariantsAgree(t *testing.T) {
	const seeds = 400
	matched := 0
	for seed := range uint64(seeds) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { matched += agree(t, randomBytes(seed)) })
	}
	if matched < seeds/2 {
		t.Errorf("only %d texts matched, too few to show much", matched)
	}
}

func FuzzVariantsAgree(f *testing.F) {
	for seed := range uint64(16) {
		f.Add(randomBytes(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) { agree(t, data) })
}
