package table

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core"
)

// How far a JSON file is read ahead for its keys.
const (
	keySampleRows  = 1000
	keySampleBytes = 4 << 20
)

// jsonRows reads objects whose keys are the columns. A bare string is a row
// with the one key "text".
type jsonRows struct {
	*Reader
	w        *window
	document bool // an array or indented objects, in which line ends mean nothing
	index    map[string]int
	wanted   string // the text's column, folded
	spelled  []int  // the columns that are some spelling of it
	size     int    // bytes read
	cells    []Cell
	slab     cellSlab
}

func (r *Reader) openJSON(w *window) error {
	j := &jsonRows{Reader: r, w: w, index: map[string]int{}, wanted: foldName(cmp.Or(r.opts.Column, textColumn))}
	if first := w.firstVisible(); first == '[' || first == '{' {
		start := strings.IndexByte(w.text, first)
		j.document = first == '[' || strings.TrimSpace(w.text[start:w.find(start, lineEnds)]) == "{"
	}
	var ahead []record
	for len(ahead) < keySampleRows && j.size < keySampleBytes && (!r.live || len(j.spelled) == 0) {
		rec, err := j.read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		ahead = append(ahead, rec)
	}
	next := replay(ahead, j.read)
	r.next = func() (record, error) {
		rec, err := next()
		j.gatherText(&rec)
		return rec, err
	}
	if len(r.columns) > 0 {
		return r.chooseText(r.columns)
	}
	if len(ahead) == 0 {
		r.openEmpty()
		return nil
	}
	if ahead[0].status == core.StatusError {
		return optionErrorf("input-format", "%s", ahead[0].message)
	}
	j.column(cmp.Or(r.opts.Column, textColumn))
	return nil
}

// gatherText finds the text of a row that spells its key another way.
func (j *jsonRows) gatherText(rec *record) {
	row := Row{Cells: rec.cells}
	if len(j.spelled) < 2 || !slices.Contains(j.spelled, j.text) || row.cell(j.text) != null {
		return
	}
	for _, column := range j.spelled {
		if cell := row.cell(column); cell != null {
			rec.cells = setCell(rec.cells, j.text, cell)
		}
	}
}

func setCell(cells []Cell, column int, cell Cell) []Cell {
	for len(cells) <= column {
		cells = append(cells, null)
	}
	cells[column] = cell
	return cells
}

func (j *jsonRows) read() (record, error) {
	for {
		frame := j.w.line
		if j.document {
			j.skipBetweenValues()
			frame = j.value
		}
		rec := record{line: j.w.lines + 1}
		text, over, err := frame()
		j.size += len(text)
		if over {
			j.tooLong(&rec)
		} else if text = strings.TrimSuffix(strings.TrimSpace(text), ","); isRemark(text) && err == nil {
			j.warnf("line %d is a comment, and comments are skipped", rec.line)
			continue
		} else if text != "" {
			j.parse(text, &rec)
		} else if err == nil {
			continue
		}
		return rec, err
	}
}

// codeFence stands around what was pasted from Markdown.
const codeFence = "```"

func isRemark(line string) bool {
	return strings.HasPrefix(line, "#") || strings.HasPrefix(line, "//") || strings.HasPrefix(line, codeFence)
}

func (j *jsonRows) skipBetweenValues() {
	w := j.w
	for w.has(0) && strings.IndexByte("[], \t\r\n", w.text[0]) >= 0 {
		if w.text[0] == '\n' {
			w.lines++
		}
		w.text = w.text[1:]
	}
}

// value returns the next value of a document, or over if it is too long to hold.
func (j *jsonRows) value() (text string, over bool, err error) {
	w := j.w
	if !w.has(0) {
		return "", false, w.failure()
	}
	var scan valueScanner
	end := 0
	for ; w.has(end) && (scan.takes(w.text[end]) || end == 0 && !over); end++ {
		if w.text[end] == '\n' {
			w.lines++
		}
		if end >= w.limit {
			over, w.text, end = true, w.text[end+1:], -1
		}
	}
	text, w.text = w.text[:end], w.text[end:]
	if scan.depth > 0 || scan.inString {
		if err = w.failure(); errors.Is(err, io.EOF) {
			err = fmt.Errorf("line %d: the JSON ends inside a value", w.lines+1)
		}
	}
	return text, over, err
}

