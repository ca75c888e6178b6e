package schedule

// Goroutines have no priorities, so jobs take turns. A job asks for its next turn where
// it yields, and the cores go to the account that has lately used them least. An
// account's own jobs go round in order, with those that somebody waits for first.
//
// Those start at once, within an allowance, if their account is typing or has done little
// of late. So a keystroke waits for nothing. And while somebody types, the others' jobs leave a core idle,
// since the runtime would notice the next keystroke late on a busy one.
//
// Invariant: a turn ends by itself. A job that blocks, or never yields, keeps no core from the rest.

import (
	"context"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	// Turn is how long a job may run before it lets other work go first.
	Turn = 2 * time.Millisecond
	// KeyTime is the time in which a keystroke should be answered and painted.
	KeyTime = 50 * time.Millisecond

	halfLife   = time.Second            // of the record of an account's use
	typingTime = 5 * time.Second        // for which somebody counts as typing after a key
	allowance  = 0.25                   // of a core, saved up to Brief
	little     = 100 * time.Millisecond // of recent use
	starved    = 4 * Turn               // with no turn for so long, the queue gets one even beside work that starts at once

	// A job that has not yielded for overdue is blocked, or in code that never yields. It
	// loses its cores, unless somebody types. An account with many such jobs starts no other, until they are forgotten.
	overdue   = 20 * time.Millisecond
	forgotten = time.Second

	never = math.MaxInt64
)

type processor struct {
	cores int
	epoch time.Time

	mu         sync.Mutex
	running    []*turn      // with those that are overdue
	queued     []*timeShare // the accounts that have jobs waiting
	lastQueued time.Duration
	typists    [2]*timeShare // the last two accounts that typed, the latest first
	timer      *time.Timer
}

// timeShare is an account's use of the processor. It is guarded by processor.mu.
type timeShare struct {
	used    float64       // in core-nanoseconds, fading
	spent   time.Duration // of its allowance
	updated time.Duration
	typed   time.Duration
	late    int // its jobs that are overdue
	waiting []*turn
}

// turn is a job's state. Apart from the atomic fields, it is guarded by processor.mu.
type turn struct {
	share *timeShare
	until atomic.Int64  // when it must next ask; 0 while it has no turn, never once it has ended
	grace time.Duration // how much longer it goes ahead
	ready chan struct{}

	awaited atomic.Bool // another account needs its memory

	began           time.Duration
	cores           int
	started, atOnce bool
	late            bool
}

func newProcessor(cores int) *processor {
	p := &processor{cores: cores, epoch: time.Now().Add(-typingTime)}
	p.timer = time.AfterFunc(never, func() {
		p.mu.Lock()
		defer p.mu.Unlock()
		p.dispatch(p.now())
	})
	return p
}

func (p *processor) now() time.Duration { return time.Since(p.epoch) }

// Typed notes a keystroke.
func (a Account) Typed() {
	p := a.scheduler.processor
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.typists[0] != &a.time {
		p.typists[1] = p.typists[0]
	}
	p.typists[0], a.time.typed = &a.time, p.now()
}

// await ends a job's turn, if that is over, and returns with the next or when ctx ends.
func (p *processor) await(ctx context.Context, t *turn, cores int) {
	p.mu.Lock()
	now, share := p.now(), t.share
	if now < time.Duration(t.until.Load()) { // another of its goroutines has asked
		p.mu.Unlock()
		return
	}
	p.settle(t, now)
	t.cores = min(max(cores, 1), p.cores)
	if t.grace > 0 && share.startsAtOnce(now) && p.mayRun(t) {
		p.begin(t, now, true)
		p.dispatch(now)
		p.mu.Unlock()
		return
	}
	if len(share.waiting) == 0 {
		p.queued = append(p.queued, share)
	}
	share.waiting = append(share.waiting, t)
	p.dispatch(now)
	p.mu.Unlock()
	select {
	case <-t.ready:
	case <-ctx.Done():
		p.mu.Lock()
		defer p.mu.Unlock()
		if !p.dequeue(t) {
			<-t.ready
		}
	}
}

