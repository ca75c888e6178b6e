package rex

import (
	"io"
	"regexp"
	"regexp/syntax"
	"unicode/utf8"
)

// Preferred finds the match that package regexp prefers, so that *? stops early.
// It adds two things: it can start inside a text, where ^ and \b still see the
// character before; and it pays for each character that it reads, which may be many
// more than the match has.
type Preferred struct {
	*regexp.Regexp
	atStart, later *regexp.Regexp // group 1 is the match; later first reads the character before
	cost           int            // of reading a character
}

// Prefer compiles an expression. If anchored, a match must start where the search does.
func Prefer(expr string, anchored bool) (*Preferred, error) {
	plain, err := regexp.Compile(expr)
	if err != nil {
		return nil, err
	}
	parsed, _ := syntax.Parse(expr, syntax.Perl) // regexp.Compile has done both
	program, _ := syntax.Compile(parsed.Simplify())
	rest := "(" + parsed.String() + ")"
	if !anchored {
		rest = `(?s:.*?)` + rest
	}
	p := &Preferred{Regexp: plain, cost: 8 + len(program.Inst)}
	if p.atStart, err = regexp.Compile(`\A` + rest); err == nil {
		p.later, err = regexp.Compile(`\A(?s:.)` + rest)
	}
	return p, err
}

// From returns the bytes of the first match from text[at] on and of its groups, or nil.
// The text ends where pay returns false, and the result is then of no use.
func (p *Preferred) From(text string, at int, pay func(cost int) bool) []int {
	_, before := utf8.DecodeLastRuneInString(text[:at])
	re := p.later
	if at == 0 {
		re = p.atStart
	}
	found := re.FindReaderSubmatchIndex(&payingReader{text[at-before:], pay, p.cost})
	if found == nil {
		return nil
	}
	for i, offset := range found {
		if offset >= 0 {
			found[i] += at - before
		}
	}
	return found[2:]
}

type payingReader struct {
	rest string
	pay  func(int) bool
	cost int
}

func (r *payingReader) ReadRune() (rune, int, error) {
	if r.rest == "" || !r.pay(r.cost) {
		return 0, 0, io.EOF
	}
	c, size := utf8.DecodeRuneInString(r.rest)
	r.rest = r.rest[size:]
	return c, size, nil
}
