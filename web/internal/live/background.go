package live

import (
	"context"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

const (
	// A run over more rows than smallData waits until the visible rows are
	// painted, since the browser may need the same cores for that.
	smallData  = 500
	runDelay   = schedule.KeyTime
	statsEvery = 150 * time.Millisecond

	// While keys follow each other within typingPause, a pass that takes over longPass waits for
	// a pause. The next key would cut it short, and would be painted later because of it.
	typingPause = 300 * time.Millisecond
	longPass    = schedule.KeyTime
)

// inputs are all that the table and its counts depend on.
type inputs struct {
	good, baseline *build
	data           *dataset
	watch          protocol.Watch
	group          *group
	sorted         *sorted
	sought         *sought
	passes         int
}

// catchUp starts what the state calls for. The caller holds s.mu.
func (s *session) catchUp() {
	data := s.samples
	if s.watch.Data == protocol.CorpusData {
		data = s.corpus
	}
	if s.data != data {
		s.data = data
		clear(s.groups)
		s.indexing.stop()
		s.indexed = false
	}
	for data := range s.bases {
		if s.good == nil || data != s.samples && data != s.corpus {
			delete(s.bases, data)
		}
	}
	if s.sorted != nil && (s.sorted.data != s.data || s.sorted.order != s.watch.Order) {
		s.sorted = nil
	}
	s.group = s.watchedGroup()
	old := s.started
	s.started = inputs{s.good, s.baseline, s.data, s.watch, s.group, s.sorted, s.sought, old.passes}
	if s.started != old {
		s.start(&s.answering, s.answer)
	}
	s.started.passes = s.passes
	if s.good != old.good || s.data != old.data {
		s.run = nil
		s.keepRunning(&s.running, &s.run, s.good)
	}
	if s.baseline != old.baseline || s.data != old.data {
		s.baselineRun = nil
		s.keepRunning(&s.comparing, &s.baselineRun, s.baseline)
	}
	otherResults := s.good != old.good || s.passes != old.passes
	if s.watch.Order != old.watch.Order || s.data != old.data || otherResults && orders[s.watch.Order.By].byResult {
		s.start(&s.ordering, s.keepSorted)
	}
	if s.watch.Value != old.watch.Value || otherResults && s.watch.Value.Set {
		s.start(&s.seeking, s.seekValue)
	}
	s.keepScoring()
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
		r := newRun(b, data, s.workers(len(data.rows)), place == &s.baselineRun)
		if left, err := s.beginRun(ctx, r, place); err != nil {
			s.tell(ctx, "only the rows in view are parsed", err)
		} else {
			s.finishRun(ctx, r, left)
		}
	})
}

// awaitPause lets a pass over so many rows wait for a pause in the typing, if it is long. It reports whether the pass is still wanted.
func (s *session) awaitPause(ctx context.Context, rows int) bool {
	keys := s.snapshot().keys
	if keys[1].Sub(keys[0]) > typingPause || time.Duration(s.textTime.Load()*int64(rows)) < longPass {
		return ctx.Err() == nil
	}
	return sleep(ctx, time.Until(keys[1].Add(typingPause)))
}

// finishRun parses the rows that a run has left, unless there is no memory for what it keeps of them.
func (s *session) finishRun(ctx context.Context, r *run, left listing) {
	passing, stop := context.WithCancel(ctx)
	defer stop()
	charge := func(turn context.Context) {
		bytes := r.grown.due()
		if keepSoon(turn, s, r.results, bytes) {
			return
		}
		if err := s.keepAlone(turn, r, bytes); err != nil {
			s.tell(passing, "the rest of the rows are not counted", err)
			stop()
		}
	}
	visit := func(turn context.Context, worker, row int, result core.Result) {
		r.add(worker, row, result)
		charge(turn)
	}
	charge(ctx)
	s.passOf(ctx, r, func() (err error) {
		began, texts := time.Now(), left.length()
		left, err = s.inBatches(passing, left, func(turn context.Context, worker int, rows []int32) []int32 {
			defer charge(turn)
			return r.scan(turn, worker, rows)
		})
		if err == nil && texts > smallData {
			s.textTime.Store(int64(time.Since(began)) / int64(texts))
		}
		r.finished.Store(err == nil && left.length() == 0)
		return err
	})
	if left.length() > 0 {
		s.passOf(ctx, r, func() error {
			err := s.parseCostly(passing, r.build, left, visit)
			r.finished.Store(err == nil)
			return err
		})
	}
}

// passOf makes one of a run's passes, and reports on it.
func (s *session) passOf(ctx context.Context, r *run, pass func() error) {
	s.reportWhile(ctx, func() {
		if pass() == nil {
			r.busy.Store(int64(time.Since(r.began)))
			r.settled.Store(true)
		}
	})
	s.change(ctx, func() {
		if s.run == r {
			s.passes++
		}
		if s.run == r && r.isFinished() {
			s.bases[r.data] = bases{r, r}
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
	if ctx.Err() != nil || now.run == nil || now.isLoading() {
		return
	}
	var stats protocol.Stats
	count := func(context.Context) {
		comparing := now.baseline != nil && !now.baselineRun.isFinished() // asked first, since it may finish meanwhile
		stats = now.run.stats(now.baselineRun)
		stats.Comparing, stats.Score = comparing, now.score()
	}
	if s.account.Run(ctx, schedule.Brief, count) != nil {
		return
	}
	progress := stats.Done + stats.Gained + stats.Lost + stats.Changed + stats.Tree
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
	schedule.Rest(ctx)
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}
