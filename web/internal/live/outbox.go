package live

import (
	"context"
	"sync"

	"github.com/espalier-ide/espalier/web/internal/schedule"
)

const (
	// A page that is this far behind is dropped. It reconnects and starts afresh.
	queuedMessages = 1024
	queuedBytes    = 64 << 20

	// A page that is this far behind is not listened to, so that it cannot ask for more.
	attendedBytes = 1 << 20
)

// outbox holds the messages that a page has not taken yet.
type outbox struct {
	account schedule.Account
	queue   chan []byte
	drained chan struct{} // signals that a message was taken

	mu     sync.Mutex
	bytes  int
	tab    tab
	closed bool
}

func newOutbox(account schedule.Account) *outbox {
	return &outbox{account: account, queue: make(chan []byte, queuedMessages), drained: make(chan struct{}, 1)}
}

// put reports whether there was room for the message. It never waits.
func (o *outbox) put(message []byte) bool {
	o.mu.Lock()
	defer o.mu.Unlock()
	bytes := o.bytes + len(message)
	if o.closed || len(o.queue) == cap(o.queue) || bytes > queuedBytes || o.tab.set(o.account, bytes) != nil {
		return false
	}
	o.bytes = bytes
	o.queue <- message
	return true
}

// sent notes that a message from the queue has been written.
func (o *outbox) sent(message []byte) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.bytes -= len(message)
	_ = o.tab.set(o.account, o.bytes) // fails only to grow
	select {
	case o.drained <- struct{}{}:
	default:
	}
}

// awaitRoom returns once the page has nearly caught up, or ctx has ended.
func (o *outbox) awaitRoom(ctx context.Context) error {
	for ctx.Err() == nil {
		o.mu.Lock()
		behind := o.bytes > attendedBytes
		o.mu.Unlock()
		if !behind {
			break
		}
		select {
		case <-o.drained:
		case <-ctx.Done():
		}
	}
	return ctx.Err()
}

// close gives the memory back, once nothing reads the queue.
func (o *outbox) close() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.closed = true
	_ = o.tab.set(o.account, 0) // fails only to grow
}
