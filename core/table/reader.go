package table

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/charset"
)

// The defaults of the limits in ReadOptions.
const (
	DefaultMaxColumns   = 16384
	DefaultMaxInflation = 200
)

// ReadOptions settles what a file leaves open. The zero value is ready to use.
type ReadOptions struct {
	Format    string // text, csv, tsv, jsonl, xlsx, parquet or html; "" goes by content and name
	Encoding  string // such as "shift_jis"; "" is UTF-8, or what a byte order mark says
	Sheet     string // a workbook's sheet, by name or number; "" is each that has the column
	Delimiter string // one character, "tab", or "none" for one column; "" detects it
	HeaderRow int    // the line or spreadsheet row that names the columns; 0 finds it, -1 says there is none

	RawCSV bool // keep the apostrophe that guards a CSV cell against being a formula

	// In a text file a row is a line, unless one of these two is set.
	RecordStart string // a regular expression; a line that it matches starts a row
	Records     string // "line", "paragraph" or "file"

	// JSONPath leads to the array of rows inside a JSON object, as in "data.items".
	// "." makes the object itself a row, and "" detects which is meant.
	JSONPath string

	// Column holds the text, by name or number. A name may differ in case and
	// spacing, and "p.title" is a key inside the column p. "" is the only column,
	// or the one named "text".
	Column      string
	MoreColumns []string // further columns to parse

	// AnyColumn is for previews. It accepts a table in which no column is known to
	// hold the text, and takes a first row that may not be a header as data.
	AnyColumn bool

	MaxRowBytes  int   // a longer row is skipped over and gets status limit; 0 means core.DefaultMaxRowBytes
	MaxColumns   int   // a wider row gets status limit; 0 means DefaultMaxColumns
	MaxInflation int   // how many times over a file may inflate, once past 16 MiB; 0 means DefaultMaxInflation
	MaxBytes     int64 // of the content once inflated; 0 means no limit

	// Warn is told, once for each kind, what was skipped, mended or guessed.
	Warn func(message string)
}

// Reader reads the rows of one file.
type Reader struct {
	name   string
	opts   ReadOptions
	format string
	live   bool // the input may be waiting for our answers, so look ahead no further than needed

	columns    []string
	text       int
	more       []int
	sheets     []string
	nestedKeys []string
	jsonPaths  []string

	next    func() (record, error)
	number  int
	decoder *charset.Reader // nil for a binary format
	warned  map[string]bool
	closers []func() error
}

// record is a row as a format yields it.
type record struct {
	cells   []Cell
	line    int
	status  core.Status // set if it could not be read
	message string
}

