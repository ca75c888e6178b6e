package names

import (
	"errors"
	"fmt"
	"io"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core/internal/source/textfile"
	"github.com/espalier-ide/espalier/core/internal/text/records"
)

// rows reads a list file line by line, or as CSV or TSV. Fields are parts of the
// file's text, so a million rows cost no million allocations.
type rows struct {
	file    string
	w       *records.Window
	scanner *records.Scanner // nil if each line is one field
	line    int              // where the last row started
	header  []string
	fields  []string
}

// openRows decodes a file, and reads its header if it has one with a name
// column. It must have one if needHeader is set or the file is named as a table.
func openRows(file string, data []byte, needHeader bool) (*rows, error) {
	text, err := textfile.Decode(data, "")
	if err != nil {
		return nil, fmt.Errorf("%s: %w; save it as UTF-8, or convert it with push --encoding", file, err)
	}
	r := &rows{file: file, w: records.WindowOf(text)}
	if before, _, binary := strings.Cut(r.w.Text(), "\x00"); binary {
		return nil, fmt.Errorf("%s: line %d: this is not text in UTF-8; save it as CSV", file, 1+strings.Count(before, "\n"))
	}
	extension := strings.ToLower(path.Ext(file))
	needHeader = needHeader || extension == ".csv" || extension == ".tsv"
	table := records.Detect(r.w, records.Search{Names: []string{"name", "url", "value"}, MaxColumns: math.MaxInt32, List: true})
	head := table.Header
	if head.Named && (needHeader || head.Index == 0 && (table.Width > 1 || extension != ".txt")) {
		header := table.Sample[head.Index]
		r.header = trimmed(header.Cells)
		if r.column("name") >= 0 {
			return r, r.readHeader(table.Dialect, extension, header.Line)
		}
		r.header = nil
	}
	if !needHeader {
		return r, nil
	}
	if ok, _ := r.read(); !ok {
		return nil, fmt.Errorf(`%s: line 1: the file is empty; it needs a header with a column "name"`, file)
	}
	return nil, r.errorf(`the header has no column "name": it is %.80q`, r.fields[0])
}

// readHeader passes the rows up to the header, which starts on a line.
func (r *rows) readHeader(dialect records.Dialect, extension string, line int) error {
	if dialect.Delimiter == records.OneColumn { // a name that holds the delimiter must still be quoted
		dialect.Delimiter = '\t'
		if extension == ".csv" {
			dialect.Delimiter = ','
		}
	}
	r.scanner = records.NewScanner(r.w, dialect)
	for r.line < line {
		row, err := r.scanner.Read()
		if err != nil {
			return fmt.Errorf("%s: %w", r.file, err)
		}
		r.line = row.Line
	}
	return nil
}

func trimmed(fields []string) []string {
	for i, field := range fields {
		fields[i] = strings.TrimSpace(field)
	}
	return fields
}

func (r *rows) errorf(format string, args ...any) error {
	return fmt.Errorf("%s: line %d: %s", r.file, r.line, fmt.Sprintf(format, args...))
}

// column returns the index of a column, or -1.
func (r *rows) column(name string) int {
	return slices.IndexFunc(r.header, func(h string) bool { return strings.EqualFold(h, name) })
}

// field returns a field of the last row, or "" if it has no such field.
func (r *rows) field(column int) string {
	if column < 0 || column >= len(r.fields) {
		return ""
	}
	return r.fields[column]
}

// estimate returns about how many rows are left.
func (r *rows) estimate() int {
	rest := r.w.Text()
	return min(strings.Count(rest, "\n"), len(rest)/4) + 1
}

// read moves to the next row that is not blank, and reports whether there is one.
func (r *rows) read() (bool, error) {
	for {
		row, err := r.next()
		r.line, r.fields = row.Line, trimmed(row.Cells)
		switch width := row.Width(); {
		case errors.Is(err, io.EOF):
			return false, nil
		case err != nil || row.Fault != 0:
			return false, r.errorf("a double quote is never closed")
		case r.header != nil && width > len(r.header):
			return false, r.errorf("the row has %d fields and the header %d; put a field that holds %q in double quotes",
				width, len(r.header), r.scanner.Delimiter)
		case width > 0:
			return true, nil
		}
	}
}

func (r *rows) next() (records.Record, error) {
	if r.scanner != nil {
		rec, err := r.scanner.Read()
		return *rec, err
	}
	line := r.w.Line()
	text, _, err := r.w.ReadLine()
	return records.Record{Line: line, Cells: append(r.fields[:0], text)}, err
}
