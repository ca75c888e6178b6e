package corpus

// Spans count code points, but the tool that marked them may have counted something else, or the text may have been
// decomposed since. Each span after an accent or an emoji is then shifted, and a right result would be scored as wrong.

import (
	"fmt"
	"slices"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// longestRecounted is the length in bytes up to which a text is counted in other units, which takes memory for each character.
const longestRecounted = 64 << 10

// otherUnits are the ways of counting that are recognized. size is that of a character with its accents.
var otherUnits = []struct {
	name string
	size func(character string) int
}{
	{"the characters of the text in its composed form (NFC)", func(c string) int { return utf8.RuneCountInString(norm.NFC.String(c)) }},
	{"UTF-16 units", func(c string) int { return len(utf16.Encode([]rune(c))) }},
	{"bytes", func(c string) int { return len(c) }},
}

// checkUnits returns an error if some span cannot be meant as it stands, while in other units all of them hold whole words.
func checkUnits(spans []Span, text string) error {
	if len(text) > longestRecounted {
		return nil
	}
	chars := []rune(text)
	odd := slices.IndexFunc(spans, func(s Span) bool { return isOdd(s, chars) })
	if odd < 0 {
		return nil
	}
	for _, unit := range otherUnits {
		codePoints := codePointsAt(text, unit.size)
		meant := func(s Span) (_ Span, whole bool) {
			start, knownStart := codePoints[s.Start]
			end, knownEnd := codePoints[s.End]
			s.Start, s.End = start, end
			return s, knownStart && knownEnd && !isOdd(s, chars) && !cutsWord(chars, start) && !cutsWord(chars, end)
		}
		if slices.ContainsFunc(spans, func(s Span) bool { _, whole := meant(s); return !whole }) {
			continue
		}
		given := spans[odd]
		s, _ := meant(given)
		if s.Start == given.Start && given.End <= len(chars) && unicode.IsSpace(chars[given.End-1]) {
			continue // it may only have been marked with the space after it
		}
		return fmt.Errorf("span %d (%.60s) is %d–%d, but %.60q is %d–%d; the offsets seem to count %s, and must count its code points",
			odd+1, s.Field, given.Start, given.End, string(chars[s.Start:s.End]), s.Start, s.End, unit.name)
	}
	return nil
}

// isOdd reports whether a span is outside a text, has white space at an edge, or parts a letter from its accent.
func isOdd(s Span, chars []rune) bool {
	if s.Start < 0 || s.Start >= s.End || s.End > len(chars) {
		return true
	}
	isAccent := func(at int) bool { return at < len(chars) && unicode.Is(unicode.Mn, chars[at]) }
	return unicode.IsSpace(chars[s.Start]) || unicode.IsSpace(chars[s.End-1]) || isAccent(s.Start) || isAccent(s.End)
}

func cutsWord(chars []rune, at int) bool {
	both := func(tables ...*unicode.RangeTable) bool {
		return unicode.In(chars[at-1], tables...) && unicode.In(chars[at], tables...)
	}
	return at > 0 && at < len(chars) && (both(unicode.Nd) || both(unicode.L, unicode.M))
}

// codePointsAt maps the offsets between a text's characters, as size counts them, to offsets in code points.
func codePointsAt(text string, size func(character string) int) map[int]int {
	codePoints, offset := map[int]int{0: 0}, 0
	for text != "" {
		end := norm.NFC.NextBoundaryInString(text, true)
		next := offset + size(text[:end])
		codePoints[next] = codePoints[offset] + utf8.RuneCountInString(text[:end])
		text, offset = text[end:], next
	}
	return codePoints
}
