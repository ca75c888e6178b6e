package abnf

// The reader recurses only into groups, and refuses those past the nesting limit.
// After a fault it drops the rest of the definition.

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// piece is some elements as .esp.
type piece struct {
	text  string
	size  int  // its elements, with the counts written out
	loose bool // it needs brackets before it can be repeated
}

var nothing = piece{text: "()", size: 1}

// alternative is a piece, with the line break and comments that come before it.
type alternative struct {
	piece
	before string
	at     syntax.Span
}

// read translates a definition. An alternative that starts a line there does so here too.
func (r *reader) read(d *definition) {
	end := d.tokens[len(d.tokens)-1].at.End
	head := "[" + d.rule.name + "] = "
	if above := r.definition; above != nil && above.rule == d.rule && above.helpers == nil {
		head = "| "
	}
	r.definition, r.failed = d, false
	r.rest = append(d.tokens[2:len(d.tokens):len(d.tokens)], token{at: syntax.Span{Start: end, End: end}})
	var text strings.Builder
	text.WriteString(strings.TrimLeft(lineBreak(d.tokens[1].gap)+lineBreak(r.rest[0].gap), " \n") + head)
	at := d.tokens[0].at
	for i, a := range r.alternatives(0) {
		if a.before != "" {
			d.lines, at = append(d.lines, line{text.String() + strings.TrimSuffix(a.before, "\n"), at}), a.at
			text.Reset()
		}
		if i > 0 {
			text.WriteString(" | ")
		}
		text.WriteString(a.text)
	}
	if t := r.rest[0]; t.text != "" {
		r.fail(t, "%s closes nothing", t.text)
	}
	d.lines = append(d.lines, line{text.String(), at})
}

func (r *reader) fail(t token, format string, args ...any) piece {
	if !r.failed {
		r.Fail(t.at, format, args...)
	}
	r.giveUp()
	return nothing
}

func (r *reader) giveUp() { r.failed, r.rest = true, r.rest[len(r.rest)-1:] }

func (r *reader) take() token {
	t := r.rest[0]
	if t.text != "" {
		r.rest = r.rest[1:]
	}
	return t
}

func (r *reader) alternatives(depth int) (all []alternative) {
	for before := ""; ; {
		at := r.rest[0].at
		all = append(all, alternative{r.concatenation(depth), before, at})
		if r.rest[0].text != "/" {
			return all
		}
		before = lineBreak(r.take().gap + r.rest[0].gap)
	}
}

func (r *reader) concatenation(depth int) piece {
	all := r.repetition(depth)
	var text strings.Builder
	text.WriteString(all.text)
	broken := false
	for r.rest[0].text != "" && !r.rest[0].startsWith("/)]") {
		broken = broken || r.rest[0].startsLine()
		text.WriteString(cmp.Or(lineBreak(r.rest[0].gap), " "))
		next := r.repetition(depth)
		text.WriteString(next.text)
		all.size, all.loose = all.size+next.size, true
	}
	if all.text = text.String(); broken && depth == 0 {
		all.text = "(" + all.text + ")" // so that the rule runs on
	}
	return all
}

func (r *reader) repetition(depth int) piece {
	if !r.rest[0].startsWith("0123456789*#") {
		return r.element(depth)
	}
	t := r.take()
	if strings.Contains(t.text, "#") {
		return r.fail(t, `%s is HTTP's list operator, which is not part of ABNF; write 1#x as x *( OWS "," OWS x ), and start a comment with ;`, clip.Brief(t.text))
	}
	from, to, ranged := strings.Cut(t.text, "*")
	if !ranged {
		to = from
	}
	least, err1 := strconv.ParseInt(cmp.Or(from, "0"), 10, 64)
	most, err2 := strconv.ParseInt(cmp.Or(to, "-1"), 10, 64)
	switch {
	case err1 != nil || err2 != nil:
		return r.fail(t, "the count %s is too large; leave it out to repeat without end", clip.Brief(t.text))
	case most != syntax.Unbounded && most < least:
		return r.fail(t, "the smaller count comes first, as in %d*%d", most, least)
	case most == 0: // RFC 3986 writes 0<pchar> for the empty text
		uses, holes := r.rule.uses, r.rule.holes
		r.element(depth)
		r.rule.uses, r.rule.holes = uses, holes
		return nothing
	}
	return r.repeat(r.element(depth), least, most)
}

