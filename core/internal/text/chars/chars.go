// Package chars classifies characters and folds text for comparison.
package chars

import (
	"encoding/binary"
	"sync/atomic"
	"unicode"
	"unicode/utf8"
)

// Class is the part that a character plays in tokenizing.
type Class uint8

// The classes of character.
const (
	Punct  Class = iota // punctuation, symbols, controls and bytes that are not UTF-8
	Space               // white space, zero-width spaces and direction marks
	Letter              // of any script
	Digit               // a decimal digit of any script
	Mark                // combines with the character before it
	Figure              // a number that is no digit, such as ½ or ²
	Wide                // only in ByByte: the byte is not ASCII, so ask At
)

// ByByte holds the class of each ASCII byte, and Wide for the others.
var ByByte = func() (t [256]Class) {
	for c := range t {
		switch {
		case c >= utf8.RuneSelf:
			t[c] = Wide
		case c == ' ' || '\t' <= c && c <= '\r':
			t[c] = Space
		case 'a' <= c|0x20 && c|0x20 <= 'z':
			t[c] = Letter
		case '0' <= c && c <= '9':
			t[c] = Digit
		}
	}
	return t
}()

// At returns the class and size of the character at s[i], or Space and 0 at the end of s.
func At(s string, i int) (Class, int) {
	if i >= len(s) {
		return Space, 0
	}
	if c := ByByte[s[i]]; c != Wide {
		return c, 1
	}
	r, size := utf8.DecodeRuneInString(s[i:])
	return lookup(r).class, size
}

// Before returns the class and size of the character that ends at s[i], or Space and 0 at the start of s.
func Before(s string, i int) (Class, int) {
	if i == 0 {
		return Space, 0
	}
	if c := ByByte[s[i-1]]; c != Wide {
		return c, 1
	}
	r, size := utf8.DecodeLastRuneInString(s[:i])
	return lookup(r).class, size
}

// Skip returns the end of the run of one class that starts at s[i].
func Skip(s string, i int, class Class) int {
	for i < len(s) {
		c, size := ByByte[s[i]], 1
		if c == Wide {
			c, size = At(s, i)
		}
		if c != class {
			break
		}
		i += size
	}
	return i
}

// SkipBack returns the start of the run of one class that ends at s[i].
func SkipBack(s string, i int, class Class) int {
	for {
		c, size := Before(s, i)
		if c != class || size == 0 {
			return i
		}
		i -= size
	}
}

// SkipWord returns the end of the letters, with their marks, that start at s[i].
func SkipWord(s string, i int) int {
	for {
		end := Skip(s, i, Letter)
		if end == i {
			return i
		}
		if i = Skip(s, end, Mark); i == end {
			return i
		}
	}
}

// DigitValue returns the value of a character of class Digit.
func DigitValue(r rune) int {
	if r < utf8.RuneSelf {
		return int(r - '0')
	}
	// Unicode lays every script's digits out in order, in rows of ten.
	zero := r
	for lookup(zero-1).class == Digit {
		zero--
	}
	return int(r-zero) % 10
}

// IsASCII reports whether s holds only ASCII.
func IsASCII(s string) bool {
	var all uint64
	if len(s) < 8 {
		for i := range len(s) {
			all |= uint64(s[i])
		}
	} else {
		for all = binary.LittleEndian.Uint64([]byte(s[len(s)-8:])); len(s) > 8; s = s[8:] {
			all |= binary.LittleEndian.Uint64([]byte(s[:8]))
		}
	}
	return all&0x8080808080808080 == 0
}

// Count returns the number of code points in s.
func Count(s string) int {
	if IsASCII(s) {
		return len(s)
	}
	return utf8.RuneCountInString(s)
}

// Unspaced reports whether r is of a script that puts no spaces between words.
func Unspaced(r rune) bool {
	return r >= 0x0E00 && (r == 'ー' || r == 'ｰ' ||
		unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar))
}

// traits is what is known of one character.
type traits struct {
	folded rune // what it folds to in any context; 0 if that takes the full algorithm
	class  Class
}

// pages holds the traits of 256 characters each, as one number that is 0 until a text needs it.
var pages [(unicode.MaxRune + 1) >> 8]atomic.Pointer[[256]atomic.Uint32]

func lookup(r rune) traits {
	page := pages[r>>8].Load()
	if page == nil {
		page = new([256]atomic.Uint32)
		pages[r>>8].Store(page)
	}
	const known = 1 << 7
	packed := page[r&0xFF].Load()
	if packed == 0 {
		packed = uint32(foldAlone(r))<<8 | known | uint32(classify(r))
		page[r&0xFF].Store(packed)
	}
	return traits{folded: rune(packed >> 8), class: Class(packed) &^ known}
}

func classify(r rune) Class {
	switch {
	case unicode.IsLetter(r):
		return Letter
	case unicode.IsDigit(r):
		return Digit
	case unicode.IsMark(r), r == 0x200C, r == 0x200D:
		return Mark
	case unicode.IsNumber(r):
		return Figure
	case unicode.IsSpace(r), r == 0x200B, r == 0x2060, r == 0xFEFF, r == 0x180E, unicode.Is(unicode.Bidi_Control, r):
		return Space
	}
	return Punct
}
