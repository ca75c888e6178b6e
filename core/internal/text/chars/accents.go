package chars

import (
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// accents are the marks that writers may leave out: the diacritics of European
// scripts, and the vowel points of Hebrew and Arabic. Other marks, such as
// Devanagari's vowels and the voicing of kana, are part of a word's spelling.
var accents = &unicode.RangeTable{R16: []unicode.Range16{
	{Lo: 0x0300, Hi: 0x036F, Stride: 1}, {Lo: 0x0591, Hi: 0x05BD, Stride: 1}, {Lo: 0x05BF, Hi: 0x05C1, Stride: 2}, {Lo: 0x05C2, Hi: 0x05C7, Stride: 5},
	{Lo: 0x064B, Hi: 0x0652, Stride: 1}, {Lo: 0x1AB0, Hi: 0x1AFF, Stride: 1}, {Lo: 0x1DC0, Hi: 0x1DFF, Stride: 1},
}}

// unstroked has the letters whose accent Unicode does not separate.
var unstroked = map[rune]rune{'ø': 'o', 'Ø': 'O', 'ł': 'l', 'Ł': 'L', 'đ': 'd', 'Đ': 'D', 'ħ': 'h', 'Ħ': 'H', 'ŧ': 't', 'Ŧ': 'T', 'ı': 'i'}

// IsAccent reports whether a mark is an accent when it follows a letter.
func IsAccent(letter, mark rune) bool {
	const breve = 0x0306 // й is a letter of its own
	return unicode.Is(accents, mark) && unicode.IsLetter(letter) && (mark != breve || !unicode.Is(unicode.Cyrillic, letter))
}

// Unaccent returns a text without its accents. The result is valid until the next call, and text may be that of Fold.
func (f *Folder) Unaccent(text []byte) []byte {
	if IsASCII(string(text)) {
		return text
	}
	f.a = norm.NFD.Append(f.a[:0], text...)
	kept, base := f.a[:0], rune(0)
	for rest := f.a; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		switch plain, stroked := unstroked[r]; {
		case stroked:
			kept, base = append(kept, byte(plain)), r
		case !IsAccent(base, r):
			kept = append(kept, rest[:size]...)
			if !unicode.IsMark(r) {
				base = r
			}
		}
		rest = rest[size:]
	}
	f.b = norm.NFC.Append(f.b[:0], kept...)
	return f.b
}
