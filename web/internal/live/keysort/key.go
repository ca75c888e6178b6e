package keysort

import (
	"bytes"
	"encoding/binary"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// LongestKey is the number of bytes that are compared. Rows whose keys agree this far count as equal.
const LongestKey = 1024

// The marks in a key. All others of its bytes are greater, or stand in a number.
const (
	endMark = iota
	numberMark
	textMark
	leastChar
)

// AppendEnd ends a key that is a list of others, so that it is not the start of a longer list.
func AppendEnd(dst []byte) []byte { return append(dst, endMark) }

// AppendNumber appends the key of a number.
func AppendNumber(dst []byte, n float64) []byte {
	bits := math.Float64bits(n + 0) // which makes -0 into 0
	if n < 0 {
		bits = ^bits
	} else {
		bits |= 1 << 63
	}
	return binary.BigEndian.AppendUint64(append(dst, numberMark), bits)
}

// AppendText appends the key of a text. It ignores case and accents, and compares runs of digits as numbers.
func AppendText(dst []byte, text string) []byte {
	dst = append(dst, textMark)
	for text = norm.NFD.String(text); len(text) > 0; {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case '0' <= r && r <= '9':
			size = len(text) - len(strings.TrimLeft(text, "0123456789"))
			digits := strings.TrimLeft(text[:size], "0")
			dst = append(binary.BigEndian.AppendUint16(append(dst, '0'), uint16(min(len(digits), math.MaxUint16))), digits...)
		case r < 0x300 || r > 0x36f: // which are the combining accents
			dst = utf8.AppendRune(dst, max(unicode.ToLower(r), leastChar))
		}
		text = text[size:]
	}
	return append(dst, endMark)
}

// AppendJSON appends the key of a JSON value. It compares values by the numbers and texts in them, from left to right.
func AppendJSON(dst, value []byte) []byte {
	for len(value) > 0 && len(dst) <= LongestKey {
		size := 1
		switch c := value[0]; {
		case c == '"':
			for ; size < len(value) && value[size] != '"'; size++ {
				if value[size] == '\\' {
					size++
				}
			}
			size = min(size+1, len(value))
			dst = AppendText(dst, string(bytes.Trim(value[:size], `"`)))
		case c == '-' || '0' <= c && c <= '9':
			size = len(value) - len(bytes.TrimLeft(value, "0123456789+-.eE"))
			dst = appendJSONNumber(dst, string(value[:size]))
		case c == ']' || c == '}':
			dst = append(dst, endMark) // so that a list comes before those that it is the start of
		case c != ':':
			dst = append(dst, c)
		}
		value = value[size:]
	}
	return dst
}

// appendJSONNumber also tells apart the large integers that round to the same float64.
func appendJSONNumber(dst []byte, number string) []byte {
	n, _ := strconv.ParseFloat(number, 64) // JSON's numbers all parse
	dst = AppendNumber(dst, n)
	if math.Abs(n) < 1<<53 {
		return dst
	}
	exact, _ := strconv.ParseInt(number, 10, 64) // the same for all that are no int64, and round alike
	return binary.BigEndian.AppendUint64(dst, uint64(exact)^1<<63)
}
