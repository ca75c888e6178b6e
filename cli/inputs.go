package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"unicode/utf8"

	"github.com/alecthomas/kong"

	"github.com/espalier-ide/espalier/core/table"
)

// inputFlags say where the rows are and how to read them.
type inputFlags struct {
	Text         givenTexts `group:"Input" short:"t" placeholder:"TEXT" help:"Parse this text, in place of files. Repeat it for more rows."`
	Column       []string   `group:"Input" short:"c" sep:"none" placeholder:"NAME" help:"The column that holds the text, by name or number, or a nested key such as p.title. Repeat it to parse several. Not needed for the only column, or one named text."`
	NowColumn    string     `group:"Input" placeholder:"NAME" help:"The column that says when each text was written, in ISO 8601, for dates such as yesterday."`
	Sheet        string     `group:"Input" placeholder:"NAME" help:"The workbook's sheet, by name or number. By default, each that has the column."`
	InputFormat  string     `group:"Input" placeholder:"FORMAT" enum:",text,csv,tsv,jsonl,xlsx,parquet,html" default:"" help:"text, csv, tsv, jsonl, xlsx, parquet or html, where a file's name does not tell."`
	Encoding     string     `group:"Input" placeholder:"NAME" help:"Such as windows-1252 or shift_jis. By default UTF-8, or what a byte order mark says."`
	Delimiter    string     `group:"Input" placeholder:"CHAR" help:"The character between cells, tab, or none for a single column. By default it is detected."`
	HeaderRow    count      `group:"Input" placeholder:"N" xor:"header" help:"The line that names the columns. By default it is detected."`
	NoHeader     bool       `group:"Input" xor:"header" help:"The first row is data."`
	RecordStart  string     `group:"Input" placeholder:"REGEX" xor:"records" help:"In a text file, start a row at each line that has a match of this."`
	Records      string     `group:"Input" placeholder:"WHAT" xor:"records" help:"In a text file, make a row of each line (the default), each paragraph, or the whole file; exact is the whole file with its line ends as they are."`
	JSONPath     string     `group:"Input" name:"json-path" placeholder:"KEY" help:"The array of rows inside a JSON object, such as items or data.items."`
	RawCSV       bool       `group:"Input" name:"raw-csv" help:"In CSV, neither add nor remove the apostrophe before text that looks like a formula."`
	MaxColumns   count      `group:"Limits" placeholder:"N" default:"${max_columns}" help:"Most columns in a row (${default})."`
	MaxInflation count      `group:"Limits" placeholder:"N" default:"${max_inflation}" help:"How many times over a compressed file may inflate, once past 16MiB (${default})."`

	// These are set by labelFlags.
	labels bool
	expect []table.Expect
}

// givenTexts is a flag that takes its next argument as it is, even "-5 kg".
type givenTexts []string

func (g *givenTexts) Decode(ctx *kong.DecodeContext) error {
	token := ctx.Scan.Pop()
	text := fmt.Sprint(token.Value)
	if token.IsEOL() || !utf8.ValidString(text) {
		return errors.New("expected a text in UTF-8")
	}
	*g = append(*g, text)
	return nil
}

// inputs is the rows of all the files, one after another, under the columns
// that any of them has.
type inputs struct {
	con     *console
	opts    table.ReadOptions
	texts   []string
	files   []*inputFile
	several bool // rows carry their file's name
	columns []string
	byName  map[string][]int // the columns, by their names in lower case
	growing bool             // reading may add columns
	parsed  []int            // the columns of the texts; empty until a file has them
	folders []string

	moved []table.Cell // of the last row, if its file's columns have other places

	next int          // file, or text
	size int64        // of all the files; 0 if progress through them cannot be told
	read atomic.Int64 // of size
}

// inputFile is opened twice if it can be: at the start for its columns, so that
// a bad file stops the run before any work, and in its turn for its rows.
type inputFile struct {
	name   string
	info   os.FileInfo // nil for standard input that is no file
	stream io.Reader   // standard input
	format string
	reader *table.Reader
	closer io.Closer
	places []int // of its columns among all
	moved  bool  // some column's place is not its own
}

// open opens the files and folders, or else standard input.
func (f inputFlags) open(ctx context.Context, con *console, paths []string, maxRowBytes int) (*inputs, error) {
	in := &inputs{con: con, texts: f.Text, byName: map[string][]int{}, opts: table.ReadOptions{
		NowColumn: f.NowColumn, Format: f.InputFormat, Encoding: f.Encoding, Sheet: f.Sheet, Delimiter: f.Delimiter,
		RecordStart: f.RecordStart, Records: f.Records, JSONPath: f.JSONPath, RawCSV: f.RawCSV, Labels: f.labels, Expect: f.expect,
		HeaderRow: int(f.HeaderRow), MaxRowBytes: maxRowBytes, MaxColumns: int(f.MaxColumns), MaxInflation: int(f.MaxInflation),
	}}
	if len(f.Column) > 0 {
		in.opts.Column, in.opts.MoreColumns = f.Column[0], f.Column[1:]
	}
	if f.NoHeader {
		in.opts.HeaderRow = -1
	}
	if len(f.Text) > 0 {
		if len(paths) > 0 {
			return nil, fmt.Errorf("give either --text or files; quote a text that has spaces, if %q is part of it", paths[0])
		}
		if f.NowColumn != "" {
			return nil, errors.New("--now-column names a column of a file, and --text has none; use --now")
		}
		in.columns, in.parsed = []string{"text"}, []int{0}
		return in, nil
	}
	if err := in.list(ctx, paths); err != nil {
		return nil, err
	}
	for i, file := range in.files {
		stays := i == 0 || file.stream != nil || !file.info.Mode().IsRegular()
		if err := in.openFile(file, stays); err != nil {
			in.Close()
			return nil, err
		}
		if !stays {
			file.close()
		}
	}
	in.measure()
	return in, nil
}

