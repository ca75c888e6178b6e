package live

import (
	"context"
	"fmt"
	"maps"
	"runtime"

	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// maxRequests bounds the requests that a session has under way.
const maxRequests = 48

// call is a request's view of its session.
type call struct {
	state
	id int64
}

// request adapts the handler of a request. It gets the session's state as it
// was when the request came, and runs until a newer one like it comes.
func request[Body, Result any](handle func(*session, context.Context, call, Body) (Result, error)) handler {
	return handler{name: protocol.NameOf[protocol.Request[Body, Result]](), handle: func(s *session, e protocol.Envelope) error {
		body, err := decode[Body](s, e)
		if err != nil {
			return err
		}
		key := e.Type
		if k, ok := any(body).(interface{ Key() string }); ok {
			key += " " + k.Key()
		}
		work := new(func(ctx context.Context, c call) (any, error) { return handle(s, ctx, c, body) })
		if err := keep(s.ctx, s, work, len(e.Body)); err != nil {
			return err
		}
		return s.startRequest(key, e.ID, func(ctx context.Context, c call) (result any, err error) {
			defer runtime.KeepAlive(work)
			_ = s.account.Run(ctx, schedule.Brief, func(ctx context.Context) { result, err = (*work)(ctx, c) }) // fails only if nobody waits
			return result, err
		})
	}}
}

type requestSlot struct {
	slot
	id int64 // of the newest request
}

func (s *session) startRequest(key string, id int64, work func(context.Context, call) (any, error)) error {
	if s.requests[key] == nil {
		maps.DeleteFunc(s.requests, func(_ string, r *requestSlot) bool { return !r.isBusy() })
		if len(s.requests) == maxRequests {
			return fmt.Errorf("a page may have at most %d requests under way", maxRequests)
		}
		s.requests[key] = &requestSlot{}
	}
	c := call{s.snapshot(), id}
	s.requests[key].id = id
	s.start(&s.requests[key].slot, func(ctx context.Context) {
		switch result, err := work(ctx, c); {
		case ctx.Err() != nil: // nobody waits for it
		case isUnfetched(err):
			s.send(protocol.Reply{ID: id, Error: s.hub.safe(err).Error()})
		case err != nil:
			s.send(protocol.Reply{ID: id, Error: err.Error()})
		default:
			s.send(protocol.Reply{ID: id, Result: result})
		}
	})
	return nil
}

func (s *session) cancelRequest(e protocol.Envelope) error {
	for _, request := range s.requests {
		if request.id == e.ID {
			request.stop()
		}
	}
	return nil
}

// queuedLabels bounds the changes of labels that a session has not saved yet.
const queuedLabels = 256

// inOrder adapts the handler of a request that saves something, and so must not give way to a newer one.
func inOrder[Body, Result any](handle func(*session, context.Context, call, Body) (Result, error)) handler {
	return handler{name: protocol.NameOf[protocol.Request[Body, Result]](), handle: func(s *session, e protocol.Envelope) error {
		body, err := decode[Body](s, e)
		if err != nil {
			return err
		}
		c := call{s.snapshot(), e.ID}
		save := new(func(ctx context.Context) {
			if result, err := handle(s, ctx, c, body); err != nil {
				s.send(protocol.Reply{ID: e.ID, Error: err.Error()})
			} else {
				s.send(protocol.Reply{ID: e.ID, Result: result})
			}
		})
		if err := keep(s.ctx, s, save, len(e.Body)); err != nil {
			return err
		}
		select {
		case s.relabellings <- func() { _ = s.account.Run(s.ctx, schedule.Brief, *save) }: // fails only once the session has ended
			return nil
		default:
			return fmt.Errorf("this was not saved, because %d earlier changes are still waiting", queuedLabels)
		}
	}}
}

// saveLabels carries out the requests that inOrder has queued.
func (s *session) saveLabels() {
	for {
		select {
		case save := <-s.relabellings:
			save()
		case <-s.ctx.Done():
			return
		}
	}
}
