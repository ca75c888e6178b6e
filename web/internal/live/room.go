package live

import (
	"context"
	"fmt"
	"sync"

	"github.com/gorilla/websocket"

	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/collab"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// room is what the sessions on one grammar share: its draft, and its corpus.
type room struct {
	*collab.Room
	hub     *Hub
	grammar int64
	holders int // guarded by hub.mu

	corpusMu sync.Mutex // held through a load
	corpus   *dataset
}

// loadCorpus returns the rows of c, which all sessions share.
func (r *room) loadCorpus(ctx context.Context, c store.Corpus) (*dataset, error) {
	r.corpusMu.Lock()
	defer r.corpusMu.Unlock()
	if r.corpus == nil || r.corpus.corpus.ID != c.ID {
		var rows store.CorpusRows
		if c.ID != 0 {
			var err error
			if rows, err = r.hub.Store.CorpusRows(ctx, r.grammar, c.ID); err != nil {
				return nil, err
			}
		}
		if c.ID != 0 && c.Format == "" {
			// If the file cannot be read any more, the stored texts stand alone.
			if fresh, reading, err := r.hub.Uploads.Settle(ctx, r.grammar, c, rows.Texts); err == nil {
				rows, c.Reading = fresh, reading
				_ = r.hub.Store.SetCorpus(ctx, r.grammar, c, rows) // or else it is done again next time
				r.hub.Changed(r.grammar)
			} else if ctx.Err() != nil {
				return nil, ctx.Err()
			}
		}
		r.corpus = &dataset{name: protocol.CorpusData, rows: rows.Texts, faults: rows.Faults, corpus: c}
	}
	return r.corpus, nil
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
			s.room.Push(s.ctx, s.member, push)
			if push.Doc == protocol.SourceDocument {
				s.hub.draftSaved(s.room.grammar)
			}
		case <-s.ctx.Done():
			return
		}
	}
}

func (s *session) recoverPushes(ctx context.Context, _ call, r protocol.RecoverRequest) (protocol.LastPushes, error) {
	last, err := s.room.Recover(ctx, s.member, r.Client)
	return last, s.hub.safe(err)
}
