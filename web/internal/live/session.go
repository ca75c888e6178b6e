package live

import (
	"context"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gorilla/websocket"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/web/internal/collab"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// session is one page's socket.
type session struct {
	hub     *Hub
	room    *room // nil for a standard grammar
	ticket  Ticket
	account schedule.Account // which all its work is charged to
	member  *collab.Member

	ctx        context.Context
	stop       context.CancelCauseFunc
	background sync.WaitGroup // what uses the store

	outbox  *outbox
	pushes  chan protocol.Push
	recheck chan struct{}

	relabellings chan func()
	labelling    labelLoader // under mu
	scorers      [2]scorer   // for the grammar and the baseline; under mu

	compiling, testing, answering, catchingUp, running, comparing, ordering, seeking, loading, rebasing, indexing slot

	requests  map[string]*requestSlot // the reader's alone
	sourceTab tab                     // the reader's alone
	list      list                    // answering's alone
	seen      seen                    // the rechecker's alone
	download  atomic.Pointer[Download]
	ownNow    atomic.Pointer[core.Now] // the reference time that a read-only page has chosen
	drafts    sync.Map                 // the ids of the grammars whose drafts it has imported

	textTime atomic.Int64 // nanoseconds for each text, in the last pass over many

	reporting sync.Mutex
	reported  int // a sum of the counts that were last sent

	mu sync.Mutex
	state
	samples, corpus *dataset
	imports         *recorder // what the last compilation looked up
	costly          costlyRows
	groups          map[string]*group // of data, by name
	bases           map[*dataset]bases
	indexed         bool   // the words of data are indexed, or being so
	started         inputs // of the work that was last started
}

// state is what a session shows. A copy of it is a snapshot.
type state struct {
	file     string // the grammar's name in diagnostics
	source   string
	revision int64
	keys     [2]time.Time // when the last two revisions came
	document document

	referenceTime    core.Now // of the rows that have none of their own
	good, baseline   *build   // nil until there is one
	rerooted         *rerooted
	data             *dataset
	watch            protocol.Watch
	run, baselineRun *run
	corpusID         int64   // of the corpus that is loaded, or being loaded
	reports          int     // counts the reports on the runs
	passes           int     // counts the passes of the good grammar's runs that have ended
	group            *group  // the one that the watch names
	sorted           *sorted // nil until data is in the watch's order
	sought           *sought // nil until a filter has needed it

	labels                   *labelSet // of the corpus
	scoring, baselineScoring *scoring  // nil unless data has labels
}

func newSession(h *Hub, ticket Ticket, id int) *session {
	s := &session{
		hub: h, ticket: ticket, account: h.Scheduler.For(ticket.Who),
		pushes: make(chan protocol.Push, 8), recheck: make(chan struct{}, 1),
		relabellings: make(chan func(), queuedLabels),
		requests:     map[string]*requestSlot{}, groups: map[string]*group{}, bases: map[*dataset]bases{},
		samples: newDataset(protocol.SamplesData), corpus: newDataset(protocol.CorpusData),
	}
	s.member = &collab.Member{
		Page: page{s}, ID: id, Who: ticket.Who, Client: ticket.Client,
		CanEdit: ticket.CanEdit(), Fixed: ticket.Fixed != nil, Versions: ticket.Page.versions,
	}
	s.outbox = newOutbox(s.account)
	s.data, s.file = s.samples, ticket.Item.Name
	s.renewDocument()
	s.ctx, s.stop = context.WithCancelCause(context.Background())
	return s
}

func (s *session) snapshot() state {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.state
}

// change changes the state and starts the work that follows from it, unless
// ctx has ended: newer work has then replaced the caller.
func (s *session) change(ctx context.Context, change func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if ctx.Err() == nil {
		change()
		s.catchUp()
	}
}

// begin sends the page its documents and facts.
func (s *session) begin() {
	if why := s.ticket.outdated(); why != "" {
		s.end(closeRoleChanged, why)
		return
	}
	if err := s.enter(); err != nil {
		s.fail(err)
		return
	}
	s.background.Go(func() { s.guard(s.followLibrary) })
	s.background.Go(func() { s.guard(s.savePushes) })
	s.background.Go(func() { s.guard(s.saveLabels) })
}

func (s *session) enter() error {
	var fixed string
	if resource := s.ticket.Fixed; resource != nil {
		data, err := resource.Read()
		if err != nil {
			return err
		}
		s.file, fixed = resource.Name, collab.AsEdited(string(data))
	}
	if err := s.lookAtLibrary(); err != nil {
		return err
	}
	if s.ticket.Fixed != nil {
		s.send(protocol.Reset{Doc: protocol.SourceDocument, Version: 1, Text: fixed})
		s.setSource(fixed, 1)
	}
	if s.room != nil {
		return s.join()
	}
	// A standard grammar's samples are its examples, at the first reference time that they state.
	g, err := s.compile(s.ctx, s.file, fixed, s.options())
	if err != nil {
		return err
	}
	var examples []string
	for _, example := range s.account.Test(s.ctx, g, s.hub.Limits) {
		examples = append(examples, example.Text)
		if !example.Now.IsZero() && s.ownNow.CompareAndSwap(nil, &example.Now) {
			s.nudge()
		}
	}
	s.send(protocol.Reset{Doc: protocol.SamplesDocument, Version: 1, Text: collab.JoinSamples(examples)})
	return nil
}

// guard runs work, in which a panic ends this session and no other.
func (s *session) guard(work func()) {
	defer func() {
		if fault := recover(); fault != nil {
			s.hub.Log.Error("an editor's session panicked", "fault", fault, "stack", string(debug.Stack()))
			s.end(websocket.CloseInternalServerErr, "something went wrong on the server")
		}
	}()
	work()
}
