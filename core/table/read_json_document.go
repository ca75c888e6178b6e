package table

// In a JSON document, line ends mean nothing, and the rows are the items of an
// array. jsontext would hold a value of any size, and cannot go on after a bad one.
// So the values are first cut out by their brackets and quotes, and it reads each.

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/text/records"
)

// jsonDocument finds the rows of a document, or of several in a row.
type jsonDocument struct {
	w        *records.Window
	limit    int
	path     string   // of the array of rows; "" if the rows are not inside objects
	detected bool     // the path was not given, so a second array of objects makes it doubtful
	open     []string // for each bracket that is open: the path to an object, or "[" for an array
	inRows   bool
	missing  error // what to say at the end, until the path has been found
}

// openDocument returns nil if each line is a row.
func (r *Reader) openDocument(w *records.Window) (*jsonDocument, error) {
	d := &jsonDocument{w: w, limit: r.opts.MaxRowBytes}
	skipBytes(w, " \t\n")
	first, spread := firstVisible(w), false
	if first == '{' {
		var err error
		if spread, err = r.surveyObject(d); err != nil {
			return nil, err
		}
	}
	if path := r.opts.JSONPath; path != "" && path != "." {
		d.path = strings.TrimPrefix(strings.TrimPrefix(path, "$."), ".")
		d.missing = optionErrorf("json-path", "there is no array %q; the arrays of objects are %s", d.path, quoteAll(r.jsonPaths))
	}
	if first != '[' && !spread && d.path == "" {
		return nil, nil
	}
	return d, nil
}

// surveyObject looks into a file's first object without passing it, settles the JSON
// path, and reports whether the object is spread over lines.
func (r *Reader) surveyObject(d *jsonDocument) (spread bool, err error) {
	end, whole := d.measure()
	text := d.w.Text()[:end]
	o := outlineOf(text)
	firstLine, _, spread := strings.Cut(text, "\n")
	firstLine = strings.TrimSpace(firstLine)
	opens := strings.HasSuffix(firstLine, "{") || strings.HasSuffix(firstLine, "[")
	if o.broken && spread && !opens {
		return false, nil // a bad first line of JSONL
	}
	r.jsonPaths = o.arrays
	if r.opts.JSONPath != "" || len(o.arrays) == 0 {
		return spread, nil
	}

	wanted := r.wantedNames()[0]
	choices := slices.DeleteFunc(slices.Clone(o.arrays), func(path string) bool { return !reaches(o.inner[path], wanted) })
	isRow := reaches(o.keys, wanted)
	isLine := !spread && !strings.HasSuffix(strings.ToLower(r.inner), ".json")
	if isRow && (isLine || len(choices) == 0) || whole && visibleFrom(d.w, end) == '{' {
		r.opts.JSONPath = "."
		return spread, nil
	}
	if len(choices) == 0 {
		choices = o.arrays
	}
	if isRow {
		choices = append(choices, ".")
	}
	if len(choices) > 1 && (!r.opts.AnyColumn || r.opts.Column != "") {
		return false, optionErrorf("json-path", "which part of the JSON object holds the rows? It could be %s", quoteAll(choices))
	}
	r.opts.JSONPath, d.detected = choices[0], !whole && !r.opts.AnyColumn
	return spread, nil
}

// step passes one bracket, comma or member, or else reports that a row comes next.
func (d *jsonDocument) step() (atRow bool, err error) {
	w := d.w
	if !w.Has(0) {
		if len(d.open) > 0 {
			return false, d.cutOff()
		} else if err := w.Err(); !errors.Is(err, io.EOF) {
			return false, err
		}
		return false, cmp.Or(d.missing, io.EOF)
	}
	switch next, depth := w.Text()[0], len(d.open); {
	case next == ',':
	case (next == ']' || next == '}') && depth > 0:
		d.open, d.inRows = d.open[:depth-1], false
	case d.inRows:
		return true, nil
	case depth > 0 && d.open[depth-1] != "[":
		return false, d.member(d.open[depth-1])
	case next == '[' && depth == 0:
		d.open, d.inRows = append(d.open, "["), d.path == ""
	case next == '{' && d.path != "":
		d.open = append(d.open, "")
	default:
		return true, nil
	}
	w.Drop(1)
	return false, nil
}

