package regex

// Escapes and classes are respelled in Go's syntax, and Go then says which characters they match.

import (
	"cmp"
	"errors"
	"regexp"
	resyntax "regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/source/clip"
)

// char returns the node for one character of a class in Go's syntax.
func (p *parser) char(start int, spelling string) *node {
	n := &node{op: opChar, spelling: spelling, set: p.setOf(start, spelling)}
	if p.fold {
		folded := p.setOf(start, "(?i)"+spelling)
		n.set, n.folded = folded, !slices.Equal(folded, n.set)
	}
	return n
}

func (p *parser) setOf(start int, spelling string) charSet {
	set, known := p.sets[spelling]
	if known {
		return set
	}
	set, err := parseSet(spelling)
	if fault, ok := errors.AsType[*resyntax.Error](err); ok {
		p.fail(start, "%s is no class of characters: %s `%s`", fault.Code, clip.Brief(fault.Expr))
	}
	p.sets[spelling] = set
	return set
}

// unicodeClasses are \d, \w and \s as Python has them, and PCRE's \h.
var unicodeClasses = map[string]string{"d": `\p{Nd}`, "w": `\pL\pN_`, "s": `\t-\r\x1C-\x1F\x85\pZ`, "h": `\t\p{Zs}`}

var unicodeWord = "[" + unicodeClasses["w"] + "]"

var (
	shorthand     = regexp.MustCompile(`^(?:[dDwWsShH]|([pP])(?:\{(?:(?:Script|sc|General_Category|gc)=)?([^}]*)\}|([A-Za-z])))`)
	namedClass    = regexp.MustCompile(`^\[:\^?[a-z]+:\]`)
	numericEscape = regexp.MustCompile(`^(?:x([[:xdigit:]]{2})|[xu]\{([[:xdigit:]]+)\}|u([[:xdigit:]]{4})|U([[:xdigit:]]{8})|(0[0-7]{0,2}|[1-7][0-7]{2})|c([A-Za-z]))`)
	lowSurrogate  = regexp.MustCompile(`^\\u([dD][c-fC-F][[:xdigit:]]{2})`)
	reference     = regexp.MustCompile(`^(?:[1-9]\d*|[gk](?:<[^>]*>|\{[^}]*\}|'[^']*'|-?\d+))`)
)

// escape reads what follows \ outside a class.
func (p *parser) escape(start int) *node {
	switch {
	case p.accept("A"):
		return anchor(true)
	case p.accept("z"), p.accept("Z"):
		return anchor(false)
	case p.accept("b"), p.accept("B"):
		n := &node{op: opBoundary, negated: p.src[p.pos-1] == 'B', spelling: p.src[start:p.pos]}
		word := `\w`
		if p.unicode {
			word, n.spelling = unicodeWord, ""
		}
		p.usesASCII = p.usesASCII || !p.unicode
		n.items = []*node{{op: opChar, spelling: word, set: p.setOf(start, word)}}
		return n
	}
	if alone, _ := p.shorthand(start); strings.HasPrefix(alone, "[") { // which has every letter case already
		return &node{op: opChar, spelling: alone, set: p.setOf(start, alone)}
	} else if alone != "" {
		return p.char(start, alone)
	}
	return p.literal(p.escapedRune(start))
}

// shorthand reads a class such as \d or \p{Greek} after its \. It returns its spelling alone and in brackets, or "".
func (p *parser) shorthand(start int) (alone, inside string) {
	m := p.take(shorthand)
	if m == nil {
		return "", ""
	}
	letter := strings.ToLower(m[0])
	switch members := unicodeClasses[letter]; {
	case m[2] != "":
		alone = `\` + m[1] + "{" + m[2] + "}"
	case m[1] != "":
		alone = `\` + m[0]
	case !p.unicode && letter != "h":
		alone, p.usesASCII = `\`+m[0], true
	case letter == "d":
		alone = map[string]string{"d": `\p{Nd}`, "D": `\P{Nd}`}[m[0]]
	case letter == m[0]:
		return "[" + members + "]", members
	default:
		alone = "[^" + members + "]"
		return alone, spellRanges(p.setOf(start, alone))
	}
	return alone, alone
}

func spellRanges(set charSet) string {
	var b strings.Builder
	for r := range slices.Chunk(set, 2) {
		b.WriteString(spellMember(r[0]) + "-" + spellMember(r[1]-1))
	}
	return b.String()
}

func spellMember(r rune) string {
	switch {
	case strings.ContainsRune(`\[]^-`, r):
		return `\` + string(r)
	case r != '`' && ' ' <= r && r <= '~':
		return string(r)
	}
	return spellRune(r)
}

