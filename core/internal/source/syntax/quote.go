package syntax

import (
	"encoding/json"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"
)

// quoted reads a string in double quotes. The span covers the quotes.
func (p *parser) quoted() (Word, bool) {
	start := p.pos
	if !p.skipString() {
		p.fail(p.from(start), `the quote is not closed on its line; add ", or write "\"" to match the sign`)
		return Word{}, false
	}
	text := p.src[start+1 : p.pos-1]
	if !strings.Contains(text, `\`) {
		return Word{p.from(start), text}, true
	}
	if json.Unmarshal([]byte(escapeControls(p.src[start:p.pos])), &text) != nil {
		p.fail(p.from(start), `unknown escape: quotes know \" \\ \/ \b \f \n \r \t and \uXXXX; a regular expression goes in backticks`)
		return Word{}, false
	}
	return Word{p.from(start), text}, true
}

// skipString moves past the string that starts here, or else to the line's end.
// Backslashes escape, except between backticks.
func (s *scanner) skipString() (closed bool) {
	quote := s.peek()
	for s.pos++; !isLineEnd(s.peek()); s.pos++ {
		switch c := s.peek(); {
		case c == quote:
			s.pos++
			return true
		case c == '\\' && quote != '`' && s.pos+1 < len(s.src) && !isLineEnd(s.src[s.pos+1]):
			s.pos++
		}
	}
	return false
}

// escapeControls escapes the characters, such as a tab, that a grammar may hold
// between quotes and JSON may not.
func escapeControls(text string) string {
	var b strings.Builder
	for _, r := range text {
		if r < ' ' {
			fmt.Fprintf(&b, `\u%04x`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// Quote returns text in double quotes, with escapes for what cannot be seen.
func Quote(text string) string {
	var b strings.Builder
	b.WriteByte('"')
	for _, r := range text {
		if i := strings.IndexRune("\"\\\n\r\t", r); i >= 0 {
			b.WriteString(`\` + `"\nrt`[i:i+1])
		} else if isVisible(r) {
			b.WriteRune(r)
		} else {
			for _, unit := range utf16.AppendRune(nil, r) {
				fmt.Fprintf(&b, `\u%04x`, unit)
			}
		}
	}
	b.WriteByte('"')
	return b.String()
}

func isVisible(r rune) bool { return unicode.IsPrint(r) || r == '\u200C' || r == '\u200D' }
