package live

import (
	"context"
	"encoding/json"
	"fmt"
	"sync"

	"github.com/gorilla/websocket"

	"github.com/espalier-ide/espalier/store"
)

// The names of the shared documents, and of the datasets.
const (
	sourceName  = "source"
	samplesName = "samples"
	corpusName  = "corpus"
)

// room is what the sessions on one grammar share.
//
// Invariant: its documents are what the store has committed, and every member
// is told of each version, in order. A push is taken only at the current
// version; the page that sent one too late learns so from the update before it.
type room struct {
	hub     *Hub
	grammar int64
	holders int // guarded by hub.mu

	mu              sync.Mutex // held through a save
	source, samples document

	membersMu sync.Mutex
	members   map[*session]*cursor // changed only while both locks are held

	corpusMu sync.Mutex // held through a load
	corpus   *dataset
}

// document's version is its revision in the store.
type document struct {
	text    string
	version int64

	history      []json.RawMessage // the last edits, which led to this version
	historyBytes int
}

// maxHistoryBytes bounds a document's history. A page that is further behind compares the texts.
const maxHistoryBytes = 1 << 20

// advance makes text, which changes led to, the next version.
func (d *document) advance(text string, changes json.RawMessage) {
	d.text = text
	d.version++
	d.history = append(d.history, changes)
	d.historyBytes += len(changes)
	for d.historyBytes > maxHistoryBytes {
		d.historyBytes -= len(d.history[0])
		d.history = d.history[1:]
	}
}

// since returns the edits after a version, or nil if they are not all known.
func (d *document) since(version int64) []json.RawMessage {
	if version < 1 || version > d.version || d.version-version > int64(len(d.history)) {
		return nil
	}
	return d.history[int64(len(d.history))-(d.version-version):]
}

func (r *room) document(name string) *document {
	if name == samplesName {
		return &r.samples
	}
	return &r.source
}

// join sends a session the documents. An older socket of the same page is closed
// first, so that no push of that page can be saved without this session's knowing.
func (r *room) join(s *session) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.expel(s, s.ticket.Client)
	if err := r.reload(s.ctx); err != nil {
		return err
	}
	if err := r.reset(s.ctx, s, sourceName, samplesName); err != nil {
		return err
	}
	r.greet(s)
	return nil
}

// expel ends the sessions of one of asker's user's pages.
func (r *room) expel(asker *session, client string) {
	for member := range r.members {
		if member.ticket.Client == client && member.ticket.Who.ID == asker.ticket.Who.ID && member.ticket.CanEdit() && asker.ticket.CanEdit() {
			member.end(websocket.CloseNormalClosure, "the page has connected again")
		}
	}
}

// refresh takes in what was written to the draft from outside.
func (r *room) refresh(ctx context.Context) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.reload(ctx)
}

func (r *room) reload(ctx context.Context) error {
	now, err := r.hub.Store.Revisions(ctx, r.grammar)
	if err != nil || now.Source == r.source.version && now.Samples == r.samples.version {
		return err
	}
	draft, err := r.hub.Store.Draft(ctx, r.grammar)
	if err != nil {
		return err
	}
	var changed []string
	if draft.Revision != r.source.version {
		r.source, changed = document{text: asEdited(draft.Source), version: draft.Revision}, append(changed, sourceName)
	}
	if draft.SamplesRevision != r.samples.version {
		r.samples, changed = document{text: joinSamples(draft.Samples), version: draft.SamplesRevision}, append(changed, samplesName)
	}
	for member := range r.members {
		if err := r.reset(member.ctx, member, changed...); err != nil {
			member.fail(err)
		}
	}
	return nil
}

// reset sends a session whole documents.
func (r *room) reset(ctx context.Context, s *session, names ...string) error {
	seqs, err := r.lastEdits(ctx, s.ticket.Client)
	if err != nil {
		return err
	}
	for _, name := range names {
		doc := r.document(name)
		m := documentMessage{Doc: name, Seq: seqs[name], Text: &doc.text}
		if s.ticket.CanEdit() { // others must not see what was typed and deleted again
			m.Missed = doc.since(s.ticket.Page.versions[name])
		}
		r.tell(s, "reset", m)
	}
	return nil
}

func (r *room) lastEdits(ctx context.Context, client string) (map[string]int64, error) {
	source, samples, err := r.hub.Store.LastEdits(ctx, r.grammar, client)
	return map[string]int64{sourceName: source, samplesName: samples}, err
}

