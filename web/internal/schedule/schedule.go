// Package schedule keeps heavy parses from holding up light ones.
//
// Every text is first tried at once, on a small budget that nearly all fit. One
// that does not fit queues for the slow lane, which has few places and gives
// each user one of them at most. So the memory in use stays bounded, and a user
// with a pathological grammar waits mostly behind themselves.
package schedule

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/espalier-ide/espalier/core"
)

// The budget of the first try.
const (
	quickSteps  = core.DefaultMaxSteps / 200
	quickMemory = core.DefaultMaxMemory / 32
	quickBytes  = 256 << 10 // a longer text is not tried
)

// Lanes admits parses. It is safe for concurrent use.
type Lanes struct {
	places chan struct{}
	turns  sync.Map // user → chan struct{}, which holds a value during that user's turn
	heavy  atomic.Int64
}

// New returns lanes with a place for every other core, and two at least.
func New() *Lanes {
	return &Lanes{places: make(chan struct{}, max(2, runtime.GOMAXPROCS(0)/2))}
}

// Heavy returns the number of parses in the slow lane, or waiting for it.
func (l *Lanes) Heavy() int64 { return l.heavy.Load() }

// Parse gives the same result as g.Parse.
func (l *Lanes) Parse(ctx context.Context, user int64, g *core.Grammar, text string, opts core.ParseOptions) core.Result {
	result := core.Result{Status: core.StatusLimit, Message: "time ran out while the text waited behind other heavy ones"}
	l.Run(ctx, user, text, opts, func(opts core.ParseOptions) bool {
		result = g.Parse(ctx, text, opts)
		return result.Status != core.StatusLimit
	})
	return result
}

// Test gives the same results as g.Test. An example that fails on the small
// budget may only have run out of it, so then all run again in the slow lane.
func (l *Lanes) Test(ctx context.Context, user int64, g *core.Grammar, opts core.ParseOptions) (results []core.ExampleResult) {
	l.Run(ctx, user, "", opts, func(opts core.ParseOptions) bool {
		results = g.Test(ctx, opts)
		return !slices.ContainsFunc(results, func(r core.ExampleResult) bool { return r.Failure != "" })
	})
	return results
}

// Run calls work with small limits and, unless it reports that those were enough,
// again in the slow lane with the limits of opts. It gives up when ctx ends.
func (l *Lanes) Run(ctx context.Context, user int64, text string, opts core.ParseOptions, work func(core.ParseOptions) (fits bool)) {
	if len(text) > opts.WithDefaults().MaxRowBytes {
		work(opts) // is refused at once
		return
	}
	if len(text) <= quickBytes {
		quick := opts
		quick.Limits = opts.AtMost(core.Limits{MaxSteps: quickSteps, MaxMemory: quickMemory})
		if work(quick) || ctx.Err() != nil {
			return
		}
	}
	if leave, err := l.Enter(ctx, user); err == nil {
		defer leave()
		work(opts)
	}
}

// Enter waits for the user's turn, and then for a place in the slow lane.
func (l *Lanes) Enter(ctx context.Context, user int64) (leave func(), err error) {
	stored, _ := l.turns.LoadOrStore(user, make(chan struct{}, 1))
	turn := stored.(chan struct{})
	l.heavy.Add(1)
	if err = take(ctx, turn); err == nil {
		if err = take(ctx, l.places); err == nil {
			return func() { <-l.places; <-turn; l.heavy.Add(-1) }, nil
		}
		<-turn
	}
	l.heavy.Add(-1)
	return nil, err
}

func take(ctx context.Context, places chan<- struct{}) error {
	select {
	case places <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
