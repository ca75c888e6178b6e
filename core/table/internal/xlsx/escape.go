package xlsx

// A workbook writes a character that XML cannot hold as _x0001_, and so the _ of
// a text that looks like that as _x005F_.

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

var escapes = regexp.MustCompile(`(_x[[:xdigit:]]{4}_)+`)

func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapes.ReplaceAllStringFunc(text, func(run string) string {
		var units []uint16
		for ; run != ""; run = run[len("_x0000_"):] {
			unit, _ := strconv.ParseUint(run[2:6], 16, 16) // the pattern vouches for it
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
	})
}

// likeEscape also covers what an escape that follows would complete, and the
// shorter escapes that LibreOffice reads.
var likeEscape = regexp.MustCompile(`^_x[[:xdigit:]]{1,4}[_\x00-\x1F\x{FFFE}\x{FFFF}]`)

// appendEscaped writes a text for an element or an attribute.
func appendEscaped(dst []byte, text string) []byte {
	for i, c := range text {
		switch {
		case c == '<' || c == '>' || c == '&' || c == '"' || c == '\r':
			dst = fmt.Appendf(dst, "&#%d;", c)
		case c < ' ' && c != '\t' && c != '\n', c == 0xFFFE, c == 0xFFFF, c == '_' && likeEscape.MatchString(text[i:]):
			dst = fmt.Appendf(dst, "_x%04X_", c)
		default:
			dst = utf8.AppendRune(dst, c)
		}
	}
	return dst
}
