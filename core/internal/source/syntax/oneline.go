package syntax

import "strings"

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
