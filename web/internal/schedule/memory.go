package schedule

// The memory budget pays for two things.
//
// Data has a size that is known beforehand, and may stay for long: a corpus, a request's
// body, messages that a page has not read. It waits a while for room, and is then refused.
//
// A loan is what a row or a compilation works in. It grows as it goes, ends soon, and is
// never refused, since a result must not depend on the load: it waits. So that those who
// wait cannot block each other for ever, one loan of each kind at a time may overdraw
// the budget. Only an account's eldest loan may, and the accounts take turns at it.
//
// Invariant: apart from small amounts and the overdrafts, data and loans fit in the budget.

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

const (
	smallData = 256 << 10 // is never refused; the limits on connections bound its sum
	smallLoan = 16 << 20  // has room that larger ones cannot take

	patience     = 15 * time.Second // how long data waits for room
	collectEvery = time.Second / 2  // while room is short, since garbage may hold some
)

// The parts of the budget, in sixteenths.
const (
	allData        = 12
	accountsData   = 10
	besidesLargest = 4  // an account's data, without its largest piece
	besidesSpare   = 2  // what stays free beside data that only saves time
	withLargeLoans = 14 // data and loans, once a large loan has grown
	oneLoan        = 8
	youngerSmall   = 4 // an account's loans besides its eldest, once a small one has grown
	youngerLarge   = 2
)

type memory struct {
	budget    int64
	collected atomic.Int64 // when a collection was last forced, in Unix nanoseconds

	mu         sync.Mutex
	data, lent int64
	overdrawn  [loanKinds]*loan
	overdrafts int64 // counts them
	heavyRows  int
	waiting    []*claim
}

// memoryShare is an account's use of the budget. It is guarded by memory.mu.
type memoryShare struct {
	data     int64
	pieces   []int64            // of its data, but for the small ones
	loans    [loanKinds][]*loan // the eldest first
	overdrew int64              // the number of its last overdraft
}

// claim is a wish for more memory.
type claim struct {
	share   *memoryShare
	loan    *loan // nil for data
	bytes   int64
	granted chan struct{}
}

func (m *memory) part(sixteenths int64) int64 { return m.budget / 16 * sixteenths }

// Reserve takes room for data out of the memory budget, until release is called. It may wait.
// Its error is a *Refusal, or that of ctx.
func (a Account) Reserve(ctx context.Context, bytes int64) (release func(), err error) {
	return a.reserve(ctx, bytes, patience)
}

// TryReserve is Reserve for those who cannot wait.
func (a Account) TryReserve(bytes int64) (release func(), err error) {
	return a.reserve(context.Background(), bytes, 0)
}

// Keep is like Reserve, but the room is given back once *data is garbage.
func Keep[T any](ctx context.Context, a Account, data *T, bytes int64) error {
	return keep(ctx, a, data, bytes, patience)
}

// KeepSpare is Keep for data that only saves time. It does not wait, and leaves room for what the account cannot do without.
func KeepSpare[T any](a Account, data *T, bytes int64) error {
	m := a.scheduler.memory
	if !m.hasRoom(&a.bytes, bytes+m.part(besidesSpare)) {
		return &Refusal{Busy, "the server has no memory to spare (--memory-budget)"}
	}
	return keep(context.Background(), a, data, bytes, 0)
}

func keep[T any](ctx context.Context, a Account, data *T, bytes int64, patience time.Duration) error {
	release, err := a.reserve(ctx, bytes, patience)
	if err != nil {
		return err
	}
	runtime.AddCleanup(data, func(release func()) { release() }, release)
	if m := a.scheduler.memory; bytes > smallData && !m.hasRoom(&a.bytes, m.part(1)) {
		go m.collect() // before anything has to wait for that
	}
	return nil
}

// Hold is like Reserve, but the room is given back when ctx's job ends. Outside a job it does nothing.
func Hold(ctx context.Context, bytes int64) error { return hold(ctx, bytes, patience) }

// HoldDuring is Hold for as long as work takes.
func HoldDuring(ctx context.Context, bytes int64, work func() error) error {
	if j := jobOf(ctx); j != nil {
		release, err := j.Reserve(ctx, bytes)
		if err != nil {
			return err
		}
		defer release()
	}
	return work()
}

// TryHold is Hold for those who cannot wait.
func TryHold(ctx context.Context, bytes int64) error { return hold(ctx, bytes, 0) }

