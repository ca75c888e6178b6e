package live

import (
	"encoding/json"
	"fmt"

	"github.com/espalier-ide/espalier/web/internal/protocol"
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

// decode reads a message's body, which may always hold the samples that are saved.
func decode[Body any](s *session, e protocol.Envelope) (Body, error) {
	body, err := protocol.Decode[Body](e.Body, protocol.MaxValues+s.savedSamples().Count)
	if err != nil {
		err = fmt.Errorf("a %q message cannot be read: %.300s", e.Type, err.Error())
	}
	return body, err
}

// notice adapts the handler of a message that gets no reply. It runs in the
// socket's reader, so it must be brief.
func notice[Body any](handle func(*session, Body) error) handler {
	return handler{name: protocol.NameOf[Body](), handle: func(s *session, e protocol.Envelope) error {
		body, err := decode[Body](s, e)
		if err != nil {
			return err
		}
		return handle(s, body)
	}}
}

func (s *session) ping(protocol.Ping) error {
	s.send(protocol.Pong{})
	return nil
}
