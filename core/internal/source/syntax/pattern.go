package syntax

// A pattern's height counts its groups, and each repeat that is stacked on
// another. No pattern higher than the nesting limit leaves the reader, so later
// stages may recurse on patterns.

import (
	"errors"
	"regexp/syntax"
	"strings"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/source/clip"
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
	p.skipGap()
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
	p.skipGap()
	span := p.from(p.pos)
	for !p.endsSequence(depth) {
		start := p.pos
		if item, h, ok := p.atom(depth); ok {
			p.push(item)
			height = max(height, p.repeats(start, depth, h))
		}
		span.End = p.trimmed(start).Span.End
		p.skipGap()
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

// repeats applies the ? * + and counts that follow to the top of the stack, which began at
// start and has the given height. It returns the new height.
func (p *parser) repeats(start, depth, height int) int {
	for stacked := false; ; stacked = true {
		counted := p.peek() == '{' && p.upgrade == nil && countLength(p.src[p.pos:]) > 0
		p.skipBlanks()
		i := strings.IndexByte("?*+", p.peek())
		if i < 0 && !counted {
			return height
		}
		if stacked {
			height++
		}
		if depth+height > p.maxNesting {
			p.failDeep()
			return height
		}
		repeat := Pattern{Kind: Repeat, Items: p.pop(len(p.stack) - 1)}
		if counted {
			repeat.Min, repeat.Max = p.count()
		} else {
			repeat.Kind = Optional + Kind(i)
			p.pos++
		}
		repeat.Span = p.from(start)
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
	case '~':
		p.pos++
		return Pattern{Kind: Touch, Span: p.from(start)}, 0, true
	case '!':
		return p.not(Not, depth)
	case ')', ']':
		p.pos++
		p.mend(p.from(start), Quote(p.word(start).Text), `%c closes nothing; to match the sign, write "%c"`, c, c)
	case '?', '*', '+':
		p.take(func(r rune) bool { return r == '?' || r == '*' || r == '+' })
		p.mend(p.from(start), Quote(p.word(start).Text), `%c has nothing before it to repeat; to match the sign, write "%c"`, c, c)
	default:
		if c == '<' && p.upgrade == nil && p.at("<!") {
			return p.not(NotAfter, depth)
		}
		return p.primary(depth)
	}
	return pattern, 0, false
}

// primary reads a group, a name, a literal or a regular expression.
func (p *parser) primary(depth int) (pattern Pattern, height int, ok bool) {
	switch p.peek() {
	case '(':
		return p.group(depth)
	case '[':
		return p.reference(depth)
	case '"':
		pattern, ok = p.quotedLiteral()
	case '`':
		pattern, ok = p.regexp()
	default:
		pattern, ok = p.bareLiteral(), true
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
	p.groups.open = append(p.groups.open, open.Start)
	inner, height := p.choice(depth + 1)
	p.groups.open = p.groups.open[:depth]
	if !p.accept(")") && !p.tooDeep {
		p.fail(open, `( is not closed; add ), or write "(" to match the sign`)
	}
	if inner.Kind == Sequence || inner.Kind == Choice {
		inner.Span = p.from(open.Start)
	}
	return inner, height + 1, true
}

// not reads !x or <!x. x may be ~ only after !.
func (p *parser) not(kind Kind, depth int) (Pattern, int, bool) {
	start := p.pos
	p.accept("<")
	doubled := len(p.take(func(r rune) bool { return r == '!' }).Text) > 1
	sign := p.word(start)
	p.skipBlanks()
	operand, height, ok := Pattern{Kind: Touch, Span: p.here()}, 0, true
	switch {
	case !doubled && kind == Not && p.accept("~"):
	case doubled, p.endsSequence(1), p.upgrade == nil && p.at("<!"), strings.IndexByte("]?*+~!", p.peek()) >= 0:
		p.fail(sign.Span, `one ! stands before a literal, a regular expression, a name or a group; to match the sign, write %s`, Quote(clip.Brief(sign.Text)))
		return Pattern{}, 0, false
	default:
		operand, height, ok = p.primary(depth)
	}
	if !ok {
		return Pattern{}, 0, false
	}
	p.push(operand)
	return Pattern{Kind: kind, Span: p.from(start), Items: p.pop(len(p.stack) - 1)}, height, true
}

func (p *parser) bareLiteral() Pattern {
	start := p.pos
	if p.upgrade != nil {
		p.pos += p.upgrade.bareLength(p.src, start)
	} else {
		p.pos += bareLength(p.src[start:])
	}
	word := p.word(start)
	if strings.HasSuffix(word.Text, "}") || strings.HasSuffix(word.Text, ",") {
		p.warnFalseCount(word)
	}
	if inner, ok := falseQuotes(word.Text); ok {
		warning := Problem{Span: word.Span, Code: CodeQuotes, Warning: true}
		if inner != "" {
			warning.Instead = Quote(inner)
		}
		p.report(warning, `only " quotes a literal, so %s matches its quotation marks too; if that is meant, write %s`, clip.Brief(word.Text), Quote(clip.Brief(word.Text)))
	}
	return Pattern{Kind: Literal, Span: word.Span, Text: word.Text}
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
func bareLength(text string) int { return wordLength(text, true) }

// wordLength is bareLength, where counts and <! end a word only if operators is set.
func wordLength(text string, operators bool) int {
	for i, r := range text {
		if r < utf8.RuneSelf {
			if special[r] || mayStartOperator[r] && startsOperator(text[i:], i > 0, operators) {
				return i
			}
		} else if IsSpace(r) {
			return i
		}
	}
	return len(text)
}

var mayStartOperator = [utf8.RuneSelf]bool{'=': true, '{': true, '<': true}

// startsOperator reports whether text starts with =>, or with all set also with <! or, inside a word, a count.
func startsOperator(text string, inWord, all bool) bool {
	return strings.HasPrefix(text, "=>") || all && (strings.HasPrefix(text, "<!") || inWord && text[0] == '{' && countLength(text) > 0)
}

func (p *parser) reference(depth int) (Pattern, int, bool) {
	start := p.pos
	if p.accept("[*]") {
		return Pattern{Kind: Any, Span: p.from(start)}, 0, true
	}
	p.pos++
	label, name := "", p.take(IsNameRune).Text
	if name != "" && p.accept(":") {
		if strings.IndexByte("(\"`", p.peek()) >= 0 || p.at("[*]") {
			return p.labelled(start, name, depth)
		}
		label, name = name, p.take(IsNameRune).Text
	}
	if name != "" && p.accept("]") {
		return Pattern{Kind: Name, Span: p.from(start), Text: name, Label: label}, 0, true
	}
	read := p.pos
	p.take(func(r rune) bool { return !strings.ContainsRune("[]|#\"`\r\n", r) })
	if p.accept("]") {
		p.fail(p.from(start), "%s is no name: write [Name] or [label:Name], of letters, digits, _, - and .; "+
			"a label on more goes before a group, as in [label:(a b)], and a character class goes in backticks", clip.Brief(p.src[start:p.pos]))
	} else {
		p.pos = read
		p.fail(p.from(start), `%s is not closed; add ], or write "[" to match the sign`, clip.Brief(p.src[start:p.pos]))
	}
	return Pattern{}, 0, false
}

// labelled reads what follows "[label:", if that is no name.
func (p *parser) labelled(start int, label string, depth int) (Pattern, int, bool) {
	errors := p.errors
	inner, height, ok := p.primary(depth)
	if !p.accept("]") && p.errors == errors {
		p.fail(p.from(start), "] is missing: a label takes one group, literal or regular expression, as in [%s:(a b+)]", clip.Brief(label))
		rest := p.scanner
		if rest.take(func(r rune) bool { return !strings.ContainsRune("[]()#\"`\r\n", r) }); rest.accept("]") {
			p.pos = rest.pos
		}
	}
	if !ok {
		return Pattern{}, 0, false
	}
	p.push(inner)
	return Pattern{Kind: Labelled, Span: p.from(start), Label: label, Items: p.pop(len(p.stack) - 1)}, height, true
}

func (p *parser) quotedLiteral() (Pattern, bool) {
	text, ok := p.quoted()
	if !ok {
		return Pattern{}, false
	}
	exact := p.peek() == 'c' && wordLength(p.src[p.pos:], p.upgrade == nil) == 1
	if exact {
		p.pos++
	}
	if text.Text == "" {
		p.fail(text.Span, "the literal is empty; to match nothing, write ()")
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
		p.fail(p.from(start), "bad regular expression: %s: `%s`%s", fault.Code, clip.Brief(fault.Expr), regexpHint(fault.Expr))
		return Pattern{}, false
	}
	return Pattern{Kind: Regexp, Span: p.from(start), Text: text}, true
}

func regexpHint(part string) string {
	for _, lookAround := range []string{"(?=", "(?!", "(?<=", "(?<!"} {
		if strings.HasPrefix(part, lookAround) {
			return "; there is no look-around, so use !x and <!x, or before and after in an @if"
		}
	}
	return ""
}
