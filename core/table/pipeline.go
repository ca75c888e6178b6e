package table

// Run is a corpus.Stream whose workers parse and encode, so that only writing is
// left to do in order. A worker whose batch encodes to much waits until that batch
// is the first, and writes it itself.

import (
	"context"
	"errors"
	"io"

	"github.com/espalier-ide/espalier/core/corpus"
)

// readRow is a row, and the columns that the source had once it was read.
type readRow struct {
	Row
	columns *[]string
}

// product is what a worker makes of a batch.
type product struct {
	summary Summary
	encoded [2][]byte // for each writer
}

type batch = corpus.Batch[readRow, product]

func columnsOf(b *batch) []string { return *b.Rows[len(b.Rows)-1].columns }

// pauser is a writer that holds rows back, and can let them go early.
type pauser interface {
	inputPaused(ctx context.Context) error
}

type pipeline struct {
	*job
	rows    Source
	writers []writer
	summary Summary // of the rows that are written
}

func (j *job) run(ctx context.Context, rows Source, writers []writer) (Summary, error) {
	p := &pipeline{job: j, rows: rows, writers: writers, summary: newSummary()}
	workers := make([]*worker, j.Workers)
	stream := corpus.Stream[readRow, product]{Workers: j.Workers, Read: p.read, Write: p.write}
	stream.Work = func(ctx context.Context, number int, b *batch) error {
		if workers[number] == nil {
			workers[number] = &worker{pipeline: p}
		}
		return workers[number].process(ctx, b)
	}
	if w, ok := writers[0].(pauser); ok && !j.Hold {
		stream.Idle = w.inputPaused
	}
	err := stream.Run(ctx)
	return p.summary, err
}

func (p *pipeline) read(ctx context.Context, add func(*readRow, int)) (err error) {
	row := &readRow{columns: new(p.columns)}
	for ctx.Err() == nil {
		row.Row, err = p.rows.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if len(row.Cells) > len(*row.columns) {
			row.columns = new(p.rows.Columns())
		}
		bytes := len(row.Text)
		for i := range row.Cells {
			bytes += len(row.Cells[i].Text) + 1
		}
		add(row, bytes)
	}
	return ctx.Err()
}

func (p *pipeline) write(ctx context.Context, b *batch) error {
	for k, encoded := range b.Out.encoded[:len(p.writers)] {
		if err := p.writeEncoded(ctx, b, k, encoded); err != nil {
			return err
		}
		if cap(encoded) > 2*maxOutputBytes { // one huge row is no reason to stay huge
			b.Out.encoded[k] = nil
		}
	}
	p.summary.add(&b.Out.summary)
	if p.Progress != nil {
		p.Progress(p.summary.clone())
	}
	return nil
}

func (p *pipeline) writeEncoded(ctx context.Context, b *batch, writer int, encoded []byte) error {
	if err := ctx.Err(); err != nil { // then the rows' statuses are not their own
		return err
	}
	return p.writers[writer].write(encoded, columnsOf(b))
}