// tell sends a session a document's newest version. One that cannot edit also
// compiles it, since it may send no source of its own.
func (r *room) tell(s *session, kind string, m documentMessage) {
	if m.Doc == sourceName && s.ticket.Fixed != nil {
		return
	}
	m.Version = r.document(m.Doc).version
	s.send(kind, m)
	if m.Doc == sourceName && !s.ticket.CanEdit() {
		s.setSource(r.source.text, m.Version)
	}
}

// push saves an edit and passes it on. An error means that it was not saved.
func (r *room) push(s *session, m documentMessage) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	doc := r.document(m.Doc)
	if m.Version != doc.version || s.ctx.Err() != nil {
		return nil //nolint:nilerr // the page is told by an update, or by its next reset
	}
	text, err := applyChanges(doc.text, m.Changes)
	if err != nil {
		return err
	}
	edit := store.Edit{Who: s.ticket.Who, Grammar: r.grammar, Revision: doc.version, Client: s.ticket.Client, Seq: m.Seq}
	if m.Doc == samplesName {
		edit.Samples = splitSamples(text)
		err = checkSamples(edit.Samples)
	} else if edit.Source = text; len(text) > r.hub.MaxGrammarBytes {
		err = fmt.Errorf("the grammar is larger than the limit of %d bytes (--max-grammar-bytes)", r.hub.MaxGrammarBytes)
	}
	if err != nil {
		return err
	}
	if stale, err := r.hub.saver.save(edit); err != nil {
		return s.safe(err)
	} else if stale {
		return s.safe(r.reload(s.ctx))
	}
	doc.advance(text, m.Changes)
	for member := range r.members {
		if member != s {
			r.tell(member, "update", documentMessage{Doc: m.Doc, Changes: m.Changes})
		}
	}
	r.tell(s, "saved", documentMessage{Doc: m.Doc, Seq: m.Seq})
	return nil
}

func checkSamples(samples []string) error {
	size := 0
	for _, sample := range samples {
		size += len(sample)
	}
	if len(samples) > MaxSamples || size > MaxSamplesBytes {
		return fmt.Errorf("a grammar holds at most %d samples, of %d MiB in all; load more as a corpus", MaxSamples, MaxSamplesBytes>>20)
	}
	return nil
}

// loadCorpus returns the rows of c, which all sessions share.
func (r *room) loadCorpus(ctx context.Context, c store.Corpus) (*dataset, error) {
	r.corpusMu.Lock()
	defer r.corpusMu.Unlock()
	if r.corpus == nil || r.corpus.corpus.ID != c.ID {
		var rows store.CorpusRows
		if c.ID != 0 {
			var err error
			if rows, err = r.hub.Store.CorpusRows(ctx, r.grammar, c.ID); err != nil {
				return nil, err
			}
		}
		if c.ID != 0 && c.Format == "" {
			// If the file cannot be read any more, the stored texts stand alone.
			if fresh, reading, err := r.hub.settleCorpus(ctx, r.grammar, c, rows.Texts); err == nil {
				rows, c.Reading = fresh, reading
				_ = r.hub.Store.SetCorpus(ctx, r.grammar, c, rows) // or else it is done again next time
				r.hub.Changed(r.grammar)
			} else if ctx.Err() != nil {
				return nil, ctx.Err()
			}
		}
		r.corpus = &dataset{name: corpusName, rows: rows.Texts, faults: rows.Faults, corpus: c}
	}
	return r.corpus, nil
}

func (s *session) queuePush(m documentMessage) error {
	if m.Doc != sourceName && m.Doc != samplesName {
		return fmt.Errorf("there is no document %.40q", m.Doc)
	}
	select {
	case s.pushes <- m:
	case <-s.ctx.Done():
	}
	return nil
}

// savePushes waits for the disk, so that the socket's reader need not.
func (s *session) savePushes() {
	for {
		select {
		case m := <-s.pushes:
			if err := s.room.push(s, m); err != nil {
				s.send("refused", documentMessage{Doc: m.Doc, Seq: m.Seq, Error: err.Error()})
			}
		case <-s.ctx.Done():
			return
		}
	}
}

// recoverClient tells which pushes of a page that has closed were saved.
func (s *session) recoverClient(ctx context.Context, _ call, m struct{ Client string }) (any, error) {
	s.room.mu.Lock()
	defer s.room.mu.Unlock()
	if m.Client != s.ticket.Client {
		s.room.expel(s, m.Client)
	}
	seqs, err := s.room.lastEdits(ctx, m.Client)
	return seqs, s.safe(err)
}