// member enters a member of the object at a path if it leads to the rows, and else passes it.
func (d *jsonDocument) member(parent string) error {
	line := d.w.Line()
	key, _, err := d.value()
	skipBytes(d.w, " \t\n")
	if err != nil || !d.w.Has(0) {
		return cmp.Or(err, d.cutOff())
	} else if !strings.HasPrefix(key, `"`) || !startsLike(d.w, ":") {
		return fmt.Errorf("line %d is not JSON: a key and a colon are expected at %.40q", line, key)
	}
	skipBytes(d.w, ": \t\n")
	switch path, next := parent+unquote(key), firstVisible(d.w); {
	case next == '[' && path == d.path:
		d.open, d.inRows, d.missing = append(d.open, "["), true, nil
	case next == '{' && strings.HasPrefix(d.path, path+"."):
		d.open = append(d.open, path+".")
	case next == '[' && d.detected && d.missing == nil && visibleFrom(d.w, 1) == '{':
		return optionErrorf("json-path", "which part of the JSON object holds the rows? It could be %q, %q", d.path, path)
	default:
		_, _, err = d.value()
		return err
	}
	d.w.Drop(1)
	return nil
}

// measure returns the end of the next value, or of as much of it as may be held.
func (d *jsonDocument) measure() (end int, whole bool) {
	var scan valueScanner
	for end <= d.limit && d.w.Has(end) && !whole {
		text := d.w.Text()
		n, ended := scan.take(text[end:min(len(text), d.limit+1)])
		end, whole = end+n, ended
	}
	return end, whole
}

// value passes the next value and returns it, or over if it is too long to hold.
func (d *jsonDocument) value() (text string, over bool, err error) {
	end, whole := d.measure()
	if whole && end <= d.limit {
		text = d.w.Text()[:max(end, 1)] // a stray bracket is a bad value
		d.w.Drop(len(text))
		return text, false, nil
	}
	for scan := (valueScanner{}); d.w.Has(0); {
		n, ended := scan.take(d.w.Text())
		d.w.Drop(n)
		if ended {
			return "", true, nil
		}
	}
	return "", false, d.cutOff()
}

func (d *jsonDocument) cutOff() error {
	if err := d.w.Err(); !errors.Is(err, io.EOF) {
		return err
	}
	return fmt.Errorf("line %d: the JSON ends inside a value; the file may be cut off", d.w.Line())
}

// valueScanner finds where a JSON value ends, without checking it.
type valueScanner struct {
	depth             int
	inString, escaped bool
}

// take returns how much of the next text is part of the value, and whether that ends it.
func (s *valueScanner) take(text string) (n int, ended bool) {
	for i, b := range []byte(text) {
		switch {
		case s.escaped:
			s.escaped = false
		case s.inString:
			s.escaped, s.inString = b == '\\', b != '"'
			ended = !s.inString && s.depth == 0
		case b == '"':
			s.inString = true
		case b == '{' || b == '[':
			s.depth++
		case s.depth == 0 && (b <= ' ' || b == ',' || b == '}' || b == ']'):
			return i, true
		case b == '}' || b == ']':
			s.depth--
			ended = s.depth == 0
		}
		if ended {
			return i + 1, true
		}
	}
	return len(text), false
}

func skipBytes(w *records.Window, set string) {
	for w.Has(0) && strings.IndexByte(set, w.Text()[0]) >= 0 {
		w.Drop(1)
	}
}

// firstVisible returns the first byte that is not white space, or 0.
func firstVisible(w *records.Window) byte { return visibleFrom(w, 0) }

// visibleFrom is firstVisible from an offset on. It also passes commas.
func visibleFrom(w *records.Window, start int) byte {
	for i := start; i < start+chunkBytes && w.Has(i); i++ {
		if b := w.Text()[i]; b > ' ' && (b != ',' || start == 0) {
			return b
		}
	}
	return 0
}
