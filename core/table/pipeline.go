package table

// Rows travel in batches: one goroutine reads, the workers parse and encode,
// and one goroutine writes. Each batch enters two queues at once, so the writer
// meets batches in input order however they overtake each other, and the length
// of its queue bounds the memory in use.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"sync"
	"sync/atomic"
	"time"

	"github.com/espalier-ide/espalier/core"
)

const (
	batchTime     = 4 * time.Millisecond // long enough to hide the hand-over, short enough to share out slow rows
	maxBatchRows  = 2048
	maxBatchBytes = 256 << 10
	queuedBatches = 4                    // for each worker
	patience      = 5 * time.Millisecond // how long a row waits for its batch to fill
)

type batch struct {
	rows     []Row
	bytes    int
	outcomes []outcome
	encoded  [2][]byte // for each writer
	busy     time.Duration
	done     chan struct{}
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
	summary := Summary{Engines: map[string]int64{}, Filters: map[string]int64{}}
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
	for {
		row, err := rows.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if opened := p.add(row); opened {
			timer.Reset(patience)
			if err := ctx.Err(); err != nil {
				return err
			}
		}
	}
}

// add puts a row in the current batch, and reports whether it is the first there.
func (p *pipeline) add(row Row) (opened bool) {
	p.filling.Lock()
	defer p.filling.Unlock()
	if opened = p.current == nil; opened {
		select {
		case p.current = <-p.spare:
		default:
			p.current = &batch{done: make(chan struct{}, 1)}
		}
	}
	b := p.current
	b.rows = append(b.rows, row)
	b.bytes += len(row.Text)
	for _, cell := range row.Cells {
		b.bytes += len(cell.Text) + 1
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

// worker is the state of one parsing goroutine.
type worker struct {
	*pipeline
	encoders []encoder
	busy     time.Duration
}

func (p *pipeline) work(ctx context.Context, stop func(error)) {
	w := &worker{pipeline: p}
	for _, writer := range p.writers {
		w.encoders = append(w.encoders, writer.newEncoder())
	}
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
	start := time.Now()
	for i := range b.rows {
		b.outcomes = append(b.outcomes, w.parse(ctx, &b.rows[i]))
	}
	took := time.Since(start)
	w.busy += took
	b.busy = w.busy
	fitting := int64(len(b.rows)) * int64(batchTime) / int64(took+1)
	w.batchRows.Store(max(1, min(fitting, 2*w.batchRows.Load(), maxBatchRows)))

	for k, encode := range w.encoders {
		out := b.encoded[k][:0]
		for i := range b.rows {
			out = encode(out, &b.rows[i], &b.outcomes[i])
		}
		b.encoded[k] = out
	}
	return nil
}

func (j *job) parse(ctx context.Context, row *Row) outcome {
	if row.Status != "" {
		return outcome{Result: core.Result{Status: row.Status, Message: row.Message}}
	}
	found := outcome{Result: j.grammar.Parse(ctx, row.Text, j.Parse)}
	if j.Explain && found.Status == core.StatusNoMatch {
		found.explanation = j.explain(ctx, row)
	}
	return found
}

// drain writes the batches. After a failure it still takes them, so that
// nothing waits on it.
func (p *pipeline) drain(ctx context.Context, stop func(error), summary *Summary) {
	for b := range p.toWrite {
		<-b.done
		for k, w := range p.writers {
			if ctx.Err() != nil { // then the rows' statuses are not their own
				break
			}
			if err := w.write(b.encoded[k]); err != nil {
				stop(err)
			}
		}
		if ctx.Err() == nil {
			summary.add(b)
			if p.Progress != nil {
				p.Progress(summary.clone())
			}
		}
		p.recycle(b)
	}
}

func (p *pipeline) recycle(b *batch) {
	if cap(b.encoded[0]) > 16*maxBatchBytes { // one huge row is no reason to stay huge
		return
	}
	clear(b.rows)
	clear(b.outcomes)
	b.rows, b.outcomes, b.bytes = b.rows[:0], b.outcomes[:0], 0
	select {
	case p.spare <- b:
	default:
	}
}

func (s *Summary) add(b *batch) {
	s.Rows += int64(len(b.rows))
	s.ParseTime = max(s.ParseTime, b.busy)
	run := 0 // rows in a row with one engine and filter, to spare the maps
	for i := range b.outcomes {
		found := &b.outcomes[i]
		switch found.Status {
		case core.StatusMatch:
			s.Matched++
		case core.StatusLimit:
			s.Limited++
		case core.StatusError:
			s.Failed++
		}
		if s.Problem == "" && found.Message != "" {
			s.Problem = b.rows[i].place() + ": " + found.Message
		}
		stats := &found.Stats
		s.Steps += stats.Steps
		s.ValidatorErrors += int64(stats.ValidatorErrors)
		if s.ValidatorError == "" {
			s.ValidatorError = stats.ValidatorError
		}
		if run++; i+1 == len(b.outcomes) || b.outcomes[i+1].Stats.Engine != stats.Engine || b.outcomes[i+1].Stats.Filter != stats.Filter {
			s.Engines[stats.Engine] += int64(run)
			s.Filters[stats.Filter] += int64(run)
			run = 0
		}
	}
	delete(s.Engines, "") // rows that were not parsed
	delete(s.Filters, "")
}

func (s Summary) clone() Summary {
	s.Engines, s.Filters = maps.Clone(s.Engines), maps.Clone(s.Filters)
	return s
}
