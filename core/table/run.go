package table

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime"
	"sync"
	"time"

	"github.com/espalier-ide/espalier/core"
)

// DefaultBase starts the IRIs of triples unless Options.Base is set.
const DefaultBase = "urn:espalier:"

// Options says how Run parses and what it writes. The zero value writes JSONL.
type Options struct {
	Format  string // jsonl, csv, tsv, xlsx, parquet, ntriples, turtle or table
	Parse   core.ParseOptions
	Explain bool // say why a row does not match
	Workers int  // 0 means one for each core

	Keep       []string // the columns that JSONL repeats under "fields"
	PerMatch   bool     // a table has a row, and triples have a node, for each match
	FileColumn bool     // a table has a column for Row.File
	RawCSV     bool     // CSV and TSV leave text that looks like a formula as it is
	Subject    string   // the column that names the subject of a row's triples; "" numbers the rows
	Base       string   // what the IRIs of triples start with; "" means DefaultBase
	Width      int      // of the screen, for the format "table"; 0 means no limit

	// Unmatched also gets the rows that do not match, with their input columns
	// only, as text, jsonl, csv, tsv, xlsx or parquet.
	Unmatched       io.Writer
	UnmatchedFormat string

	Progress func(Summary)        // called after each batch of rows, by one goroutine
	Warn     func(message string) // told, once for each kind, what a format cannot hold
}

// Summary counts the rows that Run has written.
type Summary struct {
	Rows, Matched, Limited, Failed int64
	Problem                        string // the first row with status limit or error, and its message

	Engines, Filters map[string]int64 // the rows that each one handled, once "auto" had chosen
	Steps            int64
	ValidatorErrors  int64  // validators that failed to evaluate, and so were false
	ValidatorError   string // the first of those failures

	// ParseTime is how long the busiest worker took to get from texts to values.
	// It leaves out reading and writing.
	ParseTime time.Duration
}

// Run parses each row and writes the results to w in the order of the rows. A
// row that reaches a limit or fails is written with that status, and stops
// nothing. The error is for bad options, reading, writing and the end of ctx;
// what has been written by then is incomplete.
//
// Memory does not grow with the number of rows, except for the compressed file
// in the format xlsx. Rows that arrive slowly are answered as they arrive.
func Run(ctx context.Context, g *core.Grammar, rows Source, w io.Writer, opts Options) (Summary, error) {
	if opts.Workers <= 0 {
		opts.Workers = runtime.GOMAXPROCS(0)
	}
	j := &job{grammar: g, Options: opts, columns: rows.Columns(), warned: map[string]bool{}}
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
	summary, err := newPipeline(j, writers).run(ctx, rows)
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

	mu     sync.Mutex
	warned map[string]bool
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

// outcome is what was found in a row.
type outcome struct {
	core.Result
	explanation []byte // JSON
}

// encoder appends a row's part of the output. It runs in a worker, so it does
// all of a format's work that need not be done in order.
type encoder func(dst []byte, row *Row, found *outcome) []byte

// writer is an output in some format.
type writer interface {
	newEncoder() encoder
	write(encoded []byte) error

	// finish completes the output, given the source's columns as they ended up.
	finish(ctx context.Context, columns []string) error

	// release frees what the writer holds, whether it has finished or not.
	release()
}

func (j *job) resultWriter(w io.Writer) (writer, error) {
	keep, err := j.keptColumns()
	if err != nil {
		return nil, err
	}
	switch format := cmp.Or(j.Format, "jsonl"); format {
	case "jsonl":
		return newJSONWriter(j, keep, w), nil
	case "ntriples", "turtle":
		return newTripleWriter(j, w)
	case "table":
		return newScreenWriter(newLayout(j), w), nil
	case "csv", "tsv", "xlsx", "parquet":
		return newGridWriter(newLayout(j), format, w)
	}
	return nil, optionErrorf("format", "%q cannot be written; jsonl, csv, tsv, xlsx, parquet, ntriples, turtle and table can", j.Format)
}

func newGridWriter(l *layout, format string, w io.Writer) (writer, error) {
	switch format {
	case "xlsx":
		return newSpoolWriter(l, w, writeXLSX)
	case "parquet":
		return newSpoolWriter(l, w, writeParquet)
	case "tsv":
		return newCSVWriter(l, w, '\t'), nil
	}
	return newCSVWriter(l, w, ','), nil
}

// streamWriter is a writer whose encoder leaves nothing more to do.
type streamWriter struct {
	w        io.Writer
	head     []byte // written before anything else
	encoders func() encoder
}

func (s *streamWriter) newEncoder() encoder { return s.encoders() }

func (s *streamWriter) write(encoded []byte) (err error) {
	if len(s.head) > 0 {
		encoded, s.head = append(s.head, encoded...), nil
	}
	if len(encoded) > 0 {
		_, err = s.w.Write(encoded)
	}
	return err
}

func (s *streamWriter) finish(context.Context, []string) error { return s.write(nil) }
func (s *streamWriter) release()                               {}

// place names a row in a message.
func (r *Row) place() string {
	if r.File != "" {
		return fmt.Sprintf("%s: row %d", r.File, r.Number)
	}
	return fmt.Sprintf("row %d", r.Number)
}
