package suggest

import (
	"slices"
	"strings"
	"unicode"
)

// modelFor returns the known word that a new one is evidently a form of, or "". The new word
// takes that one's value, so the test is strict, and not the same both ways: gm is gram, but king is not kg.
func modelFor(word string, known []string) (model string) {
	gap := func(k string) int { return max(len(k)-len(word), len(word)-len(k)) }
	for _, k := range known {
		// Where sep and september are one, so is all between them.
		between := strings.HasPrefix(k, word) && slices.ContainsFunc(known, func(short string) bool { return len(short) >= 3 && strings.HasPrefix(word, short) })
		if word != k && (between || isFormOf(word, k)) && (model == "" || gap(k) < gap(model)) {
			model = k
		}
	}
	return model
}

// isFormOf reports whether a folded word is another by a plural, a final dot, a contraction or a slip in a long word.
func isFormOf(word, known string) bool {
	if word == "" || firstRune(word) != firstRune(known) || strings.ContainsFunc(word+known, unicode.IsDigit) {
		return false
	}
	x, y := stem(word), stem(known)
	if slices.Equal(x, y) || len(y) >= 4 && word == known+"es" {
		return true
	}
	if len(x) >= 2 && len(x) < len(y) && x[len(x)-1] == y[len(y)-1] && 5*len(x) >= 2*len(y) && isSpoken(y) && !hasVowel(x[1:]) && isContraction(x, y) {
		return true
	}
	if len(x) > len(y) {
		x, y = y, x
	}
	return isSlip(x, y)
}

func hasVowel(word []rune) bool { return strings.ContainsAny(string(word), "aeiou") }

// isSpoken tells a word from a symbol such as mmol or tbsp, in which each letter counts.
func isSpoken(word []rune) bool {
	return len(word) >= 4 && hasVowel(word) && (hasVowel(word[:2]) || strings.ContainsRune("hlr", word[1]) || word[0] == 's')
}

// isAkin reports whether two folded words may well be one, though spelling does not show it: kilo and kilogram, but also kilometre.
func isAkin(a, b string) bool {
	x, y := stem(a), stem(b)
	if len(x) > len(y) {
		x, y = y, x
	}
	return a != b && (isFormOf(a, b) || isFormOf(b, a) || len(x) >= 3 && slices.Equal(x, y[:len(x)]))
}

func stem(word string) []rune {
	runes := []rune(word)
	if n := len(runes); n > 1 && runes[n-1] == '.' {
		runes = runes[:n-1]
	}
	if n := len(runes); n > 2 && runes[n-1] == 's' {
		runes = runes[:n-1]
	}
	return runes
}

// isContraction reports whether leaving out letters of long gives short.
func isContraction(short, long []rune) bool {
	for _, r := range long {
		if len(short) > 0 && short[0] == r {
			short = short[1:]
		}
	}
	return len(short) == 0
}

// isSlip reports whether a letter added, or swapped with its neighbour, turns short into long. Short words differ so by
// chance (pint, point), and a changed letter makes another word at any length (decimetre, decametre).
func isSlip(short, long []rune) bool {
	length := len(short)
	for len(short) > 0 && short[0] == long[0] {
		short, long = short[1:], long[1:]
	}
	for len(short) > 0 && short[len(short)-1] == long[len(long)-1] {
		short, long = short[:len(short)-1], long[:len(long)-1]
	}
	return length >= 7 && len(short) == 0 && len(long) == 1 || length >= 5 && len(long) == 2 && slices.Equal(short, []rune{long[1], long[0]})
}

// resembles reports whether a word looks akin to a known one, though it may
// mean something else: it is akin, has one letter more or less at an end, or another first letter, as MB for GB.
func resembles(word string, known []string) bool {
	return word != "" && slices.ContainsFunc(known, func(k string) bool {
		short, long := []rune(word), []rune(k)
		if len(short) > len(long) {
			short, long = long, short
		}
		if len(short) == len(long) && len(short) > 1 && short[0] != long[0] && slices.Equal(short[1:], long[1:]) {
			return true
		}
		return len(long) == len(short)+1 && (slices.Equal(short, long[1:]) || slices.Equal(short, long[:len(short)])) || isAkin(word, k)
	})
}
