package rex

import (
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
)

// Groups finds the named groups in a text that an expression is known to match. It is safe for concurrent use.
type Groups struct {
	Names []string // each once, in order

	// The expression, made to match a whole text but for a character before it, after it, or both.
	// Those are there for \b, ^ and $ to see.
	whole   [4]func() *regexp.Regexp
	size    int
	asserts bool
}

// NamedGroups prepares an expression. It returns nil for one that names no group, or is not valid.
func NamedGroups(expr string) *Groups {
	if !strings.Contains(expr, "(?P<") && !strings.Contains(expr, "(?<") {
		return nil
	}
	re, err := syntax.Parse(expr, syntax.Perl)
	if err != nil {
		return nil
	}
	g := &Groups{size: len(expr), asserts: hasAssertion(re)}
	for _, name := range re.CapNames() {
		if name != "" && !slices.Contains(g.Names, name) {
			g.Names = append(g.Names, name)
		}
	}
	if g.Names == nil {
		return nil
	}
	for sides := range g.whole {
		g.whole[sides] = sync.OnceValue(func() *regexp.Regexp {
			const one = `(?s:.)`
			whole, _ := regexp.Compile(`\A` + strings.Repeat(one, sides&1) + `(?:` + re.String() + `)` + strings.Repeat(one, sides>>1) + `\z`)
			return whole
		})
	}
	return g
}

func hasAssertion(re *syntax.Regexp) bool {
	return syntax.OpBeginLine <= re.Op && re.Op <= syntax.OpNoWordBoundary || slices.ContainsFunc(re.Sub, hasAssertion)
}

// Work estimates the work of Find on so many bytes, in the units of DFA.Run.
func (g *Groups) Work(bytes int) int { return (bytes + 1) * (4 + g.size/4) }

// Find calls found for each name whose group takes part in the match text[start:end], with
// the group's bytes. It reports false if the expression is at a limit of package regexp.
func (g *Groups) Find(text string, start, end int, found func(name, start, end int)) bool {
	var before, after int
	if g.asserts { // Without them, package regexp can mostly match in one pass.
		_, before = utf8.DecodeLastRuneInString(text[:start])
		_, after = utf8.DecodeRuneInString(text[end:])
	}
	re := g.whole[min(before, 1)+2*min(after, 1)]()
	if re == nil {
		return false
	}
	start -= before
	at := re.FindStringSubmatchIndex(text[start : end+after])
	for name := range g.Names {
		for i, own := range re.SubexpNames() {
			if at != nil && own == g.Names[name] && at[2*i] >= 0 {
				found(name, start+at[2*i], start+at[2*i+1])
				break
			}
		}
	}
	return true
}
