package table

// Run is a corpus.Stream whose workers parse and encode, so that only writing is
// left to do in order. A worker whose batch encodes to much waits until that batch
// is the first, and writes it itself.

import (
	"context"
	"errors"
	"io"

	"github.com/espalier-ide/espalier/core"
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

	// These hold the Cells and More of the batch's rows.
	cells []Cell
	more  []string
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
	stream := corpus.Stream[readRow, product]{Workers: j.Workers, Read: p.read, Keep: keep, Write: p.write}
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
	for _, w := range workers {
		if w != nil {
			w.eachScanner((*core.Scanner).Close)
		}
	}
	return p.summary, err
}

// reading returns the function that reads the next row. A source that embeds a
// Reader has ReadInto too, but it is its own Read that counts.
func (p *pipeline) reading() func(*Row) error {
	if p.ReadInto != nil {
		return p.ReadInto
	}
	if r, ok := p.rows.(*Reader); ok {
		return r.ReadInto
	}
	return func(row *Row) (err error) {
		*row, err = p.rows.Read()
		return err
	}
}

func (p *pipeline) read(ctx context.Context, add func(*readRow, int)) error {
	row, readInto := &readRow{columns: new(p.columns)}, p.reading()
	for ctx.Err() == nil {
		if err := readInto(&row.Row); err != nil {
			if errors.Is(err, io.EOF) {
				return nil
			}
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

// keep gives the newest row of a batch lists that the source does not overwrite.
func keep(b *batch) {
	row := &b.Rows[len(b.Rows)-1]
	row.Cells = copyInto(&b.Out.cells, row.Cells)
	if len(row.More) > 0 {
		row.More = copyInto(&b.Out.more, row.More)
	}
}

// copyInto appends items to store, and returns them there.
func copyInto[S ~[]T, T any](store *S, items S) S {
	all := append(*store, items...)
	*store = all
	return all[len(all)-len(items) : len(all) : len(all)]
}

// emptied returns a list with no items, which keeps none of its old ones alive.
func emptied[T any](items []T) []T {
	clear(items)
	return items[:0]
}

func (p *pipeline) write(ctx context.Context, b *batch) error {
	b.Out.cells, b.Out.more = emptied(b.Out.cells), emptied(b.Out.more)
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
