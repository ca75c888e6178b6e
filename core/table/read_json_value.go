package table

import (
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/espalier-ide/espalier/core/internal/text/byteset"
	"github.com/espalier-ide/espalier/core/internal/text/records"
)

// lenient leaves repeated keys and bad bytes to the caller, which can name the row.
var lenient = []jsontext.Options{jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true)}

// memberReader takes JSON objects and arrays apart. The zero value is ready to use.
//
// It checks numbers and strings without an escape itself, and leaves any other value to
// jsontext. A reused jsontext.Decoder takes twice as long on a row of five members
// (270 ns against 140), which makes a run on JSONL a sixth slower.
type memberReader struct {
	valid   bool // the text is known to be
	checked jsontext.Value
}

// eachMember is [memberReader.each] for JSON that is known to be valid, as that of a cell is.
func eachMember(json string, visit func(key, value string)) {
	(&memberReader{valid: true}).each(json, visit)
}

// each visits the members of an object, or the items of an array under their
// indexes. Values are slices of the text. It reports whether the text is valid.
func (m *memberReader) each(text string, visit func(key, value string)) bool {
	rest, closing := trimJSONSpace(text), "}"
	isArray := strings.HasPrefix(rest, "[")
	if isArray {
		closing = "]"
	} else if !strings.HasPrefix(rest, "{") {
		return false
	}
	rest = trimJSONSpace(rest[1:])
	for i := 0; !strings.HasPrefix(rest, closing); i++ {
		if i > 0 && !cutMark(&rest, ',') {
			return false
		}
		var key string
		if isArray {
			key = strconv.Itoa(i)
		} else if key = m.cutValue(&rest); strings.HasPrefix(key, `"`) && cutMark(&rest, ':') {
			key = unquote(key)
		} else {
			return false
		}
		value := m.cutValue(&rest)
		if value == "" {
			return false
		}
		visit(key, value)
	}
	return records.IsBlank(rest[1:])
}

func trimJSONSpace(text string) string {
	for text != "" && (text[0] == ' ' || text[0] == '\n' || text[0] == '\t' || text[0] == '\r') {
		text = text[1:]
	}
	return text
}

// cutMark passes a comma or a colon and the space after it, if that comes next.
func cutMark(rest *string, mark byte) bool {
	if *rest == "" || (*rest)[0] != mark {
		return false
	}
	*rest = trimJSONSpace((*rest)[1:])
	return true
}

var endsPlainString = byteset.New(func(b byte) bool { return b < ' ' || b == '"' || b == '\\' })

// cutValue passes a value and the space after it, and returns the value, or "" if it is not valid.
func (m *memberReader) cutValue(rest *string) string {
	text, end := *rest, 0
	if text == "" {
		return ""
	}
	switch text[0] {
	case '"':
		if end = 2 + byteset.Index(text[1:], endsPlainString); end > len(text) || text[end-1] != '"' {
			end = m.checkedEnd(text)
		}
	case '{', '[':
		end = m.checkedEnd(text)
	case 't', 'f', 'n':
		for _, word := range [...]string{"null", "true", "false"} {
			if strings.HasPrefix(text, word) {
				end = len(word)
			}
		}
	default:
		end = numberEnd(text)
	}
	*rest = trimJSONSpace(text[end:])
	return text[:end]
}

// checkedEnd returns the end of the string, object or array that text starts with, or 0 if that is not valid.
func (m *memberReader) checkedEnd(text string) int {
	end, _ := new(valueScanner).take(text)
	if m.valid {
		return end
	}
	m.checked = append(m.checked[:0], text[:end]...)
	if !m.checked.IsValid(lenient...) {
		return 0
	}
	return end
}

// numberEnd returns the end of the JSON number that text starts with, or 0 if that is not valid.
func numberEnd(text string) (end int) {
	skip := func(one, other byte) bool {
		found := end < len(text) && (text[end] == one || text[end] == other)
		if found {
			end++
		}
		return found
	}
	digits := func() bool {
		start := end
		for end < len(text) && '0' <= text[end] && text[end] <= '9' {
			end++
		}
		return end > start
	}
	skip('-', '-')
	if !skip('0', '0') && !digits() || skip('.', '.') && !digits() {
		return 0
	}
	if skip('e', 'E') {
		if skip('+', '-'); !digits() {
			return 0
		}
	}
	return end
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
