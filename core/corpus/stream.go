package corpus

// Rows travel in batches: one goroutine reads, the workers parse, and one
// goroutine writes. Each batch enters two queues at once, so the writer meets
// batches in input order however they overtake each other.
//
// Invariant: every batch that has been read and not written is in the writer's
// queue or at either end of it, so the length of that queue bounds the memory in use.

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	batchTime     = 4 * time.Millisecond // long enough to hide the hand-over, short enough to share out slow rows
	maxBatchRows  = 1024
	maxBatchBytes = 256 << 10
	queuedBatches = 4                    // for each worker that can overtake another; more would only push rows out of the cache
	patience      = 5 * time.Millisecond // how long a row waits for its batch to fill
	inputPause    = time.Second          // without a row for so long, the input may be waiting for our answers
)

// Stream is a job on rows of type R that are read as it goes on. Each batch of
// them gives an output of type O. Rows that arrive slowly are answered as they arrive.
type Stream[R, O any] struct {
	Workers int // 0 means one for each core

	// Read passes each row and its size to add, which copies it, until ctx ends.
	// If it fails, the rows before that are still written.
	Read func(ctx context.Context, add func(row *R, bytes int)) error

	// Keep, unless nil, is called when add has put a row at the end of a batch. It
	// copies what that row points to, if Read is going to overwrite it.
	Keep func(b *Batch[R, O])

	// Work sets a batch's output. Workers are numbered from 0, and each makes one call at a time.
	Work func(ctx context.Context, worker int, b *Batch[R, O]) error

	// Write gets the batches in input order, up to the first that Work failed on or never got.
	Write func(ctx context.Context, b *Batch[R, O]) error

	// Idle, unless nil, is called when all is written and the input has paused for a second.
	Idle func(ctx context.Context) error
}

// Batch is some successive rows. It is used again after Write has returned.
type Batch[R, O any] struct {
	Rows []R
	Out  O // as an earlier batch left it, so that its buffers can be used again

	bytes   int
	first   chan struct{} // signals that all earlier batches are written
	isFirst bool
	worked  chan bool
}

// WaitUntilFirst returns when all earlier batches are written. From then on Work
// may write, and need not hold a large output.
func (b *Batch[R, O]) WaitUntilFirst() {
	if !b.isFirst {
		<-b.first
		b.isFirst = true
	}
}

// flow is the state of a Stream that is running.
type flow[R, O any] struct {
	Stream[R, O]
	*pool
	toWork, toWrite, spare chan *Batch[R, O]
	batchRows              atomic.Int64 // as many as take batchTime

	filling sync.Mutex
	current *Batch[R, O] // being filled; may be nil
	timer   *time.Timer  // sends off a batch that is slow to fill, since Read may block until its earlier rows are answered
}

// Run calls Read in the caller's goroutine, and returns the first error or the
// cause of the end of ctx. A panic in any of the functions is raised again there.
func (s Stream[R, O]) Run(ctx context.Context) error {
	workers := orAllCores(s.Workers)
	queue := func(more int) chan *Batch[R, O] { return make(chan *Batch[R, O], 1+queuedBatches*(workers-1)+more) }
	f := &flow[R, O]{Stream: s, pool: newPool(ctx), toWork: queue(0), toWrite: queue(0), spare: queue(2)}
	f.batchRows.Store(1)
	for worker := range workers {
		f.running.Go(func() { f.work(worker) })
	}
	f.running.Go(f.write)
	err := f.read()
	return cmp.Or(f.wait(), err)
}

func (f *flow[R, O]) read() (err error) {
	f.timer = time.AfterFunc(patience, f.flush)
	f.try(func() error {
		err = f.Read(f.ctx, f.add)
		return nil // which lets the rows before the error through
	})
	f.timer.Stop()
	f.flush()
	close(f.toWork)
	close(f.toWrite)
	return err
}

func (f *flow[R, O]) add(row *R, bytes int) {
	f.filling.Lock()
	if f.current == nil {
		select {
		case f.current = <-f.spare:
		default:
			f.current = &Batch[R, O]{first: make(chan struct{}, 1), worked: make(chan bool, 1)}
		}
		f.timer.Reset(patience)
	}
	b := f.current
	b.Rows = slices.Grow(b.Rows, 1)[:len(b.Rows)+1]
	b.Rows[len(b.Rows)-1] = *row // append would copy it twice
	b.bytes += bytes
	if f.Keep != nil {
		f.Keep(b)
	}
	if int64(len(b.Rows)) >= f.batchRows.Load() || b.bytes >= maxBatchBytes {
		f.send()
	}
	f.filling.Unlock()
}

func (f *flow[R, O]) flush() {
	f.filling.Lock()
	defer f.filling.Unlock()
	f.send()
}

func (f *flow[R, O]) send() {
	if f.current != nil {
		f.toWrite <- f.current
		f.toWork <- f.current
		f.current = nil
	}
}

func (f *flow[R, O]) work(worker int) {
	for b := range f.toWork {
		start := time.Now()
		worked := f.ctx.Err() == nil && f.try(func() error { return f.Work(f.ctx, worker, b) })
		fitting := int64(len(b.Rows)) * int64(batchTime) / int64(time.Since(start)+1)
		f.batchRows.Store(max(1, min(fitting, 2*f.batchRows.Load(), maxBatchRows)))
		b.worked <- worked
	}
}

// write still takes the batches after a failure, so that nothing waits on it.
func (f *flow[R, O]) write() {
	ok := true
	for b := f.nextToWrite(); b != nil; b = f.nextToWrite() {
		b.first <- struct{}{}
		ok = <-b.worked && ok && f.try(func() error { return f.Write(f.ctx, b) })
		f.recycle(b)
	}
}

// nextToWrite returns nil after the last batch. A batch is queued as soon as it
// is read, so a long wait here is a pause of the input, never a slow row.
func (f *flow[R, O]) nextToWrite() *Batch[R, O] {
	if f.Idle != nil {
		select {
		case b := <-f.toWrite:
			return b
		case <-time.After(inputPause):
			f.try(func() error { return f.Idle(f.ctx) })
		}
	}
	return <-f.toWrite
}

func (f *flow[R, O]) recycle(b *Batch[R, O]) {
	b.WaitUntilFirst() // takes the signal, unless Work has
	clear(b.Rows)
	b.Rows, b.bytes, b.isFirst = b.Rows[:0], 0, false
	select {
	case f.spare <- b:
	default:
	}
}
