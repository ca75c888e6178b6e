package corpus

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"
)

// pool is the goroutines of one job. The first error or panic ends its context,
// and goes to the goroutine that waits for them.
type pool struct {
	ctx      context.Context
	stop     context.CancelCauseFunc
	running  sync.WaitGroup
	panicked atomic.Pointer[string]
}

func newPool(ctx context.Context) *pool {
	p := &pool{}
	p.ctx, p.stop = context.WithCancelCause(ctx)
	return p
}

// try calls do, and stops the pool if that fails or panics.
func (p *pool) try(do func() error) (ok bool) {
	defer func() {
		if cause := recover(); cause != nil {
			p.panicked.CompareAndSwap(nil, new(fmt.Sprintf("%v\n\n%s", cause, debug.Stack())))
			p.stop(nil)
		}
	}()
	err := do()
	if err != nil {
		p.stop(err)
	}
	return err == nil
}

// wait returns why the pool stopped early, if it did.
func (p *pool) wait() error {
	defer p.stop(nil)
	p.running.Wait()
	if cause := p.panicked.Load(); cause != nil {
		panic(*cause)
	}
	return context.Cause(p.ctx)
}

func orAllCores(workers int) int { return cmp.Or(max(workers, 0), runtime.GOMAXPROCS(0)) }

// Options says how [Each] shares the processor. The zero value takes all cores at once.
type Options struct {
	Workers int // 0 means one for each core

	// Admit, unless nil, runs each turn of a worker when a scheduler has room for
	// it. A turn is at least one row, and starts no row after Turn has passed.
	Admit func(ctx context.Context, turn func(context.Context)) error
	Turn  time.Duration
}

// maxClaim is the most rows that a worker takes at once: enough that workers
// seldom meet at the counter, and few enough that they finish together.
const maxClaim = 64

// Each calls do for the ids from 0 up to rows, in no fixed order. Workers are
// numbered from 0, and each makes one call at a time. Each starts no row once ctx
// has ended or Admit has failed, and returns that error. A panic in do is raised
// again in the caller's goroutine.
func Each(ctx context.Context, rows int, opts Options, do func(ctx context.Context, worker, id int)) error {
	p, workers := newPool(ctx), orAllCores(opts.Workers)
	claim := min(max(rows/(8*workers), 1), maxClaim)
	var claimed atomic.Int64
	for worker := range min(workers, rows) {
		var id, end int // the rows that it has claimed and not done
		more := func() bool {
			if id == end {
				end = int(claimed.Add(int64(claim)))
				id = end - claim
			}
			return id < rows && p.ctx.Err() == nil
		}
		turn := func(ctx context.Context) {
			for start := time.Now(); more(); {
				do(ctx, worker, id)
				id++
				if opts.Admit != nil && time.Since(start) >= opts.Turn {
					return
				}
			}
		}
		admit := func() error {
			if opts.Admit != nil {
				return opts.Admit(p.ctx, turn)
			}
			turn(p.ctx)
			return nil
		}
		p.running.Go(func() {
			for more() {
				p.try(admit)
			}
		})
	}
	return p.wait()
}
