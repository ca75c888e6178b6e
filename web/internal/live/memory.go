package live

// What a session keeps is charged to its account. Most of it is shared with work that
// may still be running, so the charge ends when the memory is collected.

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

const (
	// trifle is the size up to which one of a session's few objects is not worth charging.
	trifle = 64 << 10

	// block is the step in which a tab is charged.
	block = 1 << 20

	// runBytesPerRow covers a row's digest and footprint, and its places in a filter's list and a group. The tallies are charged as they grow.
	runBytesPerRow = 24
)

// keep charges the session for bytes until *data is garbage. It may wait, and its error is fit to show.
func keep[T any](ctx context.Context, s *session, data *T, bytes int) error {
	if bytes <= trifle {
		return nil
	}
	return schedule.Keep(ctx, s.account, data, int64(bytes))
}

// keepSoon is keep, but waits only as long as it takes to collect the garbage. It reports whether there was room.
func keepSoon[T any](ctx context.Context, s *session, data *T, bytes int) bool {
	if bytes <= trifle {
		return true
	}
	soon, stop := context.WithTimeout(ctx, time.Second)
	defer stop()
	return keep(soon, s, data, bytes) == nil
}

// onSource is schedule.Request for work that parses or compiles the page's text by itself.
func onSource[T any](ctx context.Context, s *session, c call, grace time.Duration, work func(context.Context) (T, error)) (T, error) {
	return schedule.Request(ctx, s.account, grace, func(ctx context.Context) (none T, _ error) {
		_, end, err := s.account.Admit(ctx, core.Resource{Name: c.file, Size: int64(len(c.source)) + 1})
		defer end()
		if err != nil {
			return none, err
		}
		return work(ctx)
	})
}

// tab is the charge for something of a session's whose size changes. Less than a block is free.
type tab struct{ blocks []func() }

// set reports why the account cannot pay for so many bytes, if it cannot. It never waits.
func (t *tab) set(account schedule.Account, bytes int) error {
	for len(t.blocks) < bytes/block {
		release, err := account.TryReserve(block)
		if err != nil {
			return err
		}
		t.blocks = append(t.blocks, release)
	}
	for _, release := range t.blocks[bytes/block:] {
		release()
	}
	t.blocks = t.blocks[:bytes/block]
	return nil
}

// growth counts the bytes that a run's tallies have taken, and that nobody has been charged for.
type growth struct{ atomic.Int64 }

// chargedAtOnce is the least growth that is worth charging.
const chargedAtOnce = 1 << 20

// due returns the bytes to charge now, and counts them as charged.
func (g *growth) due() int {
	if bytes := g.Load(); bytes >= chargedAtOnce && g.CompareAndSwap(bytes, 0) {
		return int(bytes)
	}
	return 0
}
