package schedule

import (
	"context"
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
)

const (
	// Brief is how long work that somebody waits for goes ahead of other work.
	Brief = 300 * time.Millisecond

	longestRequest = 60 * time.Second
)

// job is one piece of work, on one goroutine or several. It is their core.Host and store.Payer.
type job struct {
	Account
	turn
	ctx  context.Context
	rows atomic.Int64 // that are being parsed, and so the cores that it uses

	pausing sync.Mutex // held while it waits for a turn, so that all its goroutines do

	mu    sync.Mutex
	loans map[*loan]bool
	held  []func()
}

type jobKey struct{}

// jobOf returns nil outside a job.
func jobOf(ctx context.Context) *job {
	if j, ok := ctx.Value(jobKey{}).(*job); ok && j.until.Load() != never {
		return j
	}
	return nil
}

// start waits for a new job's first turn, or until ctx ends.
func (a Account) start(ctx context.Context, grace time.Duration) (_ context.Context, end func()) {
	j := &job{Account: a, ctx: ctx, turn: turn{share: &a.time, grace: grace, ready: make(chan struct{}, 1)}}
	j.Yield()
	return store.WithPayer(core.WithHost(context.WithValue(ctx, jobKey{}, j), j), j), j.end
}

// join is start, unless ctx is in a job of the account already.
func (a Account) join(ctx context.Context, grace time.Duration) (_ context.Context, end func()) {
	if j := jobOf(ctx); j != nil && j.Account == a {
		a.scheduler.processor.limitGrace(&j.turn, grace)
		return ctx, func() {}
	}
	return a.start(ctx, grace)
}

func (j *job) end() {
	j.scheduler.processor.leave(&j.turn, never)
	j.mu.Lock()
	loans, held := j.loans, j.held
	j.loans, j.held = nil, nil
	j.mu.Unlock()
	for l := range loans { // of rows that a panic has cut short
		l.End()
	}
	for _, release := range held {
		release()
	}
}

// Yield implements core.Host.
func (j *job) Yield() {
	p := j.scheduler.processor
	if p.now() < time.Duration(j.until.Load()) {
		return
	}
	j.pausing.Lock()
	defer j.pausing.Unlock()
	p.await(j.ctx, &j.turn, int(j.rows.Load()))
}

// Parsing implements core.Host.
func (j *job) Parsing(rows int) { j.rows.Add(int64(rows)) }

// Lend implements core.Host.
func (j *job) Lend() core.Loan { return j.lend(forRow) }

// Pay implements store.Payer.
func (j *job) Pay(ctx context.Context, bytes int64) (done func(), err error) {
	if j.Yield(); bytes <= unmetered {
		return func() {}, nil
	}
	l := j.lend(forStore)
	if err := l.Grow(ctx, bytes); err != nil {
		l.End()
		return nil, err
	}
	return l.End, nil
}

// Run does work as a job, which goes ahead of others until it has run for grace.
// Within a job, work is part of that. It returns ctx.Err().
func (a Account) Run(ctx context.Context, grace time.Duration, work func(context.Context)) error {
	inner, end := a.join(ctx, grace)
	defer end()
	if ctx.Err() == nil {
		work(inner)
	}
	return ctx.Err()
}

// Background runs one worker's turn in a pass over rows, as corpus.Options.Admit does. It returns ctx.Err().
func (a Account) Background(ctx context.Context, work func(context.Context)) error {
	Rest(ctx) // a job that has workers only waits for them
	inner, end := a.start(ctx, 0)
	defer end()
	if ctx.Err() == nil {
		work(inner)
	}
	return ctx.Err()
}

// Request is Run for work that has a result, and stops it after a minute.
func Request[T any](ctx context.Context, a Account, grace time.Duration, work func(context.Context) (T, error)) (result T, err error) {
	timed, stop := context.WithTimeout(ctx, longestRequest)
	defer stop()
	switch stopped := a.Run(timed, grace, func(ctx context.Context) { result, err = work(ctx) }); {
	case ctx.Err() != nil:
		err = ctx.Err()
	case stopped != nil:
		err = &Refusal{TooLong, fmt.Sprintf("this was stopped after %d seconds; try a shorter text", longestRequest/time.Second)}
	}
	return result, err
}

// Yield lets other jobs have their turn, and returns ctx.Err(). A long loop calls it, unless it compiles or parses.
func Yield(ctx context.Context) error {
	if j := jobOf(ctx); j != nil {
		j.Yield()
	}
	return ctx.Err()
}

// Reader returns a reader that calls Yield before each of its reads, which are short.
func Reader(ctx context.Context, r io.Reader) io.Reader { return yielding{ctx, r} }

type yielding struct {
	ctx    context.Context
	reader io.Reader
}

func (y yielding) Read(into []byte) (int, error) {
	if err := Yield(y.ctx); err != nil {
		return 0, err
	}
	return y.reader.Read(into[:min(len(into), 128<<10)])
}

// Rest gives up the job's turn before a wait, such as for the network. The next Yield gets another.
func Rest(ctx context.Context) {
	if j := jobOf(ctx); j != nil {
		j.scheduler.processor.leave(&j.turn, 0)
	}
}

// Parse gives the same result as g.Parse.
func (a Account) Parse(ctx context.Context, g *core.Grammar, text string, opts core.ParseOptions) core.Result {
	ctx, end := a.join(ctx, Brief)
	defer end()
	return g.Parse(ctx, text, opts)
}

// Test gives the same results as g.Test.
func (a Account) Test(ctx context.Context, g *core.Grammar, opts core.ParseOptions) []core.ExampleResult {
	ctx, end := a.join(ctx, Brief)
	defer end()
	return g.Test(ctx, opts)
}
