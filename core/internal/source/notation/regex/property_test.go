package regex_test

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core"
)

var seeds = flag.Uint64("seeds", 1200, "how many random expressions to try")

func compile(t *testing.T, pattern, mode string) (*core.Grammar, error) {
	return core.Compile(t.Context(), core.Text("p.regex", pattern), core.Options{Mode: mode})
}

// found lists a grammar's matches, each with the last occurrence of its groups.
func found(t *testing.T, g *core.Grammar, text string) (all []string) {
	result := g.Parse(t.Context(), text, core.ParseOptions{})
	if result.Message != "" {
		t.Fatalf("%q: %s", text, result.Message)
	}
	for _, m := range result.Matches {
		groups := map[string][2]int{}
		for _, c := range m.Captures {
			if c.Name != "Match" {
				groups[c.Name] = [2]int{c.Start, c.End}
			}
		}
		all = append(all, fmt.Sprint(m.Start, m.End, groups))
	}
	return all
}

// foundByGo is found, by package regexp. A search reports no empty match, and no grammar an empty capture.
func foundByGo(re *regexp.Regexp, text string, full bool) (all []string) {
	for _, at := range re.FindAllStringSubmatchIndex(text, -1) {
		span := func(i int) [2]int {
			return [2]int{utf8.RuneCountInString(text[:at[2*i]]), utf8.RuneCountInString(text[:at[2*i+1]])}
		}
		groups := map[string][2]int{}
		for i, name := range re.SubexpNames() {
			if name != "" && at[2*i] < at[2*i+1] {
				groups[name] = span(i)
			}
		}
		if full || at[0] < at[1] {
			all = append(all, fmt.Sprint(span(0)[0], span(0)[1], groups))
		}
	}
	return all
}

// expression is a random one, with a backtracking matcher that calls k for each way, the preferred first.
type expression struct {
	text  string
	match func(s *subject, i int, k func(int) bool) bool
	empty bool // it may match no character
}

type subject struct {
	text   []rune
	groups map[string][2]int
}

type generator struct {
	*rand.Rand
	looks  bool // with look-arounds, and without the loops over empty text on which engines differ
	groups int
}

var (
	chars      = []string{"a", "a", "b", "b", "c", " ", "[ab]", "[^a]", `\w`, `\s`, ".", "(?s:.)", "é", "(?i:k)", "(?i:A)", `\pL`, "`", `\n`}
	assertions = []string{"^", "$", `\b`, `\b`, `\B`, "(?m:^)", "(?m:$)"}
	alphabet   = []rune("aaaaabbbbc  \néAk\u212a`")
)

func (g *generator) text() string {
	text := make([]rune, g.IntN(8))
	for i := range text {
		text[i] = alphabet[g.IntN(len(alphabet))]
	}
	return string(text)
}

// leaf asks package regexp about one character, or one place between two.
func leaf(text string, width int) expression {
	var around [4]*regexp.Regexp
	return expression{text, func(s *subject, i int, k func(int) bool) bool {
		before, after := min(i, 1), min(len(s.text)-i-width, 1)
		if after < 0 {
			return false
		}
		re := &around[2*before+after]
		if *re == nil {
			*re = regexp.MustCompile(fmt.Sprintf(`\A(?s:.){%d}%s(?s:.){%d}\z`, before, text, after))
		}
		return (*re).MatchString(string(s.text[i-before:i+width+after])) && k(i+width)
	}, width == 0}
}

// expression captures only where groups may be: 0 nowhere, 1 if they cannot be empty, 2 anywhere.
// In a repeat, an empty last round would hide an earlier one from package regexp, and not from a grammar.
func (g *generator) expression(depth, groups int) expression {
	switch kind := g.IntN(14); {
	case kind == 0:
		return leaf(assertions[g.IntN(len(assertions))], 0)
	case depth == 0 || kind == 1:
		return leaf(chars[g.IntN(len(chars))], 1)
	case kind < 6:
		a, b := g.expression(depth-1, groups), g.expression(depth-1, groups)
		return expression{a.text + b.text, func(s *subject, i int, k func(int) bool) bool {
			return a.match(s, i, func(j int) bool { return b.match(s, j, k) })
		}, a.empty && b.empty}
	case kind < 8:
		a, b := g.expression(depth-1, groups), g.expression(depth-1, groups)
		return expression{"(?:" + a.text + "|" + b.text + ")", func(s *subject, i int, k func(int) bool) bool {
			return a.match(s, i, k) || b.match(s, i, k)
		}, a.empty || b.empty}
	case kind < 11:
		return g.repeat(depth, groups)
	case g.looks && g.IntN(2) == 0:
		return g.look(depth)
	}
	x := g.expression(depth-1, groups)
	if groups == 0 || groups == 1 && x.empty {
		return x
	}
	g.groups++
	name := fmt.Sprint("g", g.groups)
	return expression{"(?P<" + name + ">" + x.text + ")", func(s *subject, i int, k func(int) bool) bool {
		return x.match(s, i, func(j int) bool {
			old := s.groups[name]
			s.groups[name] = [2]int{i, j}
			if k(j) {
				return true
			}
			s.groups[name] = old
			return false
		})
	}, x.empty}
}

