package table

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/source/textfile"
	"github.com/espalier-ide/espalier/core/internal/text/records"
)

const chunkBytes = 64 << 10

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
	Records     string // "line", "paragraph", "file", or "exact" for the file with its line ends as they are

	// JSONPath leads to the array of rows inside a JSON object, as in "data.items".
	// "." makes the object itself a row, and "" detects which is meant.
	JSONPath string

	// Column holds the text, by name or number. A name may differ in case and
	// spacing, and "p.title" is a key inside the column p. "" is the only column,
	// or the one named "text".
	Column      string
	MoreColumns []string // further columns to parse

	// NowColumn is named as Column is. It holds each row's reference time, in ISO 8601 or as a typed date.
	NowColumn string

	// Labels fills Row.Label from the column "spans", if there is one. Expect fills it
	// from the columns that it names. A label that is not valid ends the reading.
	Labels bool
	Expect []Expect

	// AnyColumn is for previews. It accepts a table in which no column is known to
	// hold the text, and takes a first row that may not be a header as data.
	AnyColumn bool

	MaxRowBytes  int   // a longer row is skipped over and gets status limit; 0 means core.DefaultMaxRowBytes
	MaxColumns   int   // a wider row gets status limit; 0 means DefaultMaxColumns
	MaxInflation int   // how many times over a file may inflate, once past 16 MiB; 0 means DefaultMaxInflation
	MaxBytes     int64 // of the content once inflated; 0 means no limit

	// Warn is told, once for each kind, of titles and comments that were skipped.
	Warn func(message string)
}

// Reader reads the rows of one file.
type Reader struct {
	name   string
	opts   ReadOptions // filled in as the file settles them
	inner  string      // the name of the content, once unpacked
	format string
	live   bool // the input may be waiting for our answers, so look ahead no further than needed

	columns   []string
	fixed     bool  // reading adds no column
	texts     []int // the columns to parse
	now       int   // the column of reference times, or -1
	sought    []soughtKey
	sheets    []string
	jsonPaths []string

	next    nextRecord
	current record
	number  int
	more    []string
	slab    cellSlab
	marks   marks
	labels  *labelReader // nil unless labels are read
	warned  map[string]bool
	closers []func() error
}

