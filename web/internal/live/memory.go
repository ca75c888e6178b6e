package live

// What a session keeps is charged to its account. Most of it is shared with work that
// may still be running, so the charge ends when the memory is collected.

import (
	"context"
	"errors"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

const (
	// trifle is the size up to which one of a session's few objects is not worth charging.
	trifle = 64 << 10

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

// resultBytes estimates the memory of a result.
func resultBytes(result core.Result) (bytes int) {
	const perMatch, perCapture = 250, 120
	for _, m := range result.Matches {
		bytes += perMatch + perCapture*len(m.Captures) + len(m.Text)
	}
	return bytes
}

// keepResult has a build remember the final result of a row in view, and reports whether there
// is memory for that. If not, the large results that it has are dropped, to make room for the next.
func (s *session) keepResult(ctx context.Context, b *build, row corpus.Row, result core.Result) bool {
	if known, _ := b.costly.Peek(costlyKey(row)); known.next == schedule.Tiers {
		return true
	}
	kept := costlyRow{next: schedule.Tiers, result: result, charge: new(*build)}
	err := keep(ctx, s, kept.charge, resultBytes(result))
	if err == nil {
		b.costly.Add(costlyKey(row), kept)
	} else if ctx.Err() == nil {
		s.tell(ctx, "a row's matches cannot be shown", err)
		b.costly.Purge()
	}
	return err == nil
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

// tell shows the page why some of its work cannot be done, unless that is no longer wanted.
func (s *session) tell(ctx context.Context, what string, err error) {
	if ctx.Err() == nil {
		s.send(protocol.Problem{Error: what + ": " + s.hub.safe(err).Error()})
	}
}

func isBusy(err error) bool {
	refusal, ok := errors.AsType[*schedule.Refusal](err)
	return ok && refusal.Reason == schedule.Busy
}

// mayPass reports whether a later try may succeed.
func mayPass(err error) bool { return isBusy(err) || isUnfetched(err) }

// savedSamples measures the draft's samples, which may be from before there was a limit.
func (s *session) savedSamples() store.SamplesSize {
	if s.room == nil {
		return store.SamplesSize{}
	}
	return s.room.SamplesSize()
}
