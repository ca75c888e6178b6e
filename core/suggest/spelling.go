package suggest

import (
	"slices"
	"strings"
	"unicode"
)

// isVariant reports whether two folded words are probably one: by a plural, a
// final dot, an abbreviation or a slip. It is strict, since a variant takes the
// other word's value.
func isVariant(a, b string) bool {
	if a == "" || a == b || firstRune(a) != firstRune(b) || strings.ContainsFunc(a+b, unicode.IsDigit) {
		return false
	}
	x, y := stem(a), stem(b)
	if len(x) > len(y) {
		x, y = y, x
	}
	switch {
	case slices.Equal(x, y):
		return true
	case len(x) >= 3 && slices.Equal(x, y[:len(x)]): // sept, september
		return true
	case len(x) >= 2 && x[len(x)-1] == y[len(y)-1] && 5*len(x) >= 2*len(y) && isContraction(x, y): // gm, gram
		return true
	}
	return len(x) >= 4 && isSlip(x, y)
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

// isSlip reports whether one letter added, changed or swapped with its neighbour turns short into long.
func isSlip(short, long []rune) bool {
	for len(short) > 0 && short[0] == long[0] {
		short, long = short[1:], long[1:]
	}
	for len(short) > 0 && short[len(short)-1] == long[len(long)-1] {
		short, long = short[:len(short)-1], long[:len(long)-1]
	}
	return len(long) <= 1 || len(long) == 2 && slices.Equal(short, []rune{long[1], long[0]})
}

// resembles reports whether a word looks akin to a known one, though it may
// mean something else: it is a variant, or has one letter more or less at an end.
func resembles(word string, known []string) bool {
	return word != "" && slices.ContainsFunc(known, func(k string) bool {
		short, long := []rune(word), []rune(k)
		if len(short) > len(long) {
			short, long = long, short
		}
		return len(long) == len(short)+1 && (slices.Equal(short, long[1:]) || slices.Equal(short, long[:len(short)])) || isVariant(word, k)
	})
}
