package live

import (
	"context"
	"sync"
)

// slot runs one kind of a session's work, in which only the newest job counts.
// A new job cancels the running one and starts once that has returned, so
// however fast jobs come, a slot holds one goroutine and one waiting job.
type slot struct {
	mu      sync.Mutex
	cancel  context.CancelFunc // of the newest job
	waiting func()
	running bool
}

// start makes job the slot's newest.
func (s *session) start(sl *slot, job func(context.Context)) {
	ctx, cancel := context.WithCancel(s.ctx)
	sl.mu.Lock()
	defer sl.mu.Unlock()
	if sl.cancel != nil {
		sl.cancel()
	}
	sl.cancel = cancel
	sl.waiting = func() {
		if ctx.Err() == nil {
			s.guard(func() { job(ctx) })
		}
	}
	if !sl.running {
		sl.running = true
		go sl.drain()
	}
}

func (sl *slot) drain() {
	for {
		sl.mu.Lock()
		job := sl.waiting
		sl.waiting, sl.running = nil, job != nil
		sl.mu.Unlock()
		if job == nil {
			return
		}
		job()
	}
}

// stop cancels the slot's job.
func (sl *slot) stop() {
	sl.mu.Lock()
	defer sl.mu.Unlock()
	if sl.cancel != nil {
		sl.cancel()
	}
}

func (sl *slot) isBusy() bool {
	sl.mu.Lock()
	defer sl.mu.Unlock()
	return sl.running
}
