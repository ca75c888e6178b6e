package live

import (
	"context"
	"time"

	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

const (
	// A run over more rows than smallData waits until the visible rows are
	// painted, since the browser may need the same cores for that.
	smallData  = 500
	runDelay   = schedule.KeyTime + 30*time.Millisecond
	statsEvery = 150 * time.Millisecond
)

// inputs are all that the table and its counts depend on.
type inputs struct {
	good, baseline *build
	data           *dataset
	watch          protocol.Watch
}

// catchUp starts what the state calls for. The caller holds s.mu.
func (s *session) catchUp() {
	data := s.samples
	if s.watch.Data == protocol.CorpusData {
		data = s.corpus
	}
	if s.data != data {
		s.data, s.groups = data, nil
	}
	old := s.started
	s.started = inputs{s.good, s.baseline, s.data, s.watch}
	if s.started == old {
		return
	}
	s.start(&s.answering, s.answer)
	if s.good != old.good || s.data != old.data {
		s.run = nil
		s.keepRunning(&s.running, &s.run, s.good)
	}
	if s.baseline != old.baseline || s.data != old.data {
		s.baselineRun = nil
		s.keepRunning(&s.comparing, &s.baselineRun, s.baseline)
	}
}

// keepRunning starts a run of b over the session's data, and puts it in place once it begins.
func (s *session) keepRunning(sl *slot, place **run, b *build) {
	data := s.data
	s.start(sl, func(ctx context.Context) {
		if b == nil {
			s.report(ctx, true)
			return
		}
		if len(data.rows) > smallData && !sleep(ctx, runDelay) {
			return
		}
		r := newRun(b, data, s.account.Workers(schedule.Quick))
		s.change(ctx, func() { *place = r })
		s.reportWhile(ctx, func() { s.passQuickly(ctx, r) })
		if r.unfinished() {
			s.reportWhile(ctx, func() { s.finish(ctx, r) })
		}
	})
}

// reportWhile reports on the runs at intervals while work goes on, and at its end.
func (s *session) reportWhile(ctx context.Context, work func()) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		s.guard(work)
	}()
	tick := time.NewTicker(statsEvery)
	defer tick.Stop()
	for {
		select {
		case <-tick.C:
			s.report(ctx, false)
		case <-done:
			s.report(ctx, true)
			return
		}
	}
}

// report sends the counts, and the rows if a filter picks them by their results.
func (s *session) report(ctx context.Context, always bool) {
	s.reporting.Lock() // so that older counts never follow newer ones
	defer s.reporting.Unlock()
	now := s.snapshot()
	if ctx.Err() != nil || now.run == nil {
		return
	}
	stats := now.run.stats(now.baselineRun)
	progress := stats.Done + stats.Gained + stats.Lost + stats.Changed
	if !always && progress == s.reported {
		return
	}
	s.reported = progress
	s.change(ctx, func() {
		if s.run != now.run {
			return
		}
		s.reports++
		s.send(stats)
		if byResult(s.watch) {
			s.start(&s.answering, s.answer)
		}
	})
}

// sleep reports whether it slept to the end.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}
