package sample

import (
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"
)

// maxInstanceBytes is where an instance stops growing: no fragment of an expression is as long.
const maxInstanceBytes = 4096

// parseRegexp parses the expression of a terminal, which has compiled before.
func parseRegexp(text string) *syntax.Regexp {
	re, _ := syntax.Parse(text, syntax.Perl)
	return re
}

// instance returns a text that an expression matches, if its assertions allow.
func (c chooser) instance(re *syntax.Regexp) string {
	var text strings.Builder
	c.writeInstance(&text, re)
	return text.String()
}

// writeInstance recurses on an expression, whose nesting Go bounds.
func (c chooser) writeInstance(text *strings.Builder, re *syntax.Regexp) {
	if text.Len() > maxInstanceBytes {
		return
	}
	repeat := func(least, most int) {
		if most < 0 || most > least+4 {
			most = least + 4
		}
		for range least + c.intN(most-least+1) {
			c.writeInstance(text, re.Sub[0])
		}
	}
	switch re.Op {
	case syntax.OpLiteral:
		if re.Flags&syntax.FoldCase != 0 {
			text.WriteString(strings.ToLower(string(re.Rune)))
		} else {
			text.WriteString(string(re.Rune))
		}
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		text.WriteRune('a' + rune(c.intN(26)))
	case syntax.OpCharClass:
		text.WriteRune(c.member(re.Rune))
	case syntax.OpCapture, syntax.OpAlternate:
		c.writeInstance(text, pick(c, re.Sub))
	case syntax.OpConcat:
		for _, sub := range re.Sub {
			c.writeInstance(text, sub)
		}
	case syntax.OpQuest:
		repeat(0, 1)
	case syntax.OpStar:
		repeat(0, -1)
	case syntax.OpPlus:
		repeat(1, -1)
	case syntax.OpRepeat:
		repeat(re.Min, re.Max)
	}
}

// member returns a character of some ranges. Of a wide class it takes a plain one.
func (c chooser) member(ranges []rune) rune {
	var plain, visible []rune
	for r := range slices.Chunk(ranges, 2) {
		for char := max(r[0], ' '); char <= min(r[1], '~'); char++ {
			visible = append(visible, char)
			if unicode.IsLetter(char) || unicode.IsDigit(char) {
				plain = append(plain, char)
			}
		}
	}
	for _, char := range "1xX" { // as in plainTexts, so that terminals share their samples
		if c.rand == nil && slices.Contains(plain, char) {
			return char
		}
	}
	switch {
	case len(plain) > 0 && (len(visible) > 80 || !c.oneIn(8)):
		return pick(c, plain)
	case len(visible) > 0:
		return pick(c, visible)
	case len(ranges) == 0:
		return unicode.ReplacementChar
	}
	i := 2 * c.intN(len(ranges)/2)
	return ranges[i] + rune(c.intN(int(ranges[i+1]-ranges[i]+1)))
}
