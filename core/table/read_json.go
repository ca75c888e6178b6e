package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/text/records"
)

// jsonRows reads objects whose keys are the columns. A bare string or number is
// a row with the one key "text".
type jsonRows struct {
	*Reader
	w        *records.Window
	document *jsonDocument // nil if each line is a row
	index    map[string]int
	spelled  map[string][]int // for each wanted name, folded, the columns that are some spelling of it
	cells    []Cell
	json     memberReader
}

func (r *Reader) openJSON(w *records.Window) (err error) {
	j := &jsonRows{Reader: r, w: w, index: map[string]int{}, spelled: map[string][]int{}}
	for _, name := range r.wantedNames() {
		j.spelled[records.FoldName(name)] = nil
	}
	j.skipRemarks()
	if j.document, err = r.openDocument(w); err != nil {
		return err
	}
	r.next = j.read
	var first *record
	err = r.lookAhead(func(rec record) bool {
		if first == nil {
			first = &rec
		}
		return r.live && j.hasWanted()
	})
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return err
	case first == nil:
		r.openEmpty()
		return nil
	case len(r.columns) == 0 && strings.HasSuffix(first.message, encodingAdvice):
		return first.refusal("")
	case len(r.columns) == 0 && first.status == core.StatusError:
		return optionErrorf("input-format", "%s", first.message)
	case len(r.columns) == 0:
		j.column(r.wantedNames()[0])
	}
	r.fixed = err != nil
	if err := r.chooseText(r.columns); err != nil {
		return err
	}
	j.gatherTexts()
	return nil
}

// hasWanted reports whether each wanted column, or the one that holds it, has turned up.
func (j *jsonRows) hasWanted() bool {
	return !slices.ContainsFunc(j.wantedNames(), func(name string) bool { return !reaches(j.columns, name) })
}

// gatherTexts makes the rows that follow have their texts in the chosen columns,
// though a row may spell a key another way, or not be JSON at all.
func (j *jsonRows) gatherTexts() {
	names := make([]string, len(j.texts))
	for i, column := range j.texts {
		j.index[j.columns[column]], names[i] = column, records.FoldName(j.columns[column])
	}
	if j.now >= 0 {
		j.index[j.columns[j.now]] = j.now // the key may be yet to come
	}
	next := j.next
	j.next = func(rec *record) error {
		if err := next(rec); err != nil {
			return err
		}
		for i, column := range j.texts {
			if i == 0 && rec.unread != "" {
				rec.cells = setCell(nil, column, Cell{Text: rec.unread})
			}
			for _, other := range j.spelled[names[i]] {
				if cellAt(rec.cells, column).isNull() && !cellAt(rec.cells, other).isNull() && !slices.Contains(j.texts, other) {
					rec.cells = setCell(rec.cells, column, rec.cells[other])
				}
			}
		}
		return nil
	}
}

func setCell(cells []Cell, column int, cell Cell) []Cell {
	for len(cells) <= column {
		cells = append(cells, null)
	}
	cells[column] = cell
	return cells
}

// skipRemarks passes lines that are comments or Markdown's fence, and reports
// whether there were any.
func (j *jsonRows) skipRemarks() (skipped bool) {
	for startsLike(j.w, "#") || startsLike(j.w, "//") || startsLike(j.w, codeFence) {
		j.warnf("line %d is a comment, and comments are skipped", j.w.Line())
		_, _, _ = j.w.ReadLine() // the window keeps an error for the next read
		skipped = true
	}
	return skipped
}

func (j *jsonRows) read(rec *record) error {
	line, text, over, err := j.frame()
	*rec = record{line: line}
	switch {
	case err != nil:
	case over:
		j.tooLong(rec)
	default:
		j.parse(text, rec)
	}
	return err
}

// frame returns the next row's JSON, or over if it is too long to hold.
func (j *jsonRows) frame() (line int, text string, over bool, err error) {
	for {
		if !startsLike(j.w, "{") {
			skipBytes(j.w, " \t\n")
			if j.skipRemarks() {
				continue
			}
		}
		line = j.w.Line()
		if j.document == nil {
			text, over, err = j.w.ReadLine()
			return line, strings.TrimSuffix(strings.TrimRight(text, " \t"), ","), over, err
		}
		if atRow, err := j.document.step(); err != nil {
			return line, "", false, err
		} else if atRow {
			text, over, err = j.document.value()
			return line, text, over, err
		}
	}
}

func (j *jsonRows) parse(text string, rec *record) {
	object := text
	if strings.HasPrefix(text, `"`) || startsAsNumber(text) {
		object = `{"` + textColumn + `":` + text + "}"
	}
	err := j.members(object, rec)
	if err != nil {
		if mended := nullForNaN(object); mended != object {
			err = j.members(mended, rec)
		}
	}
	rec.cells = j.cells
	if err != nil {
		rec.fail(fmt.Sprintf("line %d %v: %.60q", rec.line, err, text))
		rec.cells, rec.unread = nil, strings.ToValidUTF8(text, "\uFFFD")
	}
	if !utf8.ValidString(text) {
		j.damaged(rec)
	}
}

// members reads an object into j.cells.
func (j *jsonRows) members(object string, rec *record) (err error) {
	j.cells = j.cells[:0]
	ok := strings.HasPrefix(object, "{") && j.json.each(object, func(key, value string) {
		column := len(j.cells) // rows mostly have their keys in one order
		if column >= len(j.columns) || j.columns[column] != key {
			column = j.column(key)
		}
		switch {
		case column < 0:
			j.tooWide(rec)
		case column < len(j.cells) && !j.cells[column].isNull():
			err = fmt.Errorf("has the key %.60q twice", key)
		default:
			j.cells = setCell(j.cells, column, cellOfJSON(value))
		}
	})
	if !ok {
		return whyNoObject(object)
	}
	return err
}

// whyNoObject says what is wrong with a row that could not be read as an object.
func whyNoObject(text string) error {
	err := jsontext.NewDecoder(strings.NewReader(text), lenient...).SkipValue()
	if bad, ok := errors.AsType[*jsontext.SyntacticError](err); ok && strings.HasPrefix(text, "{") {
		return fmt.Errorf("is not valid JSON (%w)", bad.Err)
	}
	return errors.New("is not a JSON object")
}

// column returns a key's column, which it adds if need be, or -1 past the limit.
func (j *jsonRows) column(key string) int {
	if column, ok := j.index[key]; ok {
		return column
	}
	column := len(j.columns)
	if column >= j.opts.MaxColumns {
		return -1
	}
	key = strings.Clone(key)
	j.index[key] = column
	j.columns = append(j.columns, strings.ToValidUTF8(key, "\uFFFD"))
	folded := records.FoldName(key)
	if others, wanted := j.spelled[folded]; wanted {
		j.spelled[folded] = append(others, column)
	}
	return column
}
