package live

import (
	"context"
	"fmt"
	"runtime"
	"sync/atomic"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/espalier-ide/espalier/core"
)

// A row is tried under a small budget first, and under a greater one only if it
// hit that. Each budget has a lane of its own with a few places, which serves
// all sessions first come, first served. So costly rows wait for each other,
// and never hold up cheap ones. The last budget is the command line's, so the
// results are the same.
const (
	quick = iota // a few milliseconds
	slow         // a few tenths of a second
	slowest
	tiers
)

type budgets [tiers]core.ParseOptions

func newBudgets(limits core.ParseOptions) *budgets {
	limits.Count, limits.Lines = true, true
	atMost := func(steps int64, bytes int) core.ParseOptions {
		o := limits
		o.Limits = o.AtMost(core.Limits{MaxSteps: steps, MaxRowBytes: bytes})
		return o
	}
	return &budgets{quick: atMost(200_000, 16<<10), slow: atMost(10_000_000, 1<<20), slowest: limits}
}

const (
	turn         = 2 * time.Millisecond   // of background work, before it lets others go first
	keyTime      = 50 * time.Millisecond  // in which a keystroke should be answered and painted
	politePause  = 8 * time.Millisecond   // after each turn of background work meanwhile
	briefWork    = 300 * time.Millisecond // a request that takes longer needs a place in a lane
	longestWork  = 60 * time.Second
	longRequests = 2 // places for each core, since such requests are seldom busy for long
)

// lanes shares the processor among all sessions' background work.
type lanes struct {
	cores    int
	rows     [slowest]*semaphore.Weighted // the slowest lane is the server's
	requests *semaphore.Weighted
	exports  *semaphore.Weighted
	busy     atomic.Int64 // background work that is running
	lastKey  atomic.Int64 // when anybody last typed, as time since epoch
	epoch    time.Time
}

func newLanes() *lanes {
	cores := runtime.GOMAXPROCS(0)
	l := &lanes{cores: cores, epoch: time.Now().Add(-keyTime)}
	l.rows[quick] = semaphore.NewWeighted(int64(cores))
	l.rows[slow] = semaphore.NewWeighted(int64(max(1, cores/2)))
	l.requests = semaphore.NewWeighted(int64(cores * longRequests))
	l.exports = semaphore.NewWeighted(int64(max(2, cores/2)))
	return l
}

func (l *lanes) now() time.Duration { return time.Since(l.epoch) }

// typed notes a keystroke.
func (l *lanes) typed() { l.lastKey.Store(int64(l.now())) }

// polite is the context of background work. Goroutines have no priorities, but
// every long loop looks at its context, and this one pauses there if keystrokes
// are being answered while background work has half of the cores or more.
type polite struct {
	context.Context
	lanes   *lanes
	resumed atomic.Int64
}

func (p *polite) Err() error {
	l := p.lanes
	if now := l.now(); now-time.Duration(l.lastKey.Load()) < keyTime && now-time.Duration(p.resumed.Load()) >= turn {
		if l.busy.Add(-1) >= int64(l.cores-1)/2 {
			time.Sleep(politePause)
		}
		l.busy.Add(1)
		p.resumed.Store(int64(l.now()))
	}
	return p.Context.Err()
}

// inBackground runs work with a context that is polite once grace has passed.
func (l *lanes) inBackground(ctx context.Context, grace time.Duration, work func(context.Context)) {
	l.busy.Add(1)
	defer l.busy.Add(-1)
	p := &polite{Context: ctx, lanes: l}
	p.resumed.Store(int64(l.now() + grace))
	work(p)
}

// in runs work in a tier's lane.
func (s *session) in(ctx context.Context, tier int, work func(context.Context)) error {
	if tier == slowest {
		leave, err := s.hub.Heavy(ctx, s.ticket.Who)
		if err != nil {
			return err
		}
		defer leave()
	} else {
		if err := s.hub.lanes.rows[tier].Acquire(ctx, 1); err != nil {
			return err
		}
		defer s.hub.lanes.rows[tier].Release(1)
	}
	s.hub.lanes.inBackground(ctx, 0, work)
	return ctx.Err()
}

// patiently runs work of unknown cost. It starts at once; if it proves long and
// there is no place for it, it is cancelled and run again when there is one.
func patiently[T any](ctx context.Context, l *lanes, grace time.Duration, bare func(context.Context) (T, error)) (T, error) {
	work := func(ctx context.Context) (result T, err error) {
		l.inBackground(ctx, grace, func(ctx context.Context) { result, err = bare(ctx) })
		return result, err
	}
	ctx, stop := context.WithTimeout(ctx, longestWork)
	defer stop()
	result, postponed, err := attempt(ctx, l.requests, work)
	if postponed && l.requests.Acquire(ctx, 1) == nil {
		defer l.requests.Release(1)
		result, err = work(ctx)
	}
	if ctx.Err() != nil {
		err = fmt.Errorf("this was stopped after %d seconds; try a shorter text", longestWork/time.Second)
	}
	return result, err
}

func attempt[T any](ctx context.Context, lane *semaphore.Weighted, work func(context.Context) (T, error)) (result T, postponed bool, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	placed := make(chan bool, 1)
	timer := time.AfterFunc(briefWork, func() {
		ok := lane.TryAcquire(1)
		if !ok {
			cancel()
		}
		placed <- ok
	})
	defer func() {
		if !timer.Stop() {
			if postponed = !<-placed; !postponed {
				lane.Release(1)
			}
		}
	}()
	result, err = work(ctx)
	return result, false, err
}
