package regex

import (
	"fmt"
	"regexp"
	resyntax "regexp/syntax"
	"slices"
	"strings"
	"unicode"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

type op uint8

const (
	opSequence op = iota
	opChoice
	opRepeat   // of items[0]
	opGroup    // items[0], captured
	opChar     // one of set
	opLook     // items[0] lies ahead or behind; an anchor is one too
	opBoundary // items[0] lies on just one side
)

// node is a part of an expression, with its flags applied. Unlike package
// regexp/syntax, it keeps the alternatives and the classes as they were written.
type node struct {
	op       op
	at       syntax.Span
	items    []*node
	spelling string // in Go's syntax: of a character, or of an assertion that Go has

	set             charSet
	literal, folded bool // the set is one character as written; it also has the other letter cases
	min, max        int
	lazy            bool
	name            string // of a group; "" if it has only a number
	behind, negated bool

	// Set by findContests.
	contested bool          // of a repeat: whether to go round again can change the result
	rivals    map[int][]int // of a choice: for an alternative, the earlier ones that it must give way to
}

func sequence(items ...*node) *node { return &node{op: opSequence, items: items} }

// times returns a repeat with other counts.
func (n *node) times(least, most int) *node {
	other := *n
	other.min, other.max = least, most
	return &other
}

// opposite returns the assertion that holds where n does not.
func (n *node) opposite() *node {
	other := *n
	other.negated, other.spelling = !n.negated, ""
	return &other
}

func (n *node) isAssertion() bool { return n.op >= opLook }

// looksAtChar reports whether n is an assertion about one character.
func (n *node) looksAtChar() bool { return n.isAssertion() && n.items[0].op == opChar }

// isEdge reports whether n holds only at the start of the text, or only at its end.
func (n *node) isEdge(start bool) bool {
	return n.op == opLook && n.negated && n.behind == start && slices.Equal(n.items[0].set, anyChar)
}

// find returns the first of n and its parts that passes a test, or nil. It does not look inside assertions.
func (n *node) find(test func(*node) bool) *node {
	if test(n) {
		return n
	}
	for _, item := range n.items {
		if n.isAssertion() {
			break
		}
		if found := item.find(test); found != nil {
			return found
		}
	}
	return nil
}

// emptyIf reports whether n can match the empty text, if just the assertions that pass a test hold.
func (n *node) emptyIf(holds func(*node) bool) bool {
	switch {
	case n.op == opChar:
		return false
	case n.isAssertion():
		return holds(n)
	case n.op == opChoice:
		return slices.ContainsFunc(n.items, func(item *node) bool { return item.emptyIf(holds) })
	}
	return n.op == opRepeat && n.min == 0 || !slices.ContainsFunc(n.items, func(item *node) bool { return !item.emptyIf(holds) })
}

func (n *node) mayBeEmpty() bool { return n.emptyIf(func(*node) bool { return true }) }

func (n *node) neverFails() bool { return n.emptyIf(func(*node) bool { return false }) }

// endless stands for any length that is too large to matter.
const endless = 1 << 20

// lengths returns the fewest and the most characters in a match.
func (n *node) lengths() (least, most int) {
	switch {
	case n.op == opChar:
		return 1, 1
	case n.isAssertion():
		return 0, 0
	}
	for i, item := range n.items {
		a, b := item.lengths()
		if n.op == opChoice && i > 0 {
			least, most = min(least, a), max(most, b)
		} else {
			least, most = least+a, most+b
		}
	}
	switch {
	case n.op == opRepeat && n.max == syntax.Unbounded:
		least, most = least*n.min, min(most, 1)*endless
	case n.op == opRepeat:
		least, most = least*n.min, most*n.max
	}
	return min(least, endless), min(most, endless)
}

// anchored reports whether every match starts at the start of the text, or ends at its end.
func (n *node) anchored(start bool) bool {
	switch {
	case n.op == opChar || n.isAssertion():
		return n.isEdge(start)
	case n.op == opChoice:
		return !slices.ContainsFunc(n.items, func(item *node) bool { return !item.anchored(start) })
	}
	return (n.op != opRepeat || n.min > 0) && slices.ContainsFunc(n.items, func(item *node) bool { return item.anchored(start) })
}

// outer returns the characters that can come first in a match, or last.
func (n *node) outer(last bool) (set charSet) {
	if n.op == opChar || n.isAssertion() {
		return n.set
	}
	for i, item := range n.items {
		if last {
			item = n.items[len(n.items)-1-i]
		}
		set = set.union(item.outer(last))
		if n.op == opSequence && !item.mayBeEmpty() {
			break
		}
	}
	return set
}

// speller writes nodes in Go's syntax.
type speller struct {
	strings.Builder
	names bool  // of groups
	lacks *node // the first assertion that Go does not have
}

// spell returns n in Go's syntax, or else the assertion that prevents it.
func (n *node) spell(names bool) (text string, lacks *node) {
	s := speller{names: names}
	s.write(n, opChoice)
	return s.String(), s.lacks
}

// write writes n as a part of a choice, a sequence or a repeat.
func (s *speller) write(n *node, in op) {
	switch {
	case n.op == opGroup && s.names:
		s.enclose("(?P<"+n.name+">", n.items[0])
	case n.op == opGroup, n.op == opSequence && len(n.items) == 1:
		s.write(n.items[0], in)
	case n.op == opChar && n.folded:
		s.WriteString("(?i:" + n.spelling + ")")
	case n.op == opChar:
		s.WriteString(n.spelling)
	case in == opRepeat, in == opSequence && n.op == opChoice:
		s.enclose("(?:", n)
	case n.isAssertion():
		s.WriteString(n.spelling)
		if n.spelling == "" && s.lacks == nil {
			s.lacks = n
		}
	case n.op == opRepeat:
		s.write(n.items[0], opRepeat)
		s.WriteString(n.count())
	case n.op == opChoice:
		for i, item := range n.items {
			s.WriteString("|"[:min(i, 1)])
			s.write(item, opChoice)
		}
	default:
		s.sequence(n.items)
	}
}

func (s *speller) enclose(opening string, n *node) {
	s.WriteString(opening)
	s.write(n, opChoice)
	s.WriteByte(')')
}

func (s *speller) sequence(items []*node) {
	for len(items) > 0 {
		run := max(1, literalRun(items))
		if items[0].folded {
			s.WriteString("(?i:" + spellings(items[:run]) + ")")
		} else {
			for _, item := range items[:run] {
				s.write(item, opSequence)
			}
		}
		items = items[run:]
	}
}

// literalRun counts the literal characters that items start with, all folded or all exact.
func literalRun(items []*node) (n int) {
	for n < len(items) && items[n].literal && items[n].folded == items[0].folded {
		n++
	}
	return n
}

func spellings(chars []*node) string {
	var b strings.Builder
	for _, c := range chars {
		b.WriteString(c.spelling)
	}
	return b.String()
}

// count returns the operator of a repeat.
func (n *node) count() string {
	text := (&syntax.Pattern{Min: int16(n.min), Max: int16(n.max)}).Count()
	if kind := repeatKind(n.min, n.max); kind != syntax.Repeat {
		text = string("?*+"[kind-syntax.Optional])
	}
	if n.lazy {
		text += "?"
	}
	return text
}

func repeatKind(least, most int) syntax.Kind {
	switch [2]int{least, most} {
	case [2]int{0, 1}:
		return syntax.Optional
	case [2]int{0, syntax.Unbounded}:
		return syntax.Star
	case [2]int{1, syntax.Unbounded}:
		return syntax.Plus
	}
	return syntax.Repeat
}

// spellRune returns a character as it can stand between backticks, outside a class.
func spellRune(r rune) string {
	switch i := strings.IndexRune("\n\r\t", r); {
	case i >= 0:
		return `\` + "nrt"[i:i+1]
	case r == '`' || !unicode.IsPrint(r):
		return fmt.Sprintf(`\x{%X}`, r)
	}
	return regexp.QuoteMeta(string(r))
}

// charSet is sorted ranges of characters, with gaps between them. Each two numbers are the first one in and the first one out.
type charSet []rune

// edge stands for what lies before the start of a text, and after its end.
const edge = unicode.MaxRune + 1

var (
	anyChar  = charSet{0, edge}
	anything = charSet{0, edge + 1}
)

// parseSet returns the characters that Go's syntax for one character matches.
func parseSet(spelling string) (set charSet, err error) {
	re, err := resyntax.Parse(spelling, resyntax.Perl)
	if err != nil {
		return nil, err
	}
	switch re.Op {
	case resyntax.OpAnyChar:
		return anyChar, nil
	case resyntax.OpAnyCharNotNL:
		return charSet{0, '\n', '\n' + 1, edge}, nil
	case resyntax.OpLiteral:
		return caseOrbit(re.Rune[0], re.Flags&resyntax.FoldCase != 0), nil
	}
	for i, r := range re.Rune {
		set = append(set, r+rune(i%2))
	}
	return set, nil
}

// caseOrbit returns a character, with its other letter cases if it is folded.
func caseOrbit(r rune, folded bool) charSet {
	set := charSet{r, r + 1}
	for other := unicode.SimpleFold(r); folded && other != r; other = unicode.SimpleFold(other) {
		set = set.union(charSet{other, other + 1})
	}
	return set
}

// combine returns the characters whose membership of two sets passes a test, which fails for one in neither.
func (s charSet) combine(t charSet, keep func(inS, inT bool) bool) (out charSet) {
	for i, j := 0, 0; i < len(s) || j < len(t); {
		var at rune
		if j == len(t) || i < len(s) && s[i] <= t[j] {
			at = s[i]
			i++
		} else {
			at = t[j]
		}
		if j < len(t) && t[j] == at {
			j++
		}
		if keep(i%2 == 1, j%2 == 1) != (len(out)%2 == 1) {
			out = append(out, at)
		}
	}
	return out
}

func (s charSet) union(t charSet) charSet {
	return s.combine(t, func(a, b bool) bool { return a || b })
}

// filter returns the characters of s that are in t, or else those that are not.
func (s charSet) filter(t charSet, in bool) charSet {
	return s.combine(t, func(a, b bool) bool { return a && b == in })
}

func (s charSet) has(r rune) bool {
	i, found := slices.BinarySearch(s, r)
	return found == (i%2 == 0)
}