// NewReader reads as far as the columns of in. The name picks the format and
// shows in messages. XLSX, Parquet and ZIP are first copied to a temporary file,
// unless in is an [io.ReaderAt] and an [io.Seeker].
func NewReader(name string, in io.Reader, opts ReadOptions) (*Reader, error) {
	opts.MaxRowBytes = cmp.Or(opts.MaxRowBytes, core.DefaultMaxRowBytes)
	opts.MaxColumns = cmp.Or(opts.MaxColumns, DefaultMaxColumns)
	opts.MaxInflation = cmp.Or(opts.MaxInflation, DefaultMaxInflation)
	r := &Reader{name: name, opts: opts, now: -1, warned: map[string]bool{}}
	err := r.open(in)
	if err == nil {
		err = r.openLabels()
	}
	if err != nil {
		_ = r.Close() // the first error says more
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return r, nil
}

// Columns names the cells of the rows. Reading adds a column for a JSON key, or
// for a cell under no name, that first occurs far into the file.
func (r *Reader) Columns() []string { return slices.Clip(r.columns) }

// FixedColumns reports whether reading can add no column.
func (r *Reader) FixedColumns() bool { return r.fixed }

// TextColumn is the index of the column that holds the text, or -1 for none.
func (r *Reader) TextColumn() int {
	if len(r.texts) == 0 {
		return -1
	}
	return r.texts[0]
}

// TextColumns holds the indexes of the columns of Row.Text and Row.More.
func (r *Reader) TextColumns() []int { return slices.Clip(r.texts) }

// Settled returns the options with what was detected filled in. Reading the file
// with them gives the same rows.
func (r *Reader) Settled() ReadOptions {
	opts := r.opts
	opts.Format = r.format
	return opts
}

// JSONPaths names the arrays of objects that ReadOptions.JSONPath can choose.
func (r *Reader) JSONPaths() []string { return r.jsonPaths }

// Sheets names the sheets of a workbook.
func (r *Reader) Sheets() []string { return r.sheets }

// Format names the format that is being read.
func (r *Reader) Format() string { return r.format }

// Read returns the next row, or io.EOF.
func (r *Reader) Read() (row Row, err error) {
	err = r.ReadInto(&row)
	row.Cells, row.More = r.slab.copyOf(row.Cells...), slices.Clone(row.More)
	return row, err
}

// ReadInto is Read without an allocation: it overwrites row, and the next call
// overwrites the items of Cells and More. Their texts never change.
func (r *Reader) ReadInto(row *Row) (err error) {
	*row = Row{}
	rec := &r.current
	if err := r.next(rec); err != nil {
		return r.end(err)
	}
	r.number++
	row.Number, row.Line, row.Page = r.number, rec.line, r.format == "html"
	row.Cells, row.Status, row.Message = rec.cells, rec.status, rec.message
	r.marks.apply(row, r.columns)
	for i := range r.sought {
		r.sought[i].fill(row)
	}
	if len(r.texts) > 1 {
		r.more = slices.Grow(r.more[:0], len(r.texts)-1)[:len(r.texts)-1]
		row.More = r.more
	}
	for i, column := range r.texts {
		cell := row.cell(column)
		text := cell.Text
		if cell.JSON || cell.Type != nil {
			if text, err = textOf(cell); err != nil && row.Status == "" {
				row.Status, row.Message = core.StatusError, fmt.Sprintf("column %q: %v", r.columns[column], err)
			}
		}
		if i == 0 {
			row.Text = text
		} else {
			row.More[i-1] = text
		}
	}
	r.date(row)
	if len(row.Cells) > len(r.columns) && len(r.columns) > 0 {
		row.Cells = r.withSurplusJoined(row.Cells)
	}
	if r.labels != nil && row.Status == "" {
		return r.label(row)
	}
	return nil
}

// date sets a row's reference time. A cell that holds none, and is not empty, is the row's error.
func (r *Reader) date(row *Row) {
	if r.now < 0 || row.Status != "" {
		return
	}
	var err error
	if row.Now, err = core.ParseNow(row.cell(r.now).Text); err != nil {
		row.Status, row.Message = core.StatusError, fmt.Sprintf("column %q: %v", r.columns[r.now], err)
	}
}

// withSurplusJoined puts the cells that have no column, in a row that could not be
// read, into the last that has one.
func (r *Reader) withSurplusJoined(cells []Cell) []Cell {
	last := len(r.columns) - 1
	delimiter, _ := parseDelimiter(r.opts.Delimiter)
	rest := record{cells: cells[last:]}
	return append(cells[:last], Cell{Text: strings.Join(rest.texts(), string(rune(cmp.Or(delimiter, ','))))})
}

// end returns the error with which reading ends.
func (r *Reader) end(err error) error {
	if errors.Is(err, io.EOF) {
		unseen := slices.IndexFunc(r.sought, func(key soughtKey) bool { return key.missing != nil })
		if unseen < 0 {
			return io.EOF
		}
		err = r.sought[unseen].missing
	}
	return fmt.Errorf("%s: %w", r.name, err)
}

// Close removes the Reader's temporary files. It does not close the input.
func (r *Reader) Close() error {
	var err error
	for _, release := range slices.Backward(r.closers) {
		err = errors.Join(err, release())
	}
	r.closers = nil
	return err
}

func (r *Reader) open(in io.Reader) error {
	if err := textfile.Check(r.opts.Encoding); err != nil {
		return &OptionError{"encoding", err}
	}
	if len(r.opts.MoreColumns) >= maxTexts {
		return optionErrorf("column", "%d columns are to be parsed, and the limit is %d", len(r.opts.MoreColumns)+1, maxTexts)
	}
	file := sectionOf(in)
	r.live = file == nil
	c := &content{name: r.name, stream: bufio.NewReaderSize(in, chunkBytes), file: file}
	if err := r.unpack(c); err != nil {
		return err
	}
	r.inner, r.format = c.name, cmp.Or(r.opts.Format, FormatOf(c.name))
	switch {
	case c.startsWith(zipMagic):
		r.format = "xlsx"
		return r.openBinary(c, r.openXLSX)
	case c.startsWith("PAR1\x15"), r.format == "parquet" && c.startsWith("PAR1"):
		r.format, r.fixed = "parquet", true
		return r.openBinary(c, r.openParquet)
	}
	if err := c.refuseForeign(r.opts.Format == ""); err != nil {
		return err
	}
	if r.format == "xlsx" || r.format == "parquet" {
		if _, err := c.stream.Peek(1); err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		return optionErrorf("input-format", "the content is not %s", strings.ToUpper(r.format))
	}
	return r.openText(c)
}

// openText opens the formats that are text.
func (r *Reader) openText(c *content) error {
	text, err := textfile.NewReader(c.stream, r.opts.Encoding)
	if err != nil {
		return err
	}
	w := records.NewWindow(text, r.opts.MaxRowBytes)
	w.KeepCR = r.opts.Records == "exact"
	if err := refuseBinary(w); err != nil {
		return err
	}
	if r.opts.Format == "" && !slices.Contains([]string{"csv", "tsv", "jsonl", "html"}, r.format) {
		r.format = r.formatByOptions(w)
	}
	if err := r.checkOptionsFit(); err != nil {
		return err
	}
	switch r.format {
	case "text", "html":
		return r.openLines(w)
	case "csv", "tsv":
		return r.openDelimited(w)
	case "jsonl":
		return r.openJSON(w)
	}
	return optionErrorf("input-format", "%q cannot be read; text, csv, tsv, jsonl, xlsx, parquet and html can", r.format)
}

// formatByOptions returns the format of a text whose name does not give one.
func (r *Reader) formatByOptions(w *records.Window) string {
	switch o := r.opts; {
	case o.JSONPath != "", o.Labels && r.format == "" && !r.joinsLines() && startsLabelled(w):
		return "jsonl"
	case r.format == "" && !r.joinsLines() && startsAsPage(w):
		return "html"
	case r.joinsLines() || o.Column == "" && o.NowColumn == "" && o.Delimiter == "" && o.HeaderRow <= 0 && len(o.Expect) == 0:
		return "text"
	}
	if first := firstVisible(w); first == '{' || first == '[' {
		return "jsonl"
	}
	return "csv"
}

// checkOptionsFit refuses an option that says what a row is, if the format would ignore it.
func (r *Reader) checkOptionsFit() error {
	switch {
	case r.joinsLines() && r.format != "text" && (r.format != "html" || r.opts.Records != "file"):
		return optionErrorf("input-format", "--records and --record-start are for text files, and this is read as %s", r.format)
	case r.opts.NowColumn != "" && (r.format == "text" || r.format == "html"):
		return optionErrorf("now", "--now-column names a column, and this is read as %s, which has none", r.format)
	case r.opts.JSONPath != "" && r.format != "jsonl":
		return optionErrorf("input-format", "--json-path is for JSON files, and this is read as %s", r.format)
	}
	return nil
}

// openEmpty gives a table no columns and no rows.
func (r *Reader) openEmpty() {
	r.warnf("the file is empty")
	r.fixed, r.next = true, noRecords
}

// warnf reports a message unless one of the same format has been reported.
func (r *Reader) warnf(format string, args ...any) {
	if r.opts.Warn != nil && !r.warned[format] {
		r.warned[format] = true
		r.opts.Warn(r.name + ": " + fmt.Sprintf(format, args...))
	}
}