// valueScanner finds where a JSON value ends, without checking it.
type valueScanner struct {
	depth                    int
	inString, escaped, ended bool
}

// takes reports whether the next byte is still part of the value.
func (s *valueScanner) takes(b byte) bool {
	switch {
	case s.ended:
		return false
	case s.escaped:
		s.escaped = false
	case s.inString:
		s.escaped, s.inString = b == '\\', b != '"'
		s.ended = !s.inString && s.depth == 0
	case b == '"':
		s.inString = true
	case b == '{' || b == '[':
		s.depth++
	case s.depth == 0:
		return b > ' ' && b != ',' && b != '}' && b != ']'
	case b == '}' || b == ']':
		s.depth--
		s.ended = s.depth == 0
	}
	return true
}

// cutValue splits text after its first value, and drops the spaces around that.
func cutValue(text string) (value, rest string) {
	text = strings.TrimSpace(text)
	var scan valueScanner
	end := 0
	for end < len(text) && scan.takes(text[end]) {
		end++
	}
	return text[:end], strings.TrimSpace(text[end:])
}

func (j *jsonRows) parse(text string, rec *record) {
	j.cells = j.cells[:0]
	if text[0] == '"' {
		text = `{"` + textColumn + `":` + text + "}"
	}
	if !j.members(text, rec) {
		rec.status, rec.message = core.StatusError, fmt.Sprintf("line %d is not a JSON object: %.60q", rec.line, text)
	}
	if rec.cells = j.slab.copyOf(j.cells...); !utf8.ValidString(text) {
		j.damaged(rec)
	}
}

// members reads an object into j.cells, and reports whether it is well formed.
func (j *jsonRows) members(text string, rec *record) bool {
	rest, ok := strings.CutPrefix(text, "{")
	for ok && strings.TrimSpace(rest) != "}" {
		var key, value string
		key, rest = cutValue(rest)
		rest, ok = strings.CutPrefix(rest, ":")
		value, rest = cutValue(rest)
		name, nameOK := jsonCell(key)
		cell, cellOK := jsonCell(value)
		if !ok || !nameOK || name.JSON || !cellOK {
			return false
		}
		if column := j.column(name.Text); column >= 0 {
			j.cells = setCell(j.cells, column, cell)
		} else {
			j.tooWide(rec)
		}
		if rest != "}" {
			rest, ok = strings.CutPrefix(rest, ",")
		}
	}
	return ok
}

// column returns a key's column, which it adds if need be, or -1 past the limit.
func (j *jsonRows) column(key string) int {
	if column, ok := j.index[key]; ok {
		return column
	}
	column := len(j.columns)
	if column == j.opts.MaxColumns {
		return -1
	}
	key = strings.Clone(key)
	j.index[key] = column
	j.columns = append(j.columns, strings.ToValidUTF8(key, "\uFFFD"))
	if foldName(key) == j.wanted {
		j.spelled = append(j.spelled, column)
	}
	return column
}

// jsonCell reads one value. What Python writes for a missing number is null.
func jsonCell(value string) (cell Cell, ok bool) {
	switch value {
	case "":
		return null, false
	case "null", "NaN", "Infinity", "-Infinity":
		return null, true
	}
	if value[0] != '"' {
		return Cell{Text: compactJSON(value), JSON: true}, json.Valid([]byte(value))
	}
	if len(value) > 1 && value[len(value)-1] == '"' && !strings.Contains(value, `\`) {
		return Cell{Text: value[1 : len(value)-1]}, true
	}
	var text string
	err := json.Unmarshal([]byte(value), &text)
	return Cell{Text: text}, err == nil
}

func compactJSON(value string) string {
	if value[0] != '{' && value[0] != '[' {
		return value
	}
	var out bytes.Buffer
	_ = json.Compact(&out, []byte(value)) // the caller checks it
	return out.String()
}
