package collab

import (
	"context"
	"sync"

	"github.com/espalier-ide/espalier/store"
)

// saver gathers the edits that come during one commit into the next, so that
// a hundred editors wait for the disk no longer than two do.
type saver struct {
	writing sync.Mutex

	mu   sync.Mutex
	next *batch
}

type batch struct {
	edits []store.Edit
	done  chan struct{}
	stale []bool
	err   error
}

// save returns once edit is committed. It cannot be cancelled, so that its
// caller always knows what the store holds.
func (s *saver) save(library *store.Store, edit store.Edit) (stale bool, err error) {
	s.mu.Lock()
	if s.next == nil {
		s.next = &batch{done: make(chan struct{})}
	}
	b, index := s.next, len(s.next.edits)
	b.edits = append(b.edits, edit)
	s.mu.Unlock()
	if index == 0 {
		s.commit(library, b)
	}
	<-b.done
	return b.err == nil && b.stale[index], b.err
}

func (s *saver) commit(library *store.Store, b *batch) {
	defer close(b.done)
	s.writing.Lock()
	defer s.writing.Unlock()
	s.mu.Lock()
	s.next = nil
	s.mu.Unlock()
	b.stale, b.err = library.SaveEdits(context.Background(), b.edits)
}
