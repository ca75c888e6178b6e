package html

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/html"

	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// writer gathers the visible text.
type writer struct {
	out []byte
	gap gap // what separates out from the next text
}

type gap uint8

const (
	noGap    gap = iota
	digitGap     // a space, but only between two digits
	spaceGap
	lineGap
	blockGap
)

const softHyphen = "\u00ad"

// write adds the character data from source[i] to the end of source.
func (p *Page) write(source string, i int) {
	preformatted, inSup := p.open["pre"] != 0 || p.open["textarea"] != 0, p.open["sup"] != 0
	for i < len(source) {
		text, size := source[i:i+1], 1
		switch c := source[i]; {
		case c == '&':
			text, size = entityAt(source[i:])
		case strings.HasPrefix(source[i:], softHyphen):
			text, size = softHyphen, len(softHyphen)
		case inSup: // each character may be raised
			_, size = utf8.DecodeRuneInString(source[i:])
			text = source[i : i+size]
		case c > ' ':
			for i+size < len(source) && source[i+size] > ' ' && source[i+size] != '&' && !strings.HasPrefix(source[i+size:], softHyphen) {
				size++
			}
			text = source[i : i+size]
		}
		if first, _ := utf8.DecodeRuneInString(text); inSup && p.raises(first) {
			text = string(raised[first])
		}
		switch {
		case text == softHyphen || text == "\x00":
		case preformatted && (text == "\n" || text == "\r"):
			p.gap = max(p.gap, lineGap)
		case chars.ByByte[text[0]] == chars.Space:
			p.gap = max(p.gap, spaceGap)
		default:
			p.writePiece(text, extent{int32(i), int32(i + size)}, text != source[i:i+size])
		}
		i += size
	}
}

// raised gives the superscript form of the characters of an exponent.
var raised = map[rune]rune{
	'0': '⁰', '1': '¹', '2': '²', '3': '³', '4': '⁴', '5': '⁵', '6': '⁶', '7': '⁷', '8': '⁸', '9': '⁹', '+': '⁺', '-': '⁻', '−': '⁻',
}

// raises reports whether the next character of a <sup> is written as a superscript. Digits that
// touch a number are, since they would otherwise join it: 10<sup>3</sup> is not 103.
func (p *Page) raises(next rune) bool {
	if p.gap > digitGap || raised[next] == 0 {
		return false
	}
	last, _ := utf8.DecodeLastRune(p.out)
	if int(p.stack[p.open["sup"]].start) == len(p.out) {
		return unicode.IsDigit(last)
	}
	return strings.ContainsRune("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", last)
}

func (p *Page) writePiece(text string, source extent, entity bool) {
	switch {
	case len(p.out) == 0:
		p.BreakFirst = p.gap >= lineGap
	case p.gap == blockGap:
		p.Edges = append(p.Edges, int32(len(p.out)))
		p.out = append(p.out, '\n')
	case p.gap == lineGap:
		p.out = append(p.out, '\n')
	case p.gap == spaceGap, p.gap == digitGap && joinsDigits(p.out, text):
		p.out = append(p.out, ' ')
	}
	p.gap = noGap
	start := int32(len(p.out))
	p.out = append(p.out, text...)
	if n := len(p.pieces); n > 0 && !entity {
		if last := &p.pieces[n-1]; !last.entity && start-last.text.end == source.start-last.source.end {
			last.text.end, last.source.end = int32(len(p.out)), source.end
			return
		}
	}
	p.pieces = append(p.pieces, piece{extent{start, int32(len(p.out))}, source, entity})
}

func joinsDigits(before []byte, after string) bool {
	last, _ := utf8.DecodeLastRune(before)
	first, _ := utf8.DecodeRuneInString(after)
	return unicode.IsDigit(last) && unicode.IsDigit(first)
}

// entityAt decodes the character reference that s starts with; an & that starts none stands for itself.
func entityAt(s string) (text string, size int) {
	const longest = 40
	size = 1
	if strings.HasPrefix(s, "&#") {
		size++
	}
	for size < min(len(s), longest) && (chars.ByByte[s[size]] == chars.Letter || chars.ByByte[s[size]] == chars.Digit) {
		size++
	}
	if size < len(s) && s[size] == ';' {
		size++
	}
	if text = html.UnescapeString(s[:size]); text == s[:size] {
		return "&", 1
	}
	for len(text) > 1 && text[len(text)-1] == s[size-1] { // in &copy2020, the year is no part of the reference
		text, size = text[:len(text)-1], size-1
	}
	return text, size
}
