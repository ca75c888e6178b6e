package names

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/charset"
)

// maxTitleRows is how many rows may stand above a table's header.
const maxTitleRows = 10

// records reads a list file line by line, or as CSV or TSV. Fields are parts
// of the file's text, so a million rows cost no million allocations.
type records struct {
	file      string
	rest      string
	line      int  // where the last record started
	next      int  // the line that rest starts on
	delimiter byte // 0 if each line is one field
	header    []string
	fields    []string
}

// openRecords decodes a file, and reads its header if it has one with a name
// column. It must have one if needHeader is set or the file is named as a table.
func openRecords(file string, data []byte, needHeader bool) (*records, error) {
	text, err := charset.Decode(data, "")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	if strings.Contains(text, "\r") {
		text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	}
	if at := strings.IndexByte(text, 0); at >= 0 {
		return nil, fmt.Errorf("%s: line %d: this is not text; save it as CSV", file, 1+strings.Count(text[:at], "\n"))
	}
	start := records{file: file, rest: text, next: 1}
	if first, rest, _ := strings.Cut(text, "\n"); len(first) == len("sep=,") && strings.HasPrefix(first, "sep=") {
		start.rest, start.next = rest, 2 // Excel's note of the delimiter
	}
	extension := strings.ToLower(path.Ext(file))
	needHeader = needHeader || extension == ".csv" || extension == ".tsv"
	delimiters := "\t,;|"
	if extension == ".csv" {
		delimiters = ",;\t|"
	}
	best := start.findHeader(delimiters, 0)
	for titles := 1; best == nil && needHeader && titles <= maxTitleRows; titles++ {
		best = start.findHeader(delimiters, titles)
	}
	switch {
	case best != nil && (needHeader || len(best.header) > 1 || extension != ".txt"):
		return best, nil
	case !needHeader:
		return &start, nil
	}
	if ok, _ := start.read(); !ok {
		return nil, fmt.Errorf(`%s: line 1: the file is empty; it needs a header with a column "name"`, file)
	}
	return nil, start.errorf(`the header has no column "name": it is %.80q`, start.fields[0])
}

// findHeader returns the reader for the delimiter that makes the widest header
// of the record after some titles, or nil if none gives it a name column.
func (r *records) findHeader(delimiters string, titles int) (best *records) {
	for _, delimiter := range []byte(delimiters) {
		trial, ok := *r, true
		trial.delimiter = delimiter
		for i := 0; i <= titles && ok; i++ {
			ok, _ = trial.read() // what cannot be read is no header
		}
		trial.header, trial.fields = trial.fields, nil
		// Further down, a lone "name" may be just a cell.
		convincing := titles == 0 || trial.column("url") >= 0 || trial.column("value") >= 0
		if ok && convincing && trial.column("name") >= 0 && (best == nil || len(trial.header) > len(best.header)) {
			best = &trial
		}
	}
	return best
}

func (r *records) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: line %d: %s", r.file, r.line, fmt.Sprintf(format, args...))
}

// column returns the index of a column, or -1.
func (r *records) column(name string) int {
	return slices.IndexFunc(r.header, func(h string) bool { return strings.EqualFold(h, name) })
}

// field returns a field of the last record, or "" if it has no such field.
func (r *records) field(column int) string {
	if column < 0 || column >= len(r.fields) {
		return ""
	}
	return r.fields[column]
}

// estimate returns about how many records are left.
func (r *records) estimate() int { return min(strings.Count(r.rest, "\n"), len(r.rest)/4) + 1 }

// read moves to the next record that is not blank, and reports whether there is one.
func (r *records) read() (bool, error) {
	for r.rest != "" {
		r.line, r.fields = r.next, r.fields[:0]
		used := 0 // the fields up to the last that is not empty
		for more := true; more; {
			field, err := r.readField()
			if err != nil {
				return false, r.errorf("%v", err)
			}
			if r.fields = append(r.fields, strings.TrimSpace(field)); r.fields[len(r.fields)-1] != "" {
				used = len(r.fields)
			}
			more = r.rest != "" && r.rest[0] != '\n'
			r.rest = r.rest[min(1, len(r.rest)):]
		}
		r.next++
		if r.header != nil && used > len(r.header) {
			return false, r.errorf("the row has %d fields and the header %d; put a field that holds %q in double quotes",
				used, len(r.header), r.delimiter)
		}
		if used > 0 {
			return true, nil
		}
	}
	return false, nil
}

// readField reads up to the next delimiter or line end. Quotes are special only
// around a whole field, so "Heroes" (song) and 12" single stand as written.
func (r *records) readField() (string, error) {
	if s := strings.TrimLeft(r.rest, " "); r.delimiter != 0 && strings.HasPrefix(s, `"`) {
		if r.delimiter == '\t' {
			s, _, _ = strings.Cut(s, "\n") // most TSV quotes nothing, so a stray quote must not join lines
		}
		inner, after, closed := cutQuoted(s)
		lines := strings.Count(inner, "\n")
		if after = strings.TrimLeft(after, " "); closed && (after == "" || after[0] == '\n' || after[0] == r.delimiter) &&
			(r.delimiter != '\t' || !strings.Contains(inner, "\t")) {
			r.rest = strings.TrimLeft(r.rest, " ")[len(s)-len(after):]
			r.next += lines
			return strings.ReplaceAll(inner, `""`, `"`), nil
		}
		if r.delimiter != '\t' && (!closed || lines > 0) {
			return "", errors.New("a double quote is never closed")
		}
	}
	end := 0
	for end < len(r.rest) && r.rest[end] != '\n' && r.rest[end] != r.delimiter {
		end++
	}
	field := r.rest[:end]
	r.rest = r.rest[end:]
	return field, nil
}

// cutQuoted splits s, which starts with a quote, at the quote that closes it.
func cutQuoted(s string) (inner, after string, closed bool) {
	for i := 1; i < len(s); i++ {
		if s[i] == '"' {
			if !strings.HasPrefix(s[i+1:], `"`) {
				return s[1:i], s[i+1:], true
			}
			i++
		}
	}
	return "", "", false
}
