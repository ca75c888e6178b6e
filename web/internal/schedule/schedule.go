// Package schedule shares the server's processor among its users. The API, the
// check before publishing and the editor all compile and parse through it.
//
// What a text will cost is not known beforehand. So it is tried under a small
// budget, and under a greater one only if it hits that. The last budget is the
// command line's, so the results are the same. Each kind of work has a lane of
// its own, so costly work waits for other costly work and never holds up what
// is cheap, and the memory in use stays bounded.
//
// Invariant: all work is done for an Account, and holds a place in a lane while it runs.
package schedule

import (
	"context"
	"math"
	"runtime"
	"slices"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
)

// Tier is a step on the ladder of budgets.
type Tier int

// The tiers, from the smallest budget up.
const (
	Quick   Tier = iota // a few milliseconds
	Slow                // a few tenths of a second
	Slowest             // the server's own limits
	Tiers               // their number
)

var budgets = [Tiers]core.Limits{
	Quick: {MaxSteps: 200_000, MaxRowBytes: 16 << 10, MaxMemory: 16 << 20},
	Slow:  {MaxSteps: 10_000_000, MaxRowBytes: 1 << 20, MaxMemory: 16 << 20},
}

// Limit returns opts with its limits lowered to the tier's budget.
func (t Tier) Limit(opts core.ParseOptions) core.ParseOptions {
	opts.Limits = opts.AtMost(budgets[t])
	return opts
}

// Scheduler holds a server's lanes. It is safe for concurrent use.
type Scheduler struct {
	cores int

	foreground *lane        // bounded work that somebody waits for; it never queues
	rows       [Tiers]*lane // parsing, by budget
	compiles   *lane        // large grammars
	requests   *lane        // the editor's requests, once they prove long
	exports    *lane

	sizes  *lru.Cache[[2]string, int64] // of grammars, by name and revision
	typing *typing
}

// New returns a Scheduler for this machine's cores.
func New() *Scheduler {
	cores := runtime.GOMAXPROCS(0)
	few := max(2, cores/2)
	sizes, _ := lru.New[[2]string, int64](keptSizes) // fails only on a size below 1
	return &Scheduler{
		cores:      cores,
		foreground: newLane(math.MaxInt),
		rows:       [Tiers]*lane{Quick: newLane(cores), Slow: newLane(max(1, cores/2)), Slowest: newLane(few).oneEach()},
		compiles:   newLane(few).oneEach(),
		requests:   newLane(2 * cores), // such requests are seldom busy for long
		exports:    newLane(few),
		sizes:      sizes,
		typing:     newTyping(cores),
	}
}

// Heavy returns the number of parses in the slowest lane, or waiting for it.
func (s *Scheduler) Heavy() int64 { return s.rows[Slowest].load.Load() }

// Account is whom work is charged to: a user, or all the guests of one share link.
type Account struct {
	scheduler *Scheduler
	payer     payer
}

type payer struct{ user, link int64 }

// For returns an actor's account.
func (s *Scheduler) For(who store.Actor) Account {
	if who.Link != nil {
		return Account{s, payer{link: who.Link.ID}}
	}
	return Account{s, payer{user: who.ID}}
}

// Workers returns how many goroutines one job should parse with, under a tier's budget.
func (a Account) Workers(tier Tier) int {
	if tier == Quick {
		return a.scheduler.cores
	}
	return max(1, a.scheduler.cores/2)
}

// in runs work once it has a place in a lane. It fails if ctx ends first.
func (a Account) in(ctx context.Context, l *lane, work func()) error {
	leave, err := l.enter(ctx, a.payer)
	if err != nil {
		return err
	}
	defer leave()
	work()
	return nil
}

// Foreground runs work that somebody waits for, at once. It must keep below the slowest tier.
func (a Account) Foreground(work func()) {
	defer a.enterForeground()()
	work()
}

func (a Account) enterForeground() (leave func()) {
	leave, _ = a.scheduler.foreground.enter(context.Background(), a.payer) // which has a place for all
	return leave
}

// Heavy runs work that may need all of the server's limits, in the slowest lane.
func (a Account) Heavy(ctx context.Context, work func()) error {
	return a.in(ctx, a.scheduler.rows[Slowest], work)
}

// Climb calls work in the foreground under the slow budget and, unless that was
// enough, again as heavy work with the limits of opts. It fails if ctx ends between the two.
func (a Account) Climb(ctx context.Context, text string, opts core.ParseOptions, work func(core.ParseOptions) (fits bool)) error {
	if len(text) > opts.WithDefaults().MaxRowBytes {
		work(opts) // is refused at once
		return nil
	}
	var fits bool
	a.Foreground(func() { fits = work(Slow.Limit(opts)) })
	if fits {
		return nil
	}
	return a.Heavy(ctx, func() { work(opts) })
}

// Parse gives the same result as g.Parse.
func (a Account) Parse(ctx context.Context, g *core.Grammar, text string, opts core.ParseOptions) (result core.Result) {
	err := a.Climb(ctx, text, opts, func(opts core.ParseOptions) bool {
		result = g.Parse(ctx, text, opts)
		return result.Status != core.StatusLimit
	})
	if err != nil {
		return core.Result{Status: core.StatusLimit, Message: "time ran out while the text waited behind other heavy ones"}
	}
	return result
}

// Test gives the same results as g.Test. An example that fails on the smaller
// budget may only have run out of it, so then all run again.
func (a Account) Test(ctx context.Context, g *core.Grammar, opts core.ParseOptions) (results []core.ExampleResult) {
	_ = a.Climb(ctx, "", opts, func(opts core.ParseOptions) bool { // if time runs out, the first failures stand
		results = g.Test(ctx, opts)
		return !slices.ContainsFunc(results, func(r core.ExampleResult) bool { return r.Failure != "" })
	})
	return results
}
