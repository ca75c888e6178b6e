package live

import (
	"crypto/rand"
	"io"
	"os"
	"sync"

	"github.com/espalier-ide/espalier/store"
)

// Download is an exported file. It lasts until its session makes another, or ends, and nobody is reading it.
type Download struct {
	Name string

	token string
	who   store.Actor
	file  *os.File
	size  int64

	mu      sync.Mutex
	holders int
}

// newDownload returns an empty file, which its session holds.
func newDownload(who store.Actor) (*Download, error) {
	file, err := os.CreateTemp("", "espalier-export-")
	if err != nil {
		return nil, err
	}
	_ = os.Remove(file.Name()) // where an open file can be removed, even a kill leaves nothing
	return &Download{token: rand.Text(), who: who, file: file, holders: 1}, nil
}

func (d *Download) Write(data []byte) (int, error) {
	n, err := d.file.Write(data)
	d.size += int64(n)
	return n, err
}

// Content returns a reader of the whole file.
func (d *Download) Content() io.ReadSeeker { return io.NewSectionReader(d.file, 0, d.size) }

// Close lets go of the file.
func (d *Download) Close() {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.holders--; d.holders == 0 {
		d.file.Close()
		os.Remove(d.file.Name())
	}
}

// Download returns a file that a session of who exported, or nil. It must be closed.
func (h *Hub) Download(who store.Actor, token string) *Download {
	found, ok := h.downloads.Load(token)
	if !ok {
		return nil
	}
	d := found.(*Download)
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.who.ID != who.ID || d.holders == 0 {
		return nil
	}
	d.holders++
	return d
}

// offer replaces the session's download by d, which may be nil.
func (s *session) offer(d *Download) {
	if d != nil {
		s.hub.downloads.Store(d.token, d)
	}
	if old := s.download.Swap(d); old != nil {
		s.hub.downloads.Delete(old.token)
		old.Close()
	}
	if d != nil && s.ctx.Err() != nil {
		s.offer(nil) // the session has already tidied up
	}
}
