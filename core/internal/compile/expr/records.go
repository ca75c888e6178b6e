package expr

// The functions that give the fields of logs and other records their plain form.

import (
	"net/netip"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

func canonicalip(text string) Value {
	address, err := netip.ParseAddr(text)
	if err != nil {
		return Value{}
	}
	return String(address.String())
}

// unescape reads the backslash escapes of Go and JSON. One that it does not know
// suggests that the backslashes mean something else, as in C:\Users\new, so it reads none.
func unescape(text string) Value {
	if !strings.Contains(text, `\`) {
		return String(text)
	}
	var out []byte
	for {
		plain, _, escaped := strings.Cut(text, `\`)
		out, text = append(out, plain...), text[len(plain):]
		if !escaped {
			break
		}
		r, isRune, rest, ok := cutEscape(text)
		if !ok {
			return Value{}
		}
		if text = rest; isRune {
			out = utf8.AppendRune(out, r)
		} else {
			out = append(out, byte(r))
		}
	}
	if !utf8.Valid(out) {
		return Value{}
	}
	return String(string(out))
}

// cutEscape reads the escape that text starts with, which stands for a character or else for a byte.
func cutEscape(text string) (r rune, isRune bool, rest string, ok bool) {
	const unit = len(`\uD83D`)
	if len(text) > 1 && strings.Contains(`"'/`, text[1:2]) {
		return rune(text[1]), true, text[2:], true
	}
	r, isRune, rest, err := strconv.UnquoteChar(text, 0)
	if err == nil || len(text) < 2*unit || text[1] != 'u' || text[unit:unit+2] != `\u` {
		return r, isRune, rest, err == nil
	}
	high, _ := strconv.ParseUint(text[2:unit], 16, 16) // 0 is no surrogate
	low, _ := strconv.ParseUint(text[unit+2:2*unit], 16, 16)
	r = utf16.DecodeRune(rune(high), rune(low))
	return r, true, text[2*unit:], r != utf8.RuneError
}
