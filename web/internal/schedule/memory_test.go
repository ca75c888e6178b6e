package schedule

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/espalier-ide/espalier/core"
)

const mib = 1 << 20

func TestDataHasAShareOfTheBudget(t *testing.T) {
	s := newScheduler(2)
	try := func(user, bytes int64) error { _, err := s.user(user).TryReserve(bytes); return err }
	for i, c := range []struct {
		user, bytes int64
		want        Reason // -1 if it is granted
	}{
		{1, 640*mib + 1, TooLarge},
		{1, 300 * mib, -1},
		{1, 256*mib + 1, Busy}, // besides its largest
		{1, 256 * mib, -1},
		{2, 212*mib + 1, Busy}, // of all
		{2, 212 * mib, -1},
		{3, smallData + 1, Busy},
		{3, smallData, -1},
	} {
		if err := try(c.user, c.bytes); c.want < 0 && err != nil || c.want >= 0 && !refused(err, c.want) {
			t.Errorf("claim %d: %v", i+1, err)
		}
	}
}

func TestSpareDataLeavesRoom(t *testing.T) {
	user, data := newScheduler(2).user(1), new([64]byte)
	if _, err := user.TryReserve(500 * mib); err != nil {
		t.Fatal(err)
	}
	if err := KeepSpare(user, data, 13*mib); !refused(err, Busy) {
		t.Errorf("with less than an eighth left: %v", err)
	}
	if err := KeepSpare(user, data, 12*mib); err != nil || user.scheduler.Load().Bytes != 512*mib {
		t.Errorf("with an eighth left: %v, and %d bytes are charged", err, user.scheduler.Load().Bytes)
	}
	runtime.KeepAlive(data)
}

func TestDataWaitsForRoomAndIsThenRefused(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, began := newScheduler(2), time.Now()
		release, _ := s.user(1).TryReserve(640 * mib)
		if _, err := s.user(2).Reserve(t.Context(), 500*mib); !refused(err, Busy) || time.Since(began) != patience {
			t.Errorf("after %v: %v", time.Since(began), err)
		}
		time.AfterFunc(patience/2, release)
		err := s.user(2).Run(t.Context(), 0, func(ctx context.Context) {
			if err := Hold(ctx, 500*mib); err != nil || s.Load().Bytes != 500*mib {
				t.Errorf("once there is room, %d bytes are held: %v", s.Load().Bytes, err)
			}
		})
		if release(); err != nil || s.Load().Bytes != 0 {
			t.Errorf("after the job, %d bytes are held: %v", s.Load().Bytes, err)
		}
	})
}

func TestGarbageGivesItsRoomBack(t *testing.T) {
	a := newScheduler(2).user(1)
	for range 2 {
		if err := Keep(t.Context(), a, new([64]byte), 600*mib); err != nil {
			t.Fatal(err)
		}
	}
	kept := new([64]byte)
	if err := Keep(t.Context(), a, kept, 30*mib); err != nil {
		t.Fatal(err)
	}
	runtime.GC()
	if bytes := a.scheduler.Load().Bytes; bytes < 30*mib {
		t.Errorf("only %d bytes are charged", bytes)
	}
	runtime.KeepAlive(kept)
}

func TestOneRowAtATimeOverdrawsAndAccountsTakeTurns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, order := newScheduler(2), make(chan int64, 10)
		row := func(user, bytes int64) {
			go func() {
				ctx, end := s.user(user).start(t.Context(), 0)
				defer end() // which ends the loan
				if jobOf(ctx).Lend().Grow(ctx, bytes) == nil {
					order <- user
					Rest(ctx)
					time.Sleep(10 * time.Second)
				}
			}()
			time.Sleep(time.Second)
		}
		row(1, 1024*mib)
		row(1, 1024*mib)
		row(1, 129*mib)
		row(2, 1024*mib)
		row(3, 500*mib)
		row(1, smallLoan)
		if load := s.Load(); load.Bytes != (1024+500)*mib+smallLoan || load.HeavyRows != 5 {
			t.Errorf("the load is %+v", load)
		}
		time.Sleep(time.Minute)
		for i, want := range []int64{1, 3, 1, 2, 1, 1} {
			if got := <-order; got != want {
				t.Errorf("row %d is that of user %d, not %d", i+1, got, want)
			}
		}
		if load := s.Load(); load != (Load{}) {
			t.Errorf("in the end the load is %+v", load)
		}
	})
}

