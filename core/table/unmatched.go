package table

// The rows that do not match are written so that reading them gives the same
// texts again. What their cells cannot say stands in two columns of marks, which
// are there only if some row needs them, and which a Reader heeds.

import (
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/text/records"
)

const (
	inputMark = "espalier_input" // "html" for a row that is a page
	errorMark = "espalier_error" // why a row could not be read
	markHint  = "; once the row is fixed, clear its " + errorMark
)

var markColumns = []column{
	{name: inputMark, sparse: true, ofRow: func(row *Row, _ *outcome) core.Value {
		if !row.Page {
			return none
		}
		return core.TextValue("html")
	}},
	{name: errorMark, sparse: true, ofRow: func(row *Row, _ *outcome) core.Value {
		return unlessEmpty(strings.TrimSuffix(row.Message, markHint))
	}},
}

func isMark(column string) bool { return column == inputMark || column == errorMark }

// marks reads the columns of marks. The zero value is ready to use.
type marks struct {
	searched int   // columns
	found    []int // of those
}

// apply sets what a row's marks say, given the columns that its file has so far.
func (m *marks) apply(row *Row, columns []string) {
	for ; m.searched < len(columns); m.searched++ {
		if isMark(columns[m.searched]) {
			m.found = append(m.found, m.searched)
		}
	}
	for _, at := range m.found {
		switch mark := row.cell(at).Text; {
		case columns[at] == inputMark:
			row.Page = mark == "html"
		case mark != "" && row.Status == "":
			row.Status, row.Message = core.StatusError, mark+markHint
		}
	}
}

func (j *job) unmatchedWriter() (writer, error) {
	l := &layout{job: j, results: markColumns, skipped: namesOf(markColumns), bom: j.BOM || j.unmatchedHead() != nil}
	l.margin = max(j.UnmatchedReading.HeaderRow-1, 0)
	if delimiter, _ := parseDelimiter(j.UnmatchedReading.Delimiter); delimiter != records.OneColumn {
		l.delimiter = delimiter
	}
	var w writer
	var err error
	switch j.UnmatchedFormat {
	case "", "text", "html":
		w, err = j.newTextWriter(j.Unmatched)
	case "jsonl":
		w = newObjectWriter(l, j.Unmatched, j.unmatchedHead())
	case "csv", "tsv", "xlsx", "parquet":
		w, err = newGridWriter(l, j.UnmatchedFormat, j.Unmatched)
	default:
		err = optionErrorf("unmatched", "unmatched rows cannot be written as %s; they can as text, jsonl, csv, tsv, xlsx and parquet", j.UnmatchedFormat)
	}
	return unmatchedOnly{w, j}, err
}

// unmatchedHead returns a byte order mark if the input's encoding was named. The
// mark prevails if the next run names that encoding again.
func (j *job) unmatchedHead() []byte {
	if j.UnmatchedReading.Encoding == "" {
		return nil
	}
	return []byte(byteOrderMark)
}

type unmatchedOnly struct {
	writer
	job *job
}

func (u unmatchedOnly) newEncoder(input []string) encoder {
	encode := u.writer.newEncoder(input)
	return func(out *output, row *Row, found []outcome) error {
		if deciding(found).Status == core.StatusMatch {
			return nil
		}
		return encode(out, u.job.withTextsAsParsed(row), found)
	}
}

// withTextsAsParsed replaces a typed cell that was parsed by the text that it was
// parsed as, unless the format keeps its type. The number 1.125 written as those
// characters would be 1125 to a German grammar.
func (j *job) withTextsAsParsed(row *Row) *Row {
	for i, at := range j.texts {
		cell, text := row.cell(at), row.text(i)
		mayTurnToText := j.UnmatchedFormat == "parquet" && row.File != "" // if another file gives the column another type
		if at >= 0 && at < len(row.Cells) && row.Status == "" && cell.Text != text && (mayTurnToText || !cell.readsBackFrom(j.UnmatchedFormat)) {
			changed := *row
			changed.Cells = slices.Clone(row.Cells)
			changed.Cells[at] = Cell{Text: text}
			row = &changed
		}
	}
	return row
}

// newTextWriter writes the texts alone, and refuses a row that would not read
// back as one.
func (j *job) newTextWriter(w io.Writer) (writer, error) {
	const advice = "; name a .csv or .jsonl file for the unmatched rows"
	if len(j.texts) > 1 {
		return nil, optionErrorf("unmatched", "a text file holds only one column"+advice)
	}
	fits, end, err := j.textRecords()
	return &streamWriter{w: w, head: j.unmatchedHead(), encoders: func([]string) encoder {
		return func(out *output, row *Row, _ []outcome) error {
			text := row.Text
			if row.Status == core.StatusError { // bytes that were not text stay so, lest the rest be misread
				text = strings.ReplaceAll(text, "\uFFFD", "\xFF")
			}
			switch {
			case row.Status == core.StatusLimit:
				text = "" // it was never held whole
			case row.Status != "" && text == row.Text, row.Page != (j.UnmatchedFormat == "html"), !fits(row):
				return optionErrorf("unmatched", "%s would not be read back from this file as it is%s", row.place(), advice)
			}
			out.buf = append(append(out.buf, text...), end...)
			return nil
		}
	}}, err
}

// textRecords tells which rows a text file can hold, and what follows each.
func (j *job) textRecords() (fits func(*Row) bool, end string, err error) {
	isFirst := func(row *Row) bool { return row.File == "" && row.Number == 1 }
	switch reading := j.UnmatchedReading; {
	case j.UnmatchedFormat == "html" || reading.Records == "file" || reading.Records == "exact":
		return func(row *Row) bool { return isFirst(row) && (row.Page || len(j.columns) == 1) }, "", nil
	case reading.Records == "paragraph":
		blankLine := regexp.MustCompile(`(?m)^\s*$`)
		return func(row *Row) bool { return !blankLine.MatchString(row.Text) }, "\n\n", nil
	case reading.RecordStart != "":
		start, err := compileRecordStart(reading.RecordStart)
		return func(row *Row) bool {
			lines := strings.Split(row.Text, "\n")
			return (isFirst(row) || start.MatchString(lines[0])) && !slices.ContainsFunc(lines[1:], start.MatchString)
		}, "\n", err
	}
	return func(row *Row) bool { return !strings.ContainsAny(row.Text, "\r\n") }, "\n", nil
}
