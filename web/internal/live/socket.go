package live

import (
	"context"
	"errors"
	"time"

	"github.com/gorilla/websocket"
	"golang.org/x/time/rate"

	"github.com/espalier-ide/espalier/web/internal/collab"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

const (
	// A page that is this far behind is dropped. It reconnects and starts afresh.
	queuedMessages = 1024
	queuedBytes    = 128 << 20

	// A page that sends more is read more slowly.
	messagesPerSecond = 250
	messageBurst      = 500

	writeTimeout = 30 * time.Second
	pingEvery    = 25 * time.Second
	silenceLimit = 90 * time.Second

	closeRoleChanged = 4205 // the page loads again, unless it has unsaved edits
	closeRevoked     = 4403 // the page says so
)

// closing is why a session ended, as its page is told.
type closing struct {
	code   int
	reason string
}

func (c *closing) Error() string { return c.reason }

// end stops the session's work and closes its socket.
func (s *session) end(code int, reason string) { s.stop(&closing{code, reason}) }

// maxMessage is the size of the largest message: a whole text, with room for JSON's escapes.
func (s *session) maxMessage() int64 {
	if s.ticket.CanEdit() {
		return 2*int64(max(s.hub.MaxGrammarBytes, collab.MaxSamplesBytes)) + 64<<10
	}
	return 2*collab.MaxSamplesBytes + 64<<10
}

// serve is the socket's one reader. It starts its one writer.
func (s *session) serve(conn *websocket.Conn) {
	written := make(chan struct{})
	go func() {
		defer close(written)
		defer conn.Close() // which ends the reader
		s.end(websocket.CloseAbnormalClosure, s.write(conn).Error())
	}()
	defer func() {
		s.end(websocket.CloseNormalClosure, "")
		<-written
		s.background.Wait()
	}()
	s.guard(s.begin)

	conn.SetReadLimit(s.maxMessage())
	heard := func(string) error { return conn.SetReadDeadline(time.Now().Add(silenceLimit)) }
	conn.SetPongHandler(heard)
	limiter := rate.NewLimiter(messagesPerSecond, messageBurst)
	for limiter.Wait(s.ctx) == nil && heard("") == nil {
		_, data, err := conn.ReadMessage()
		if err != nil {
			return
		}
		s.guard(func() { s.receive(data) })
	}
}

// write sends the queue until the session ends, and returns why it stopped.
func (s *session) write(conn *websocket.Conn) error {
	ping := time.NewTicker(pingEvery)
	defer ping.Stop()
	// A page that reads nothing must not keep its session from ending.
	defer context.AfterFunc(s.ctx, func() { time.AfterFunc(time.Second, func() { conn.Close() }) })()
	for {
		kind, data := websocket.TextMessage, []byte(nil)
		select {
		case data = <-s.queue:
			s.queued.Add(-int64(len(data)))
		case <-ping.C:
			kind = websocket.PingMessage
		case <-s.ctx.Done():
		}
		if why, ended := errors.AsType[*closing](context.Cause(s.ctx)); ended {
			goodbye := websocket.FormatCloseMessage(why.code, why.reason)
			return errors.Join(why, conn.WriteControl(websocket.CloseMessage, goodbye, time.Now().Add(time.Second)))
		}
		if err := errors.Join(conn.SetWriteDeadline(time.Now().Add(writeTimeout)), conn.WriteMessage(kind, data)); err != nil {
			return err
		}
	}
}

// send queues one of the protocol's ServerMessages. It never waits.
func (s *session) send(message any) {
	data, err := protocol.Encode(message)
	if reply, ok := message.(protocol.Reply); ok && err != nil {
		data, err = protocol.Encode(protocol.Reply{ID: reply.ID, Error: "the answer cannot be shown: " + err.Error()})
	}
	if err != nil {
		s.hub.Log.Error("cannot encode a message", "error", err)
		return
	}
	if s.queued.Add(int64(len(data))) <= queuedBytes {
		select {
		case s.queue <- data:
			return
		default:
		}
	}
	s.end(websocket.CloseTryAgainLater, "the page has fallen behind")
}
