package abnf

import (
	"regexp"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// token is a name, a sign, a repeat, a string, a number or prose.
type token struct {
	text string // "" at the end of a definition
	at   syntax.Span
	gap  string // the white space and comments before it
}

var (
	nextToken = regexp.MustCompile(`^(?:[A-Za-z][\w-]*|=/?|\d*[*#]\d*|\d+|(?:%[siSI])?"[^"\r\n]*"?|%[\w.-]*|<[^<>]*>|(?s:.))`)

	// furniture is what comes along when rules are copied: a page's footer and header, and the fences around code.
	furniture = regexp.MustCompile(`(?m)^[^;="\r\n]*\[Page +\d+\][ \t\f\r]*$` +
		`|^[ \t\f]*(?:RFC +\d+|Internet-Draft) [^;="\r\n]* \d{4}[ \t\r]*$` +
		"|^[ \t]*(?:```|~~~|<CODE BEGINS>|<CODE ENDS>)[^\r\n]*")
)

// scan splits a text into tokens, of which the last is empty.
func scan(source string) (tokens []token) {
	source = furniture.ReplaceAllStringFunc(source, func(line string) string {
		kept := strings.TrimRight(line, "\r")
		return strings.Repeat(" ", len(kept)) + line[len(kept):]
	})
	for rest := source; ; {
		before := rest
		for rest = strings.TrimLeftFunc(rest, syntax.IsSpace); strings.HasPrefix(rest, ";"); {
			rest = strings.TrimLeftFunc(rest, func(r rune) bool { return r != '\n' && r != '\r' })
			rest = strings.TrimLeftFunc(rest, syntax.IsSpace)
		}
		text, start := nextToken.FindString(rest), len(source)-len(rest)
		gap := syntax.WithLineEnds(before[:len(before)-len(rest)], "\n")
		tokens = append(tokens, token{text, syntax.Span{Start: start, End: start + len(text)}, gap})
		if text == "" {
			return tokens
		}
		rest = rest[len(text):]
	}
}

func (t token) startsWith(set string) bool {
	return t.text != "" && strings.IndexByte(set, t.text[0]) >= 0
}

func (t token) isName() bool { return t.text != "" && 'a' <= t.text[0]|0x20 && t.text[0]|0x20 <= 'z' }

func (t token) startsLine() bool { return strings.Contains(t.gap, "\n") }

// indent returns the column of a token that starts its line.
func (t token) indent() (column int) {
	for _, r := range t.gap[strings.LastIndexByte(t.gap, '\n')+1:] {
		if r == '\t' {
			column += 8 - column%8
		} else if r != '\f' && string(r) != syntax.BOM {
			column++
		}
	}
	return column
}

// comments returns a gap's comments as .esp: the one that ends the line before, and the whole lines, "" for a blank one.
func comments(gap string) (trailing string, lines []string) {
	for line := range strings.SplitSeq(gap, "\n") {
		if line = strings.TrimFunc(line, syntax.IsSpace); line != "" {
			line = "#" + strings.TrimLeft(line, ";")
		}
		lines = append(lines, line)
	}
	trailing, lines = lines[0], lines[1:]
	if last := len(lines) - 1; last >= 0 && lines[last] == "" {
		lines = lines[:last] // the next token's indentation
	}
	if trailing != "" {
		trailing = " " + trailing
	}
	return trailing, lines
}

// lineBreak returns a gap inside a rule as .esp, or "" if it stays on its line.
func lineBreak(gap string) string {
	if !strings.Contains(gap, "\n") {
		return ""
	}
	trailing, lines := comments(gap)
	var b strings.Builder
	b.WriteString(trailing + "\n")
	for _, line := range lines {
		if line != "" {
			b.WriteString(line + "\n")
		}
	}
	return b.String()
}