// escapedRune reads the character that an escape stands for, after its \.
func (p *parser) escapedRune(start int) rune {
	if m := p.take(numericEscape); m != nil {
		n, _ := strconv.ParseInt(cmp.Or(m[1:5]...), 16, 32) // A number that is too large reads as the largest.
		if m[5] != "" {
			n, _ = strconv.ParseInt(m[5], 8, 32)
		} else if m[6] != "" {
			n = int64(m[6][0] % 32)
		}
		if 0xD800 <= n && n < 0xDC00 {
			if low := p.take(lowSurrogate); low != nil {
				second, _ := strconv.ParseInt(low[1], 16, 32)
				return utf16.DecodeRune(rune(n), rune(second))
			}
		}
		if !utf8.ValidRune(rune(n)) {
			p.fail(start, `%s is no Unicode character; in place of surrogates write the character, as in \u{1F600}`)
			return 0
		}
		return rune(n)
	}
	if p.take(reference) != nil {
		p.fail(start, backReference)
		return 0
	}
	if p.rest() == "" {
		p.fail(start, `the pattern ends in %s; to match the sign, write \\`)
	}
	r := p.next()
	if i := strings.IndexRune("abefnrtv", r); i >= 0 {
		return rune("\a\b\x1b\f\n\r\t\v"[i])
	}
	if r < utf8.RuneSelf && r != '_' && resyntax.IsWordChar(r) {
		p.fail(start, `the escape %s cannot be carried over; spell out what it matches`)
	}
	return r
}

// class reads what follows [.
func (p *parser) class(start int) *node {
	var b strings.Builder
	b.WriteByte('[')
	if p.accept("^") {
		b.WriteByte('^')
	}
	for first := p.pos; p.pos == first || !p.accept("]"); {
		if p.rest() == "" {
			p.pos = first
			return p.fail(start, `%s is not closed; add ], or write \[ to match the sign, and [\s\S] for JavaScript's [^]`)
		}
		if m := p.take(namedClass); m != nil {
			b.WriteString(m[0])
			continue
		}
		member, low := p.member()
		b.WriteString(member)
		if low != noRune && len(p.rest()) > 1 && !strings.HasPrefix(p.rest(), "-]") && p.accept("-") {
			last, high := p.member()
			if high == noRune {
				b.WriteByte('\\')
			} else if p.fold {
				p.ranges += max(0, int(min(high, lastWithCase)-low)) / foldsPerRange
			}
			b.WriteString("-" + last)
		}
		if p.ranges > maxRanges {
			return p.fail(start, "with %s, the classes are over the limit of %d ranges of characters", maxRanges)
		}
	}
	return p.char(start, b.String()+"]")
}

const (
	noRune        = -1
	lastWithCase  = 0x1E943 // Go folds each character of a range up to here,
	foldsPerRange = 16      // and so many cost as much as a range
)

// member reads a character or a shorthand inside a class. It returns its spelling, and the character or noRune.
func (p *parser) member() (string, rune) {
	start := p.pos
	r := p.next()
	if r == '\\' {
		if alone, inside := p.shorthand(start); inside != "" {
			p.ranges += len(p.setOf(start, alone))
			return inside, noRune
		}
		r = p.escapedRune(start)
	}
	return spellMember(r), r
}

// complement returns the node for any character but those of n.
func (n *node) complement() *node {
	other := &node{op: opChar, set: anyChar.filter(n.set, false), folded: n.folded}
	switch s := n.spelling; {
	case s == ".":
		other.spelling = `\n`
	case s == "(?s:.)":
		other.spelling = `[^\s\S]`
	case strings.HasPrefix(s, "[^"):
		other.spelling = "[" + s[2:]
	case s[0] == '[':
		other.spelling = "[^" + s[1:]
	default:
		other.spelling = "[^" + s + "]"
	}
	return other
}
