package syntax

import (
	"cmp"
	"slices"
	"strings"
)

// Line is a rule, a directive, an example, a comment, or else text that could not
// be read. It covers several lines of text where a clause runs on, and a comment
// may share a line of text with the Line before it.
type Line struct {
	Span      Span
	Rule      *Rule // never a broken one
	Directive *Directive
	Example   *Example
	Comment   bool
}

// Unread reports whether the line has a fault that kept it from being read.
func (l Line) Unread() bool {
	return l.Rule == nil && l.Directive == nil && l.Example == nil && !l.Comment
}

// Text returns the text at a place.
func (f *File) Text(at Span) string { return f.Source[at.Start:at.End] }

// Lines returns all that the file holds, in order. Only white space lies between.
func (f *File) Lines() []Line {
	known := make([]Line, 0, len(f.Rules)+len(f.Directives)+len(f.Examples))
	for i := range f.Rules {
		if r := &f.Rules[i]; r.Broken {
			known = append(known, Line{Span: r.Span})
		} else {
			known = append(known, Line{Span: r.Span, Rule: r})
		}
	}
	for i := range f.Directives {
		known = append(known, Line{Span: f.Directives[i].Span, Directive: &f.Directives[i]})
	}
	for i := range f.Examples {
		known = append(known, Line{Span: f.Examples[i].Span, Example: &f.Examples[i]})
	}
	slices.SortStableFunc(known, func(a, b Line) int { return cmp.Compare(a.Span.Start, b.Span.Start) })

	lines, end := make([]Line, 0, len(known)), 0
	for _, line := range known {
		lines = append(f.appendGap(lines, Span{end, line.Span.Start}), line)
		end = line.Span.End
	}
	return f.appendGap(lines, Span{end, len(f.Source)})
}

func (f *File) appendGap(lines []Line, gap Span) []Line {
	s := scanner{src: f.Source[:gap.End], pos: gap.Start}
	for s.take(IsSpace); s.pos < gap.End; s.take(IsSpace) {
		start := s.pos
		s.skipLine()
		lines = append(lines, Line{Span: s.trimmed(start).Span, Comment: f.Source[start] == '#'})
	}
	return lines
}

// LineEnd returns the line end that the file uses first, or "\n".
func (f *File) LineEnd() string {
	switch i := strings.IndexAny(f.Source, "\r\n"); {
	case i < 0 || f.Source[i] == '\n':
		return "\n"
	case strings.HasPrefix(f.Source[i:], "\r\n"):
		return "\r\n"
	}
	return "\r"
}

// CountLineEnds counts the line ends, of any kind, in text.
func CountLineEnds(text string) int {
	return strings.Count(text, "\n") + strings.Count(text, "\r") - strings.Count(text, "\r\n")
}

var toLF = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// WithLineEnds returns text with every line end replaced by end.
func WithLineEnds(text, end string) string {
	if strings.Contains(text, "\r") {
		text = toLF.Replace(text)
	}
	return strings.ReplaceAll(text, "\n", end)
}
