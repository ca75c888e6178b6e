// Package collab lets several pages edit one draft at once.
//
// A page pushes each edit to the draft's room, with the version that it was made on.
// The room takes it only at the current version, saves it, and passes it on. A page
// that pushed too late learns so from the update before its push: it rebases its
// edit, and pushes again. So the server never transforms an edit.
//
// Invariant: a room's documents are what the store has committed, and every member
// is told of each version, in order.
package collab

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// Drafts is what all of a server's rooms share. It must not be copied after use.
type Drafts struct {
	Store           *store.Store
	MaxGrammarBytes int
	Safe            func(error) error // turns an error of the store into one that a page may show

	saver saver
}

// Page is the way to a member. Its methods must not wait, nor call the room.
type Page interface {
	// Send sends one of the protocol's ServerMessages.
	Send(message any)
	// Follow gives the newest source to a page that cannot edit, and so sends none of its own.
	Follow(source string, version int64)
	// Replaced ends a member whose page has connected again.
	Replaced()
	// Fail ends a member that can no longer be kept up to date.
	Fail(error)
}

// Member is one connection of a page to a room.
type Member struct {
	Page
	ID       int
	Who      store.Actor
	Client   string // chosen by the page, which keeps it when it reconnects
	CanEdit  bool
	Fixed    bool                            // it shows a published version, and shares only the samples
	Versions map[protocol.DocumentName]int64 // those that the page had when it connected

	replaced bool            // guarded by Room.mu
	cursor   protocol.Cursor // guarded by Room.membersMu
}

// Room is the members on one draft. A server must have only one for each.
type Room struct {
	drafts  *Drafts
	grammar int64

	mu              sync.Mutex // held through a save
	source, samples document
	samplesSize     atomic.Pointer[store.SamplesSize]

	membersMu sync.Mutex
	members   map[*Member]bool // changed only while both locks are held
}

// NewRoom returns an empty room for a grammar's draft.
func (d *Drafts) NewRoom(grammar int64) *Room {
	return &Room{drafts: d, grammar: grammar, members: map[*Member]bool{}}
}

func (r *Room) document(name protocol.DocumentName) *document {
	if name == protocol.SamplesDocument {
		return &r.samples
	}
	return &r.source
}

// Bytes returns the size of a document.
func (r *Room) Bytes(name protocol.DocumentName) int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return len(r.document(name).text)
}

// Join sends a member the documents. An older connection of the same page is ended
// first, so that no push of that page can be saved without this member's knowing.
func (r *Room) Join(ctx context.Context, m *Member) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.replace(m, m.Client)
	if err := r.reload(ctx); err != nil {
		return err
	}
	if err := r.reset(ctx, m, protocol.SourceDocument, protocol.SamplesDocument); err != nil {
		return err
	}
	r.greet(m)
	return nil
}

// Recover tells which pushes of another page of the same user were saved. No more will be.
func (r *Room) Recover(ctx context.Context, m *Member, client string) (protocol.LastPushes, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if client != m.Client {
		r.replace(m, client)
	}
	return r.lastPushes(ctx, client)
}

// replace ends the connections of one of asker's user's pages.
func (r *Room) replace(asker *Member, client string) {
	for m := range r.members {
		if m.Client == client && m.Who.ID == asker.Who.ID && m.CanEdit && asker.CanEdit {
			m.replaced = true
			m.Replaced()
		}
	}
}

// Refresh takes in what was written to the draft from outside.
func (r *Room) Refresh(ctx context.Context) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.reload(ctx)
}

func (r *Room) reload(ctx context.Context) error {
	now, err := r.drafts.Store.Revisions(ctx, r.grammar)
	if err != nil || now.Source == r.source.version && now.Samples == r.samples.version {
		return err
	}
	draft, err := r.drafts.Store.Draft(ctx, r.grammar)
	if err != nil {
		return err
	}
	var changed []protocol.DocumentName
	if draft.Revision != r.source.version {
		r.source = document{text: AsEdited(draft.Source), version: draft.Revision}
		changed = append(changed, protocol.SourceDocument)
	}
	if draft.SamplesRevision != r.samples.version {
		r.samples = document{text: JoinSamples(draft.Samples), version: draft.SamplesRevision}
		r.samplesSize.Store(new(store.SizeOf(draft.Samples)))
		changed = append(changed, protocol.SamplesDocument)
	}
	ctx = context.WithoutCancel(ctx) // the others must be told even if the caller has gone
	for m := range r.members {
		if err := r.reset(ctx, m, changed...); err != nil {
			m.Fail(err)
		}
	}
	return nil
}

