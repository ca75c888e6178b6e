package live

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/gorilla/websocket"

	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/collab"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// room is what the sessions on one grammar share: its draft, and its corpus.
type room struct {
	*collab.Room
	hub     *Hub
	grammar int64
	holders int // guarded by hub.mu

	loading sync.Mutex // held while the corpus is loaded
	corpus  atomic.Pointer[dataset]
	paid    atomic.Bool // somebody has been charged for the draft
}

// join makes the session a member of its room. The first pays for the room's copy of the draft.
func (s *session) join() error {
	if !s.room.paid.Swap(true) {
		bytes, err := s.hub.Store.DraftBytes(s.ctx, s.room.grammar)
		if err == nil {
			err = keep(s.ctx, s, s.room, bytes)
		}
		if err != nil {
			s.room.paid.Store(false)
			return err
		}
	}
	var err error
	stopped := s.account.Run(s.ctx, schedule.Brief, func(ctx context.Context) { err = s.room.Join(ctx, s.member) })
	return cmp.Or(err, stopped)
}

// page is a session as its room sees it.
type page struct{ s *session }

func (p page) Send(message any)                    { p.s.send(message) }
func (p page) Follow(source string, version int64) { p.s.setSource(source, version) }
func (p page) Fail(err error)                      { p.s.fail(err) }
func (p page) Replaced()                           { p.s.end(websocket.CloseNormalClosure, "the page has connected again") }

func (s *session) moveCursor(to protocol.Cursor) error {
	if s.room != nil {
		s.room.MoveCursor(s.member, to)
	}
	return nil
}

func (s *session) queuePush(push protocol.Push) error {
	if push.Doc != protocol.SourceDocument && push.Doc != protocol.SamplesDocument {
		return fmt.Errorf("there is no document %.40q", push.Doc)
	}
	if len(push.Changes) > 0 {
		if err := keep(s.ctx, s, &push.Changes[0], len(push.Changes)); err != nil {
			s.send(protocol.Refused{Doc: push.Doc, Seq: push.Seq, Error: err.Error()})
			return nil //nolint:nilerr // the page has been told, and keeps the edit
		}
	}
	select {
	case s.pushes <- push:
	case <-s.ctx.Done():
	}
	return nil
}

// savePushes waits for the disk, so that the socket's reader need not.
func (s *session) savePushes() {
	for {
		select {
		case push := <-s.pushes:
			s.push(push)
			if push.Doc == protocol.SourceDocument {
				s.hub.draftSaved(s.room.grammar)
			}
		case <-s.ctx.Done():
			return
		}
	}
}

// push saves an edit. That is mostly a wait for the disk, and so it is a job only if the document is large.
func (s *session) push(push protocol.Push) {
	save := func(ctx context.Context) { s.room.Push(ctx, s.member, push) }
	if len(push.Changes)+s.room.Bytes(push.Doc) <= trifle {
		save(s.ctx)
	} else {
		_ = s.account.Run(s.ctx, schedule.Brief, save) // fails only once the session has ended
	}
}

func (s *session) recoverPushes(ctx context.Context, _ call, r protocol.RecoverRequest) (protocol.LastPushes, error) {
	last, err := s.room.Recover(ctx, s.member, r.Client)
	return last, s.hub.safe(err)
}

// savedSamples measures the draft's samples, which may be from before there was a limit.
func (s *session) savedSamples() store.SamplesSize {
	if s.room == nil {
		return store.SamplesSize{}
	}
	return s.room.SamplesSize()
}