func hold(ctx context.Context, bytes int64, patience time.Duration) error {
	j := jobOf(ctx)
	if j == nil {
		return nil
	}
	release, err := j.reserve(ctx, bytes, patience)
	if err == nil {
		j.mu.Lock()
		defer j.mu.Unlock()
		j.held = append(j.held, release)
	}
	return err
}

func (a Account) reserve(ctx context.Context, bytes int64, patience time.Duration) (release func(), err error) {
	m, c := a.scheduler.memory, &claim{share: &a.bytes, bytes: bytes}
	if most := m.part(accountsData); bytes > max(most, smallData) {
		return nil, &Refusal{TooLarge, fmt.Sprintf("this needs %d MiB of memory, and a user or share link may have %d MiB of the server's %d MiB (--memory-budget)",
			(bytes-1)>>20+1, most>>20, m.budget>>20)}
	}
	if !m.ask(c) && !m.awaitData(ctx, c, patience) {
		return nil, cmp.Or(ctx.Err(), error(&Refusal{Busy, fmt.Sprintf(
			"the server cannot spare %d MiB of memory now (--memory-budget); close editors that hold a large corpus, or try again later", (bytes-1)>>20+1)}))
	}
	return sync.OnceFunc(func() { m.release(c) }), nil
}

// ask grants a claim, or else puts it in the queue.
func (m *memory) ask(c *claim) (granted bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.grant(c) {
		return true
	}
	c.granted = make(chan struct{})
	m.waiting = append(m.waiting, c)
	m.hurry()
	return false
}

// awaitData reports whether the claim was granted in time.
func (m *memory) awaitData(ctx context.Context, c *claim, patience time.Duration) bool {
	Rest(ctx)
	for until := time.Now().Add(patience); ctx.Err() == nil && time.Now().Before(until); {
		m.collect()
		select {
		case <-c.granted:
			return true
		case <-ctx.Done():
		case <-time.After(collectEvery):
		}
	}
	return !m.withdraw(c)
}

// hasRoom reports whether an account may have so much more data.
func (m *memory) hasRoom(share *memoryShare, bytes int64) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.mayHold(&claim{share: share, bytes: bytes})
}

// collect has what Keep holds for garbage given back.
func (m *memory) collect() {
	last, now := m.collected.Load(), time.Now().UnixNano()
	if now-last >= int64(collectEvery) && m.collected.CompareAndSwap(last, now) {
		runtime.GC()
	}
}

// withdraw reports whether the claim was still waiting.
func (m *memory) withdraw(c *claim) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	i := slices.Index(m.waiting, c)
	if i >= 0 {
		m.waiting = slices.Delete(m.waiting, i, i+1)
		m.serve()
	}
	return i >= 0
}

func (m *memory) release(c *claim) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.data, c.share.data = m.data-c.bytes, c.share.data-c.bytes
	if i := slices.Index(c.share.pieces, c.bytes); i >= 0 {
		c.share.pieces = slices.Delete(c.share.pieces, i, i+1)
	}
	m.serve()
}

// serve grants what has become possible, first to the accounts that overdrew longest ago.
func (m *memory) serve() {
	slices.SortStableFunc(m.waiting, func(a, b *claim) int { return cmp.Compare(a.share.overdrew, b.share.overdrew) })
	for i := 0; i < len(m.waiting); i++ {
		if c, lent := m.waiting[i], m.lent; m.grant(c) {
			close(c.granted)
			m.waiting = slices.Delete(m.waiting, i, i+1)
			if i--; m.lent < lent { // an overdraft has made room for those before it
				i = -1
			}
		}
	}
	m.hurry()
}

func (m *memory) grant(c *claim) bool {
	if c.loan != nil {
		return m.grantLoan(c.loan, c.bytes)
	}
	if c.bytes > smallData {
		if !m.mayHold(c) || m.data+m.lent+c.bytes > m.budget {
			return false
		}
		c.share.pieces = append(c.share.pieces, c.bytes)
	}
	m.data, c.share.data = m.data+c.bytes, c.share.data+c.bytes
	return true
}

// mayHold reports whether a claim for data is within the parts of the budget that are for data.
func (m *memory) mayHold(c *claim) bool {
	own, largest := c.share.data+c.bytes, c.bytes
	for _, piece := range c.share.pieces {
		largest = max(largest, piece)
	}
	return m.data+c.bytes <= m.part(allData) && own <= m.part(accountsData) && own-largest <= m.part(besidesLargest)
}

func (m *memory) load() (bytes int64, heavyRows int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	bytes = m.data + m.lent
	for _, l := range m.overdrawn {
		if l != nil {
			bytes += l.bytes
		}
	}
	return bytes, m.heavyRows
}