const (
	maxWrittenOut = 2000 // elements that a count may stand for before what it repeats gets a rule of its own
	skipCost      = 10   // added for what may be left out, since a count of it makes an automaton of quadratic size
)

// repeat writes a repetition. A count beyond what .esp allows is made of thousands and a rest, in only one way.
func (r *reader) repeat(p piece, least, most int64) piece {
	const block = syntax.MaxCount
	rounds := max(least, most, 1)
	switch {
	case most == 0:
		return nothing
	case least == 1 && most == 1:
		return p
	case rounds > 1 && p.size > 1 && rounds > int64(maxWrittenOut/p.size):
		p = r.helper(p)
	case p.loose:
		p = piece{text: "(" + p.text + ")", size: p.size}
	}
	if rounds <= block {
		count := syntax.Pattern{Min: int16(least), Max: int16(most)}
		signs := map[[2]int64]string{{0, 1}: "?", {0, syntax.Unbounded}: "*", {1, syntax.Unbounded}: "+"}
		size := p.size * int(rounds)
		if least == 0 {
			size += skipCost
		}
		return piece{p.text + cmp.Or(signs[[2]int64{least, most}], count.Count()), size, true}
	}
	blocks := r.helper(r.repeat(p, block, block))
	needed := join(r.repeat(blocks, least/block, least/block), r.repeat(p, least%block, least%block))
	extra := most - least
	switch {
	case most == syntax.Unbounded:
		return join(needed, r.repeat(p, 0, most))
	case extra <= block:
		return join(needed, r.repeat(p, 0, extra))
	}
	fewer := join(r.repeat(blocks, 0, extra/block-1), r.repeat(p, 0, block-1))
	all := join(r.repeat(blocks, extra/block, extra/block), r.repeat(p, 0, extra%block))
	return join(needed, piece{text: "(" + fewer.text + " | " + all.text + ")", size: fewer.size + all.size})
}

func join(a, b piece) piece {
	switch nothing {
	case a:
		return b
	case b:
		return a
	}
	return piece{a.text + " " + b.text, a.size + b.size, true}
}

// helper gives a piece a rule of its own. No name in ABNF has a dot.
func (r *reader) helper(p piece) piece {
	r.rule.parts++
	name := fmt.Sprintf("[%s.%d]", r.rule.name, r.rule.parts)
	r.helpers = append(r.helpers, line{name + " = (" + p.text + ")", r.tokens[0].at})
	return piece{text: name, size: 1}
}

func (r *reader) element(depth int) piece {
	switch t := r.take(); {
	case t.isName():
		return r.name(t)
	case t.startsWith("(["):
		return r.group(t, depth+1)
	case strings.Contains(t.text, `"`) && !t.startsWith("<"):
		return r.quoted(t)
	case t.startsWith("%"):
		return r.number(t)
	case t.startsWith("<") && len(t.text) > 1:
		r.rule.holes = append(r.rule.holes, hole{t.at, "the prose " + clip.Brief(t.text) + " cannot be carried over; replace it with rules"})
		return nothing
	case t.text == "" || t.startsWith("/)]"):
		return r.fail(t, `an element is missing; to match nothing, write ""`)
	case t.text == "|":
		return r.fail(t, "ABNF parts alternatives with /, not |")
	case t.startsWith("="):
		return r.fail(t, "a rule starts on a line of its own, with its name and =")
	case strings.Contains("'‘’“”", t.text):
		return r.fail(t, `ABNF quotes a string with ", not %s`, t.text)
	default:
		return r.fail(t, "%q is not ABNF; an element is a name, a \"string\", a value such as %%x41, (a group) or [an option]", clip.Brief(t.text))
	}
}

func (r *reader) name(t token) piece {
	key := strings.ToUpper(t.text)
	used := r.rules[key]
	if used == nil && coreRules[key] != "" {
		used = r.add(key, t.at)
	}
	if used == nil {
		r.rule.holes = append(r.rule.holes, hole{t.at, clip.Brief(t.text) + " is not defined; add its rule"})
		return nothing
	}
	if key == "OCTET" && used.core() != "" {
		r.noteValue(t, 0xFF)
	}
	r.rule.uses = append(r.rule.uses, used)
	return piece{text: "[" + used.name + "]", size: 1}
}