func TestAnOverdraftThatIsAwaitedGoesAheadOfItsAccountsOtherWork(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := newScheduler(1)
		hog(t, s.user(1), 50, 0)
		row := func(user int64) {
			_ = s.user(user).Run(t.Context(), 0, func(ctx context.Context) {
				_ = jobOf(ctx).Lend().Grow(ctx, 1024*mib)
				for i := 0; i < 1000 && Yield(ctx) == nil; i++ {
					time.Sleep(step)
				}
			})
		}
		go row(1)
		time.Sleep(time.Second)
		began := time.Now()
		if row(2); time.Since(began) > 4*time.Second {
			t.Errorf("two rows of a second each took %v", time.Since(began))
		}
	})
}

func TestGrammarsPayOnceForAListThatTheyShare(t *testing.T) {
	s, list := newScheduler(2), strings.Repeat("a long entry\n", 10_000)
	var kept []*core.Grammar
	for user := range int64(3) {
		g, err := s.user(user).Compile(t.Context(), core.Text("g", "@annotator L list large\n[S] = [L]"), core.Options{Resolver: oneGrammar(list)})
		if err != nil {
			t.Fatal(err)
		}
		kept = append(kept, g)
	}
	kept[0] = nil
	runtime.GC()
	if bytes := s.Load().Bytes; bytes != keptPerListByte*int64(len(list)) {
		t.Errorf("%d bytes are charged", bytes)
	}
	runtime.KeepAlive(kept)
	for until := time.Now().Add(time.Minute); s.Load().Bytes > 0; runtime.GC() {
		if time.Now().After(until) {
			t.Fatal("the list is never given back")
		}
	}
}

func TestARowPaysForItsChart(t *testing.T) {
	s, peak := newScheduler(2), int64(0)
	note := func(...any) (any, error) { peak = max(peak, s.Load().Bytes); return 1, nil }
	g, err := core.Compile(t.Context(), core.Text("g", "[T] = [S] => note()\n[S] = [S] [S] | a"), core.Options{Functions: map[string]core.Function{"note": note}})
	if err != nil {
		t.Fatal(err)
	}
	_ = s.user(1).Run(t.Context(), 0, func(ctx context.Context) {
		const derivations = 120 * 120 * 120 / 6
		if r := g.Parse(ctx, strings.Repeat("a ", 120), core.ParseOptions{}); r.Status != core.StatusMatch || peak < 8*derivations || s.Load().Bytes != 0 {
			t.Errorf("%s %s, with %d bytes at the peak and %d after it", r.Status, r.Message, peak, s.Load().Bytes)
		}
	})
}

type oneGrammar string

func (g oneGrammar) Resolve(context.Context, core.Reference) (core.Resource, error) {
	return core.Resource{Name: "large", Revision: "1", Read: func() ([]byte, error) { return []byte(g), nil }}, nil
}

func TestLargeGrammarsTakeTurns(t *testing.T) {
	s, large := newScheduler(2), "[L] = a #"+strings.Repeat("x", mib)
	compile := func(user int64, source string, patience time.Duration) error {
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		defer cancel()
		_, err := s.user(user).Compile(ctx, core.Text("main", source), core.Options{Resolver: oneGrammar(large)})
		return err
	}
	_, end, err := s.user(1).Admit(t.Context(), core.Text("busy", large))
	if err != nil {
		t.Fatal(err)
	}
	if err := compile(1, large[:mib/2], time.Minute); err != nil {
		t.Errorf("a smaller grammar: %v", err)
	}
	for _, source := range []string{large, "@import large\n[S] = [L]"} {
		if err := compile(2, source, time.Minute); err != nil {
			t.Errorf("another user's %.13q: %v", source, err)
		}
		if err := compile(1, source, 50*time.Millisecond); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%.13q did not wait: %v", source, err)
		}
	}
	end()
	if err := compile(1, large, time.Minute); err != nil {
		t.Errorf("in its turn: %v", err)
	}
}
