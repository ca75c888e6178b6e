package work

import (
	"runtime"
	"sync"
)

// Idle keeps working memory between rows, for any goroutine. A sync.Pool would drop it, with
// the tables that it has built for a grammar, at every collection. The zero value is empty.
type Idle[T any] struct {
	mu    sync.Mutex
	items []*T
}

var maxIdle = 2 * runtime.NumCPU()

// Get returns the item that was last put back, or nil.
func (p *Idle[T]) Get() (item *T) {
	p.mu.Lock()
	if n := len(p.items); n > 0 {
		item, p.items[n-1] = p.items[n-1], nil
		p.items = p.items[:n-1]
	}
	p.mu.Unlock()
	return item
}

// Put keeps an item, unless there are enough.
func (p *Idle[T]) Put(item *T) {
	p.mu.Lock()
	if len(p.items) < maxIdle {
		p.items = append(p.items, item)
	}
	p.mu.Unlock()
}
