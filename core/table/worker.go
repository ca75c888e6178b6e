package table

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/explain"
)

// outcome is what was found in a text.
type outcome struct {
	core.Result
	explanation []byte // JSON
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

// worker is the state of one parsing goroutine.
type worker struct {
	*pipeline
	busy     time.Duration // in parsing
	outcomes []outcome     // for each text of each row of a stride

	// These are made again when the source has gained columns.
	width    int
	subject  int
	encoders []encoder
}

func (p *pipeline) work(ctx context.Context, stop func(error)) {
	w := &worker{pipeline: p}
	for b := range p.toParse {
		if ctx.Err() == nil {
			if err := w.process(ctx, b); err != nil {
				stop(err)
			}
		}
		b.done <- struct{}{}
	}
}

func (w *worker) process(ctx context.Context, b *batch) (err error) {
	defer func() { // no caller could recover on this goroutine, and a server must outlive one export
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error at or after %s: %v", b.rows[0].place(), cause)
		}
	}()
	if w.encoders == nil || len(b.columns) != w.width {
		w.width, w.subject, w.encoders = len(b.columns), w.inputColumn(w.Subject, b.columns), nil
		for _, writer := range w.writers {
			w.encoders = append(w.encoders, writer.newEncoder(b.columns))
		}
	}
	start, outputs := time.Now(), w.outputsOf(ctx, b)
	for rows := range slices.Chunk(b.rows, strideRows) {
		if err := w.stride(ctx, rows, outputs, &b.summary); err != nil {
			return err
		}
	}
	for k := range outputs {
		b.encoded[k] = outputs[k].buf
	}
	fitting := int64(len(b.rows)) * int64(batchTime) / int64(time.Since(start)+1)
	w.batchRows.Store(max(1, min(fitting, 2*w.batchRows.Load(), maxBatchRows)))
	return nil
}

// outputsOf returns a batch's output for each writer.
func (w *worker) outputsOf(ctx context.Context, b *batch) []output {
	outputs, isFirst := make([]output, len(w.writers)), false
	for k := range outputs {
		outputs[k] = output{buf: b.encoded[k][:0], write: func(encoded []byte) error {
			if !isFirst {
				<-b.first
				isFirst = true
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			return w.writers[k].write(encoded, b.columns)
		}}
	}
	return outputs
}

// stride parses, counts and encodes some rows.
func (w *worker) stride(ctx context.Context, rows []Row, outputs []output, summary *Summary) error {
	texts, start := len(w.texts), time.Now()
	w.outcomes = slices.Grow(w.outcomes[:0], len(rows)*texts)[:len(rows)*texts]
	defer clear(w.outcomes)
	for i := range rows {
		for text := range texts {
			w.parse(ctx, &rows[i], text, &w.outcomes[i*texts+text])
		}
	}
	w.busy += time.Since(start)
	summary.ParseTime = w.busy
	summary.addStats(w.outcomes)
	for i := range rows {
		found := w.outcomes[i*texts:][:texts]
		summary.addRow(&rows[i], deciding(found))
		for k, encode := range w.encoders {
			if err := encode(&outputs[k], &rows[i], found); err != nil {
				return err
			}
			if err := outputs[k].spill(); err != nil {
				return err
			}
		}
	}
	return nil
}

// parse fills in found, which is zero.
func (w *worker) parse(ctx context.Context, row *Row, text int, found *outcome) {
	g, err := row.Grammar(ctx, w.grammar)
	switch {
	case row.Status != "":
		found.Status, found.Message = row.Status, row.Message
	case w.Subject != "" && subjectName(row, w.subject) == "":
		found.Status, found.Message = core.StatusError, fmt.Sprintf("it has no subject: the cell in %q is empty", w.Subject)
	case err != nil:
		found.Status, found.Message = core.StatusError, err.Error()
	default:
		found.Result = g.Parse(ctx, row.text(text), w.Parse)
		if w.Explain && found.Status == core.StatusNoMatch {
			found.explanation = w.explain(ctx, g, row, text)
		}
	}
}

func subjectName(row *Row, column int) string { return strings.TrimSpace(row.cell(column).Text) }

// Grammar returns the grammar that parses the row: g, or for a page its [core.Grammar.ForHTML].
func (r *Row) Grammar(ctx context.Context, g *core.Grammar) (*core.Grammar, error) {
	if r.Page {
		return g.ForHTML(ctx)
	}
	return g, nil
}

// explain returns why a text does not match, as JSON. Finding that out is more
// work than parsing, and a text for which it is too much stays a plain no_match.
func (j *job) explain(ctx context.Context, g *core.Grammar, row *Row, text int) []byte {
	failure, err := explain.WhyNot(ctx, g, row.text(text), j.Parse)
	var explanation []byte
	if err == nil && failure != nil {
		explanation, err = json.Marshal(failure)
	}
	if err != nil && ctx.Err() == nil {
		j.warnf("%s cannot be explained: %v", row.place(), err)
	}
	return explanation
}
