package entities

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// term is a token of Turtle, or a part of a triple.
type term struct {
	kind           kind
	text, language string
}

type kind uint8

const (
	mark kind = iota // punctuation
	word             // a prefixed name, keyword or number
	iri
	literal
	blank
)

func (t term) is(punctuation string) bool { return t.kind == mark && t.text == punctuation }

// scanner splits Turtle into tokens.
type scanner struct {
	r    *bufio.Reader
	line int
	text []byte
}

// next returns the next token, or io.EOF if there is none.
func (s *scanner) next() (t term, err error) {
	c, err := s.skipSpace()
	if err != nil {
		return t, err
	}
	s.text = s.text[:0]
	switch c {
	case '.', ';', ',', '[', ']', '(', ')':
		if c != '.' || !s.follows("0123456789") {
			return term{text: string(rune(c))}, nil
		}
		t.kind, err = word, s.word()
	case '^':
		s.skip("^")
		return term{text: "^^"}, nil
	case '<':
		t.kind, err = iri, s.until(">")
	case '"', '\'':
		quote := string(rune(c))
		if s.skip(quote + quote) {
			quote += quote + quote
		}
		t.kind, err = literal, s.until(quote)
	default:
		_ = s.r.UnreadByte() // cannot fail after a read
		t.kind, err = word, s.word()
	}
	if t.text = string(s.text); err == nil && !utf8.ValidString(t.text) {
		err = errors.New("the text is not UTF-8")
	}
	if err == nil && t.kind == literal && s.skip("@") {
		s.text = s.text[:0]
		err = s.word()
		t.language = string(s.text)
	}
	return t, err
}

// skipSpace reads white space, comments and the byte after them.
func (s *scanner) skipSpace() (byte, error) {
	for comment := false; ; {
		c, err := s.r.ReadByte()
		switch {
		case err != nil:
			return 0, err
		case c == '\n' || c == '\r':
			if comment = false; c == '\n' || !s.follows("\n") {
				s.line++
			}
		case c == '#':
			comment = true
		case !comment && c != ' ' && c != '\t':
			return c, nil
		}
	}
}

// skip reads some text if it comes next.
func (s *scanner) skip(text string) bool {
	ahead, _ := s.r.Peek(len(text)) // an error comes back at the next read
	if string(ahead) != text {
		return false
	}
	_, _ = s.r.Discard(len(text))
	return true
}

// follows reports whether one of some bytes comes next.
func (s *scanner) follows(set string) bool {
	ahead, _ := s.r.Peek(1)
	return bytes.ContainsAny(ahead, set)
}

const endsWord = " \t\r\n<\"';,[]()^#"

// word reads a prefixed name, keyword or number. A point at its end is the statement's.
func (s *scanner) word() error {
	for {
		ahead, err := s.r.Peek(2)
		switch {
		case err != nil && !errors.Is(err, io.EOF):
			return err
		case len(ahead) == 0 || strings.IndexByte(endsWord, ahead[0]) >= 0:
			return nil
		case ahead[0] == '.' && (len(ahead) == 1 || strings.IndexByte(endsWord, ahead[1]) >= 0):
			return nil
		case ahead[0] != '\\':
			ahead = ahead[:1]
		}
		s.text = append(s.text, ahead[len(ahead)-1])
		_, _ = s.r.Discard(len(ahead))
	}
}

// until reads an address or a string up to its closing mark, which only a triple quote may have on another line.
func (s *scanner) until(closing string) error {
	for start := s.line; ; {
		c, err := s.r.ReadByte()
		switch {
		case errors.Is(err, io.EOF), c == '\n' && len(closing) == 1:
			s.line = start
			return fmt.Errorf("the closing %s is missing", closing)
		case err != nil:
			return err
		case c == closing[0] && s.skip(closing[1:]):
			for len(closing) > 1 && s.skip(closing[:1]) {
				s.text = append(s.text, c)
			}
			return nil
		case c == '\\':
			s.escape()
			continue
		case c == '\n':
			s.line++
		}
		s.text = append(s.text, c)
	}
}

// escape reads what follows a backslash. One that starts no escape stands for itself, as it does in some dumps.
func (s *scanner) escape() {
	const escapes, meanings = `tbnrf"'\`, "\t\b\n\r\f\"'\\"
	if r, ok := s.codePoint(""); ok {
		if utf16.IsSurrogate(r) {
			low, _ := s.codePoint(`\`)
			r = utf16.DecodeRune(r, low)
		}
		s.text = utf8.AppendRune(s.text, r)
		return
	}
	for i := range len(escapes) {
		if s.skip(escapes[i : i+1]) {
			s.text = append(s.text, meanings[i])
			return
		}
	}
	s.text = append(s.text, '\\')
}

// codePoint reads a prefix and then uXXXX or UXXXXXXXX.
func (s *scanner) codePoint(prefix string) (rune, bool) {
	ahead, _ := s.r.Peek(len(prefix) + len("U0010FFFF"))
	code, ok := strings.CutPrefix(string(ahead), prefix)
	size := len("u00E9")
	if strings.HasPrefix(code, "U") {
		size = len("U0010FFFF")
	}
	if !ok || len(code) < size || code[0] != 'u' && code[0] != 'U' {
		return 0, false
	}
	r, err := strconv.ParseUint(code[1:size], 16, 31)
	return rune(r), err == nil && s.skip(prefix+code[:size])
}
