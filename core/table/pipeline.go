package table

// Rows travel in batches: one goroutine reads, the workers parse and encode,
// and one goroutine writes. Each batch enters two queues at once, so the writer
// meets batches in input order however they overtake each other, and the length
// of its queue bounds the memory in use. A worker whose batch encodes to much
// waits until that batch is the first in the writer's queue, and writes it itself.

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

const (
	batchTime     = 4 * time.Millisecond // long enough to hide the hand-over, short enough to share out slow rows
	maxBatchRows  = 2048
	maxBatchBytes = 256 << 10
	queuedBatches = 4                    // for each worker
	patience      = 5 * time.Millisecond // how long a row waits for its batch to fill
	inputPause    = time.Second          // without a row for so long, the input may be waiting for our answers
)

type batch struct {
	rows    []Row
	columns []string // that the source had after the last of them
	bytes   int
	summary Summary
	encoded [2][]byte     // for each writer
	first   chan struct{} // signals that all earlier batches are written
	done    chan struct{}
}

type pipeline struct {
	*job
	writers          []writer
	toParse, toWrite chan *batch
	spare            chan *batch
	batchRows        atomic.Int64 // as many as take batchTime

	filling sync.Mutex
	current *batch // being filled; may be nil
}

func newPipeline(j *job, writers []writer) *pipeline {
	queue := queuedBatches * j.Workers
	p := &pipeline{job: j, writers: writers,
		toParse: make(chan *batch, queue), toWrite: make(chan *batch, queue), spare: make(chan *batch, queue+2)}
	p.batchRows.Store(1)
	return p
}

func (p *pipeline) run(parent context.Context, rows Source) (Summary, error) {
	ctx, stop := context.WithCancelCause(parent)
	defer stop(nil)
	var running sync.WaitGroup
	for range p.Workers {
		running.Go(func() { p.work(ctx, stop) })
	}
	summary := newSummary()
	running.Go(func() { p.drain(ctx, stop, &summary) })
	err := p.feed(ctx, rows)
	running.Wait()
	return summary, cmp.Or(context.Cause(ctx), err)
}

// feed reads the rows. A timer sends off a batch that is slow to fill, since a
// Read may block until its own earlier rows have been answered.
func (p *pipeline) feed(ctx context.Context, rows Source) error {
	timer := time.AfterFunc(patience, p.flush)
	defer func() {
		timer.Stop()
		p.flush()
		close(p.toParse)
		close(p.toWrite)
	}()
	columns := p.columns
	for {
		row, err := rows.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if len(row.Cells) > len(columns) {
			columns = rows.Columns()
			row.Cells = joinSurplus(row.Cells, len(columns))
		}
		if opened := p.add(&row, columns); opened {
			timer.Reset(patience)
			if err := ctx.Err(); err != nil {
				return err
			}
		}
	}
}

// joinSurplus joins the cells that have no column to the last that has one.
func joinSurplus(cells []Cell, columns int) []Cell {
	if len(cells) <= columns || columns == 0 {
		return cells
	}
	var texts []string
	for _, cell := range cells[columns-1:] {
		texts = append(texts, cell.Text)
	}
	return append(slices.Clip(cells[:columns-1]), Cell{Text: strings.Join(texts, ",")})
}

// add puts a row in the current batch, and reports whether it is the first there.
func (p *pipeline) add(row *Row, columns []string) (opened bool) {
	p.filling.Lock()
	defer p.filling.Unlock()
	if opened = p.current == nil; opened {
		select {
		case p.current = <-p.spare:
		default:
			p.current = &batch{summary: newSummary(), first: make(chan struct{}, 1), done: make(chan struct{}, 1)}
		}
	}
	b := p.current
	b.rows, b.columns = append(b.rows, *row), columns
	b.bytes += len(row.Text)
	for i := range row.Cells {
		b.bytes += len(row.Cells[i].Text) + 1
	}
	if int64(len(b.rows)) >= p.batchRows.Load() || b.bytes >= maxBatchBytes {
		p.send()
	}
	return opened
}

func (p *pipeline) flush() {
	p.filling.Lock()
	defer p.filling.Unlock()
	p.send()
}

func (p *pipeline) send() {
	if p.current != nil {
		p.toWrite <- p.current
		p.toParse <- p.current
		p.current = nil
	}
}

// pauser is a writer that holds rows back, and can let them go early.
type pauser interface {
	inputPaused(ctx context.Context) error
}

// drain writes the batches. After a failure it still takes them, so that
// nothing waits on it.
func (p *pipeline) drain(ctx context.Context, stop func(error), summary *Summary) {
	for b := p.nextToWrite(ctx, stop); b != nil; b = p.nextToWrite(ctx, stop) {
		b.first <- struct{}{}
		<-b.done
		for k, w := range p.writers {
			if ctx.Err() != nil { // then the rows' statuses are not their own
				break
			}
			if err := w.write(b.encoded[k], b.columns); err != nil {
				stop(err)
			}
		}
		if ctx.Err() == nil {
			summary.add(&b.summary)
			if p.Progress != nil {
				p.Progress(summary.clone())
			}
		}
		p.recycle(b)
	}
}

// nextToWrite returns nil after the last batch. A batch is queued as soon as it
// is read, so a long wait here is a pause of the input, never a slow row.
func (p *pipeline) nextToWrite(ctx context.Context, stop func(error)) *batch {
	if w, ok := p.writers[0].(pauser); ok && !p.Hold {
		select {
		case b := <-p.toWrite:
			return b
		case <-time.After(inputPause):
			if err := w.inputPaused(ctx); err != nil {
				stop(err)
			}
		}
	}
	return <-p.toWrite
}

func (p *pipeline) recycle(b *batch) {
	if max(cap(b.encoded[0]), cap(b.encoded[1])) > 2*maxOutputBytes { // one huge row is no reason to stay huge
		return
	}
	select {
	case <-b.first:
	default: // its worker has taken the signal
	}
	clear(b.rows)
	b.rows, b.bytes, b.summary = b.rows[:0], 0, newSummary()
	select {
	case p.spare <- b:
	default:
	}
}