// reset sends a member whole documents.
func (r *Room) reset(ctx context.Context, m *Member, names ...protocol.DocumentName) error {
	last, err := r.lastPushes(ctx, m.Client)
	if err != nil {
		return err
	}
	for _, name := range names {
		doc := r.document(name)
		reset := protocol.Reset{Doc: name, Version: doc.version, Seq: last[name], Text: doc.text}
		if m.CanEdit { // others must not see what was typed and deleted again
			reset.Missed = doc.since(m.Versions[name])
		}
		r.tell(m, name, reset)
	}
	return nil
}

func (r *Room) lastPushes(ctx context.Context, client string) (protocol.LastPushes, error) {
	source, samples, err := r.drafts.Store.LastEdits(ctx, r.grammar, client)
	return protocol.LastPushes{protocol.SourceDocument: source, protocol.SamplesDocument: samples}, err
}

// tell sends a member a message about a document's newest version.
func (r *Room) tell(m *Member, name protocol.DocumentName, message any) {
	if name == protocol.SourceDocument && m.Fixed {
		return
	}
	m.Send(message)
	if name == protocol.SourceDocument && !m.CanEdit {
		m.Follow(r.source.text, r.source.version)
	}
}

// Push saves an edit by a member who may edit, and passes it on; or else tells the member why not.
func (r *Room) Push(ctx context.Context, m *Member, push protocol.Push) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if push.Version != r.document(push.Doc).version || m.replaced || ctx.Err() != nil {
		return // the page is told by an update, or by its next reset
	}
	if err := r.save(ctx, m, push); err != nil {
		m.Send(protocol.Refused{Doc: push.Doc, Seq: push.Seq, Error: err.Error()})
	}
}

func (r *Room) save(ctx context.Context, m *Member, push protocol.Push) error {
	doc := r.document(push.Doc)
	text, err := ApplyChanges(doc.text, push.Changes)
	if err != nil {
		return err
	}
	edit := store.Edit{Who: m.Who, Grammar: r.grammar, Revision: doc.version, Client: m.Client, Seq: push.Seq}
	if push.Doc == protocol.SamplesDocument {
		edit.Samples = splitSamples(text)
	} else {
		edit.Source = text
	}
	if err := r.checkSize(edit); err != nil {
		return err
	}
	stale, err := r.drafts.saver.save(r.drafts.Store, edit)
	if err != nil {
		return r.drafts.Safe(err)
	} else if stale {
		return r.drafts.Safe(r.reload(ctx))
	}
	doc.advance(text, push.Changes)
	if edit.Samples != nil {
		r.samplesSize.Store(new(store.SizeOf(edit.Samples)))
	}
	for other := range r.members {
		if other != m {
			r.tell(other, push.Doc, protocol.Update{Doc: push.Doc, Version: doc.version, Changes: push.Changes})
		}
	}
	r.tell(m, push.Doc, protocol.Saved{Doc: push.Doc, Version: doc.version, Seq: push.Seq})
	return nil
}

// checkSize lets an edit cut down what is past a limit.
func (r *Room) checkSize(edit store.Edit) error {
	if most := r.drafts.MaxGrammarBytes; len(edit.Source) > max(most, len(r.source.text)) {
		return fmt.Errorf("the grammar is larger than the limit of %d bytes (--max-grammar-bytes)", most)
	}
	return store.CheckSamples(edit.Samples, r.SamplesSize())
}

// SamplesSize measures the samples as they were last saved. It does not wait for a save.
func (r *Room) SamplesSize() store.SamplesSize {
	if size := r.samplesSize.Load(); size != nil {
		return *size
	}
	return store.SamplesSize{}
}
