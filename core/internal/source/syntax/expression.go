package syntax

// Expressions are only cut out here. That takes knowing expr-lang's strings,
// comments and brackets, since a clause runs on while a bracket is open.

import "strings"

// argument reads "(expression)" and returns the expression.
func (p *parser) argument() (Word, bool) {
	start := p.pos
	if !p.skipBrackets() {
		return Word{}, false
	}
	p.pos--
	inner := p.trimmed(start + 1)
	p.pos++
	return inner, true
}

// value reads the expression after the => at arrow, up to a comment or the
// line's end. It returns no text if the expression cannot be cut out.
func (p *parser) value(arrow int) Word {
	start := p.pos
	for !p.atEnd() {
		switch c := p.peek(); {
		case c == '(' || c == '[' || c == '{':
			if !p.skipBrackets() {
				return Word{}
			}
		case c == ')' || c == ']' || c == '}':
			return p.failValue(p.here(), "this bracket closes nothing; remove it")
		case c == '@':
			return p.failValue(p.here(), "=> comes last on its line; put this clause before it")
		case p.at("=>"):
			return p.failValue(Span{p.pos, p.pos + 2}, "a line has one =>, for all its alternatives; for another value, start a new line with |")
		case !p.skipToken():
			return Word{}
		}
	}
	value := p.trimmed(start)
	if value.Text == "" {
		p.fail(Span{arrow, start}, "=> needs a value after it, on the same line")
	}
	return value
}

func (p *parser) failValue(at Span, message string) Word {
	p.fail(at, "%s", message)
	p.skipLine()
	return Word{}
}

// skipToken moves past a string, a comment or else one byte of an expression.
func (p *parser) skipToken() bool {
	start := p.pos
	switch c := p.peek(); {
	case c == '"' || c == '\'' || c == '`':
		if !p.skipString() {
			p.fail(p.from(start), "the string is not closed on its line; add %c", c)
			return false
		}
	case c == '/' && p.at("//"):
		p.skipLine()
	case c == '/' && p.accept("/*"):
		for !p.accept("*/") {
			if isLineEnd(p.peek()) {
				p.fail(p.from(start), "the comment is not closed on its line; add */")
				return false
			}
			p.pos++
		}
	default:
		p.pos++
	}
	return true
}

const openers, closers = "([{", ")]}"

// skipBrackets moves past the bracket that opens here and all up to its partner.
// After a fault it stops at the end of the last line that seems part of the clause.
func (p *parser) skipBrackets() bool {
	start, errors, problems := p.pos, p.errors, len(p.file.Problems)
	closed, overran := p.matchBrackets()
	if closed {
		return true
	}
	if overran {
		// Whatever went wrong in the rules below, the fault is this bracket.
		p.unclosedTo, p.pos = max(p.unclosedTo, p.pos), start
		p.errors, p.file.Problems = errors, p.file.Problems[:problems]
		p.fail(p.here(), "%c is not closed; add %c", p.peek(), closers[strings.IndexByte(openers, p.peek())])
	}
	p.abandonClause()
	return false
}

// matchBrackets seeks the partner of the bracket that opens here. It reports
// whether it found it, and whether it came to a line that looks like a new one.
func (p *parser) matchBrackets() (closed, overran bool) {
	limit := max(p.maxNesting, DefaultMaxNesting)
	open := make([]int, 0, 16)
	for {
		switch c := p.peek(); c {
		case '(', '[', '{':
			if len(open) == limit {
				p.report(Problem{Span: p.here(), Code: CodeLimit}, "expression nesting is deeper than the limit of %d (--max-nesting)", limit)
				return false, overran
			}
			open = append(open, p.pos)
			p.pos++
		case ')', ']', '}':
			last := open[len(open)-1]
			if want := closers[strings.IndexByte(openers, p.src[last])]; c != want {
				p.fail(Span{last, last + 1}, "%c is closed by %c; it needs %c", p.src[last], c, want)
				return false, overran
			}
			p.pos++
			if open = open[:len(open)-1]; len(open) == 0 {
				return true, overran
			}
		case '\n', '\r':
			// Where a search has failed before, a | line ends this one, which keeps reading linear.
			if p.take(IsSpace); p.startsLine(p.pos < p.unclosedTo) {
				return false, true
			}
			overran = overran || p.startsLine(true)
			if p.atCommentLine() {
				p.skipLine()
			}
		default:
			if !p.skipToken() {
				return false, overran
			}
		}
	}
}

// atCommentLine reports whether a line that starts here is a comment by its looks,
// whose apostrophes and brackets would hide the real fault. The expression
// keeps it: inside brackets, # belongs to expr-lang.
func (p *parser) atCommentLine() bool {
	if !p.at("# ") {
		return false
	}
	ahead := p.scanner
	ahead.pos++
	ahead.skipBlanks()
	switch ahead.take(isAlphanumeric).Text {
	case "", "in", "not", "and", "or", "matches", "contains", "startsWith", "endsWith":
		return false
	}
	return true
}

// abandonClause skips the lines of a clause that cannot be read.
func (p *parser) abandonClause() {
	p.skipLine()
	for ahead := p.scanner; ; {
		if ahead.nextLine(); ahead.startsLine(true) {
			return
		}
		comment := ahead.peek() == '#'
		if ahead.skipLine(); !comment {
			p.pos = ahead.pos
		}
	}
}

// startsLine reports whether the text ends here, or a directive or a rule starts,
// as no expression does. A | line may be either; it counts if bars is set.
func (s scanner) startsLine(bars bool) bool {
	switch {
	case s.pos == len(s.src), s.peek() == '@':
		return true
	case s.peek() == '|':
		return bars && !s.at("||")
	case !s.accept("[") || s.take(IsNameRune).Text == "" || !s.accept("]"):
		return false
	}
	s.skipBlanks()
	return s.at("+=") || s.at("=") && !s.at("==")
}

// OneLine returns an expression on one line, without its comments.
func OneLine(expression string) string {
	var b strings.Builder
	spaced := false
	for s := (scanner{src: expression}); s.pos < len(s.src); {
		start := s.pos
		switch c := s.peek(); {
		case s.at("//"):
			s.skipLine()
		case s.accept("/*"):
			comment, _, _ := strings.Cut(s.src[s.pos:], "*/")
			s.pos, spaced = min(s.pos+len(comment)+len("*/"), len(s.src)), true
		case s.take(IsSpace).Text != "":
			spaced = true
		default:
			if c == '"' || c == '\'' || c == '`' {
				s.skipString()
			} else {
				s.pos++
			}
			if spaced && b.Len() > 0 {
				b.WriteByte(' ')
			}
			b.WriteString(s.src[start:s.pos])
			spaced = false
		}
	}
	return b.String()
}
