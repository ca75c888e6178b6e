package table

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/espalier-ide/espalier/core"
)

// outcome is what was found in a text.
type outcome struct {
	Status  core.Status
	Message string
	Matches []core.ScannedMatch

	scanned *core.Scanned // nil if the text was not parsed
	full    []core.Match  // the matches again, where their counts or trees are wanted
	explanation
}

// deciding returns the outcome that gives a row its status: the first error,
// else the first limit, else the first match.
func deciding(found []outcome) *outcome {
	if len(found) > 1 {
		for _, status := range [...]core.Status{core.StatusError, core.StatusLimit, core.StatusMatch} {
			for i := range found {
				if found[i].Status == status {
					return &found[i]
				}
			}
		}
	}
	return &found[0]
}

// strideRows is how many rows are parsed and then encoded at a time: few enough
// that their results are still in the processor's cache, and enough to hide the clock.
const strideRows = 32

// strideSteps ends a stride early. Results cost steps, so few rows with large ones are held at once.
const strideSteps = 100_000

// worker is the state of one parsing goroutine.
type worker struct {
	*pipeline
	busy     time.Duration // in parsing
	outcomes []outcome     // for each text of each row of a stride

	// These hold what the outcomes point to. The second, for HTML files, is made when one comes.
	scanner, pageScanner *core.Scanner

	// These are made again when the source has gained columns.
	width    int
	subject  int
	encoders []encoder
}

func (w *worker) process(ctx context.Context, b *batch) (err error) {
	defer func() { // a server must outlive one export, and the user needs the row
		if cause := recover(); cause != nil {
			w.scanner, w.pageScanner, w.outcomes = nil, nil, nil // which are not fit to be used again
			err = fmt.Errorf("internal error at or after %s: %v", b.Rows[0].place(), cause)
		}
	}()
	columns := columnsOf(b)
	if w.encoders == nil || len(columns) != w.width {
		w.width, w.subject, w.encoders = len(columns), w.subjectColumn(columns), nil
		for _, writer := range w.writers {
			w.encoders = append(w.encoders, writer.newEncoder(columns))
		}
	}
	outputs := w.outputsOf(ctx, b)
	b.Out.summary = newSummary()
	for rest := b.Rows; len(rest) > 0; {
		rows := rest[:min(len(rest), strideRows)]
		rows = rows[:w.parse(ctx, rows)]
		if err := w.encode(rows, outputs, &b.Out.summary); err != nil {
			return err
		}
		rest = rest[len(rows):]
	}
	for k := range outputs {
		b.Out.encoded[k] = outputs[k].buf
	}
	return nil
}

// outputsOf returns a batch's output for each writer.
func (w *worker) outputsOf(ctx context.Context, b *batch) []output {
	outputs := make([]output, len(w.writers))
	for k := range outputs {
		outputs[k] = output{buf: b.Out.encoded[k][:0], write: func(encoded []byte) error {
			b.WaitUntilFirst()
			return w.writeEncoded(ctx, b, k, encoded)
		}}
	}
	return outputs
}

// parse fills outcomes for some rows, or for the first of them, and returns how many those are.
func (w *worker) parse(ctx context.Context, rows []readRow) (parsed int) {
	texts := len(w.texts)
	w.prepare(rows)
	start := time.Now()
	if w.scanner == nil {
		w.scanner = w.grammar.NewScanner(w.Parse)
	}
	w.eachScanner((*core.Scanner).Reset)
	for steps := int64(0); parsed < len(rows) && steps < strideSteps; parsed++ {
		row := &rows[parsed].Row
		for text := range texts {
			found := &w.outcomes[parsed*texts+text]
			if found.Status == "" {
				steps += w.scan(ctx, row, text, found)
			}
			if w.Explain {
				found.explanation = w.explain(ctx, row, text, found.Status)
				steps += int64(len(found.whyThis))
			}
		}
	}
	clear(w.outcomes[parsed*texts:])
	w.outcomes = w.outcomes[:parsed*texts]
	w.busy += time.Since(start)
	return parsed
}

// prepare makes an outcome for each text, which is empty unless its row is not to be parsed.
// The rows are seldom in this core's cache yet, and in a tight loop the misses overlap.
func (w *worker) prepare(rows []readRow) {
	texts := len(w.texts)
	w.outcomes = slices.Grow(w.outcomes[:0], len(rows)*texts)[:len(rows)*texts]
	for i := range rows {
		row := &rows[i].Row
		status, message := row.Status, row.Message
		if status == "" && w.Subject != "" && subjectName(row, w.subject) == "" {
			status, message = core.StatusError, fmt.Sprintf("it has no subject: the cell in %q is empty", w.Subject)
		}
		for text := 0; status != "" && text < texts; text++ {
			w.outcomes[i*texts+text] = outcome{Status: status, Message: message}
		}
	}
}

// scan fills the outcome of one of a row's texts, and returns the steps that it took.
func (w *worker) scan(ctx context.Context, row *Row, text int, found *outcome) (steps int64) {
	scanner := w.scanner
	if row.Page {
		g, err := w.grammar.ForHTML(ctx)
		if err != nil {
			found.Status, found.Message = core.StatusError, err.Error()
			return 0
		}
		if w.pageScanner == nil {
			w.pageScanner = g.NewScanner(w.Parse)
		}
		scanner = w.pageScanner
	}
	scanner.SetNow(w.nowOf(row))
	scanned := scanner.Add(ctx, row.text(text))
	found.scanned, found.Status, found.Message, found.Matches = scanned, scanned.Status, scanned.Message(), scanned.Matches
	if found.Message != "" && w.Reword != nil {
		found.Message = w.Reword(found.Message)
	}
	if w.Parse.Count || w.Parse.Shape || w.Parse.Trees > 0 {
		found.full = scanned.Result().Matches
	}
	return scanned.Steps()
}

// nowOf returns a row's own reference time, or else that of the options.
func (j *job) nowOf(row *Row) core.Now {
	if row.Now.IsZero() {
		return j.Parse.Now
	}
	return row.Now
}

func (w *worker) eachScanner(do func(*core.Scanner)) {
	for _, s := range [...]*core.Scanner{w.scanner, w.pageScanner} {
		if s != nil {
			do(s)
		}
	}
}

// encode counts and encodes the rows that have been parsed, and empties their outcomes.
func (w *worker) encode(rows []readRow, outputs []output, summary *Summary) error {
	texts := len(w.texts)
	defer clear(w.outcomes)
	summary.ParseTime = w.busy
	summary.addStats(w.outcomes)
	for i := range rows {
		found := w.outcomes[i*texts:][:texts]
		summary.addRow(&rows[i].Row, deciding(found))
		for k, encode := range w.encoders {
			if err := encode(&outputs[k], &rows[i].Row, found); err != nil {
				return err
			}
			if err := outputs[k].spill(); err != nil {
				return err
			}
		}
	}
	return nil
}

func subjectName(row *Row, column int) string { return strings.TrimSpace(row.cell(column).Text) }
