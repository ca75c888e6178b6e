package store

import (
	"context"
	"errors"
	"os"
	"sync"
	"time"
)

// Tidy gives back to the disk what is no longer needed: uploads that were given
// up or cut off, deleted labels, free pages, and the write-ahead log.
// It also finishes renames. A server calls it now and then.
func (s *Store) Tidy(ctx context.Context) error {
	if s.frozen != nil {
		return nil //nolint:nilerr // a library that cannot be written has nothing to give back
	}
	now := s.now()
	err := s.dropBlobsWhere(ctx, `created < iif(whole, ?, ?)`, now.Add(-strayBlobsKept).Unix(), now.Add(-partialBlobsKept).Unix())
	if err == nil {
		err = s.dropDeletedLabels(ctx)
	}
	if err == nil {
		err = s.shrink(ctx)
	}
	if err == nil {
		err = s.FinishRenames(ctx)
	}
	if err == nil && hasContent(s.path+"-wal") {
		err = s.truncateLog(ctx)
	}
	return err
}

// truncateLog empties the write-ahead log, unless somebody is reading it: saves would have to wait for them too.
func (s *Store) truncateLog(ctx context.Context) error {
	db, err := connect(s.path, "_busy_timeout=0&_synchronous=FULL&mode=rw")
	if err != nil {
		return err
	}
	defer db.Close()
	own, err := s.writer.Conn(ctx) // so that saves queue here, and do not poll for the lock
	if err != nil {
		return err
	}
	defer own.Close()
	if _, err = db.ExecContext(ctx, `PRAGMA wal_checkpoint(TRUNCATE)`); isBusy(err) {
		return nil
	}
	return explainFull(err)
}

const (
	checkShare = 100         // a check is repeated after so many times its own duration
	checkWait  = time.Second // after which Health gives the last check's result
)

// health is the state of the checks on the file.
type health struct {
	mu      sync.Mutex
	result  error
	due     time.Time
	running chan struct{} // closed when the check that is under way ends; nil if there is none
	stop    context.CancelFunc
}

// Health reports whether the library can be read, and is undamaged. The check reads the
// whole file. So it takes at most a hundredth of the time, and a large file's result may be some minutes old.
func (s *Store) Health(ctx context.Context) error {
	if err := s.ping(ctx); err != nil {
		return Explain(err)
	}
	h := &s.health
	if running := s.startCheck(); running != nil {
		select {
		case <-running:
		case <-time.After(checkWait):
		case <-ctx.Done():
		}
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.result
}

// startCheck starts a check if one is due, and returns health.running.
func (s *Store) startCheck() <-chan struct{} {
	h := &s.health
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.running != nil || s.now().Before(h.due) {
		return h.running
	}
	ctx, stop := context.WithCancel(context.Background())
	h.running, h.stop = make(chan struct{}), stop
	go func() {
		defer stop()
		began := time.Now()
		err := s.check(ctx)
		h.mu.Lock()
		defer h.mu.Unlock()
		close(h.running)
		h.result, h.due, h.running = err, s.now().Add(checkShare*time.Since(began)), nil
	}()
	return h.running
}

// endCheck stops a check that is under way, and waits for it.
func (h *health) endCheck() {
	h.mu.Lock()
	running, stop := h.running, h.stop
	h.mu.Unlock()
	if running != nil {
		stop()
		<-running
	}
}

// check has a connection of its own, since the others may remember the pages as they were.
func (s *Store) check(ctx context.Context) error {
	db, err := connect(s.path, s.readerOptions)
	if err != nil {
		return err
	}
	defer db.Close()
	var finding string
	if _, err = os.Stat(s.path); err == nil { // or else it would be made anew
		err = db.QueryRowContext(ctx, `PRAGMA quick_check(1)`).Scan(&finding)
	}
	if errors.Is(err, os.ErrNotExist) || err == nil && finding != "ok" {
		return errDamaged
	}
	return Explain(err)
}
