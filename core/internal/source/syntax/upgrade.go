package syntax

// The first edition of the language had no counts and no <!, and the named groups
// of a regular expression were no children. What was stored then keeps its meaning.

import (
	"cmp"
	"regexp"
	resyntax "regexp/syntax"
	"slices"
	"strings"
)

// Upgrade takes a grammar of the first edition, and quotes the literals that would now
// read as operators: x{3}, the {3} of [A]{3}, the < of <!x. It applies UpgradeRegexp too.
func Upgrade(source string) string {
	const anyNesting = 10_000 // whatever limit the grammar was written under
	u := &upgrade{}
	p := parser{scanner: newScanner(source), maxNesting: anyNesting, upgrade: u}
	for _, r := range p.read().Rules {
		expressions := []string{r.Value.Text}
		for _, condition := range r.Ifs {
			expressions = append(expressions, condition.Text)
		}
		r.Pattern.Walk(func(p *Pattern) {
			if p.Kind == Regexp {
				u.edits = append(u.edits, Word{p.Span, "`" + UpgradeRegexp(p.Text, expressions) + "`"})
			}
		})
	}
	slices.SortFunc(u.edits, func(a, b Word) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	var b strings.Builder
	done := 0
	for _, edit := range u.edits {
		b.WriteString(source[done:edit.Span.Start] + edit.Text)
		done = edit.Span.End
	}
	return b.String() + source[done:]
}

// upgrade lists what to write in place of some spans.
type upgrade struct{ edits []Word }

// bareLength returns the length that the word at start used to have.
func (u *upgrade) bareLength(source string, start int) int {
	text := source[start:]
	length := wordLength(text, false)
	counts := text[0] == '{' && countLength(text) > 0 && strings.IndexByte("])\"`?*+~", source[start-1]) >= 0
	if counts || bareLength(text) != length {
		u.edits = append(u.edits, Word{Span{start, start + length}, Quote(text[:length])})
	}
	return length
}

var groupOpening = regexp.MustCompile(`\(\?P?<(\w+)>`)

// UpgradeRegexp takes the name from each group that would now hide what its rule's expressions mean by that name.
func UpgradeRegexp(expr string, expressions []string) string {
	openings := groupOpening.FindAllStringSubmatchIndex(expr, -1)
	if openings == nil {
		return expr
	}
	words := strings.FieldsFunc(strings.Join(expressions, " "), func(r rune) bool { return !isAlphanumeric(r) })
	for _, at := range slices.Backward(openings) {
		// In a character class, or after a backslash, the same signs open no group.
		if name, without := expr[at[2]:at[3]], expr[:at[0]+1]+expr[at[1]:]; slices.Contains(words, name) && namedGroups(without) == namedGroups(expr)-1 {
			expr = without
		}
	}
	return expr
}

func namedGroups(expr string) int {
	re, err := resyntax.Parse(expr, resyntax.Perl)
	if err != nil {
		return -1
	}
	return len(slices.DeleteFunc(re.CapNames(), func(name string) bool { return name == "" }))
}
