package live

// What a session keeps is charged to its account. Most of it is shared with work that
// may still be running, so the charge ends when the memory is collected.

import (
	"context"
	"errors"

	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

const (
	// trifle is the size up to which one of a session's few objects is not worth charging.
	trifle = 64 << 10

	// runBytesPerRow covers a row's digest, and its places in a filter's list and a group. The tallies are charged as they grow.
	runBytesPerRow = 20
)

// keep charges the session for bytes until *data is garbage. It may wait, and its error is fit to show.
func keep[T any](ctx context.Context, s *session, data *T, bytes int) error {
	if bytes <= trifle {
		return nil
	}
	return schedule.Keep(ctx, s.account, data, int64(bytes))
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

// savedSamples measures the draft's samples, which may be from before there was a limit.
func (s *session) savedSamples() store.SamplesSize {
	if s.room == nil {
		return store.SamplesSize{}
	}
	return s.room.SamplesSize()
}
