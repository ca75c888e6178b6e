package live

import (
	"context"
	"fmt"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// seen is what a session last saw of the library.
type seen struct {
	name     string
	latest   int
	corpus   int64
	baseline int64
	time     core.Now
	once     bool
}

// followLibrary looks again whenever the hub hears of a change.
func (s *session) followLibrary() {
	for {
		select {
		case <-s.recheck:
			_ = s.account.Run(s.ctx, schedule.Brief, func(context.Context) { // fails only once the session has ended
				if err := s.lookAgain(); err != nil {
					s.fail(err)
				}
			})
		case <-s.ctx.Done():
			return
		}
	}
}

// nudge makes the session look at the library again.
func (s *session) nudge() {
	select {
	case s.recheck <- struct{}{}:
	default: // it is about to
	}
}

func (s *session) lookAgain() error {
	if err := s.lookAtLibrary(); err != nil {
		return err
	}
	s.followLabels()
	s.mu.Lock()
	imports, document := s.imports, s.document
	s.mu.Unlock()
	if document.imports.outdated(s.ctx) {
		s.change(s.ctx, s.renewDocument)
	}
	if imports.outdated(s.ctx) {
		s.recompile()
	}
	s.dropUnshared()
	if s.room == nil {
		return nil
	}
	return s.room.Refresh(s.ctx)
}

// lookAtLibrary checks the session's access, and takes in a new name, version, corpus, baseline or reference time.
func (s *session) lookAtLibrary() error {
	who, err := s.ticket.Identify(s.ctx)
	if err != nil {
		return err
	}
	ticket, revisions := s.ticket, store.Revisions{}
	if s.room != nil {
		if ticket.Item, err = s.hub.Store.Item(s.ctx, who, s.room.grammar); err != nil {
			return err
		}
		if revisions, err = s.hub.Store.Revisions(s.ctx, s.room.grammar); err != nil {
			return err
		}
	}
	if ticket.CanEdit() != s.ticket.CanEdit() || who.SeesCorpus() != s.ticket.Who.SeesCorpus() {
		s.end(closeRoleChanged, "your role has changed")
		return nil
	}
	now := seen{name: ticket.Item.Name, once: true}
	if now.time, err = s.chosenNow(); err != nil {
		return err
	}
	if who.SeesCorpus() {
		now.corpus = revisions.Corpus
	}
	if who.Link == nil {
		now.latest = ticket.Item.Latest
		if ticket.Fixed == nil {
			now.baseline = revisions.Baseline
		}
	}
	if now == s.seen {
		return nil
	}
	return s.takeIn(now)
}

func (s *session) takeIn(now seen) error {
	old := s.seen
	s.seen = now
	facts := protocol.Facts{Name: now.name, File: now.name, Latest: now.latest, Pinned: now.baseline != 0, Now: now.time}
	var corpus store.Corpus
	if now.corpus != 0 {
		var err error
		if corpus, err = s.hub.Store.Corpus(s.ctx, s.room.grammar); err != nil {
			return err
		}
		facts.Corpus = &corpus
	}
	switch {
	case s.ticket.Fixed != nil:
		facts.File = s.ticket.Fixed.Name
	case facts.Pinned:
		facts.Baseline = "the saved baseline"
	case now.latest > 0:
		facts.Baseline = fmt.Sprintf("version %d", now.latest)
	}
	s.change(s.ctx, func() {
		s.send(facts) // under the lock, so that nothing about the last corpus follows it
		if now.corpus != old.corpus {
			s.corpus = newDataset(protocol.CorpusData)
			s.start(&s.loading, func(ctx context.Context) { s.loadCorpus(ctx, corpus) })
		}
		s.file, s.corpusID = facts.File, corpus.ID
		s.setNow(now.time)
		s.renewDocument()
	})
	if old.once && (now.name != old.name || now.time != old.time) {
		s.recompile()
	}
	if s.ticket.Fixed == nil && (now.baseline != old.baseline || now.latest != old.latest) {
		s.start(&s.rebasing, func(ctx context.Context) { s.loadBaseline(ctx, now) })
	}
	return nil
}