// openFile starts on a file. Unless it is for the rows, it does so in silence.
func (in *inputs) openFile(file *inputFile, forRows bool) (err error) {
	opts, stream := in.opts, file.stream
	if stream == nil {
		handle, err := os.Open(file.name)
		if err != nil {
			return err
		}
		stream, file.closer = handle, handle
		if forRows && file.info.Mode().IsRegular() {
			stream = countedFile{handle, handle, &in.read}
		}
	}
	if forRows {
		opts.Warn = in.con.note
	}
	if file.reader, err = table.NewReader(file.name, stream, opts); err != nil {
		return err
	}
	file.format = file.reader.Format()
	in.growing = in.growing || !file.reader.FixedColumns()
	in.place(file, file.reader.Columns(), file.reader.TextColumns())
	return nil
}

// place finds or adds a column for each of the file's that has none yet. The
// texts of all files share their columns, whatever each file calls them.
func (in *inputs) place(file *inputFile, names []string, texts []int) {
	shared := in.parsed
	for own := len(file.places); own < len(names); own++ {
		at := slices.Index(texts, own)
		if at >= 0 && at < len(shared) {
			at = shared[at]
		} else {
			at = in.columnFor(names[own], file)
		}
		file.places, file.moved = append(file.places, at), file.moved || at != own
	}
	for _, own := range texts[min(len(shared), len(texts)):] {
		in.parsed = append(in.parsed, file.places[own])
	}
}

// columnFor returns a column of the name, in any case, that holds no text and
// none of the file's other columns. It adds one if need be.
func (in *inputs) columnFor(name string, file *inputFile) int {
	folded := strings.ToLower(name)
	found := -1
	for _, i := range in.byName[folded] {
		if (in.columns[i] == name || found < 0) && !slices.Contains(in.parsed, i) && !slices.Contains(file.places, i) {
			found = i
		}
	}
	if found < 0 {
		found, in.columns = len(in.columns), append(in.columns, name)
		in.byName[folded] = append(in.byName[folded], found)
	}
	return found
}

func (in *inputs) measure() {
	for _, file := range in.files {
		if file.stream != nil || !file.info.Mode().IsRegular() || file.format == "xlsx" || file.format == "parquet" {
			in.size = 0
			return
		}
		in.size += file.info.Size()
	}
}

func (in *inputs) Columns() []string { return slices.Clip(in.columns) }

func (in *inputs) TextColumns() []int { return in.parsed }

func (in *inputs) FixedColumns() bool { return !in.growing }

func (in *inputs) Read() (row table.Row, err error) {
	err = in.readInto(&row)
	row.Cells, row.More = slices.Clone(row.Cells), slices.Clone(row.More)
	return row, err
}

// readInto works like [table.Reader.ReadInto].
func (in *inputs) readInto(row *table.Row) error {
	if in.next < len(in.texts) {
		text := in.texts[in.next]
		in.next++
		*row = table.Row{Number: in.next, Text: text, Cells: []table.Cell{{Text: text}}}
		return nil
	}
	for ; in.next < len(in.files); in.next++ {
		file := in.files[in.next]
		if file.reader == nil {
			if err := in.openFile(file, true); err != nil {
				return err
			}
		}
		err := file.reader.ReadInto(row)
		if err == nil {
			in.adopt(file, row)
			return nil
		}
		if !errors.Is(err, io.EOF) {
			return err
		}
		file.close()
	}
	return io.EOF
}

// adopt moves a row's cells from its file's columns to those of all the files.
func (in *inputs) adopt(file *inputFile, row *table.Row) {
	if in.several {
		row.File = file.name
	}
	if len(row.Cells) > len(file.places) {
		in.place(file, file.reader.Columns(), file.reader.TextColumns())
	}
	if file.moved {
		cells := in.moved[:0]
		for range in.columns {
			cells = append(cells, table.Cell{JSON: true})
		}
		for i, cell := range row.Cells {
			cells[file.places[i]] = cell
		}
		in.moved, row.Cells = cells, cells
	}
}

func (in *inputs) Close() error {
	for _, file := range in.files {
		file.close()
	}
	return nil
}

// close ignores errors, since nothing was written.
func (f *inputFile) close() {
	if f.reader != nil {
		_ = f.reader.Close()
	}
	if f.closer != nil {
		_ = f.closer.Close()
	}
	f.reader, f.closer = nil, nil
}

// countedFile adds what is read from a file, in order, to a total.
type countedFile struct {
	io.ReadSeeker
	io.ReaderAt
	total *atomic.Int64
}

func (c countedFile) Read(p []byte) (int, error) {
	n, err := c.ReadSeeker.Read(p)
	c.total.Add(int64(n))
	return n, err
}
