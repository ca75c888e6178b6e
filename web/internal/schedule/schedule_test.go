package schedule

import (
	"context"
	"errors"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
)

func TestWorkThatDoesNotFitRunsAgainWithItsOwnLimits(t *testing.T) {
	s, small := New(), budgets[Slow].MaxSteps
	var steps, heavy []int64
	err := s.For(store.Local()).Climb(t.Context(), "text", core.ParseOptions{Limits: core.Limits{MaxSteps: small + 1}}, func(opts core.ParseOptions) bool {
		steps, heavy = append(steps, opts.MaxSteps), append(heavy, s.Heavy())
		return false
	})
	if err != nil || !slices.Equal(steps, []int64{small, small + 1}) || !slices.Equal(heavy, []int64{0, 1}) || s.Heavy() != 0 {
		t.Errorf("ran with the steps %v, while %v were heavy: %v", steps, heavy, err)
	}
}

func TestPlacesAreFewAndOneForEachUser(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := newLane(2).oneEach()
		waits := func(user int64) bool {
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			_, err := l.enter(ctx, payer{user: user})
			return errors.Is(err, context.DeadlineExceeded)
		}
		leave, _ := l.enter(t.Context(), payer{user: 1})
		if !waits(1) {
			t.Error("one user has two places")
		}
		if waits(2) {
			t.Error("there is a place too few")
		}
		if !waits(3) {
			t.Error("there is a place too many")
		}
		leave()
		if waits(3) {
			t.Error("a user who gave up has kept the turn")
		}
		if load := l.load.Load(); load != 2 {
			t.Errorf("the load is %d, with two places taken and nobody waiting", load)
		}
	})
}

func TestALinksGuestsShareOneAccount(t *testing.T) {
	s := New()
	guest := s.For(store.Actor{Link: &store.Link{ID: 1}})
	if guest != s.For(store.Actor{ID: 7, Link: &store.Link{ID: 1}}) {
		t.Error("a guest who is signed in is charged as a user")
	}
	if guest == s.For(store.Actor{ID: 1}) || guest == s.For(store.Actor{Link: &store.Link{ID: 2}}) {
		t.Error("a guest is charged to somebody else")
	}
}

func TestBackgroundParsesGiveWayToAKeystroke(t *testing.T) {
	g, err := core.Compile(t.Context(), core.Text("g", "[S] = a"), core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	synctest.Test(t, func(t *testing.T) {
		s := New()
		s.typing.cores = 2
		account := s.For(store.Local())
		err := account.Background(t.Context(), Quick, func(ctx context.Context) {
			pauseAfter := func(work time.Duration) time.Duration {
				time.Sleep(work)
				began := time.Now()
				g.Parse(ctx, "a", core.ParseOptions{})
				return time.Since(began)
			}
			got := []time.Duration{pauseAfter(Turn)}
			account.Typed()
			got = append(got, pauseAfter(0), pauseAfter(Turn/2), pauseAfter(Turn/2), pauseAfter(KeyTime))
			if want := []time.Duration{0, pause, 0, pause, 0}; !slices.Equal(got, want) {
				t.Errorf("the pauses are %v, want %v", got, want)
			}
		})
		if err != nil {
			t.Error(err)
		}
	})
}

func TestALongRequestWithoutAPlaceRunsAgainLater(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := New()
		s.requests = newLane(1)
		request := func(lasts time.Duration) (runs int, took time.Duration, err error) {
			began := time.Now()
			_, err = Request(t.Context(), s.For(store.Local()), Brief, func(ctx context.Context) (int, error) {
				runs++
				select {
				case <-time.After(lasts):
				case <-ctx.Done():
				}
				return 0, ctx.Err()
			})
			return runs, time.Since(began), err
		}
		expect := func(lasts time.Duration, wantRuns int, wantTime time.Duration) {
			if runs, took, err := request(lasts); runs != wantRuns || took != wantTime || err != nil {
				t.Errorf("work of %v ran %d times in %v: %v", lasts, runs, took, err)
			}
		}
		var all sync.WaitGroup
		all.Go(func() { expect(10*time.Second, 1, 10*time.Second) })
		time.Sleep(time.Second)
		all.Go(func() { expect(Brief/2, 1, Brief/2) })
		all.Go(func() { expect(2*time.Second, 2, 11*time.Second) })
		all.Wait()
		if _, took, err := request(time.Hour); took != longestRequest || err == nil {
			t.Errorf("endless work ended after %v: %v", took, err)
		}
	})
}