func (g *generator) repeat(depth, groups int) expression {
	const many = 99
	counts := map[string][2]int{"?": {0, 1}, "*": {0, many}, "+": {1, many}, "{2}": {2, 2}, "{1,3}": {1, 3}, "{0,2}": {0, 2}, "{2,}": {2, many}}
	sign := []string{"?", "?", "*", "*", "+", "+", "{2}", "{1,3}", "{0,2}", "{2,}"}[g.IntN(10)]
	least, most := counts[sign][0], counts[sign][1]
	if most > 1 {
		groups = min(groups, 1)
	}
	x, lazy := g.expression(depth-1, groups), g.IntN(3) == 0
	if x.empty && most == many && (g.looks || g.IntN(4) > 0) {
		return x
	}
	if lazy {
		sign += "?"
	}
	var from func(round int, s *subject, i int, k func(int) bool) bool
	from = func(round int, s *subject, i int, k func(int) bool) bool {
		return round >= least && lazy && k(i) ||
			round < most && x.match(s, i, func(j int) bool { return from(round+1, s, j, k) }) ||
			round >= least && !lazy && k(i)
	}
	return expression{"(?:" + x.text + ")" + sign, func(s *subject, i int, k func(int) bool) bool { return from(0, s, i, k) }, x.empty || least == 0}
}

func (g *generator) look(depth int) expression {
	x, sign := g.expression(g.IntN(min(depth, 3)), 0), []string{"=", "!", "<=", "<!"}[g.IntN(4)]
	return expression{"(?" + sign + x.text + ")", func(s *subject, i int, k func(int) bool) bool {
		seen := sign[0] != '<' && x.match(s, i, func(int) bool { return true })
		for start := 0; sign[0] == '<' && start <= i; start++ {
			seen = seen || x.match(s, start, func(j int) bool { return j == i })
		}
		return seen == strings.HasSuffix(sign, "=") && k(i)
	}, true}
}

// foundByBacktracking is found, by the expression's own matcher.
func (x expression) foundByBacktracking(text string, full bool) (all []string) {
	runes := []rune(text)
	for start := 0; start == 0 || !full && start < len(runes); {
		s, next := &subject{runes, map[string][2]int{}}, start+1
		x.match(s, start, func(end int) bool {
			if full && end < len(runes) {
				return false
			}
			for name, span := range s.groups {
				if span[0] == span[1] {
					delete(s.groups, name)
				}
			}
			if full || start < end {
				all, next = append(all, fmt.Sprint(start, end, s.groups)), max(end, next)
			}
			return true
		})
		start = next
	}
	return all
}

// tryRandom holds the grammars of random expressions to an oracle. It bounds how many may be refused, or kept in one piece.
func tryRandom(t *testing.T, looks bool, mostRefused float64, oracle func(x expression, full bool) func(text string) []string) {
	var tried, refused, inOnePiece, matches float64
	for seed := range *seeds {
		g := &generator{Rand: rand.New(rand.NewPCG(seed, 21)), looks: looks}
		x, mode := g.expression(2+g.IntN(4), 2), []string{"", "", "full"}[g.IntN(3)]
		grammar, err := compile(t, x.text, mode)
		broken, _ := errors.AsType[*core.CompileError](err)
		switch {
		case broken != nil && strings.Contains(err.Error(), "matches only empty text"):
			continue
		case broken != nil && regexp.MustCompile(`cannot be carried over|repeats what can be empty`).MatchString(err.Error()):
			tried, refused = tried+1, refused+1
			continue
		case err != nil:
			t.Fatalf("seed %d: %s: %v", seed, x.text, err)
		}
		tried++
		if slices.ContainsFunc(grammar.Warnings(), func(d core.Diagnostic) bool { return strings.Contains(d.Message, "one piece") }) {
			inOnePiece++
		}
		want := oracle(x, grammar.Settings().Mode == "full")
		for range 25 {
			text := g.text()
			got := found(t, grammar, text)
			if !slices.Equal(got, want(text)) {
				t.Fatalf("seed %d: %s, mode %q, on %q:\n got %v\nwant %v", seed, x.text, mode, text, got, want(text))
			}
			matches += float64(len(got))
		}
	}
	t.Logf("%v expressions, %v refused, %v in one piece, %v matches", tried, refused, inOnePiece, matches)
	if refused > mostRefused*tried || inOnePiece > 0.05*tried || matches < 5*tried {
		t.Error("too few expressions were put to the test as rules")
	}
}

func TestMatchesAndCapturesAreThoseOfGo(t *testing.T) {
	tryRandom(t, false, 0.03, func(x expression, full bool) func(string) []string {
		if full {
			x.text = `\A` + x.text + `\z`
		}
		re := regexp.MustCompile(x.text)
		return func(text string) []string { return foundByGo(re, text, full) }
	})
}

func TestLookAroundsMatchAsInBacktracking(t *testing.T) {
	tryRandom(t, true, 0.15, func(x expression, full bool) func(string) []string {
		return func(text string) []string { return x.foundByBacktracking(text, full) }
	})
}
