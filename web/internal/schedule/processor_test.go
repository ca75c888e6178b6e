package schedule

// These tests run on synctest's clock, where a job "computes" by sleeping.

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

const step = time.Millisecond

// hog starts jobs that compute until the test ends, and counts their steps.
func hog(t *testing.T, a Account, jobs int, grace time.Duration) *atomic.Int64 {
	var steps atomic.Int64
	var all sync.WaitGroup
	t.Cleanup(all.Wait)
	for range jobs {
		all.Go(func() {
			_ = a.Run(t.Context(), grace, func(ctx context.Context) {
				for Yield(ctx) == nil {
					time.Sleep(step)
					steps.Add(1)
				}
			})
		})
	}
	return &steps
}

// coresUsed returns the cores that each hog has over the next second.
func coresUsed(hogs ...*atomic.Int64) (cores []float64) {
	for _, steps := range hogs {
		steps.Store(0)
	}
	time.Sleep(time.Second)
	for _, steps := range hogs {
		cores = append(cores, float64(steps.Load())/float64(time.Second/step))
	}
	return cores
}

func near(got, want float64) bool { return got > want-0.1 && got < want+0.1 }

// wait returns how long a job waits for its first turn.
func wait(t *testing.T, a Account, grace time.Duration) (waited time.Duration) {
	began := time.Now()
	_ = a.Run(t.Context(), grace, func(context.Context) { waited = time.Since(began) })
	return waited
}

func TestAccountsShareTheCoresEquallyHoweverManyJobsTheyHave(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newScheduler(4)
		many := hog(t, s.user(1), 50, Brief)
		time.Sleep(time.Second)
		if got := coresUsed(many); !near(got[0], 4) {
			t.Errorf("alone, a user has %.2f cores of 4", got[0])
		}
		few := hog(t, s.user(2), 4, 0)
		time.Sleep(6 * time.Second)
		if got := coresUsed(many, few); !near(got[0], 2) || !near(got[1], 2) {
			t.Errorf("50 jobs and 4 have %.2f cores", got)
		}
	})
}

func TestLightWorkDoesNotWaitBehindHeavy(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newScheduler(2)
		hog(t, s.user(1), 20, 0)
		time.Sleep(time.Second + step/2)
		s.user(1).Typed()
		if waited := wait(t, s.user(2), Brief) + wait(t, s.user(1), Brief); waited != 0 {
			t.Errorf("two keystrokes waited %v", waited)
		}
		time.Sleep(2 * KeyTime)
		if waited := wait(t, s.user(2), 0); waited > Turn {
			t.Errorf("another user's export waited %v", waited)
		}
	})
}

func TestACoreStaysIdleWhileSomebodyElseTypes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newScheduler(2)
		steps := hog(t, s.user(1), 4, 0)
		s.user(1).Typed()
		if got := coresUsed(steps); !near(got[0], 2) {
			t.Errorf("after their own key, a user has %.2f cores", got[0])
		}
		s.user(2).Typed()
		s.user(1).Typed()
		if got := coresUsed(steps); !near(got[0], 1) {
			t.Errorf("after another's key, a user has %.2f cores", got[0])
		}
		time.Sleep(typingTime)
		if got := coresUsed(steps); !near(got[0], 2) {
			t.Errorf("later, a user has %.2f cores", got[0])
		}
	})
}

func TestAFloodOfShortJobsGetsNoMoreThanItsShare(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newScheduler(2)
		var flood atomic.Int64
		for range 20 {
			go func() {
				for s.user(1).Run(t.Context(), Brief, func(context.Context) { time.Sleep(step); flood.Add(1) }) == nil {
				}
			}()
		}
		other := hog(t, s.user(2), 2, 0)
		time.Sleep(6 * time.Second)
		if got := coresUsed(&flood, other); got[0] > 1+allowance || got[1] < 0.9 {
			t.Errorf("the flood and the other user have %.2f cores", got)
		}
		t.Cleanup(func() { time.Sleep(time.Second) })
	})
}

func TestAJobThatBlocksKeepsNoCore(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newScheduler(1)
		var started atomic.Int64
		for range 10 {
			go func() { _ = s.user(1).Run(t.Context(), 0, func(ctx context.Context) { started.Add(1); <-ctx.Done() }) }()
		}
		synctest.Wait()
		if waited := wait(t, s.user(2), 0); waited > overdue+starved {
			t.Errorf("another user waited %v", waited)
		}
		if time.Sleep(forgotten / 2); started.Load() != 2 {
			t.Errorf("%d jobs that never yield run on one core", started.Load())
		}
		if time.Sleep(10 * forgotten); started.Load() != 10 {
			t.Errorf("only %d jobs ever started", started.Load())
		}
	})
}

func TestARequestIsStoppedAfterAMinute(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		_, err := Request(t.Context(), newScheduler(2).user(1), Brief, func(ctx context.Context) (int, error) { <-ctx.Done(); return 0, nil })
		if took := time.Since(began); took != time.Minute || !refused(err, TooLong) {
			t.Errorf("endless work ended after %v: %v", took, err)
		}
	})
}
