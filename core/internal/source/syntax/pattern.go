package syntax

// A pattern's height counts its groups, and each of ? * + that is stacked on
// another. No pattern higher than the nesting limit leaves the reader, so later
// stages may recurse on patterns.

import (
	"errors"
	"regexp/syntax"
	"strings"
	"unicode/utf8"
)

// special marks the ASCII characters that end a bare word.
var special = func() (set [utf8.RuneSelf]bool) {
	for _, c := range "[]()|?*+~!\"`#@ \t\n\v\f\r" {
		set[c] = true
	}
	return set
}()

// choice reads alternatives, inside depth groups, and returns their height too.
func (p *parser) choice(depth int) (Pattern, int) {
	base, height := len(p.stack), 0
	p.skipBlanks()
	start := p.pos
	for {
		errors := p.errors
		alternative, h, empty := p.sequence(depth)
		// () is nothing, and a group that the line ends in is reported as unclosed.
		lone := len(p.stack) == base && p.peek() != '|'
		if empty && p.errors == errors && (depth == 0 || !lone) && !p.tooDeep {
			p.failEmpty(lone)
		}
		p.push(alternative)
		height = max(height, h)
		if !p.accept("|") {
			return p.join(Choice, base, Span{start, max(start, p.trimmed(start).Span.End)}), height
		}
	}
}

func (p *parser) failEmpty(lone bool) {
	at := p.here()
	if p.peek() != '|' {
		end := len(strings.TrimRightFunc(p.src[:p.pos], isBlank))
		at = Span{end - 1, end}
	}
	switch {
	case p.peek() == '#':
		p.fail(at, `a pattern is missing: # starts a comment; to match the sign, write "#"`)
	case lone:
		p.fail(at, "a pattern is missing; to match nothing, write ()")
	default:
		p.fail(at, "an alternative is missing beside |; remove the |, or write () to match nothing")
	}
}

func (p *parser) sequence(depth int) (pattern Pattern, height int, empty bool) {
	base := len(p.stack)
	p.skipBlanks()
	span := p.from(p.pos)
	for !p.endsSequence(depth) {
		start := p.pos
		if item, h, ok := p.atom(depth); ok {
			p.push(item)
			height = max(height, p.repeats(start, depth, h))
		}
		span.End = p.trimmed(start).Span.End
		p.skipBlanks()
	}
	empty = len(p.stack) == base
	return p.join(Sequence, base, span), height, empty
}

func (p *parser) endsSequence(depth int) bool {
	switch p.peek() {
	case '\n', '\r', '#', '|', '@':
		return true
	case ')':
		return depth > 0
	}
	return p.at("=>")
}

// repeats applies the ? * + that follow to the top of the stack, which began at
// start and has the given height. It returns the new height.
func (p *parser) repeats(start, depth, height int) int {
	for stacked := false; ; stacked = true {
		p.skipBlanks()
		i := strings.IndexByte("?*+", p.peek())
		if i < 0 {
			return height
		}
		if stacked {
			height++
		}
		if depth+height > p.maxNesting {
			p.failDeep()
			return height
		}
		p.pos++
		repeat := Pattern{Kind: Optional + Kind(i), Span: p.from(start), Items: p.pop(len(p.stack) - 1)}
		p.push(repeat)
	}
}

func (p *parser) failDeep() {
	p.report(Problem{Span: p.here(), Code: CodeLimit},
		"pattern nesting is deeper than the limit of %d (--max-nesting); give an inner part a rule of its own", p.maxNesting)
	p.tooDeep = true
	p.skipLine()
}

// atom reads one item. It always moves on, also where there is none.
func (p *parser) atom(depth int) (pattern Pattern, height int, ok bool) {
	start := p.pos
	switch c := p.peek(); c {
	case '(':
		return p.group(depth)
	case '~':
		p.pos++
		return Pattern{Kind: Touch, Span: p.from(start)}, 0, true
	case '!':
		pattern, ok = p.not()
	case ')', ']':
		p.pos++
		p.mend(p.from(start), Quote(p.word(start).Text), `%c closes nothing; to match the sign, write "%c"`, c, c)
	case '?', '*', '+':
		p.take(func(r rune) bool { return r == '?' || r == '*' || r == '+' })
		p.mend(p.from(start), Quote(p.word(start).Text), `%c has nothing before it to repeat; to match the sign, write "%c"`, c, c)
	default:
		pattern, ok = p.leaf()
	}
	return pattern, 0, ok
}

func (p *parser) group(depth int) (Pattern, int, bool) {
	if depth >= p.maxNesting {
		p.failDeep()
		return Pattern{}, 0, false
	}
	open := p.here()
	p.pos++
	inner, height := p.choice(depth + 1)
	if !p.accept(")") && !p.tooDeep {
		p.fail(open, `( is not closed on its line; add ), or write "(" to match the sign`)
	}
	if inner.Kind == Sequence || inner.Kind == Choice {
		inner.Span = p.from(open.Start)
	}
	return inner, height + 1, true
}

