package table

import (
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/espalier-ide/espalier/core/internal/text/records"
)

// lenient leaves repeated keys and bad bytes to the caller, which can name the row.
var lenient = []jsontext.Options{jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true)}

// memberReader takes JSON objects and arrays apart. The zero value is ready to use.
type memberReader struct {
	source  strings.Reader
	decoder jsontext.Decoder
}

// each visits the members of an object, or the items of an array under their
// indexes. Values are slices of the text. It reports whether the text is valid.
func (m *memberReader) each(text string, visit func(key, value string)) bool {
	d := &m.decoder
	m.source.Reset(text)
	d.Reset(&m.source, lenient...)
	read := func() (string, bool) {
		value, err := d.ReadValue()
		end := int(d.InputOffset())
		return text[end-len(value) : end], err == nil
	}
	open, err := d.ReadToken()
	kind := open.Kind()
	if err != nil || kind != '{' && kind != '[' {
		return false
	}
	for i := 0; d.PeekKind() != '}' && d.PeekKind() != ']'; i++ {
		var key string
		if kind == '[' {
			key = strconv.Itoa(i)
		} else if quoted, ok := read(); ok {
			key = unquote(quoted)
		} else {
			return false
		}
		value, ok := read()
		if !ok {
			return false
		}
		visit(key, value)
	}
	_, err = d.ReadToken()
	return err == nil && records.IsBlank(text[d.InputOffset():])
}

// unquote returns the text of a JSON string.
func unquote(quoted string) string {
	if len(quoted) >= 2 && strings.IndexByte(quoted, '\\') < 0 {
		return quoted[1 : len(quoted)-1]
	}
	text, _ := jsontext.AppendUnquote(make([]byte, 0, len(quoted)), quoted) // half of a surrogate pair becomes U+FFFD
	return string(text)
}

// cellOfJSON returns the cell for a valid JSON value.
func cellOfJSON(value string) Cell {
	switch value[0] {
	case '"':
		return Cell{Text: unquote(value)}
	case 'n':
		return null
	case '{', '[':
		if strings.ContainsAny(value, " \t\r\n") {
			compact := jsontext.Value(value)
			_ = compact.Compact() // it is valid
			value = string(compact)
		}
	}
	return Cell{Text: value, JSON: true}
}

// stringOrNaN also matches a string that is cut off by the end of the text.
var stringOrNaN = regexp.MustCompile(`"(?:[^"\\]|\\.)*"?|NaN|-?Infinity`)

// nullForNaN replaces what Python writes for a missing number.
func nullForNaN(text string) string {
	if !strings.Contains(text, "NaN") && !strings.Contains(text, "Infinity") {
		return text
	}
	return stringOrNaN.ReplaceAllStringFunc(text, func(found string) string {
		if found[0] == '"' {
			return found
		}
		return "null"
	})
}

// outline is what an object holds at its top, and which arrays of objects it has.
type outline struct {
	keys   []string
	arrays []string            // their paths
	inner  map[string][]string // for each of those, the keys of its first object
	broken bool                // it is not JSON, as far as it goes
}

// outlineOf reads an object, which may be cut off.
func outlineOf(text string) outline {
	o := outline{inner: map[string][]string{}}
	err := o.read(jsontext.NewDecoder(strings.NewReader(nullForNaN(text)), lenient...), nil, &o.keys)
	o.broken = err != nil && !errors.Is(err, io.ErrUnexpectedEOF)
	return o
}

// maxPathDepth is how deep arrays of rows and nested columns are listed.
const maxPathDepth = 8

// read reads an object at a path, and adds its keys to keys.
func (o *outline) read(d *jsontext.Decoder, path []string, keys *[]string) error {
	if _, err := d.ReadToken(); err != nil {
		return err
	}
	for d.PeekKind() != '}' {
		key, err := d.ReadToken()
		if err != nil {
			return err
		}
		*keys = append(*keys, key.String())
		inner := append(path, key.String()) //nolint:gocritic // the path is a stack
		switch kind := d.PeekKind(); {
		case len(inner) > maxPathDepth || kind != '{' && kind != '[':
			err = d.SkipValue()
		case kind == '{':
			err = o.read(d, inner, new([]string))
		default:
			err = o.readArray(d, strings.Join(inner, "."))
		}
		if err != nil {
			return err
		}
	}
	_, err := d.ReadToken()
	return err
}

func (o *outline) readArray(d *jsontext.Decoder, path string) error {
	_, err := d.ReadToken()
	if err == nil && d.PeekKind() == '{' {
		var keys []string
		err = o.read(d, make([]string, maxPathDepth), &keys) // too deep for its own arrays to count
		o.arrays, o.inner[path] = append(o.arrays, path), keys
	}
	for err == nil && d.PeekKind() != ']' {
		err = d.SkipValue()
	}
	if err == nil {
		_, err = d.ReadToken()
	}
	return err
}
