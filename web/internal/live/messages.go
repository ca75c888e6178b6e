package live

import (
	"context"
	"encoding/json"
	"fmt"
	"runtime"

	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// handler takes one type of message from a page.
type handler struct {
	name        string
	editorsOnly bool
	handle      func(*session, protocol.Envelope) error
}

// handlers has one for each of the protocol's notices and requests.
var handlers = byName(
	notice((*session).ping),
	handler{name: protocol.NameOf[protocol.Cancel](), handle: (*session).cancelRequest},
	notice((*session).moveCursor),
	notice((*session).setSamples),
	notice((*session).setWatch),
	notice((*session).editSource).forEditors(),
	notice((*session).queuePush).forEditors(),

	request((*session).rowText),
	request((*session).view),
	request((*session).edit),
	request((*session).refactor).forEditors(),
	request((*session).values),
	request((*session).causes),
	request((*session).fieldValues),
	request((*session).groupLine),
	request((*session).generate),
	request((*session).export),
	request((*session).preview),
	request((*session).suggest).forEditors(),
	request((*session).spotCheck),
	request((*session).marks).forEditors(),
	request((*session).drawUnmarked).forEditors(),
	request((*session).learn).forEditors(),
	request((*session).merge).forEditors(),
	request((*session).saveNow),
	inOrder((*session).relabel).forEditors(),
	inOrder((*session).giveVerdict).forEditors(),
	request((*session).saveBaseline).forEditors(),
	request((*session).recoverPushes).forEditors(),
)

func byName(all ...handler) map[string]handler {
	named := map[string]handler{}
	for _, h := range all {
		named[h.name] = h
	}
	return named
}

func (h handler) forEditors() handler {
	h.editorsOnly = true
	return h
}

// receive handles one message from the page.
func (s *session) receive(data []byte) {
	var e protocol.Envelope
	err := json.Unmarshal(data, &e)
	switch h, known := handlers[e.Type]; {
	case err != nil:
		err = fmt.Errorf("a message is malformed: %w", err)
	case !known:
		err = fmt.Errorf("there is no message %.40q", e.Type)
	case h.editorsOnly && !s.ticket.CanEdit():
		err = fmt.Errorf("%q needs the role editor on a draft", e.Type)
	default:
		err = h.handle(s, e)
	}
	if err != nil && e.ID != 0 {
		s.send(protocol.Reply{ID: e.ID, Error: err.Error()})
	} else if err != nil {
		s.send(protocol.Problem{Error: err.Error()})
	}
}

func decode[Body any](e protocol.Envelope) (body Body, err error) {
	if len(e.Body) > 0 {
		if err := json.Unmarshal(e.Body, &body); err != nil {
			return body, fmt.Errorf("a %q message is malformed: %w", e.Type, err)
		}
	}
	return body, nil
}

// notice adapts the handler of a message that gets no reply. It runs in the
// socket's reader, so it must be brief.
func notice[Body any](handle func(*session, Body) error) handler {
	return handler{name: protocol.NameOf[Body](), handle: func(s *session, e protocol.Envelope) error {
		body, err := decode[Body](e)
		if err != nil {
			return err
		}
		return handle(s, body)
	}}
}

// request adapts the handler of a request. It gets the session's state as it
// was when the request came, and runs until a newer one like it comes.
func request[Body, Result any](handle func(*session, context.Context, call, Body) (Result, error)) handler {
	return handler{name: protocol.NameOf[protocol.Request[Body, Result]](), handle: func(s *session, e protocol.Envelope) error {
		body, err := decode[Body](e)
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

func (s *session) ping(protocol.Ping) error {
	s.send(protocol.Pong{})
	return nil
}

// requestKinds bounds the requests that a session has under way.
const requestKinds = 48

// call is a request's view of its session.
type call struct {
	state
	id int64
}

type requestSlot struct {
	slot
	id int64 // of the newest request
}

func (s *session) startRequest(key string, id int64, work func(context.Context, call) (any, error)) error {
	if s.requests[key] == nil {
		if len(s.requests) == requestKinds {
			return fmt.Errorf("a page may make at most %d kinds of request", requestKinds)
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