// NewReader reads as far as the columns of in. The name picks the format and
// shows in messages. XLSX and Parquet are first copied to a temporary file,
// unless in is an [io.ReaderAt] and an [io.Seeker].
func NewReader(name string, in io.Reader, opts ReadOptions) (*Reader, error) {
	opts.MaxRowBytes = cmp.Or(opts.MaxRowBytes, core.DefaultMaxRowBytes)
	opts.MaxColumns = cmp.Or(opts.MaxColumns, DefaultMaxColumns)
	opts.MaxInflation = cmp.Or(opts.MaxInflation, DefaultMaxInflation)
	r := &Reader{name: name, opts: opts, warned: map[string]bool{}}
	if err := r.open(in); err != nil {
		_ = r.Close() // the first error says more
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return r, nil
}

// Columns names the cells of the rows. Reading adds a column for a JSON key, or
// a cell past the header's end, that first occurs far into the file.
func (r *Reader) Columns() []string { return r.columns[:len(r.columns):len(r.columns)] }

// TextColumn is the index of the column that holds the text, or -1 for none.
func (r *Reader) TextColumn() int { return r.text }

// TextColumns holds the indexes of the columns of Row.Text and Row.More.
func (r *Reader) TextColumns() []int {
	if r.text < 0 {
		return nil
	}
	return append([]int{r.text}, r.more...)
}

// FixedColumns reports whether reading can add no column.
func (r *Reader) FixedColumns() bool { return r.format != "jsonl" }

// Settled returns the options with what was detected filled in. Reading the file
// with them gives the same rows.
func (r *Reader) Settled() ReadOptions {
	opts := r.opts
	opts.Format = r.format
	return opts
}

// NestedColumns names the keys inside the first rows' objects, such as "p.title".
func (r *Reader) NestedColumns() []string { return r.nestedKeys }

// JSONPaths names the arrays of objects that ReadOptions.JSONPath can choose.
func (r *Reader) JSONPaths() []string { return r.jsonPaths }

// Sheets names the sheets of a workbook.
func (r *Reader) Sheets() []string { return r.sheets }

// Format names the format that is being read.
func (r *Reader) Format() string { return r.format }

// Read returns the next row, or io.EOF.
func (r *Reader) Read() (Row, error) {
	rec, err := r.next()
	if errors.Is(err, io.EOF) {
		return Row{}, io.EOF
	} else if err != nil {
		return Row{}, fmt.Errorf("%s: %w", r.name, err)
	}
	r.number++
	row := Row{Number: r.number, Line: rec.line, Page: r.format == "html", Cells: rec.cells, Status: rec.status, Message: rec.message}
	row.Text = row.cell(r.text).Text
	return row, nil
}

// Close removes the Reader's temporary files. It does not close the input.
func (r *Reader) Close() error {
	var err error
	for i := len(r.closers) - 1; i >= 0; i-- {
		err = errors.Join(err, r.closers[i]())
	}
	r.closers = nil
	return err
}

func (r *Reader) open(in io.Reader) error {
	if err := charset.Check(r.opts.Encoding); err != nil {
		return &OptionError{"encoding", err}
	}
	file := sectionOf(in)
	r.live = file == nil
	stream := bufio.NewReaderSize(in, chunkBytes)
	if startsWith(stream, "\x1f\x8b") {
		inflated, err := r.gunzip(stream, file)
		if err != nil {
			return err
		}
		stream, file = bufio.NewReaderSize(inflated, chunkBytes), nil
	} else if r.opts.MaxBytes > 0 {
		stream = bufio.NewReaderSize(&guard{Reader: stream, check: r.checkSize}, chunkBytes)
	}

	r.format = cmp.Or(r.opts.Format, FormatOf(r.name))
	switch {
	case startsWith(stream, "PK\x03\x04"):
		r.format = "xlsx"
		return r.openBinary(stream, file, r.openXLSX)
	case startsWith(stream, "PAR1\x15"), r.format == "parquet" && startsWith(stream, "PAR1"):
		r.format = "parquet"
		return r.openBinary(stream, file, r.openParquet)
	case startsWith(stream, "\xD0\xCF\x11\xE0"):
		return errors.New("this is an .xls workbook, or one with a password; save it as .xlsx without one, or as CSV")
	case r.format == "xlsx" || r.format == "parquet":
		if _, err := stream.Peek(1); err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		return optionErrorf("input-format", "the content is not %s", strings.ToUpper(r.format))
	case r.format == "html":
		return r.openHTML(stream)
	}
	return r.openText(stream)
}

// openText opens the formats that are read line by line.
func (r *Reader) openText(stream io.Reader) (err error) {
	if r.decoder, err = charset.NewReader(stream, r.opts.Encoding); err != nil {
		return err
	}
	w := &window{source: r.decoder, limit: r.opts.MaxRowBytes}
	table := r.format == "csv" || r.format == "tsv" || r.format == "jsonl"
	if !table && r.opts.Format == "" {
		r.format = "text"
		if r.opts.Column != "" || r.opts.Delimiter != "" { // so it is a table, whatever its name
			r.format = "csv"
			if first := w.firstVisible(); first == '{' || first == '[' {
				r.format = "jsonl"
			}
		}
	}
	switch r.format {
	case "text":
		return r.openLines(w)
	case "csv", "tsv":
		return r.openDelimited(w)
	case "jsonl":
		return r.openJSON(w)
	}
	return optionErrorf("input-format", "%q cannot be read; text, csv, tsv, jsonl, xlsx, parquet and html can", r.format)
}

// startsWith waits for a further byte only while the magic still fits.
func startsWith(stream *bufio.Reader, magic string) bool {
	for n := 1; n <= len(magic); n++ {
		if start, _ := stream.Peek(n); !bytes.Equal(start, []byte(magic[:n])) {
			return false
		}
	}
	return true
}

// warnf reports a message unless one of the same format has been reported.
func (r *Reader) warnf(format string, args ...any) {
	if r.opts.Warn != nil && !r.warned[format] {
		r.warned[format] = true
		r.opts.Warn(r.name + ": " + fmt.Sprintf(format, args...))
	}
}

// tooLong marks a record that is over the limit on a row's size.
func (r *Reader) tooLong(rec *record) {
	rec.status = core.StatusLimit
	rec.message = fmt.Sprintf("the row on line %d is over the limit of %d bytes (--max-row-bytes)", rec.line, r.opts.MaxRowBytes)
}

// tooWide marks a record that is over the limit on columns.
func (r *Reader) tooWide(rec *record) {
	rec.status = core.StatusLimit
	rec.message = fmt.Sprintf("the row on line %d is over the limit of %d columns (--max-columns)", rec.line, r.opts.MaxColumns)
}

// damaged marks a record that holds bytes which are not text, and replaces them.
func (r *Reader) damaged(rec *record) {
	encoding := "UTF-8"
	if r.decoder != nil {
		encoding = r.decoder.Encoding()
	}
	rec.status = core.StatusError
	rec.message = fmt.Sprintf("line %d is not valid %s; name the file's encoding if it is another", rec.line, encoding)
	for i := range rec.cells {
		rec.cells[i].Text = strings.ToValidUTF8(rec.cells[i].Text, "\uFFFD")
	}
}

// replay yields records that were read ahead, and then those of next.
func replay(ahead []record, next func() (record, error)) func() (record, error) {
	return func() (record, error) {
		if len(ahead) == 0 {
			return next()
		}
		rec := ahead[0]
		ahead[0], ahead = record{}, ahead[1:]
		return rec, nil
	}
}

// cellSlab hands out the cells of many rows from one allocation.
type cellSlab []Cell

func (s *cellSlab) copyOf(cells ...Cell) []Cell {
	if len(*s) < len(cells) {
		*s = make([]Cell, max(len(cells), 512))
	}
	out := (*s)[:len(cells):len(cells)]
	*s = (*s)[copy(out, cells):]
	return out
}
