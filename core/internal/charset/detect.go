package charset

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\uFEFF"

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
)

// marks lists the byte order marks, each before any that is its prefix.
var marks = []struct {
	bytes    string
	encoding encoding.Encoding
}{
	{byteOrderMark, unicode.UTF8},
	{"\xFF\xFE\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xFE\xFF", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xFF\xFE", utf16LE},
	{"\xFE\xFF", utf16BE},
}

// unmarkedUTF16 tells UTF-16 by the zero half of its ASCII characters. It
// returns nil for anything else.
func unmarkedUTF16(start []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	often := max(2, len(start)/16)
	switch {
	case zeros[1] >= often && zeros[1] > 4*zeros[0]:
		return utf16LE
	case zeros[0] >= often && zeros[0] > 4*zeros[1]:
		return utf16BE
	}
	return nil
}

// detect picks the encoding of a sample that starts at a text's first byte
// outside ASCII, and may end inside a character. It returns nil if it cannot.
func detect(sample []byte, whole bool) encoding.Encoding {
	switch {
	case mostlyUTF8(sample, whole):
		return unicode.UTF8
	case likelyShiftJIS(sample):
		return japanese.ShiftJIS
	case likelyWestern(sample):
		return charmap.Windows1252
	}
	return nil
}

// mostlyUTF8 accepts some damage, which is then reported where it is: reading
// such a file in another encoding would garble all its sound characters.
func mostlyUTF8(sample []byte, whole bool) bool {
	sound, damaged := 0, 0
	for len(sample) > 0 && (whole || utf8.FullRune(sample)) {
		r, size := utf8.DecodeRune(sample)
		if size > 1 {
			sound++
		} else if r == utf8.RuneError {
			damaged++
		}
		sample = sample[size:]
	}
	return sound >= damaged
}

// likelyShiftJIS reports whether the sample is well-formed Shift-JIS in which
// most characters are not better read as Western ones. Well-formed is not
// enough: "és" and "’s" in Windows-1252 are both kanji.
func likelyShiftJIS(sample []byte) bool {
	score := 0
	for i := 0; i < len(sample)-1; i++ {
		lead, trail := sample[i], sample[i+1]
		switch {
		case lead < 0x80:
			continue
		case lead >= 0xA1 && lead <= 0xDF: // half-width kana, which come in runs
			if trail < 0x80 && (i == 0 || sample[i-1] < 0x80) {
				score--
			}
			continue
		case lead == 0x80 || lead == 0xA0 || lead > 0xFC || trail < 0x40 || trail == 0x7F || trail > 0xFC:
			return false
		case lead >= 0xE0: // rare kanji, but common accented letters
			score--
		case trail < 0x80 && bytes.IndexByte(westernBeforeLetters, lead) >= 0:
			score--
		default:
			score += 2
		}
		i++
	}
	return score > 0
}

// westernBeforeLetters is …Š‘’“”•–—™šœž in Windows-1252.
var westernBeforeLetters = []byte("\x85\x8A\x91\x92\x93\x94\x95\x96\x97\x99\x9A\x9C\x9E")

// likelyWestern reports whether the bytes outside ASCII are all defined in
// Windows-1252 and mostly stand alone or in twos and threes, as accents and
// signs do. Other scripts make whole words of them.
func likelyWestern(sample []byte) bool {
	short, long := 0, 0
	for i := 0; i < len(sample); i++ {
		start := i
		for ; i < len(sample) && sample[i] >= 0x80; i++ {
			if charmap.Windows1252.DecodeByte(sample[i]) == utf8.RuneError {
				return false
			}
		}
		if run := i - start; run <= 3 {
			short += run
		} else {
			long += run
		}
	}
	return short >= long
}
