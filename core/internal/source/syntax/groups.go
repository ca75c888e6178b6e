package syntax

// A pattern runs on while one of its round brackets is open. One that is never
// closed must not swallow the rules below it, which may look like parts of a
// pattern. So at a line's end the reader looks ahead for the partner, and goes on
// only if there is one. No text is looked through twice.

import (
	"slices"
	"strings"
)

// openGroups is what the reader knows of round brackets, by their places.
type openGroups struct {
	open     []int // around the reader's place, the outermost first
	unclosed []int // in order: those that the latest search found no partner for
	searched int   // where that search ended
}

// skipGap skips white space, and in a group that runs on also line ends and comments.
func (p *parser) skipGap() {
	p.skipBlanks()
	if len(p.groups.open) == 0 || !p.atEnd() || p.tooDeep || !p.runsOn() {
		return
	}
	for p.pos < len(p.src) && p.atEnd() {
		p.nextLine()
	}
}

// runsOn reports whether the innermost open group is closed further down.
func (p *parser) runsOn() bool {
	g := &p.groups
	if g.open[0] >= g.searched {
		g.search(scanner{src: p.src, pos: g.open[0]})
	}
	innermost := g.open[len(g.open)-1]
	_, unclosed := slices.BinarySearch(g.unclosed, innermost)
	return innermost < g.searched && !unclosed
}

// search seeks the partner of the bracket at s. No group holds a clause or a directive.
func (g *openGroups) search(s scanner) {
	g.unclosed = g.unclosed[:0]
	for s.pos < len(s.src) && s.peek() != '@' && !s.at("=>") {
		switch at := s.pos; s.skipInPattern() {
		case 1:
			g.unclosed = append(g.unclosed, at)
		case -1:
			g.unclosed = g.unclosed[:len(g.unclosed)-1]
		}
		if len(g.unclosed) == 0 {
			break
		}
	}
	g.searched = s.pos
}

// OnOneLine returns the text of a pattern without its line ends and comments.
func OnOneLine(pattern string) string {
	if !strings.ContainsAny(pattern, "\r\n") {
		return pattern
	}
	var lines []string
	for line := range strings.SplitSeq(WithLineEnds(pattern, "\n"), "\n") {
		s := scanner{src: line}
		for !s.atEnd() {
			s.skipInPattern()
		}
		if line = strings.TrimFunc(line[:s.pos], IsSpace); line != "" {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, " ")
}

// skipInPattern moves past a string, a comment or else one byte. It returns 1 for ( and -1 for ).
func (s *scanner) skipInPattern() int {
	switch s.peek() {
	case '"', '`':
		s.skipString()
	case '#':
		s.skipLine()
	case '(':
		s.pos++
		return 1
	case ')':
		s.pos++
		return -1
	default:
		s.pos++
	}
	return 0
}