// leave ends a job's turn. until is 0, or never.
func (p *processor) leave(t *turn, until int64) {
	if old := t.until.Load(); old == until || old == never {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	now := p.now()
	p.settle(t, now)
	t.until.Store(until)
	p.dispatch(now)
}

// limitGrace ends a job's grace if a part of it asks for none.
func (p *processor) limitGrace(t *turn, grace time.Duration) {
	if grace == 0 {
		p.mu.Lock()
		defer p.mu.Unlock()
		t.grace = 0
	}
}

// settle charges a job's turn to its account, and takes its cores.
func (p *processor) settle(t *turn, now time.Duration) {
	share := t.share
	share.fade(now)
	i := slices.Index(p.running, t)
	if i < 0 {
		return
	}
	p.running = slices.Delete(p.running, i, i+1)
	took := now - t.began
	share.used += float64(took) * float64(t.cores)
	if t.atOnce {
		share.spent = min(share.spent+took*time.Duration(t.cores), 2*Brief)
	} else {
		p.lastQueued = now
	}
	if t.late {
		share.late--
	}
	t.grace, t.late = t.grace-took, false
	t.until.CompareAndSwap(int64(t.began+Turn), 0)
}

func (s *timeShare) fade(now time.Duration) {
	passed := float64(now - s.updated)
	s.used *= math.Exp2(-passed / float64(halfLife))
	s.spent = max(0, s.spent-time.Duration(allowance*passed))
	s.updated = now
}

func (s *timeShare) startsAtOnce(now time.Duration) bool {
	return s.spent < Brief && (s.used < float64(little) || now-s.typed < typingTime)
}

func (p *processor) begin(t *turn, now time.Duration, atOnce bool) {
	t.began, t.started, t.atOnce = now, true, atOnce
	if t.until.Load() != never {
		t.until.Store(int64(now + Turn))
		p.running = append(p.running, t)
	}
}

func (p *processor) mayRun(t *turn) bool { return t.started || t.share.late < 2*p.cores }

// dispatch gives the free cores to those who wait.
func (p *processor) dispatch(now time.Duration) {
	busy, late, fromQueue := p.count(now)
	for t := p.first(now); t != nil; t = p.first(now) {
		taken, cores := busy, p.coresFor(t, now)
		if cores < p.cores {
			taken += late // which may well be computing
		}
		if taken > 0 && taken+t.cores > cores && (fromQueue || now-p.lastQueued < starved) {
			break
		}
		p.dequeue(t)
		p.begin(t, now, false)
		busy, fromQueue = busy+t.cores, true
		t.ready <- struct{}{}
	}
	if len(p.queued) > 0 {
		p.timer.Reset(starved)
	}
}

// count returns the cores of the jobs that are in their turn and of those that are overdue,
// and whether any of the former is from the queue.
func (p *processor) count(now time.Duration) (busy, late int, fromQueue bool) {
	for _, t := range slices.Backward(p.running) {
		switch {
		case now-t.began >= forgotten:
			p.settle(t, now)
		case now-t.began < overdue:
			busy, fromQueue = busy+t.cores, fromQueue || !t.atOnce
		case t.late:
			late += t.cores
		default:
			t.late, late = true, late+t.cores
			t.share.late++
			t.share.used += float64(overdue) // or its next job would be first again
		}
	}
	return busy, late, fromQueue
}

// first returns the job whose turn is next, or nil.
func (p *processor) first(now time.Duration) (first *turn) {
	for _, share := range p.queued {
		share.fade(now)
		if first != nil && first.share.used <= share.used {
			continue
		}
		i := slices.IndexFunc(share.waiting, func(t *turn) bool { return (t.grace > 0 || t.awaited.Load()) && p.mayRun(t) })
		if i < 0 {
			i = slices.IndexFunc(share.waiting, p.mayRun)
		}
		if i >= 0 {
			first = share.waiting[i]
		}
	}
	return first
}

// coresFor returns how many cores may be busy once a job runs. After an account's own
// keystroke its background work holds back too, since the browser may need the same cores.
func (p *processor) coresFor(t *turn, now time.Duration) int {
	for _, last := range p.typists {
		if last != nil && (last != t.share && now-last.typed < typingTime || t.grace <= 0 && now-last.typed < KeyTime) {
			return p.cores - max(1, p.cores/4)
		}
	}
	return p.cores
}

// dequeue reports whether the job was waiting.
func (p *processor) dequeue(t *turn) bool {
	share := t.share
	i := slices.Index(share.waiting, t)
	if i < 0 {
		return false
	}
	share.waiting = slices.Delete(share.waiting, i, i+1)
	if len(share.waiting) == 0 {
		p.queued = slices.DeleteFunc(p.queued, func(s *timeShare) bool { return s == share })
	}
	return true
}

func (p *processor) load() (waiting int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, share := range p.queued {
		waiting += len(share.waiting)
	}
	return waiting
}