func (r *reader) group(open token, depth int) piece {
	if depth > r.maxNesting {
		r.Exceed(open.at, "nesting is deeper than the limit of %d (--max-nesting); give an inner part a rule of its own", r.maxNesting)
		r.giveUp()
		return nothing
	}
	var text strings.Builder
	text.WriteString(lineBreak(r.rest[0].gap))
	all, size := r.alternatives(depth), 0
	for i, a := range all {
		if i > 0 {
			text.WriteString(cmp.Or(a.before, " ") + "| ")
		}
		text.WriteString(a.text)
		size += a.size
	}
	closing, end := map[string]string{"(": ")", "[": "]"}[open.text], r.take()
	if end.text != closing {
		return r.fail(open, "%s is not closed; add %s", open.text, closing)
	}
	text.WriteString(lineBreak(end.gap))
	inner := all[0].piece
	if text.Len() > len(inner.text) || inner.loose {
		inner = piece{text: "(" + text.String() + ")", size: size}
	}
	if open.text == "[" {
		return r.repeat(inner, 0, 1)
	}
	return inner
}

func (r *reader) quoted(t token) piece {
	prefix, rest, _ := strings.Cut(t.text, `"`)
	text, closed := strings.CutSuffix(rest, `"`)
	if !closed {
		return r.fail(t, `the string is not closed on its line; add ", or write DQUOTE to match the sign`)
	}
	for _, c := range text {
		if c < ' ' || c > '~' {
			return r.fail(t, "a string holds only visible ASCII and spaces; write %%x%X for %q", c, c)
		}
	}
	return literal(text, strings.EqualFold(prefix, "%s"))
}

func literal(text string, exact bool) piece {
	if text == "" {
		return nothing
	}
	exact = exact && strings.ContainsFunc(text, func(c rune) bool { return unicode.IsLetter(c) || c >= utf8.RuneSelf })
	return piece{text: syntax.Pattern{Kind: syntax.Literal, Text: text, Exact: exact}.Quoted(), size: 1}
}

var (
	numberShape = regexp.MustCompile(`^%[bdxBDX]\w+(?:-\w+|(?:\.\w+)*)$`)
	bases       = map[byte]int{'b': 2, 'd': 10, 'x': 16}
)

// number reads a value such as %x41, a series such as %x0D.0A, or a range such as %x30-39.
func (r *reader) number(t token) piece {
	const hint = "%s is no value; write one as %%x41, %%d65 or %%b1000001, a series as %%x0D.0A, and a range as %%x30-39"
	if !numberShape.MatchString(t.text) {
		return r.fail(t, hint, clip.Brief(t.text))
	}
	var values []rune
	isRange := strings.Contains(t.text, "-")
	for i, digits := range strings.Split(strings.ReplaceAll(t.text[2:], "-", "."), ".") {
		n, err := strconv.ParseUint(digits, bases[t.text[1]|0x20], 64)
		switch {
		case err != nil:
			return r.fail(t, hint, clip.Brief(t.text))
		case isRange && i == 1:
			n = min(n, unicode.MaxRune)
		case n > unicode.MaxRune || !isRange && !utf8.ValidRune(rune(n)):
			return r.fail(t, "%s cannot be carried over: a text is made of Unicode characters, and %X is none", clip.Brief(t.text), n)
		}
		values = append(values, rune(n))
		r.noteValue(t, rune(n))
	}
	if !isRange {
		return literal(string(values), true)
	}
	low, high := values[0], values[1]
	switch {
	case low > high:
		return r.fail(t, "in the range %s, the smaller value must come first", clip.Brief(t.text))
	case 0xD800 <= low && high <= 0xDFFF:
		return r.fail(t, "%s cannot be carried over: a text is made of Unicode characters, and surrogates are none", clip.Brief(t.text))
	}
	text := fmt.Sprintf("`[%c-%c]`", low, high)
	if !plainRange.MatchString(text) {
		text = "`[" + hex(low) + "-" + hex(high) + "]`"
	}
	return piece{text: text, size: 1}
}

var plainRange = regexp.MustCompile(`\[(?:\d-\d|[A-Z]-[A-Z]|[a-z]-[a-z])\]`)

func hex(c rune) string {
	if c > 0xFF {
		return fmt.Sprintf(`\x{%X}`, c)
	}
	return fmt.Sprintf(`\x%02X`, c)
}

// noteValue gathers the signs that a grammar means bytes.
func (r *reader) noteValue(t token, c rune) {
	r.wide = r.wide || c > 0xFF
	if c >= utf8.RuneSelf && r.highByte == nil {
		r.highByte = &t.at
	}
}
