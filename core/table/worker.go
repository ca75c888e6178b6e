package table

import (
	"context"
	"encoding/json"
	"fmt"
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

// worker is the state of one parsing goroutine.
type worker struct {
	*pipeline
	busy time.Duration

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
	start := time.Now()
	for i := range b.rows {
		for text := range w.texts {
			b.outcomes = append(b.outcomes, w.parse(ctx, &b.rows[i], text))
		}
	}
	took := time.Since(start)
	w.busy += took
	b.busy = w.busy
	fitting := int64(len(b.rows)) * int64(batchTime) / int64(took+1)
	w.batchRows.Store(max(1, min(fitting, 2*w.batchRows.Load(), maxBatchRows)))
	return w.encode(ctx, b)
}

func (w *worker) parse(ctx context.Context, row *Row, text int) outcome {
	if row.Status != "" {
		return outcome{Result: core.Result{Status: row.Status, Message: row.Message}}
	}
	if w.Subject != "" && subjectName(row, w.subject) == "" {
		return outcome{Result: core.Result{Status: core.StatusError, Message: fmt.Sprintf("it has no subject: the cell in %q is empty", w.Subject)}}
	}
	g, err := row.Grammar(ctx, w.grammar)
	if err != nil {
		return outcome{Result: core.Result{Status: core.StatusError, Message: err.Error()}}
	}
	found := outcome{Result: g.Parse(ctx, row.text(text), w.Parse)}
	if w.Explain && found.Status == core.StatusNoMatch {
		found.explanation = w.explain(ctx, g, row, text)
	}
	return found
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

func (w *worker) encode(ctx context.Context, b *batch) error {
	isFirst := false
	for k, encode := range w.encoders {
		out := &output{buf: b.encoded[k][:0], write: func(encoded []byte) error {
			if !isFirst {
				<-b.first
				isFirst = true
			}
			if err := ctx.Err(); err != nil {
				return err
			}
			return w.writers[k].write(encoded, b.columns)
		}}
		for i := range b.rows {
			if err := encode(out, &b.rows[i], b.outcomesOf(i)); err != nil {
				return err
			}
			if err := out.spill(); err != nil {
				return err
			}
		}
		b.encoded[k] = out.buf
	}
	return nil
}
