package xlsx

import (
	"encoding/xml"
	"errors"
	"io"
)

// scanner walks a part that is too large to decode whole. Its first error stays,
// and ends every loop over it, so code may check once at the end.
type scanner struct {
	decoder *xml.Decoder
	part    string
	depth   int
	element xml.StartElement // the last that started
	text    []byte
	err     error
}

func (b *Book) scan(part string) (*scanner, error) {
	decoder, err := b.open(part)
	return &scanner{decoder: decoder, part: part}, err
}

// child goes on to the next element at any depth below the given one, and
// returns false once that has ended. With keep it adds the text on the way to s.text.
func (s *scanner) child(depth int, keep bool) bool {
	for s.err == nil && s.depth >= depth {
		var token xml.Token
		token, s.err = s.decoder.RawToken()
		switch t := token.(type) {
		case xml.StartElement:
			s.element = t
			s.depth++
			return true
		case xml.EndElement:
			s.depth--
		case xml.CharData:
			if keep {
				s.text = append(s.text, t...)
			}
		}
	}
	return false
}

// nextElement goes on to the next element of a name, or to the end of the part.
func (s *scanner) nextElement(name string) bool {
	for s.child(0, false) {
		if s.element.Name.Local == name {
			return true
		}
	}
	return false
}

// content reads the element that has just started, and returns its text.
func (s *scanner) content() string {
	s.text = s.text[:0]
	for depth := s.depth; s.child(depth, true); {
	}
	return string(s.text)
}

// richText reads an element that holds a text, whole or in runs. It leaves out
// the readings that Japanese Excel stores beside kanji.
func (s *scanner) richText() string {
	var runs []byte
	for depth := s.depth; s.child(depth, false); {
		switch s.element.Name.Local {
		case "t":
			runs = append(runs, unescape(s.content())...)
		case "rPh":
			s.content()
		}
	}
	return string(runs)
}

func (s *scanner) attribute(name string) string {
	for _, a := range s.element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (s *scanner) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

// fault returns nil while the part is sound, and at its proper end.
func (s *scanner) fault() error {
	switch {
	case s.depth < 0:
		return damage(s.part, errors.New("an element is closed twice"))
	case errors.Is(s.err, io.EOF) && s.depth == 0 && s.element.Name.Local != "":
		return nil
	}
	return damage(s.part, s.err)
}
