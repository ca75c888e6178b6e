package schedule

// Goroutines have no priorities. So background work yields between rows and within
// long ones: it pauses there if a keystroke is being answered while background work
// has half of the cores or more.

import (
	"cmp"
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/espalier-ide/espalier/core"
)

const (
	// Turn is how long background work may run before it lets other work go first.
	Turn = 2 * time.Millisecond
	// KeyTime is the time in which a keystroke should be answered and painted.
	KeyTime = 50 * time.Millisecond
	// Brief is how long a request may run without a place in the requests' lane.
	Brief = 300 * time.Millisecond

	pause          = 8 * time.Millisecond // after each turn, while a keystroke is being answered
	longestRequest = 60 * time.Second
)

// typing is what background work needs to know to give way to keystrokes.
type typing struct {
	cores   int
	epoch   time.Time
	lastKey atomic.Int64 // when anybody last typed, as time since epoch
	busy    atomic.Int64 // background work that is running
}

func newTyping(cores int) *typing { return &typing{cores: cores, epoch: time.Now().Add(-KeyTime)} }

func (t *typing) now() time.Duration { return time.Since(t.epoch) }

// Typed notes a keystroke.
func (a Account) Typed() {
	t := a.scheduler.typing
	t.lastKey.Store(int64(t.now()))
}

// behind runs work that gives way to keystrokes once grace has passed.
func (t *typing) behind(ctx context.Context, grace time.Duration, work func(context.Context)) {
	t.busy.Add(1)
	defer t.busy.Add(-1)
	var resumed atomic.Int64
	resumed.Store(int64(t.now() + grace))
	yield := func() { t.yield(&resumed) }
	work(core.WithYield(ctx, yield))
	yield() // or work that is done in turns would never pause
}

// yield sleeps if a keystroke needs the core, and the work has had a turn since it last resumed.
func (t *typing) yield(resumed *atomic.Int64) {
	now := t.now()
	if now-time.Duration(t.lastKey.Load()) >= KeyTime || now-time.Duration(resumed.Load()) < Turn {
		return
	}
	others := t.busy.Add(-1)
	if others >= int64(t.cores-1)/2 {
		time.Sleep(pause)
	}
	t.busy.Add(1)
	resumed.Store(int64(t.now()))
}

// Background runs work in a tier's lane, behind keystrokes. It returns ctx.Err().
func (a Account) Background(ctx context.Context, tier Tier, work func(context.Context)) error {
	return a.background(ctx, a.scheduler.rows[tier], work)
}

// Export is like Background, for work that parses many rows under the server's limits.
func (a Account) Export(ctx context.Context, work func(context.Context)) error {
	return a.background(ctx, a.scheduler.exports, work)
}

func (a Account) background(ctx context.Context, l *lane, work func(context.Context)) error {
	err := a.in(ctx, l, func() { a.scheduler.typing.behind(ctx, 0, work) })
	return cmp.Or(err, ctx.Err())
}

// Request runs work of unknown cost, which gives way to keystrokes once grace has
// passed. It starts at once. If it proves long and there is no place for it, it is
// cancelled, and run again when there is one.
func Request[T any](ctx context.Context, a Account, grace time.Duration, work func(context.Context) (T, error)) (result T, err error) {
	ctx, stop := context.WithTimeout(ctx, longestRequest)
	defer stop()
	run := func(ctx context.Context) {
		a.scheduler.typing.behind(ctx, grace, func(ctx context.Context) { result, err = work(ctx) })
	}
	if postponed := a.attempt(ctx, run); postponed {
		_ = a.in(ctx, a.scheduler.requests, func() { run(ctx) }) // fails only if ctx has ended
	}
	if ctx.Err() != nil {
		err = fmt.Errorf("this was stopped after %d seconds; try a shorter text", longestRequest/time.Second)
	}
	return result, err
}

// attempt runs work, and cancels it if it outlasts Brief while the requests' lane is full.
func (a Account) attempt(ctx context.Context, work func(context.Context)) (postponed bool) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	requests, placed := a.scheduler.requests, make(chan bool, 1)
	timer := time.AfterFunc(Brief, func() {
		free := requests.tryEnter()
		if !free {
			cancel()
		}
		placed <- free
	})
	defer func() { // also if work panics
		if timer.Stop() {
			return
		}
		postponed = !<-placed
		if !postponed {
			requests.leave()
		}
	}()
	a.Foreground(func() { work(ctx) })
	return false
}
