package impact

import (
	resyntax "regexp/syntax"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/text/annotate"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
	"github.com/espalier-ide/espalier/core/internal/text/phrase"
)

// Need is a condition on a regular text's keys. No text meets the nil Need, and each meets [Always].
// Needs share their parts, and have no cycles.
type Need struct {
	Key   Key // if it has no Parts
	Parts []*Need
	All   bool // of the Parts must be met, and not just one
}

// Always is the Need that every text meets. It is never a part of another.
var Always = &Need{All: true}

func anyOf(parts ...*Need) *Need { return join(false, parts, nil, Always) }
func allOf(parts ...*Need) *Need { return join(true, parts, Always, nil) }

func join(all bool, parts []*Need, neutral, decisive *Need) *Need {
	if slices.Contains(parts, decisive) {
		return decisive
	}
	parts = slices.DeleteFunc(slices.Clone(parts), func(n *Need) bool { return n == neutral })
	switch len(parts) {
	case 0:
		return neutral
	case 1:
		return parts[0]
	}
	return &Need{Parts: parts, All: all}
}

// Past these bounds a name may match anywhere, so that testing a Need stays cheaper than parsing.
const (
	maxNeedDepth    = 100  // names within names
	maxNeedPatterns = 8000 // parts of patterns, in all
)

// may returns what a text needs for a part of a rule to match in it.
func (s *side) may(r *rule, p *syntax.Pattern) *Need {
	s.patterns++
	if s.patterns > maxNeedPatterns || p.IsOptional() || p.IsNegation() {
		return Always
	}
	switch p.Kind {
	case syntax.Literal:
		return s.mayBeLiteral(p.Text)
	case syntax.Regexp:
		if re, err := resyntax.Parse(p.Text, resyntax.Perl); err == nil && !s.Settings.HTML {
			return mayBeRegexp(re)
		}
		return Always
	case syntax.Name:
		return s.mayBe(s.meaning(r.Module, p.Text))
	case syntax.Choice:
		return anyOf(s.mayEach(r, p.Items)...)
	}
	return allOf(s.mayEach(r, p.Items)...)
}

func (s *side) mayEach(r *rule, items []syntax.Pattern) []*Need {
	needs := make([]*Need, len(items))
	for i := range items {
		needs[i] = s.may(r, &items[i])
	}
	return needs
}

// mayBe returns what a name needs. Inside its own rules, it needs nothing.
func (s *side) mayBe(m meaning) *Need {
	if m.symbol < 0 {
		if !s.Settings.HTML && isNumber(m.annotator) {
			return digit
		}
		return Always
	}
	if need, known := s.needs[m.symbol]; known {
		return need
	} else if s.depth == maxNeedDepth {
		return Always
	}
	s.needs[m.symbol] = Always
	s.depth++
	var ways []*Need
	for _, r := range s.rulesOf[m.symbol] {
		ways = append(ways, s.may(r, &r.Syntax.Pattern))
	}
	s.depth--
	s.needs[m.symbol] = anyOf(ways...)
	return s.needs[m.symbol]
}

var digit = &Need{Key: anyDigit}

func isNumber(source annotate.Source) bool {
	return slices.ContainsFunc([]string{"Decimal", "Integer", "Digits", "NumberRange", "AlphaNumeric"}, func(name string) bool {
		builtin, _ := annotate.Builtin(name)
		return source == builtin
	})
}

// mayBeLiteral uses the keys that the tokenizer never cuts. Those of a page say nothing of its visible text.
func (s *side) mayBeLiteral(text string) *Need {
	wholeRuns := slices.Contains([]string{"space", "naive", "aggressive", "code"}, s.Settings.Tokenizer)
	var keys []*Need
	eachKey(canonical(&s.folder, text), func(key Key, unspaced bool) {
		if !s.Settings.HTML && (wholeRuns || unspaced && s.Settings.Tokenizer == "japanese") {
			keys = append(keys, &Need{Key: key})
		}
	})
	return allOf(keys...)
}

// mayBeRegexp looks for the digits and signs that an expression cannot do without. Its letters may be parts of longer words.
func mayBeRegexp(re *resyntax.Regexp) *Need {
	var parts []*Need
	for _, sub := range re.Sub {
		parts = append(parts, mayBeRegexp(sub))
	}
	switch re.Op {
	case resyntax.OpLiteral:
		for _, r := range re.Rune {
			parts = append(parts, mayBeRune(r))
		}
		return allOf(parts...)
	case resyntax.OpCharClass:
		return mayBeInClass(re.Rune)
	case resyntax.OpAlternate:
		return anyOf(parts...)
	case resyntax.OpConcat, resyntax.OpCapture, resyntax.OpPlus:
		return allOf(parts...)
	case resyntax.OpRepeat:
		if re.Min > 0 {
			return parts[0]
		}
	}
	return Always
}

// mayBeInClass takes pairs of first and last characters.
func mayBeInClass(ranges []rune) *Need {
	var ways []*Need
	for ; len(ranges) > 0; ranges = ranges[2:] {
		for r := ranges[0]; r <= min(ranges[1], max(ranges[0], utf8.RuneSelf)); r++ {
			ways = append(ways, mayBeRune(r))
		}
	}
	return anyOf(slices.Compact(ways)...)
}

func mayBeRune(r rune) *Need {
	const composing = "<=>" // with a mark after it, each folds to another character
	switch {
	case r > unicode.MaxASCII || strings.ContainsRune(composing, r):
		return Always
	case chars.ByByte[r] == chars.Digit:
		return digit
	case chars.ByByte[r] == chars.Punct:
		return &Need{Key: phrase.Empty.Byte(byte(r))}
	}
	return Always
}
