package notation

// This file is XML as such: a tree of elements, read and written. What the
// elements mean is in xmlread.go and xmlwrite.go.

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

type attribute struct{ name, value string }

type element struct {
	name       string
	attributes []attribute
	text       string
	children   []*element
	line       int
}

func (e *element) lookup(name string) (string, bool) {
	for _, a := range e.attributes {
		if a.name == name {
			return a.value, true
		}
	}
	return "", false
}

func (e *element) get(name string) string {
	value, _ := e.lookup(name)
	return value
}

func (e *element) flag(name string) bool { return e.get(name) == "true" || e.get(name) == "1" }

// with adds an attribute.
func (e *element) with(name, value string) *element {
	e.attributes = append(e.attributes, attribute{name, value})
	return e
}

// unless adds an attribute if its value is not the usual one.
func (e *element) unless(name, value, usual string) *element {
	if value == usual {
		return e
	}
	return e.with(name, value)
}

func (e *element) add(children ...*element) *element {
	e.children = append(e.children, children...)
	return e
}

func (e *element) errorf(format string, args ...any) error {
	return fmt.Errorf("line %d: <%s> %s", e.line, e.name, fmt.Sprintf(format, args...))
}

// newDecoder returns a decoder of data. The encoding that a document declares is
// not believed, since saving it in another leaves the declaration as it was.
func newDecoder(data []byte) (*xml.Decoder, error) {
	text, err := decode(data)
	if err != nil {
		return nil, err
	}
	d := xml.NewDecoder(strings.NewReader(strings.TrimPrefix(text, syntax.BOM)))
	d.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	return d, nil
}

// treeReader builds elements from tokens, without recursion.
type treeReader struct {
	root       *element
	open       []*element
	text       []byte // since the last tag
	maxNesting int
	check      func(e, parent *element) error
}

// readTree reads a document's root element. It has check look at each element as
// it opens, so that a foreign document is refused at its first tag.
func readTree(data []byte, maxNesting int, check func(e, parent *element) error) (*element, error) {
	d, err := newDecoder(data)
	if err != nil {
		return nil, err
	}
	r := treeReader{maxNesting: maxNesting, check: check}
	for {
		line, _ := d.InputPos()
		token, err := d.Token()
		var fault *xml.SyntaxError
		switch {
		case errors.As(err, &fault):
			return nil, fmt.Errorf("line %d: bad XML: %s", fault.Line, fault.Msg)
		case errors.Is(err, io.EOF) && r.root == nil:
			return nil, errors.New("the file holds no XML element; a grammar's document starts with <grammar>")
		case errors.Is(err, io.EOF):
			return r.root, nil
		case err != nil:
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
		if err := r.take(token, line); err != nil {
			return nil, err
		}
	}
}

func (r *treeReader) take(token xml.Token, line int) error {
	switch t := token.(type) {
	case xml.Directive:
		return fmt.Errorf("line %d: a DOCTYPE or entity declaration is not allowed in a grammar; remove it", line)
	case xml.CharData:
		if len(r.open) == 0 && len(bytes.TrimSpace(t)) > 0 {
			return fmt.Errorf("line %d: text stands outside <grammar>; if the file is no XML, end its name in .esp", line)
		}
		r.text = append(r.text, t...)
	case xml.StartElement:
		return r.start(t, line)
	case xml.EndElement:
		e := r.open[len(r.open)-1]
		r.open = r.open[:len(r.open)-1]
		if len(e.children) > 0 {
			return r.dropText(e)
		}
		if e.text, r.text = string(r.text), r.text[:0]; e.flag("escaped") {
			e.text = unescape(e.text)
		}
	}
	return nil
}

// dropText skips the indentation between the children of e.
func (r *treeReader) dropText(e *element) error {
	if len(bytes.TrimSpace(r.text)) > 0 {
		return e.errorf("holds text beside its elements; a word goes in <literal>")
	}
	r.text = r.text[:0]
	return nil
}

func (r *treeReader) start(tag xml.StartElement, line int) error {
	e := &element{name: tag.Name.Local, line: line}
	for _, a := range tag.Attr {
		if a.Name.Space == "" && a.Name.Local != "xmlns" {
			e.with(a.Name.Local, a.Value)
		}
	}
	for i := range e.attributes {
		if e.flag("escaped") {
			e.attributes[i].value = unescape(e.attributes[i].value)
		}
	}
	// A group takes up to five elements (a repetition of the negation of a label on a choice of sequences), and a few lie around patterns.
	const perGroup, around = 5, 10
	if (len(r.open)-around)/perGroup >= r.maxNesting {
		return e.errorf("lies deeper than the limit of %d on pattern nesting allows", r.maxNesting)
	}
	var parent *element
	switch {
	case len(r.open) > 0:
		parent = r.open[len(r.open)-1].add(e)
	case r.root != nil:
		return e.errorf("stands after the end of <grammar>")
	default:
		r.root = e
	}
	r.open = append(r.open, e)
	if err := r.check(e, parent); err != nil {
		return err
	}
	return r.dropText(parent)
}

// write appends the element, indented, to b.
func (e *element) write(b *bytes.Buffer, depth int) {
	spell := func(text string) string { return text }
	attributes := e.attributes
	if needsEscape(e.text) || slices.ContainsFunc(attributes, func(a attribute) bool { return needsEscape(a.value) }) {
		spell, attributes = escape, append(slices.Clip(attributes), attribute{"escaped", "true"})
	}
	indent := strings.Repeat("  ", depth)
	b.WriteString(indent + "<" + e.name)
	for _, a := range attributes {
		b.WriteString(" " + a.name + `="` + inAttribute.Replace(spell(a.value)) + `"`)
	}
	switch {
	case len(e.children) > 0:
		b.WriteString(">\n")
		for _, child := range e.children {
			child.write(b, depth+1)
		}
		b.WriteString(indent + "</" + e.name + ">\n")
	case e.text != "":
		b.WriteString(">" + inText.Replace(spell(e.text)) + "</" + e.name + ">\n")
	default:
		b.WriteString("/>\n")
	}
}

// encoding/xml would also escape quotes and line feeds in text, which makes
// expressions and lists unreadable.
var (
	inText      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#13;")
	inAttribute = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\r", "&#13;", "\n", "&#10;", "\t", "&#9;")
)

// forbidden reports whether XML 1.0 has no way to write r.
func forbidden(r rune) bool {
	return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
}

func needsEscape(text string) bool { return strings.ContainsFunc(text, forbidden) }

// escape writes backslashes and forbidden characters as \uXXXX.
func escape(text string) string {
	var b strings.Builder
	for _, r := range text {
		if r == '\\' || forbidden(r) {
			fmt.Fprintf(&b, `\u%04X`, r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

var escapeSequence = regexp.MustCompile(`\\u[0-9A-Fa-f]{4}`)

func unescape(text string) string {
	return escapeSequence.ReplaceAllStringFunc(text, func(sequence string) string {
		code, _ := strconv.ParseUint(sequence[2:], 16, 16) // the digits were matched
		return string(rune(code))
	})
}

func trimSpace(text string) string { return strings.TrimFunc(text, syntax.IsSpace) }
