// Every request is a job of its account, and no client can hold one open by sending or reading slowly.

package web

import (
	"context"
	"io"
	"net/http"
	"time"

	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// A client must send, or take, each transferPiece within transferTimeout. The server has
// no timeouts of its own, since those would also end sockets, long parses and large files.
const (
	transferPiece   = 128 << 10
	transferTimeout = 30 * time.Second
)

// socketPath is the editor's socket, which has its own deadlines and jobs.
const socketPath = "/editor/live"

// charged runs a request as a job of whoever asks.
func (s *server) charged(next http.Handler) http.Handler {
	return s.handle(func(w http.ResponseWriter, r *http.Request) error {
		account, t := s.scheduler.For(actor(r)), transferOf(w)
		kind := schedule.HTTP
		if t == nil {
			kind = schedule.Socket
		}
		end, err := account.Connect(kind)
		if err != nil {
			return err
		}
		defer end()
		if kind == schedule.Socket {
			next.ServeHTTP(w, r)
			return nil
		}
		_ = account.Run(r.Context(), schedule.Brief, func(ctx context.Context) { // fails only if the client has gone
			t.job = ctx
			next.ServeHTTP(w, r.WithContext(ctx))
		})
		return nil
	})
}

// transfer is a request's traffic. It sets the deadlines, and its job rests while it waits for the network.
type transfer struct {
	http.ResponseWriter
	controller *http.ResponseController // whose errors are ignored: not every writer has deadlines
	job        context.Context
	safe       bool // the request changes nothing, so it can be refused even when its answer is ready
	begun      bool // its status has been sent
}

// paced puts deadlines on a request's body and its answer.
func paced(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == socketPath {
			next.ServeHTTP(w, r)
			return
		}
		t := &transfer{ResponseWriter: w, controller: http.NewResponseController(w), job: r.Context()}
		t.safe = r.Method == http.MethodGet || r.Method == http.MethodHead
		if r.ContentLength != 0 {
			_ = t.controller.SetReadDeadline(time.Now().Add(transferTimeout)) // for a body that no handler reads
			r = r.WithContext(r.Context())
			r.Body = &pacedBody{ReadCloser: r.Body, transfer: t}
		}
		next.ServeHTTP(t, r)
		_ = t.controller.SetWriteDeadline(time.Now().Add(transferTimeout)) // for what is still buffered
	})
}

// transferOf returns nil for the socket.
func transferOf(w http.ResponseWriter) *transfer {
	for {
		switch wrapper := w.(type) {
		case *transfer:
			return wrapper
		case interface{ Unwrap() http.ResponseWriter }:
			w = wrapper.Unwrap()
		default:
			return nil
		}
	}
}

func (t *transfer) Unwrap() http.ResponseWriter { return t.ResponseWriter }

func (t *transfer) WriteHeader(status int) {
	t.begun = true
	t.ResponseWriter.WriteHeader(status)
}

func (t *transfer) Write(data []byte) (written int, err error) {
	t.begun = true
	for err == nil && written < len(data) {
		var n int
		schedule.Rest(t.job)
		_ = t.controller.SetWriteDeadline(time.Now().Add(transferTimeout))
		n, err = t.ResponseWriter.Write(data[written:min(written+transferPiece, len(data))])
		written += n
		_ = schedule.Yield(t.job)
	}
	return written, err
}

// pacedBody is a request's body.
type pacedBody struct {
	io.ReadCloser
	transfer *transfer
	due      int  // bytes that are still to come by the deadline
	ended    bool // a deadline would now cancel the request's context
}

func (b *pacedBody) Read(into []byte) (int, error) {
	t := b.transfer
	if b.due <= 0 && !b.ended {
		b.due = transferPiece
		_ = t.controller.SetReadDeadline(time.Now().Add(transferTimeout))
	}
	schedule.Rest(t.job)
	n, err := b.ReadCloser.Read(into)
	b.due, b.ended = b.due-n, err != nil
	_ = schedule.Yield(t.job)
	return n, err
}

// holdAnswer charges the memory of an answer until it has been sent.
func holdAnswer(w http.ResponseWriter, bytes int) error {
	t := transferOf(w)
	if t == nil {
		return nil
	}
	if err := schedule.TryHold(t.job, int64(bytes)); t.safe {
		return err
	}
	return nil
}
