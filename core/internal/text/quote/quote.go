// Package quote writes the string literals that JSON, N-Triples and Turtle share.
// jsontext.AppendQuote would leave U+0085, U+2028 and U+2029 as they are, and some
// readers of lines end one there.
package quote

import (
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/byteset"
)

// doubtful holds the bytes that may start a character which is escaped.
var doubtful = byteset.New(func(b byte) bool { return b < ' ' || b >= 0x7F || b == '"' || b == '\\' })

// Append appends text in quotes. It escapes control characters and line ends, and writes
// each byte of invalid UTF-8 as U+FFFD, so offsets in code points still hold.
func Append(dst []byte, text string) []byte {
	dst = append(dst, '"')
	plain := 0
	for i := 0; i < len(text); {
		if text[i] < utf8.RuneSelf {
			if i += byteset.Index(text[i:], doubtful); i == len(text) {
				break
			}
		}
		c, size := rune(text[i]), 1
		if c >= utf8.RuneSelf {
			if c, size = utf8.DecodeRuneInString(text[i:]); size > 1 && c > 0x9F && c != '\u2028' && c != '\u2029' {
				i += size
				continue
			}
		}
		dst = appendEscape(append(dst, text[plain:i]...), c)
		i += size
		plain = i
	}
	return append(append(dst, text[plain:]...), '"')
}

// Plain returns a start of text in which nothing is escaped.
func Plain(text string) string { return text[:byteset.Index(text, doubtful)] }

// Len returns about how many bytes Append needs for a text. It does not look into a short one.
func Len(text string) int {
	const short, escape = 32, len(`\u0000`)
	n := len(text)
	if n <= short {
		return n
	}
	for i := byteset.Index(text, doubtful); i < len(text); i++ {
		switch c := text[i]; {
		case c == '"', c == '\\', c == '\n', c == '\r', c == '\t':
			n++
		case c < ' ', c == 0x7F, c == 0xC2: // the last begins the other control characters
			n += escape - 1
		}
	}
	return n
}

const hexDigits = "0123456789ABCDEF"

func appendEscape(dst []byte, c rune) []byte {
	switch c {
	case '"', '\\':
		return append(dst, '\\', byte(c))
	case '\n':
		return append(dst, `\n`...)
	case '\r':
		return append(dst, `\r`...)
	case '\t':
		return append(dst, `\t`...)
	case utf8.RuneError:
		return utf8.AppendRune(dst, c)
	}
	return append(dst, '\\', 'u', hexDigits[c>>12&15], hexDigits[c>>8&15], hexDigits[c>>4&15], hexDigits[c&15])
}
