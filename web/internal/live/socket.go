package live

import (
	"bytes"
	"context"
	"errors"
	"io"
	"time"

	"github.com/gorilla/websocket"
	"golang.org/x/time/rate"

	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

const (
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
	text := max(store.MaxSamplesBytes, s.savedSamples().Bytes+2*s.savedSamples().Count)
	if s.ticket.CanEdit() {
		text = max(text, s.hub.MaxGrammarBytes)
	}
	return 2*int64(text) + 64<<10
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
	for limiter.Wait(s.ctx) == nil && s.outbox.awaitRoom(s.ctx) == nil && heard("") == nil {
		_, message, err := conn.NextReader()
		if err != nil || s.read(message) != nil {
			return
		}
	}
}

// read handles one message. A large one is a job, which pays for the copies that decoding makes.
func (s *session) read(message io.Reader) error {
	const copies = 4
	data, err := io.ReadAll(io.LimitReader(message, trifle))
	if err != nil {
		return err
	} else if len(data) < trifle {
		s.guard(func() { s.receive(data) })
		return nil
	}
	var paid tab
	defer func() { _ = paid.set(s.account, 0) }() // fails only to grow
	whole := bytes.NewBuffer(data)
	for !errors.Is(err, io.EOF) {
		if _, err = io.CopyN(whole, message, block/copies); err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if err := paid.set(s.account, copies*whole.Len()); err != nil {
			s.fail(err)
			return err
		}
	}
	return s.account.Run(s.ctx, schedule.Brief, func(context.Context) { s.guard(func() { s.receive(whole.Bytes()) }) })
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
		case data = <-s.outbox.queue:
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
		s.outbox.sent(data)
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
	if !s.outbox.put(data) {
		s.end(websocket.CloseTryAgainLater, "the page has fallen behind")
	}
}
