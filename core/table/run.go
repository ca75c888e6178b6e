package table

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"sync"

	"github.com/espalier-ide/espalier/core"
)

// DefaultBase starts the IRIs of triples unless Options.Base is set.
const DefaultBase = "urn:espalier:"

// Options says how Run parses and what it writes. The zero value writes JSONL.
type Options struct {
	Format  string // jsonl, csv, tsv, xlsx, parquet, ntriples, turtle or table
	Parse   core.ParseOptions
	Explain bool // say why a row does not match, or why it matches as it does
	Workers int  // 0 means one for each core

	// Select names the only columns to write, in order; see [OutputColumns]. JSONL
	// then has flat objects of them.
	Select []string

	Keep       []string // the columns that JSONL repeats under "fields"
	KeepAll    bool     // JSONL repeats every column there
	PerMatch   bool     // a table has a line, and triples have a node, for each match
	FileColumn bool     // a table has a column for Row.File
	RawCSV     bool     // CSV and TSV leave text that a spreadsheet would compute as it is
	BOM        bool     // CSV and TSV start with a byte order mark
	Subject    string   // the column that names the subject of a row's triples; "" numbers the rows
	Base       string   // what the IRIs of triples start with; "" means DefaultBase
	Width      int      // of the screen, for the format "table"; 0 means no limit

	// Hold says that nobody reads the output before it is complete, so the header
	// of CSV may wait for the source's last column however slowly the rows come.
	Hold bool

	// Unmatched also gets the rows that do not match, ready to be read again, as
	// text, html, jsonl, csv, tsv, xlsx or parquet. They suit the Records,
	// RecordStart and Encoding of UnmatchedReading.
	Unmatched        io.Writer
	UnmatchedFormat  string
	UnmatchedReading ReadOptions

	// ReadInto, unless nil, is called in place of the source's Read. It works like [Reader.ReadInto].
	ReadInto func(*Row) error

	// Reword, unless nil, rewrites the message of a text that fails to parse, which may name a flag. Any worker calls it.
	Reword func(message string) string

	Progress func(Summary)        // called after each batch of rows, by one goroutine
	Warn     func(message string) // gets remarks on the output, once for each kind
}

// Run parses each row and writes the results to w in the order of the rows. A
// row that reaches a limit or fails is written with that status, and stops
// nothing. The error is for bad options, reading, writing and the end of ctx;
// what has been written by then is incomplete.
//
// Memory does not grow with the number of rows. Rows that arrive slowly are
// answered as they arrive.
//
// Run uses two more methods if the source has them, as a [Reader] does.
// TextColumns() []int tells the columns of Row.Text and Row.More, and
// FixedColumns() bool that reading adds no column.
func Run(ctx context.Context, g *core.Grammar, rows Source, w io.Writer, opts Options) (Summary, error) {
	j := newJob(g, rows, opts)
	if err := j.checkNames(j.columns, j.fixed); err != nil {
		return Summary{}, err
	}
	results, err := j.resultWriter(w)
	if err != nil {
		return Summary{}, err
	}
	defer results.release()
	writers := []writer{results}
	if opts.Unmatched != nil {
		unmatched, err := j.unmatchedWriter()
		if err != nil {
			return Summary{}, err
		}
		defer unmatched.release()
		writers = append(writers, unmatched)
	}
	summary, err := j.run(ctx, rows, writers)
	if err == nil {
		err = j.checkNames(rows.Columns(), true)
	}
	for _, w := range writers {
		if err == nil {
			err = w.finish(ctx, rows.Columns())
		}
	}
	return summary, err
}

// job is what the parts of one Run share.
type job struct {
	Options
	grammar *core.Grammar
	columns []string // as known before the first row
	fixed   bool     // the source adds none
	texts   []int    // the columns that are parsed: at least one, which is -1 if the source does not say

	keys, captures []string // that have columns of their own

	mu     sync.Mutex
	warned map[string]bool
}

func newJob(g *core.Grammar, rows Source, opts Options) *job {
	j := &job{Options: opts, grammar: g, columns: rows.Columns(), texts: []int{-1}, warned: map[string]bool{}}
	j.Format = cmp.Or(j.Format, "jsonl")
	if j.Workers <= 0 {
		j.Workers = runtime.GOMAXPROCS(0)
	}
	j.captures = g.Captures()
	if !j.unfoldsValues() {
		j.keys, _ = g.ValueKeys()
	}
	if !isTriples(j.Format) {
		j.Subject = ""
	}
	if source, ok := rows.(interface{ TextColumns() []int }); ok && len(source.TextColumns()) > 0 {
		j.texts = source.TextColumns()
	}
	if source, ok := rows.(interface{ FixedColumns() bool }); ok {
		j.fixed = source.FixedColumns()
	}
	return j
}

// unfoldsValues reports whether the output is triples that take a match's value apart themselves.
func (j *job) unfoldsValues() bool { return isTriples(j.Format) && len(j.Select) == 0 }

// prefix goes before the names of a text's results where several columns are parsed.
func (j *job) prefix(text int, separator string) string {
	if len(j.texts) == 1 {
		return ""
	}
	return j.columns[j.texts[text]] + separator
}

// warnf reports a message unless one of the same format has been reported.
func (j *job) warnf(format string, args ...any) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if j.Warn != nil && !j.warned[format] {
		j.warned[format] = true
		j.Warn(fmt.Sprintf(format, args...))
	}
}

func (j *job) resultWriter(w io.Writer) (writer, error) {
	switch j.Format {
	case "jsonl":
		if len(j.Select) > 0 {
			return newObjectWriter(newLayout(j), w, nil), nil
		}
		return newJSONWriter(j, w), nil
	case "ntriples", "turtle":
		return newTripleWriter(newLayout(j), w)
	case "table":
		return newScreenWriter(newLayout(j), w), nil
	case "csv", "tsv", "xlsx", "parquet":
		return newGridWriter(newLayout(j), j.Format, w)
	}
	return nil, optionErrorf("format", "%q cannot be written; jsonl, csv, tsv, xlsx, parquet, ntriples, turtle and table can", j.Format)
}

func newGridWriter(l *layout, format string, w io.Writer) (writer, error) {
	switch format {
	case "xlsx":
		return newXLSXWriter(l, w)
	case "parquet":
		return newTypedSpool(l, w, writeParquet)
	case "tsv":
		return newCSVWriter(l, w, '\t')
	}
	return newCSVWriter(l, w, ',')
}

// text returns the row's text, or from 1 on one of its further texts.
func (r *Row) text(i int) string {
	switch {
	case i == 0:
		return r.Text
	case i <= len(r.More):
		return r.More[i-1]
	}
	return ""
}

// place names a row in a message.
func (r *Row) place() string {
	if r.File != "" {
		return fmt.Sprintf("%s: row %d", r.File, r.Number)
	}
	return fmt.Sprintf("row %d", r.Number)
}
