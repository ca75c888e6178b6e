// Package oldtext reads the files inside libraries of schema 1 and bundles of
// format 1. Those hold each file's own bytes and not its encoding, which the
// program that wrote them detected. This package repeats that program's choice,
// right or wrong, so that results stay the same. It must not change, and is not
// for new files.
//
// The package serves the espalier program, and is not part of its API.
package oldtext

import (
	"bytes"
	"io"
	"slices"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/espalier-ide/espalier/core/internal/source/textfile"
)

// block is how much of a file was looked at, at a time.
const block = 64 << 10

// ToUTF8 converts a file from the named encoding, or from the one that was
// detected. UTF-8 is returned as it is. Bytes that do not fit become invalid UTF-8.
func ToUTF8(data []byte, encoding string) ([]byte, error) {
	if bytes.HasPrefix(data, []byte("\xFF\xFE\x00\x00")) || bytes.HasPrefix(data, []byte("\x00\x00\xFE\xFF")) {
		return utf32.UTF32(utf32.BigEndian, utf32.ExpectBOM).NewDecoder().Bytes(data)
	}
	if encoding == "" {
		encoding = detect(data)
	}
	if encoding == "utf-8" && !bytes.HasPrefix(data, []byte("\xFF\xFE")) && !bytes.HasPrefix(data, []byte("\xFE\xFF")) {
		return data, nil
	}
	r, err := textfile.NewReader(bytes.NewReader(data), encoding)
	if err != nil {
		return nil, err
	}
	return io.ReadAll(r)
}

// detect need not tell Windows-1252 from other encodings: those were refused, and never stored.
func detect(data []byte) string {
	start := data[:min(len(data), block)]
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	often := max(2, len(start)/16)
	first := slices.IndexFunc(data, func(b byte) bool { return b >= utf8.RuneSelf })
	switch {
	case zeros[1] >= often && zeros[1] > 4*zeros[0]:
		return "utf-16le"
	case zeros[0] >= often && zeros[0] > 4*zeros[1]:
		return "utf-16be"
	case first < 0:
		return "utf-8"
	}
	sample := data[first:min(len(data), (first/block+1)*block)]
	if !bytes.ContainsAny(sample, "\r\n") {
		sample = data[first:min(len(data), first+block)]
	}
	switch {
	case mostlyUTF8(sample, first+len(sample) == len(data) && !bytes.ContainsAny(sample, "\r\n")):
		return "utf-8"
	case likelyShiftJIS(sample):
		return "shift_jis"
	}
	return "windows-1252"
}

// mostlyUTF8 takes a sample that may end inside a character, unless it is whole.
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
