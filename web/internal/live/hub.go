// Package live is the server's side of the editor's socket.
//
// Two things go on over it, and neither waits for the other. Pages push edits to a
// room, which saves them and passes them on (package collab). And each page's session
// compiles the text that this page shows, answers the rows that it has in view, and runs
// over the rest in the background (compile.go, watch.go). Package protocol has the
// messages, and messages.go their handlers.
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
	"github.com/espalier-ide/espalier/web/internal/collab"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
	"github.com/espalier-ide/espalier/web/internal/upload"
)

// Config is what a Hub needs of its server.
type Config struct {
	Store     *store.Store
	Scheduler *schedule.Scheduler
	Uploads   upload.Files
	Log       *slog.Logger

	Options         func(store.Actor) core.Options // to compile with
	Limits          core.ParseOptions
	MaxGrammarBytes int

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
	Trial  []string // the Sources of a publish.Trial that the page runs in

	// Identify looks the same credentials up again.
	Identify func(context.Context) (store.Actor, error)
}

// CanEdit reports whether the ticket's holder may change the draft.
func (t Ticket) CanEdit() bool {
	return t.Fixed == nil && t.Item.Role >= store.Editor && !t.Item.Archived
}

// Page is what a page tells of itself when it connects.
type Page struct {
	edits    *bool                           // whether it was made for an editor; nil if it does not say
	versions map[protocol.DocumentName]int64 // of its documents
}

// PageOf reads the query of a socket's address.
func PageOf(query url.Values) Page {
	p := Page{versions: map[protocol.DocumentName]int64{}}
	if edits, err := strconv.ParseBool(query.Get("edit")); err == nil {
		p.edits = &edits
	}
	for _, name := range []protocol.DocumentName{protocol.SourceDocument, protocol.SamplesDocument} {
		p.versions[name], _ = strconv.ParseInt(query.Get(string(name)), 10, 64) // 0 is no version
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
	drafts    *collab.Drafts
	downloads sync.Map // token → *Download
	serving   sync.WaitGroup

	mu       sync.Mutex
	rooms    map[int64]*room
	sessions map[*session]bool
	lastID   int
	closed   bool
}

// NewHub returns a Hub without sockets.
func NewHub(config Config) *Hub {
	h := &Hub{Config: config, rooms: map[int64]*room{}, sessions: map[*session]bool{}}
	h.drafts = &collab.Drafts{Store: config.Store, MaxGrammarBytes: config.MaxGrammarBytes, Safe: h.safe}
	return h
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
			h.rooms[id] = &room{Room: h.drafts.NewRoom(id), hub: h, grammar: id}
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
		s.room.Leave(s.member)
	}
	s.offer(nil)
	s.outbox.close()
	_ = s.sourceTab.set(s.account, 0) // fails only to grow
	h.mu.Lock()
	defer h.mu.Unlock()
	delete(h.sessions, s)
	if s.room != nil {
		s.room.holders--
		if s.room.holders == 0 {
			delete(h.rooms, s.room.grammar)
		}
	}
}

// Changed makes the sessions on a grammar, or all with 0, look at the library
// again: at their access, the draft, the corpus and the imports. It does not wait.
func (h *Hub) Changed(grammar int64) {
	h.wake(func(s *session) bool { return grammar == 0 || s.ticket.Item.ID == grammar || s.readsDraft(grammar) })
}

func (h *Hub) wake(concerned func(*session) bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for s := range h.sessions {
		if concerned(s) {
			s.nudge()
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
