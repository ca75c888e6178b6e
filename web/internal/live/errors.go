package live

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/gorilla/websocket"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// safe turns an error of the store into one that the page may show.
func (h *Hub) safe(err error) error {
	if err == nil {
		return nil
	}
	_, message := h.Describe(err)
	return errors.New(message)
}

// tell shows the page why some of its work cannot be done, unless that is no longer wanted.
func (s *session) tell(ctx context.Context, what string, err error) {
	if ctx.Err() == nil {
		s.send(protocol.Problem{Error: what + ": " + s.hub.safe(err).Error()})
	}
}

// fail ends the session because of an error of the store.
func (s *session) fail(err error) {
	if s.ctx.Err() != nil {
		return
	}
	switch status, _ := s.hub.Describe(err); status {
	case http.StatusUnauthorized:
		s.end(closeRevoked, "You are signed out. Sign in again in another tab.")
	case http.StatusForbidden, http.StatusNotFound:
		s.end(closeRevoked, "This grammar is gone, or is no longer shared with you.")
	case http.StatusServiceUnavailable, http.StatusRequestEntityTooLarge:
		s.end(websocket.CloseTryAgainLater, "the server is short of memory, or its library is locked")
	default:
		s.end(websocket.CloseInternalServerErr, "something went wrong on the server")
	}
}

func isUnfetched(err error) bool {
	_, ok := errors.AsType[*core.FetchError](err)
	return ok
}

// mayPass reports whether a later try may succeed.
func mayPass(err error) bool {
	refusal, refused := errors.AsType[*schedule.Refusal](err)
	return refused && refusal.Reason == schedule.Busy || isUnfetched(err)
}

// retryDelay is the time between two tries of work that may succeed later.
const retryDelay = 3 * time.Second

// persist tries work again for as long as its error may pass. The page is told of the first error.
func (s *session) persist(ctx context.Context, what string, work func() error) {
	err := work()
	if err != nil {
		s.tell(ctx, what, err)
	}
	for mayPass(err) && sleep(ctx, retryDelay) {
		err = work()
	}
}
