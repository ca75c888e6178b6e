// Package live is the server's side of the editor's socket.
//
// Two things go on over it, and neither waits for the other. Pages push edits
// to a room, which saves them and passes them on to the other pages (room.go).
// And each page's session compiles the text that this page shows, answers the
// rows that it has in view, and runs over the rest in the background
// (compile.go, watch.go). The messages are listed in protocol.go.
package live

import (
	"context"
	"log/slog"
	"net/http"
	"net/url"
	"strconv"
	"sync"

	"github.com/gorilla/websocket"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// The limits on a grammar's samples.
const (
	MaxSamples      = 10_000
	MaxSamplesBytes = 8 << 20
)

// Config is what a Hub needs of its server.
type Config struct {
	Store     *store.Store
	Scheduler *schedule.Scheduler
	Log       *slog.Logger

	Options         func(store.Actor) core.Options // to compile with
	Limits          core.ParseOptions
	MaxGrammarBytes int
	MaxUploadBytes  int64
	MaxCorpusRows   int

	// Describe returns an HTTP status and a message that is safe to show.
	Describe func(error) (int, string)
}

// Ticket says who opens a socket, and on what.
type Ticket struct {
	Who    store.Actor
	Item   store.Item     // zero for a standard grammar
	Fixed  *core.Resource // a version or a standard grammar, shown in place of the draft
	Client string         // chosen by the page, which keeps it when it reconnects
	Page   Page

	// Identify looks the same credentials up again.
	Identify func(context.Context) (store.Actor, error)
}

// CanEdit reports whether the ticket's holder may change the draft.
func (t Ticket) CanEdit() bool {
	return t.Fixed == nil && t.Item.Role >= store.Editor && !t.Item.Archived
}

// Page is what a page tells of itself when it connects.
type Page struct {
	edits    *bool            // whether it was made for an editor; nil if it does not say
	versions map[string]int64 // of its documents
}

// PageOf reads the query of a socket's address.
func PageOf(query url.Values) Page {
	p := Page{versions: map[string]int64{}}
	if edits, err := strconv.ParseBool(query.Get("edit")); err == nil {
		p.edits = &edits
	}
	for _, name := range []string{sourceName, samplesName} {
		p.versions[name], _ = strconv.ParseInt(query.Get(name), 10, 64) // 0 is no version
	}
	return p
}

// outdated tells why the page no longer suits the user's role, or returns "".
func (t Ticket) outdated() string {
	switch {
	case t.Page.edits == nil || *t.Page.edits == t.CanEdit():
		return ""
	case t.CanEdit():
		return "you can edit this grammar now"
	case t.Item.Archived:
		return "this grammar has been archived"
	}
	return "you can no longer edit this grammar"
}

// Hub holds a server's open sockets.
type Hub struct {
	Config
	saver     saver
	downloads sync.Map // token → *download
	serving   sync.WaitGroup

	mu       sync.Mutex
	rooms    map[int64]*room
	sessions map[*session]bool
	lastID   int
	closed   bool
}

// NewHub returns a Hub without sockets.
func NewHub(config Config) *Hub {
	return &Hub{
		Config: config, saver: saver{store: config.Store},
		rooms: map[int64]*room{}, sessions: map[*session]bool{},
	}
}

// Serve upgrades a request, and returns when the socket has closed.
func (h *Hub) Serve(w http.ResponseWriter, r *http.Request, ticket Ticket) {
	conn, err := (&websocket.Upgrader{}).Upgrade(w, r, nil) // which checks the origin
	if err != nil {
		return // Upgrade has answered
	}
	defer conn.Close()
	s := h.open(ticket)
	if s == nil {
		return
	}
	defer h.forget(s)
	s.serve(conn)
}

// open returns nil once the hub has closed.
func (h *Hub) open(ticket Ticket) *session {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.closed {
		return nil
	}
	h.lastID++
	s := newSession(h, ticket, h.lastID)
	if id := ticket.Item.ID; id != 0 {
		if h.rooms[id] == nil {
			h.rooms[id] = &room{hub: h, grammar: id, members: map[*session]*cursor{}}
		}
		s.room = h.rooms[id]
		s.room.holders++
	}
	h.sessions[s] = true
	h.serving.Add(1)
	return s
}

func (h *Hub) forget(s *session) {
	defer h.serving.Done()
	s.end(websocket.CloseNormalClosure, "")
	if s.room != nil {
		s.room.leave(s)
	}
	s.offer(nil)
	h.mu.Lock()
	defer h.mu.Unlock()
	delete(h.sessions, s)
	if s.room != nil {
		if s.room.holders--; s.room.holders == 0 {
			delete(h.rooms, s.room.grammar)
		}
	}
}

// Changed makes the sessions on a grammar, or all with 0, look at the library
// again: at their access, the draft, the corpus and the imports. It does not wait.
func (h *Hub) Changed(grammar int64) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for s := range h.sessions {
		if grammar == 0 || s.ticket.Item.ID == grammar {
			select {
			case s.recheck <- struct{}{}:
			default: // it is about to
			}
		}
	}
}

// Sockets counts the open sockets.
func (h *Hub) Sockets() int {
	h.mu.Lock()
	defer h.mu.Unlock()
	return len(h.sessions)
}

// Close closes every socket, and waits for the saves that are under way.
func (h *Hub) Close() {
	h.mu.Lock()
	h.closed = true
	for s := range h.sessions {
		s.end(websocket.CloseGoingAway, "the server is stopping")
	}
	h.mu.Unlock()
	h.serving.Wait()
}
