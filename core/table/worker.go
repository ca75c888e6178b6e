package table

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

// outcome is what was found in a text.
type outcome struct {
	core.Result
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
	toParse  []corpus.Row  // each text of each row of a stride
	outcomes []outcome     // for each of them

	// These are made again when the source has gained columns.
	width    int
	subject  int
	encoders []encoder
}

func (w *worker) process(ctx context.Context, b *batch) (err error) {
	defer func() { // a server must outlive one export, and the user needs the row
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error at or after %s: %v", b.Rows[0].place(), cause)
		}
	}()
	columns := columnsOf(b)
	if w.encoders == nil || len(columns) != w.width {
		w.width, w.subject, w.encoders = len(columns), w.inputColumn(w.Subject, columns), nil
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
	texts, start := len(w.texts), time.Now()
	w.gather(rows)
	defer clear(w.toParse)
	w.outcomes = slices.Grow(w.outcomes[:0], len(w.toParse))
	for steps := int64(0); parsed < len(rows) && steps < strideSteps; parsed++ {
		w.outcomes = w.outcomes[:(parsed+1)*texts]
		for i := parsed * texts; i < len(w.outcomes); i++ {
			text, found := &w.toParse[i], &w.outcomes[i]
			found.Result = text.Parse(ctx, w.grammar, w.Parse)
			if w.Explain {
				found.explanation = w.explain(ctx, text, &rows[parsed].Row, found.Status)
			}
			steps += found.Stats.Steps + int64(len(found.whyThis))
		}
	}
	w.busy += time.Since(start)
	return parsed
}

// encode counts and encodes the rows that have been parsed.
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

// gather lists the texts of some rows. Another core has written the rows, and in
// a tight loop their cache misses overlap.
func (w *worker) gather(rows []readRow) {
	w.toParse = w.toParse[:0]
	for i := range rows {
		row := &rows[i].Row
		text := corpus.Row{Now: row.Now, Status: row.Status, Message: row.Message}
		if row.Page {
			text.Input = corpus.Page
		}
		if row.Status == "" && w.Subject != "" && subjectName(row, w.subject) == "" {
			text.Status, text.Message = core.StatusError, fmt.Sprintf("it has no subject: the cell in %q is empty", w.Subject)
		}
		for k := range w.texts {
			text.Text = row.text(k)
			w.toParse = append(w.toParse, text)
		}
	}
}

func subjectName(row *Row, column int) string { return strings.TrimSpace(row.cell(column).Text) }
