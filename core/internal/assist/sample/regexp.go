package sample

import (
	"regexp/syntax"
	"slices"
	"strings"
	"unicode"
)

// maxInstanceBytes is where an instance stops growing: no fragment of an expression is as long.
const maxInstanceBytes = 4096

// instance writes a random text that an expression matches, if its assertions allow. Go bounds the nesting.
func (d *Deriver) instance(text *strings.Builder, re *syntax.Regexp) {
	if text.Len() > maxInstanceBytes {
		return
	}
	repeat := func(least, most int) {
		if most < 0 || most > least+4 {
			most = least + 4
		}
		for range least + d.rand.IntN(most-least+1) {
			d.instance(text, re.Sub[0])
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
		text.WriteRune('a' + d.rand.Int32N(26))
	case syntax.OpCharClass:
		text.WriteRune(d.member(re.Rune))
	case syntax.OpCapture, syntax.OpAlternate:
		d.instance(text, pick(d, re.Sub))
	case syntax.OpConcat:
		for _, sub := range re.Sub {
			d.instance(text, sub)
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
func (d *Deriver) member(ranges []rune) rune {
	var plain, visible []rune
	for r := range slices.Chunk(ranges, 2) {
		for c := max(r[0], ' '); c <= min(r[1], '~'); c++ {
			if visible = append(visible, c); unicode.IsLetter(c) || unicode.IsDigit(c) {
				plain = append(plain, c)
			}
		}
	}
	switch {
	case len(plain) > 0 && (len(visible) > 80 || !d.oneIn(8)):
		return pick(d, plain)
	case len(visible) > 0:
		return pick(d, visible)
	case len(ranges) == 0:
		return unicode.ReplacementChar
	}
	i := 2 * d.rand.IntN(len(ranges)/2)
	return ranges[i] + d.rand.Int32N(ranges[i+1]-ranges[i]+1)
}
