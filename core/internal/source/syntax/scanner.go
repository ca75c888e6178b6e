package syntax

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// BOM is the byte order mark that some editors put before a file's text.
const BOM = "\uFEFF"

// MaxProblems is how many faults of one file are reported.
const MaxProblems = 1000

const (
	maxSlab       = 1024    // patterns allocated at a time
	maxRulesAhead = 1 << 16 // rules allocated before they are seen
)

// scanner is what the readers of both notations share: a place in the text,
// the faults so far, and room for patterns.
type scanner struct {
	file   *File
	src    string
	pos    int
	errors int  // reported or not
	blanks Span // the last run skipped, so that each enclosing group need not walk back over it

	stack []Pattern // the items of the sequences and choices being read
	slab  []Pattern
}

func newScanner(source string) scanner {
	s := scanner{file: &File{Source: source}, src: source}
	s.accept(BOM)
	s.file.Rules = make([]Rule, 0, min(strings.Count(source, "\n")+1, maxRulesAhead))
	return s
}

func (s *scanner) finish() *File {
	slices.SortStableFunc(s.file.Problems, func(a, b Problem) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	return s.file
}

// fail reports a syntax error.
func (s *scanner) fail(at Span, format string, args ...any) {
	s.report(Problem{Span: at, Code: CodeSyntax}, format, args...)
}

// mend reports a syntax error that is mended by writing instead in its place.
func (s *scanner) mend(at Span, instead, format string, args ...any) {
	s.report(Problem{Span: at, Code: CodeSyntax, Instead: instead}, format, args...)
}

func (s *scanner) report(p Problem, format string, args ...any) {
	if !p.Warning {
		s.errors++
	}
	switch n := len(s.file.Problems); {
	case n < MaxProblems, !p.Warning && s.errors == 1:
		p.Message = fmt.Sprintf(format, args...)
	case n == MaxProblems:
		p.Message = fmt.Sprintf("more than %d faults; the rest are not listed", MaxProblems)
	default:
		return
	}
	s.file.Problems = append(s.file.Problems, p)
}

// peek returns the next byte. The end of the text reads as a line end.
func (s *scanner) peek() byte {
	if s.pos < len(s.src) {
		return s.src[s.pos]
	}
	return '\n'
}

func (s *scanner) at(text string) bool { return strings.HasPrefix(s.src[s.pos:], text) }

func (s *scanner) accept(text string) bool {
	if !s.at(text) {
		return false
	}
	s.pos += len(text)
	return true
}

// atEnd reports whether at most a comment is left of the line.
func (s *scanner) atEnd() bool { return isLineEnd(s.peek()) || s.peek() == '#' }

func (s *scanner) from(start int) Span { return Span{start, s.pos} }

// here returns the place of the next character, which is empty at a line's end.
func (s *scanner) here() Span {
	if isLineEnd(s.peek()) {
		return s.from(s.pos)
	}
	_, size := utf8.DecodeRuneInString(s.src[s.pos:])
	return Span{s.pos, s.pos + size}
}

func (s *scanner) word(start int) Word { return Word{s.from(start), s.src[start:s.pos]} }

// trimmed returns the text from start to the scanner's place, less the white
// space around it.
func (s *scanner) trimmed(start int) Word {
	end := s.pos
	if end == s.blanks.End {
		end = max(start, s.blanks.Start)
	}
	text := strings.TrimLeftFunc(s.src[start:end], IsSpace)
	start = end - len(text)
	text = strings.TrimRightFunc(text, IsSpace)
	return Word{Span{start, start + len(text)}, text}
}

// take reads the longest run of characters that pass ok.
func (s *scanner) take(ok func(rune) bool) Word {
	start := s.pos
	for s.pos < len(s.src) {
		r, size := rune(s.src[s.pos]), 1
		if r >= utf8.RuneSelf {
			r, size = utf8.DecodeRuneInString(s.src[s.pos:])
		}
		if !ok(r) {
			break
		}
		s.pos += size
	}
	return s.word(start)
}

// skipBlanks skips white space within the line.
func (s *scanner) skipBlanks() {
	start := s.pos
	for s.peek() == ' ' {
		s.pos++
	}
	if c := s.peek(); c < ' ' && c != '\n' || c >= utf8.RuneSelf {
		s.take(isBlank)
	}
	if s.pos > start {
		s.blanks = s.from(start)
	}
}

// skipLine moves to the line's end.
func (s *scanner) skipLine() {
	for !isLineEnd(s.peek()) {
		s.pos++
	}
}

// nextLine moves to the first character of the next line that holds one.
func (s *scanner) nextLine() {
	s.skipLine()
	s.take(IsSpace)
}

// push adds a pattern to the stack. A huge line's stack grows at once to what the rest of the line
// will need at the same density: append's many steps would leave several times its size in garbage.
func (s *scanner) push(p Pattern) {
	if n := len(s.stack); n == cap(s.stack) && n > maxSlab {
		rest := s.src[s.pos:]
		if end := strings.IndexAny(rest, "\r\n"); end >= 0 {
			rest = rest[:end]
		}
		read := max(s.pos-s.stack[0].Span.Start, n)
		expected := n + int(float64(n)*float64(len(rest))/float64(read))
		s.stack = append(make([]Pattern, 0, expected+expected/8), s.stack...)
	}
	s.stack = append(s.stack, p)
}

// pop moves the stack's patterns from base on into the slab. If they are many and fill most of the stack, they keep the stack itself.
func (s *scanner) pop(base int) []Pattern {
	items := s.stack[base:]
	if len(items) == 0 {
		return nil
	}
	if len(items) > max(cap(s.stack)/2, maxSlab) {
		s.stack = append([]Pattern(nil), s.stack[:base]...)
		return slices.Clip(items)
	}
	if len(items) > len(s.slab) {
		s.slab = make([]Pattern, max(len(items), min(maxSlab, (len(s.src)-s.pos)/16)))
	}
	n := copy(s.slab, items)
	items, s.slab, s.stack = s.slab[:n:n], s.slab[n:], s.stack[:base]
	return items
}

// join makes one pattern of the stack's patterns from base on.
func (s *scanner) join(kind Kind, base int, span Span) Pattern {
	if len(s.stack) == base+1 {
		only := s.stack[base]
		s.stack = s.stack[:base]
		return only
	}
	return Pattern{Kind: kind, Span: span, Items: s.pop(base)}
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

func isBlank(r rune) bool { return r != '\n' && r != '\r' && IsSpace(r) }

// IsSpace reports whether r is white space in a grammar, as zero-width spaces are.
func IsSpace(r rune) bool {
	return unicode.IsSpace(r) || r == '\u200B' || r == '\u2060' || r == '\uFEFF'
}

// IsNameRune reports whether a name may hold r.
func IsNameRune(r rune) bool { return isAlphanumeric(r) || r == '-' || r == '.' }

func isAlphanumeric(r rune) bool {
	if r < utf8.RuneSelf {
		return 'a' <= r|0x20 && r|0x20 <= 'z' || '0' <= r && r <= '9' || r == '_'
	}
	return unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r) || r == '\u200C' || r == '\u200D'
}

// IsName reports whether text can name a rule.
func IsName(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return !IsNameRune(r) })
}
