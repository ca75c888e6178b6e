package syntax

// The reader never gives up: a fault is reported, the rest of its line is read
// as well as it can be, and the next line starts afresh. It recurses only into
// groups, and refuses those past the nesting limit before it enters them.

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/source/clip"
)

// DefaultMaxNesting is how deep patterns may nest unless the caller says otherwise.
const DefaultMaxNesting = 200

type parser struct {
	scanner
	maxNesting int
	above      Rule           // the head of the last rule, for | lines
	seenRule   bool           // some line was meant as a rule
	tooDeep    bool           // the line has passed the nesting limit
	settings   map[string]int // keyword to its index in Directives
	unclosedTo int            // where the last search for a closing bracket gave up
	groups     openGroups
	upgrade    *upgrade // set while a text is read as the first edition of the language
}

// Parse reads a grammar in .esp notation. Its faults are in the file's Problems.
// A maxNesting of 0 means DefaultMaxNesting.
func Parse(source string, maxNesting int) *File {
	if maxNesting <= 0 {
		maxNesting = DefaultMaxNesting
	}
	p := parser{scanner: newScanner(source), maxNesting: maxNesting}
	return p.read()
}

func (p *parser) read() *File {
	for p.take(IsSpace); p.pos < len(p.src); p.nextLine() {
		p.line()
	}
	return p.finish()
}

func (p *parser) line() {
	start, errors := p.pos, p.errors
	switch p.peek() {
	case '#':
		return
	case '@':
		p.directive()
		return
	case '|':
		p.pos++
		if !p.seenRule {
			p.fail(p.from(start), "a line that starts with | adds to the rule above, and there is none; start it with [Name] =")
		}
		p.above.Continued = true
	default:
		p.seenRule = true
		if !p.head() {
			p.skipLine()
			p.addRule(p.above, start, errors)
			return
		}
	}
	rule := p.above
	p.body(&rule)
	p.addRule(rule, start, errors)
}

func (p *parser) addRule(rule Rule, start, errorsBefore int) {
	if rule.Name.Text == "" {
		return
	}
	if rule.Confidence == 0 {
		rule.Confidence = 1
	}
	rule.Span, rule.Broken = p.trimmed(start).Span, p.errors > errorsBefore
	if n := len(p.file.Rules); n == cap(p.file.Rules) { // The lines that are left may be rules, or all blank.
		p.file.Rules = slices.Grow(p.file.Rules, max(n/4, min(strings.Count(p.src[p.pos:], "\n")+2, 7*n)))
	}
	p.file.Rules = append(p.file.Rules, rule)
}

// head reads "[Name] =" into p.above, and reports whether a pattern follows.
func (p *parser) head() bool {
	start := p.pos
	opened := p.accept("[")
	p.skipBlanks()
	name := p.take(IsNameRune)
	p.skipBlanks()
	closed := p.accept("]")
	brackets := p.trimmed(start)
	p.skipBlanks()
	sign := p.take(func(r rune) bool { return strings.ContainsRune("+:->→", r) })
	if p.accept("=") {
		sign = p.word(sign.Span.Start)
	}
	p.above = Rule{Name: name, Extend: sign.Text == "+="}

	switch {
	case !opened && (name.Text == "" || sign.Text == ""):
		p.above = Rule{}
		p.failLine(start)
		return false
	case name.Text == "":
		p.fail(brackets.Span, "a rule starts with its name, of letters, digits, _, - and ., as in [Unit] = kg")
	case !closed && sign.Text == "":
		p.fail(brackets.Span, "[%s is not closed by ]; a name holds only letters, digits, _, - and .", clip.Brief(name.Text))
	case !opened || !closed || len(brackets.Text) != len(name.Text)+2:
		p.mend(brackets.Span, "["+name.Text+"]", "write the rule's name as [%s]", clip.Brief(name.Text))
	case sign.Text == "=" && p.peek() == '>':
		p.fail(Span{sign.Span.Start, p.pos + 1}, "= and a pattern come before =>, as in [%s] = kg => 1000", clip.Brief(name.Text))
		return false
	case sign.Text == "":
		p.fail(brackets.Span, "= is missing after [%s]; to add to the rule above, start the line with |", clip.Brief(name.Text))
	case sign.Text != "=" && sign.Text != "+=":
		p.mend(sign.Span, "=", "write = in place of %s", clip.Brief(sign.Text))
	}
	return sign.Text != ""
}

func (p *parser) failLine(start int) {
	p.skipLine()
	line := p.trimmed(start)
	if first, _ := utf8.DecodeRuneInString(line.Text); !isVisible(first) {
		p.fail(line.Span, "the line starts with %U, a character that cannot be seen; remove it", first)
		return
	}
	p.fail(line.Span, "a line is a rule ([Name] = …), another rule for the name above (| …), a directive (@…) or a comment (# …)")
}

// body reads a rule's pattern and clauses.
func (p *parser) body(rule *Rule) {
	p.tooDeep = false
	start := p.pos
	rule.Pattern, _ = p.choice(0)
	rule.Body = p.trimmed(start).Span
	if p.tooDeep {
		rule.Pattern = Pattern{Span: rule.Pattern.Span}
	}
	for p.skipBlanks(); !p.atEnd(); p.skipBlanks() {
		switch start := p.pos; {
		case p.accept("=>"):
			rule.Value = p.value(start)
			return
		case p.peek() == '@':
			p.clause(rule)
		case p.peek() == '|':
			p.fail(p.here(), "a clause holds for its whole line; put this | at the start of a new line")
			p.skipLine()
		default:
			p.skipLine()
			p.fail(p.trimmed(start).Span, "only @if(…), @confidence(…) or => can follow a clause; put the pattern first")
		}
	}
}

// Clauses lists the keywords of a rule's clauses.
var Clauses = []string{"if", "confidence"}

func (p *parser) clause(rule *Rule) {
	start := p.pos
	p.pos++
	keyword := p.take(isAlphanumeric).Text
	at := p.from(start)
	p.skipBlanks()
	known := keyword == "if" || keyword == "confidence"
	if !known {
		p.unknownClause(at, keyword)
	}
	if p.peek() != '(' {
		if known {
			p.fail(at, "@%s needs brackets, as in @if(len(text) > 2) or @confidence(0.3)", keyword)
		}
		p.skipLine()
		return
	}
	argument, ok := p.argument()
	switch {
	case !ok || !known:
	case keyword == "confidence":
		p.confidence(rule, argument, p.from(start))
	case argument.Text == "":
		p.fail(p.from(start), "@if needs a condition, as in @if(len(text) > 2)")
	default:
		rule.Ifs = append(rule.Ifs, argument)
	}
}

func (p *parser) unknownClause(at Span, keyword string) {
	if near := Nearest(keyword, Clauses); near != "" {
		p.mend(at, "@"+near, "@%s is no clause; did you mean @%s?", keyword, near)
	} else if FormOf(keyword).Keyword != "" {
		p.fail(at, "@%s is a directive; give it a line of its own", keyword)
	} else {
		p.fail(at, `@%s is no clause: a rule takes @if(…) and @confidence(…); to match the sign, write "@"`, clip.Brief(keyword))
	}
}

func (p *parser) confidence(rule *Rule, argument Word, clause Span) {
	c, err := strconv.ParseFloat(argument.Text, 64)
	switch {
	case err != nil || !(c > 0 && c <= 1):
		p.fail(clause, "a confidence is a number above 0 and at most 1, as in @confidence(0.3)")
	case rule.Confidence != 0:
		p.fail(clause, "a line has one @confidence; remove one, or start a new line with |")
	default:
		rule.Confidence = c
	}
}
