package collab

import (
	"bytes"
	"encoding/json"
	"errors"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"
)

// The browser counts offsets into a document in UTF-16 units, and its lines
// end in "\n" alone.

// ErrChanges is the error of ApplyChanges.
var ErrChanges = errors.New("the edit does not fit the text")

// ApplyChanges applies a CodeMirror change set: a list that covers the whole
// text, of numbers (units to keep) and lists (units to delete, then the lines
// to put in their place).
func ApplyChanges(text string, changes json.RawMessage) (string, error) {
	in := jsontext.NewDecoder(bytes.NewBuffer(changes), jsontext.AllowInvalidUTF8(true))
	takes := func(kind jsontext.Kind) bool {
		if in.PeekKind() != kind {
			return false
		}
		_, err := in.ReadToken()
		return err == nil
	}
	if !takes('[') {
		return "", ErrChanges
	}
	var out strings.Builder
	out.Grow(len(text) + len(changes))
	rest := cutter{text: text}
	for !takes(']') {
		kept, replaces := &out, takes('[')
		if replaces {
			kept = nil
		}
		number, _ := in.ReadValue() // after an error it is empty, and so no number
		if units, err := strconv.Atoi(string(number)); err != nil || units < 0 || !rest.cut(units, kept) {
			return "", ErrChanges
		}
		for lineEnd := ""; replaces && !takes(']'); lineEnd = "\n" {
			token, err := in.ReadToken()
			line := token.String()
			if err != nil || token.Kind() != '"' || strings.ContainsAny(line, "\r\n") {
				return "", ErrChanges
			}
			out.WriteString(lineEnd)
			out.WriteString(line)
		}
	}
	if rest.text != "" || rest.half {
		return "", ErrChanges
	}
	return out.String(), nil
}

// cutter takes UTF-16 units off the front of a text. Each half of a surrogate
// pair that is cut in two becomes U+FFFD, so that lengths still agree.
type cutter struct {
	text string
	half bool // the second half of a pair comes before text
}

// cut moves units to out, which may be nil, and reports whether there were enough.
func (c *cutter) cut(units int, out *strings.Builder) bool {
	var before, after string
	if c.half && units > 0 {
		before, c.half = "\uFFFD", false
		units--
	}
	end, missing := advance(c.text, units)
	whole := c.text[:end]
	c.text = c.text[end:]
	if missing > 0 {
		if c.text == "" {
			return false
		}
		after, c.half, c.text = "\uFFFD", true, c.text[utf8.UTFMax:]
	}
	if out != nil {
		out.WriteString(before)
		out.WriteString(whole)
		out.WriteString(after)
	}
	return true
}

// advance returns the byte offset after as many whole characters of a valid
// text as fit in units, and the units left over.
func advance(text string, units int) (offset, missing int) {
	for units > 0 && offset < len(text) {
		switch b := text[offset]; {
		case b < 0x80:
			offset++
		case b < 0xE0:
			offset += 2
		case b < 0xF0:
			offset += 3
		case units == 1:
			return offset, 1
		default:
			offset += 4
			units--
		}
		units--
	}
	return offset, units
}

var lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")

// AsEdited returns a text as the browser's editor will hold it.
func AsEdited(text string) string {
	return lineEnds.Replace(strings.ToValidUTF8(text, "\uFFFD"))
}
