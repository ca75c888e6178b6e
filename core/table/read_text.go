package table

import (
	"errors"
	"io"
	"regexp"
	"regexp/syntax"
	"strings"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/records"
)

// textRows reads a text file, or an HTML page, which is one row.
type textRows struct {
	*Reader
	w     *records.Window
	start *regexp.Regexp // matches the first line of a row
	cell  [1]Cell
}

// joinsLines reports whether the options ask for rows of several lines.
func (r *Reader) joinsLines() bool {
	return r.opts.RecordStart != "" || r.opts.Records != "" && r.opts.Records != "line"
}

func (r *Reader) openLines(w *records.Window) (err error) {
	t := &textRows{Reader: r, w: w}
	r.columns, r.fixed = []string{textColumn}, true
	if len(r.opts.MoreColumns) > 0 {
		return optionErrorf("column", "several columns are chosen, but this is read as %s, which has one", r.format)
	}
	r.texts = []int{0}
	switch kind := r.opts.Records; {
	case r.format == "html":
		return t.openPage()
	case r.opts.RecordStart != "" && kind != "":
		return optionErrorf("records", "give either --records or --record-start")
	case r.opts.RecordStart != "":
		if t.start, err = compileRecordStart(r.opts.RecordStart); err != nil {
			return err
		}
		r.next = func(rec *record) error { return t.join(rec, t.nextStartsRow) }
	case kind == "" || kind == "line":
		r.next = t.line
	case kind == "paragraph":
		r.next = func(rec *record) error { return t.join(rec, t.nextIsBlank) }
	case kind == "file" || kind == "exact":
		r.next = t.file
	default:
		return optionErrorf("records", "a row can be a line, a paragraph, a file or exact, not %q", kind)
	}
	return nil
}

// maxRecordStart bounds the bytes of ReadOptions.RecordStart, and its elements once
// repetitions are expanded. Each may cost a step for each byte of the file.
const maxRecordStart = 1000

func compileRecordStart(pattern string) (*regexp.Regexp, error) {
	tooLarge := optionErrorf("record-start", "the regular expression is over the limit of %d bytes or elements", maxRecordStart)
	if len(pattern) > maxRecordStart {
		return nil, tooLarge
	}
	parsed, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil {
		return nil, &OptionError{"record-start", err}
	}
	if program, err := syntax.Compile(parsed.Simplify()); err != nil || len(program.Inst) > maxRecordStart {
		return nil, tooLarge
	}
	return regexp.Compile(pattern)
}

// startsAsPage reports whether a text declares itself to be HTML.
func startsAsPage(w *records.Window) bool {
	return firstVisible(w) == '<' && pageStart.MatchString(w.Text()[:w.Index(strings.IndexByte(w.Text(), '<'), '\n')])
}

var pageStart = regexp.MustCompile(`(?i)^\s*<(!doctype html|html[\s>])`)

// openPage reads the page at once, since bytes that do not fit refuse the file.
func (t *textRows) openPage() error {
	var rec record
	if err := t.file(&rec); err != nil {
		return err
	}
	if strings.HasSuffix(rec.message, encodingAdvice) {
		return rec.refusal("")
	}
	t.next = replay([]record{rec}, noRecords)
	return nil
}

func (t *textRows) line(rec *record) error {
	line := t.w.Line()
	text, over, err := t.w.ReadLine()
	t.fill(rec, line, text, over)
	return err
}

// file returns the whole text, even if it is empty, as the only row.
func (t *textRows) file(rec *record) error {
	t.next = noRecords
	over := t.w.Has(t.opts.MaxRowBytes)
	if err := t.w.Err(); !over && !errors.Is(err, io.EOF) {
		return err
	}
	text := t.w.Text()
	if t.format == "text" && !t.w.KeepCR {
		text = strings.TrimSuffix(text, "\n")
	}
	t.fill(rec, 1, text, over)
	return nil
}

// join returns the lines from the next that is not blank, until ends is true of the
// line that follows. Blank lines at the end are left out.
func (t *textRows) join(rec *record, ends func() bool) error {
	for t.w.Has(0) && t.nextIsBlank() {
		if _, _, err := t.w.ReadLine(); err != nil {
			return err
		}
	}
	first := t.w.Line()
	var text strings.Builder
	filled, over := 0, false // the text's length up to its last line that is not blank
	for {
		line, long, err := t.w.ReadLine()
		if err != nil {
			return err
		}
		blank := records.IsBlank(line) && !long
		fits := text.Len()+len(line) <= t.opts.MaxRowBytes
		over = over || !fits && !blank
		if fits && !over {
			text.WriteString(line)
			if !blank {
				filled = text.Len()
			}
			text.WriteByte('\n')
		}
		if !t.w.Has(0) || ends() {
			break
		}
	}
	if err := t.w.Err(); !t.w.Has(0) && !errors.Is(err, io.EOF) {
		return err
	}
	t.fill(rec, first, text.String()[:filled], over)
	return nil
}

// peek returns the next line, or the start of one that is too long.
func (t *textRows) peek() string {
	end := t.w.Index(0, '\n')
	return t.w.Text()[:end]
}

func (t *textRows) nextIsBlank() bool {
	line := t.peek()
	return records.IsBlank(line) && len(line) <= t.opts.MaxRowBytes
}

func (t *textRows) nextStartsRow() bool { return t.start.MatchString(t.peek()) }

func (t *textRows) fill(rec *record, line int, text string, over bool) {
	t.cell[0].Text = ""
	*rec = record{line: line, cells: t.cell[:]}
	if over {
		t.tooLong(rec)
		return
	}
	rec.cells[0].Text = text
	if !utf8.ValidString(text) {
		t.damaged(rec)
	}
}
