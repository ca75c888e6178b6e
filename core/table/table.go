// Package table runs a grammar over the rows of a file and writes the results.
//
// A [Reader] reads text, CSV, TSV, JSONL, XLSX, Parquet and HTML, plain or
// compressed, and finds their headers and delimiters. [Run] parses its rows on all cores, in
// bounded memory, and writes them in input order as JSONL, CSV, TSV, XLSX,
// Parquet, N-Triples, Turtle or an aligned table.
package table

import (
	"fmt"
	"path"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

// Row is one text to parse, with the cells that stand beside it.
type Row struct {
	File   string // set only where rows come from several files
	Number int    // counts a file's data rows from 1
	Line   int    // where the row starts in its file or sheet; 0 if it is not from a file
	Text   string
	More   []string // the texts of ReadOptions.MoreColumns
	Now    core.Now // from ReadOptions.NowColumn; if zero, that of the options
	Page   bool     // the text is an HTML file, and is parsed as a page unless the options or the grammar say otherwise
	Cells  []Cell   // in the order of the source's columns; those missing at the end are null

	Label *corpus.Label // with ReadOptions.Labels or Expect; nil if the row has none

	// Status and Message are set only for a row that could not be read. It is
	// reported with them, and is not parsed.
	Status  core.Status
	Message string
}

// cell returns the row's cell in a column.
func (r *Row) cell(column int) Cell { return cellAt(r.Cells, column) }

// Source is a series of rows. Its methods are called by one goroutine at a time.
type Source interface {
	// Columns names the cells. Reading may add columns at the end.
	Columns() []string

	// Read returns the next row, which it never changes afterwards, or io.EOF.
	Read() (Row, error)
}

// OptionError is an error that an option can mend.
type OptionError struct {
	Option string // the field of ReadOptions or Options, spelled like "column" or "max-inflation"
	Err    error
}

func (e *OptionError) Error() string { return e.Err.Error() }
func (e *OptionError) Unwrap() error { return e.Err }

func optionErrorf(option, format string, args ...any) error {
	return &OptionError{option, fmt.Errorf(format, args...)}
}

var formatByExtension = map[string]string{
	".txt": "text", ".text": "text", ".csv": "csv", ".tsv": "tsv", ".tab": "tsv",
	".jsonl": "jsonl", ".ndjson": "jsonl", ".json": "jsonl",
	".xlsx": "xlsx", ".xlsm": "xlsx", ".parquet": "parquet", ".pq": "parquet",
	".html": "html", ".htm": "html", ".xhtml": "html", ".nt": "ntriples", ".ttl": "turtle",
}

// FormatOf returns the format that a file's name stands for, such as "csv" for
// "Items.CSV.gz", or "" if there is none.
func FormatOf(name string) string {
	return formatByExtension[path.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))]
}