func (p *parser) not() (Pattern, bool) {
	signs := p.take(func(r rune) bool { return r == '!' })
	p.skipBlanks()
	switch {
	case p.peek() == '(':
		p.fail(signs.Span, "! cannot stand before a group; for neither a nor b, write !a !b")
		return Pattern{}, false
	case len(signs.Text) > 1, p.endsSequence(1), strings.IndexByte("]?*+~!", p.peek()) >= 0:
		p.fail(signs.Span, `one ! stands before a literal, a regular expression or an annotation; to match the sign, write "!"`)
		return Pattern{}, false
	}
	operand, ok := p.leaf()
	if !ok {
		return Pattern{}, false
	}
	p.push(operand)
	return Pattern{Kind: Not, Span: p.from(signs.Span.Start), Items: p.pop(len(p.stack) - 1)}, true
}

// leaf reads a name, a literal or a regular expression.
func (p *parser) leaf() (Pattern, bool) {
	switch p.peek() {
	case '[':
		return p.reference()
	case '"':
		return p.quotedLiteral()
	case '`':
		return p.regexp()
	}
	start := p.pos
	p.pos += bareLength(p.src[start:])
	word := p.word(start)
	if inner, ok := falseQuotes(word.Text); ok {
		warning := Problem{Span: word.Span, Code: CodeQuotes, Warning: true}
		if inner != "" {
			warning.Instead = Quote(inner)
		}
		p.report(warning, `only " quotes a literal, so %s matches its quotation marks too; if that is meant, write %s`, brief(word.Text), Quote(brief(word.Text)))
	}
	return Pattern{Kind: Literal, Span: word.Span, Text: word.Text}, true
}

// falseQuotes reports whether a bare word looks quoted, as other notations and word
// processors would have it. It returns what the quotes hold, if the word closes them.
func falseQuotes(word string) (inner string, ok bool) {
	for _, marks := range [...][2]string{{"'", "'"}, {"‘", "’"}, {"“", "”"}} {
		if rest, opened := strings.CutPrefix(word, marks[0]); opened && rest != "" && rest != marks[1] {
			if inner, closed := strings.CutSuffix(rest, marks[1]); closed {
				return inner, true
			}
			return "", marks[0] == "“" // an apostrophe may well start a word
		}
	}
	return "", false
}

// bareLength returns the length of the bare word that text starts with.
func bareLength(text string) int {
	for i, r := range text {
		if r < utf8.RuneSelf {
			if special[r] || r == '=' && strings.HasPrefix(text[i:], "=>") {
				return i
			}
		} else if IsSpace(r) {
			return i
		}
	}
	return len(text)
}

func (p *parser) reference() (Pattern, bool) {
	start := p.pos
	if p.accept("[*]") {
		return Pattern{Kind: Any, Span: p.from(start)}, true
	}
	p.pos++
	label, name := "", p.take(IsNameRune).Text
	if name != "" && p.accept(":") {
		label, name = name, p.take(IsNameRune).Text
	}
	if name != "" && p.accept("]") {
		return Pattern{Kind: Name, Span: p.from(start), Text: name, Label: label}, true
	}
	read := p.pos
	p.take(func(r rune) bool { return !strings.ContainsRune("[]|#\"`\r\n", r) })
	if p.accept("]") {
		p.fail(p.from(start), "%s is no name: write [Name] or [label:Name], of letters, digits, _, - and .; "+
			"a character class goes in backticks", brief(p.src[start:p.pos]))
	} else {
		p.pos = read
		p.fail(p.from(start), `%s is not closed; add ], or write "[" to match the sign`, brief(p.src[start:p.pos]))
	}
	return Pattern{}, false
}

func (p *parser) quotedLiteral() (Pattern, bool) {
	text, ok := p.quoted()
	if !ok {
		return Pattern{}, false
	}
	exact := p.peek() == 'c' && bareLength(p.src[p.pos:]) == 1
	if exact {
		p.pos++
	}
	if strings.TrimFunc(text.Text, IsSpace) == "" {
		p.fail(text.Span, "a literal needs more than white space, which is skipped anyway; write () for nothing, or [Break] for a line end")
		return Pattern{}, false
	}
	return Pattern{Kind: Literal, Exact: exact, Span: p.from(text.Span.Start), Text: text.Text}, true
}

func (p *parser) regexp() (Pattern, bool) {
	start := p.pos
	p.pos++
	text := p.take(func(r rune) bool { return r != '`' && r != '\n' && r != '\r' }).Text
	if !p.accept("`") {
		p.fail(p.from(start), "the regular expression is not closed on its line; add `")
		return Pattern{}, false
	}
	if text == "" {
		p.fail(p.from(start), "the regular expression is empty; to match nothing, write ()")
		return Pattern{}, false
	}
	var fault *syntax.Error
	if _, err := syntax.Parse(text, syntax.Perl); errors.As(err, &fault) {
		p.fail(p.from(start), "bad regular expression: %s: `%s`%s", fault.Code, brief(fault.Expr), regexpHint(fault.Expr))
		return Pattern{}, false
	}
	return Pattern{Kind: Regexp, Span: p.from(start), Text: text}, true
}

func regexpHint(part string) string {
	for _, lookAround := range []string{"(?=", "(?!", "(?<=", "(?<!"} {
		if strings.HasPrefix(part, lookAround) {
			return "; there is no look-around, so use !x, or before and after in an @if"
		}
	}
	return ""
}
