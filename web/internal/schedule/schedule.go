// Package schedule shares the server's processor and memory among its users.
//
// All work is a job, which is done for an Account and travels in a context. Jobs
// take turns on the cores (processor.go). What they keep in memory comes out of one
// budget (memory.go). Compiling and parsing find the job in their context, so they
// pause and pay by themselves, and their results never depend on the load.
//
// Invariant: what one account asks for makes that account wait, or be refused, first.
package schedule

import (
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"weak"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
)

// Tier is a step on the ladder of budgets. What a row will cost is not known
// beforehand, so a pass over many tries all under one budget before the next.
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

// Scheduler holds a server's accounts. It is safe for concurrent use.
type Scheduler struct {
	processor *processor
	memory    *memory
	ledgers   sync.Map                                           // payer → *ledger
	sizes     *lru.Cache[resourceKey, int64]                     // of the grammars and lists that were read
	lists     *lru.Cache[resourceKey, weak.Pointer[resourceKey]] // see listCharge
}

// New returns a Scheduler for this machine's cores, and a memory budget in bytes.
func New(budget int64) *Scheduler {
	sizes, _ := lru.New[resourceKey, int64](keptSizes) // fails only on a size below 1
	lists, _ := lru.New[resourceKey, weak.Pointer[resourceKey]](keptSizes)
	return &Scheduler{processor: newProcessor(runtime.GOMAXPROCS(0)), memory: &memory{budget: budget}, sizes: sizes, lists: lists}
}

// Load is what a Scheduler has given out at one moment.
type Load struct {
	Bytes     int64 // of memory, with what is overdrawn
	HeavyRows int   // that hold much memory, or wait for it
	Waiting   int   // jobs that wait for a core
}

// Load returns the present load.
func (s *Scheduler) Load() Load {
	bytes, heavy := s.memory.load()
	return Load{Bytes: bytes, HeavyRows: heavy, Waiting: s.processor.load()}
}

// Account is whom work is charged to: a user, or all the guests of one share link.
type Account struct {
	scheduler *Scheduler
	*ledger
}

type payer struct{ user, link int64 }

// ledger is what an account has used.
type ledger struct {
	time        timeShare
	bytes       memoryShare
	connections [len(connectionLimits)]atomic.Int64
}

// For returns an actor's account.
func (s *Scheduler) For(who store.Actor) Account {
	key := payer{user: who.ID}
	if who.Link != nil {
		key = payer{link: who.Link.ID}
	}
	found, ok := s.ledgers.Load(key)
	if !ok {
		found, _ = s.ledgers.LoadOrStore(key, new(ledger))
	}
	return Account{s, found.(*ledger)}
}

// Workers returns how many goroutines one job should parse with, under a tier's budget.
func (a Account) Workers(tier Tier) int {
	if tier == Quick {
		return a.scheduler.processor.cores
	}
	return max(1, a.scheduler.processor.cores/2)
}

// Connection is a kind of connection, of which an account may have only so many.
type Connection int

// The kinds of connection.
const (
	HTTP   Connection = iota // a request that is being answered
	Socket                   // an open editor
)

var connectionLimits = [...]struct {
	most int64
	what string
}{HTTP: {256, "requests under way"}, Socket: {128, "open editors"}}

// Connect counts a connection until end is called. Its error is a *Refusal.
func (a Account) Connect(kind Connection) (end func(), err error) {
	open, limit := &a.connections[kind], connectionLimits[kind]
	if open.Add(1) > limit.most {
		open.Add(-1)
		return nil, &Refusal{TooMany, fmt.Sprintf("a user or share link may have at most %d %s", limit.most, limit.what)}
	}
	return func() { open.Add(-1) }, nil
}

// Refusal tells why work was not done, in words that are fit to show.
type Refusal struct {
	Reason  Reason
	message string
}

func (r *Refusal) Error() string { return r.message }

// Reason is the kind of a Refusal.
type Reason int

// The reasons for a Refusal.
const (
	TooMany  Reason = iota // connections
	TooLarge               // for the memory budget, whatever else goes on
	TooLong                // for the time that a request has
	Busy                   // the memory is in use; a later try may succeed
)
