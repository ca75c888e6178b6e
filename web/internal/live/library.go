package live

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync"

	"github.com/gorilla/websocket"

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

// dropUnshared forgets the grammars that hold an import or a list which is no longer
// shared with the user. The last good one would otherwise answer for as long as the page is open.
func (s *session) dropUnshared() {
	now := s.snapshot()
	for _, b := range []*build{now.good, now.baseline} {
		if b != nil && b.imports.lost(s.ctx) {
			s.change(s.ctx, func() {
				if s.good == b {
					s.good, s.rerooted = nil, nil
				} else if s.baseline == b {
					s.baseline = nil
				}
			})
		}
	}
}

// fail ends the session because of an error of the store.
func (s *session) fail(err error) {
	if s.ctx.Err() != nil {
		return
	}
	switch status, _ := s.hub.Describe(err); status {
	case http.StatusUnauthorized:
		s.end(closeRevoked, "You are signed out. Sign in again in another tab.")
	case http.StatusForbidden, http.StatusNotFound:
		s.end(closeRevoked, "This grammar is gone, or is no longer shared with you.")
	case http.StatusServiceUnavailable, http.StatusRequestEntityTooLarge:
		s.end(websocket.CloseTryAgainLater, "the server is short of memory, or its library is locked")
	default:
		s.end(websocket.CloseInternalServerErr, "something went wrong on the server")
	}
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
	s.send(facts)

	s.change(s.ctx, func() {
		s.file, s.corpusID = facts.File, corpus.ID
		s.setNow(now.time)
		s.renewDocument()
	})
	if old.once && (now.name != old.name || now.time != old.time) {
		s.recompile()
	}
	if now.corpus != old.corpus {
		s.start(&s.loading, func(ctx context.Context) { s.loadCorpus(ctx, corpus) })
	}
	if s.ticket.Fixed == nil && (now.baseline != old.baseline || now.latest != old.latest) {
		s.start(&s.rebasing, func(ctx context.Context) { s.loadBaseline(ctx, now) })
	}
	return nil
}

// loadBaseline compiles the saved source, or else the last version.
func (s *session) loadBaseline(ctx context.Context, now seen) {
	b, err := s.compileBaseline(ctx, now)
	s.change(ctx, func() {
		s.baseline = b.at(s.referenceTime)
		if mayPass(err) {
			s.send(protocol.Problem{Error: "the baseline cannot be loaded yet: " + s.hub.safe(err).Error()})
		} else if err != nil {
			s.send(protocol.Problem{Error: "the baseline does not compile, so rows are compared with nothing"})
		}
	})
	for mayPass(err) && waitToRetry(ctx) {
		if b, err = s.compileBaseline(ctx, now); err == nil {
			s.change(ctx, func() { s.baseline = b.at(s.referenceTime) })
		}
	}
}

// compileBaseline returns nil if there is no baseline.
func (s *session) compileBaseline(ctx context.Context, now seen) (_ *build, err error) {
	var g *core.Grammar
	options := s.hub.Options(s.ticket.Who)
	if now.baseline != 0 {
		options.Resolver = s.hub.Store.BaselineResolver(s.room.grammar, options.Resolver)
	}
	imports := &recorder{Resolver: options.Resolver}
	options.Resolver = imports
	if now.baseline != 0 {
		var source string
		if source, err = s.hub.Store.Baseline(ctx, s.room.grammar); err == nil {
			g, err = s.compile(ctx, now.name+"@baseline", source, options) // which may mix versions, as a published grammar may
		}
	} else if now.latest > 0 {
		var version core.Resource
		if version, err = options.Resolver.Resolve(ctx, core.Reference{Source: fmt.Sprintf("%s@%d", now.name, now.latest)}); err == nil {
			g, err = s.account.Compile(ctx, version, options)
		}
	}
	if g == nil {
		return nil, err
	}
	return s.hub.newBuild(g, "", 0, imports), nil
}

// saveBaseline makes the last good grammar, with its imports and lists, the baseline, or clears the saved one.
func (s *session) saveBaseline(ctx context.Context, c call, m protocol.BaselineRequest) (none struct{}, err error) {
	var source string
	var uses []core.Dependency
	if !m.Drop {
		if c.good == nil {
			return none, errBroken
		}
		if len(s.ticket.Trial) > 0 {
			return none, errors.New("this page tries other versions of the imports; stop that before you save a baseline")
		}
		source, uses = c.good.source, c.good.grammar.Dependencies()
	}
	defer s.hub.Changed(s.room.grammar)
	return none, s.hub.safe(s.hub.Store.PinBaseline(ctx, s.room.grammar, source, uses))
}

// recorder is a Resolver that can tell whether its answers still hold.
type recorder struct {
	core.Resolver
	answers sync.Map // core.Reference → string
}

func (r *recorder) Resolve(ctx context.Context, ref core.Reference) (core.Resource, error) {
	resource, err := r.Resolver.Resolve(ctx, ref)
	r.answers.Store(ref, fingerprint(resource, err))
	return resource, err
}

func (r *recorder) references() (refs []core.Reference) {
	for ref := range r.answers.Range {
		refs = append(refs, ref.(core.Reference))
	}
	return refs
}

func (r *recorder) outdated(ctx context.Context) (outdated bool) {
	if r != nil {
		r.answers.Range(func(ref, answer any) bool {
			outdated = fingerprint(r.Resolver.Resolve(ctx, ref.(core.Reference))) != answer
			return !outdated
		})
	}
	return outdated
}

// lost reports whether something that was looked up can no longer be found.
func (r *recorder) lost(ctx context.Context) bool {
	for _, ref := range r.references() {
		if _, err := r.Resolver.Resolve(ctx, ref); errors.Is(err, store.ErrNotFound) {
			return true
		}
	}
	return false
}

func fingerprint(r core.Resource, err error) string {
	return fmt.Sprint(r.Name, "\x00", r.Revision, "\x00", err)
}
