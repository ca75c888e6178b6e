package corpus_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/espalier-ide/espalier/core/corpus"
)

var errTest = errors.New("test")

func TestEachDoesEveryRowOnce(t *testing.T) {
	admit := func(ctx context.Context, turn func(context.Context)) error { turn(ctx); return nil }
	for _, rows := range []int{0, 1, 7, 1000, 5003} {
		for _, opts := range []corpus.Options{{}, {Workers: 5}, {Workers: 3, Admit: admit}} {
			done := make([]int, rows)
			err := corpus.Each(t.Context(), rows, opts, func(_ context.Context, _, id int) { done[id]++ })
			if err != nil || slices.ContainsFunc(done, func(n int) bool { return n != 1 }) {
				t.Errorf("%d rows on %d workers: %v, %v", rows, opts.Workers, err, done)
			}
		}
	}
}

func TestEachWorksInTurnsUntilRefused(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var turns []int // the rows in each
		opts := corpus.Options{Workers: 1, Turn: 3 * time.Millisecond, Admit: func(ctx context.Context, turn func(context.Context)) error {
			if len(turns) == 2 {
				return errTest
			}
			turns = append(turns, 0)
			turn(ctx)
			return nil
		}}
		err := corpus.Each(t.Context(), 1000, opts, func(context.Context, int, int) {
			turns[len(turns)-1]++
			time.Sleep(time.Millisecond)
		})
		if !errors.Is(err, errTest) || !slices.Equal(turns, []int{3, 3}) {
			t.Errorf("got %v after turns of %v rows", err, turns)
		}
	})
}

func TestEachStopsWithinARow(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	done := 0
	err := corpus.Each(ctx, 1000, corpus.Options{Workers: 1}, func(context.Context, int, int) { done++; cancel() })
	if !errors.Is(err, context.Canceled) || done != 1 {
		t.Errorf("got %v after %d rows", err, done)
	}
}

type batch = corpus.Batch[int, struct{}]

// counting is a stream of the numbers below n, whose batches take uneven times.
func counting(n int, read *atomic.Int64, written *[]int) corpus.Stream[int, struct{}] {
	return corpus.Stream[int, struct{}]{
		Workers: 3,
		Read: func(ctx context.Context, add func(*int, int)) error {
			for i := 0; i < n && ctx.Err() == nil; i++ {
				read.Add(1)
				add(&i, 1)
			}
			return nil
		},
		Work: func(_ context.Context, _ int, b *batch) error {
			time.Sleep(time.Duration(b.Rows[0]%7) * 100 * time.Microsecond)
			return nil
		},
		Write: func(_ context.Context, b *batch) error {
			*written = append(*written, b.Rows...)
			return nil
		},
	}
}

func wantNumbers(t *testing.T, written []int, n int) {
	t.Helper()
	if len(written) != n || !slices.IsSorted(written) || len(slices.Compact(written)) != n {
		t.Errorf("wrote %d rows, want the %d first in order", len(written), n)
	}
}

func TestStreamKeepsOrderAndReadsLittleAhead(t *testing.T) {
	var read atomic.Int64
	var written []int
	s := counting(200_000, &read, &written)
	write := s.Write
	s.Write = func(ctx context.Context, b *batch) error {
		time.Sleep(time.Millisecond)
		if ahead := int(read.Load()) - len(written); ahead > 30_000 {
			return fmt.Errorf("%d rows are held", ahead)
		}
		return write(ctx, b)
	}
	if err := s.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	wantNumbers(t, written, 200_000)
}

func TestStreamAnswersAnInputThatWaits(t *testing.T) {
	answers := make(chan int)
	err := corpus.Stream[int, struct{}]{
		Read: func(_ context.Context, add func(*int, int)) error {
			for i := range 10 {
				add(&i, 1)
				if answer := <-answers; answer != i {
					t.Errorf("got %d for %d", answer, i)
				}
			}
			return nil
		},
		Work:  func(context.Context, int, *batch) error { return nil },
		Write: func(_ context.Context, b *batch) error { answers <- b.Rows[0]; return nil },
	}.Run(t.Context())
	if err != nil {
		t.Error(err)
	}
}

func TestStreamWritesTheRowsBeforeAReadError(t *testing.T) {
	var written []int
	s := counting(500, new(atomic.Int64), &written)
	read := s.Read
	s.Read = func(ctx context.Context, add func(*int, int)) error { return errors.Join(read(ctx, add), errTest) }
	if err := s.Run(t.Context()); !errors.Is(err, errTest) {
		t.Errorf("got %v", err)
	}
	wantNumbers(t, written, 500)
}

func TestStreamWritesNothingAfterABatchThatFailed(t *testing.T) {
	var written []int
	s := counting(1<<40, new(atomic.Int64), &written)
	s.Work = func(_ context.Context, _ int, b *batch) error {
		if slices.Contains(b.Rows, 100) {
			return errTest
		}
		return nil
	}
	if err := s.Run(t.Context()); !errors.Is(err, errTest) || len(written) > 100 {
		t.Errorf("got %v after %d rows", err, len(written))
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	s := counting(1<<40, new(atomic.Int64), new([]int))
	s.Work = func(context.Context, int, *batch) error { panic("plug-in") }
	for name, run := range map[string]func() error{
		"Stream": func() error { return s.Run(t.Context()) },
		"Each": func() error {
			return corpus.Each(t.Context(), 100, corpus.Options{}, func(context.Context, int, int) { panic("plug-in") })
		},
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if cause := fmt.Sprint(recover()); !strings.HasPrefix(cause, "plug-in") || !strings.Contains(cause, "pool_test.go") {
					t.Errorf("recovered %q, want the cause and its stack", cause)
				}
			}()
			t.Errorf("it returned %v", run())
		})
	}
}
