package live

// A row's reference time is its own, from a column of the corpus, or else the session's.
// The first is part of the dataset and the second of the builds, so whatever is kept
// about a result is dropped when either changes.

import (
	"cmp"
	"context"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// saveNow sets the grammar's reference time. A page that cannot edit the grammar sets only its own.
func (s *session) saveNow(ctx context.Context, _ call, m protocol.NowRequest) (none struct{}, _ error) {
	if !s.ticket.CanEdit() {
		s.ownNow.Store(&m.Now)
		s.nudge()
		return none, nil
	}
	defer s.hub.Changed(s.room.grammar)
	return none, s.hub.safe(s.hub.Store.SetNow(ctx, s.room.grammar, m.Now))
}

// chosenNow returns the reference time that the session should have.
func (s *session) chosenNow() (core.Now, error) {
	if own := s.ownNow.Load(); own != nil {
		return *own, nil
	} else if s.room == nil {
		return core.Now{}, nil
	}
	return s.hub.Store.Now(s.ctx, s.room.grammar)
}

// setNow needs s.mu.
func (s *session) setNow(now core.Now) {
	s.referenceTime, s.good, s.baseline = now, s.good.at(now), s.baseline.at(now)
}

// at returns a build of the same grammar that parses at a reference time. b may be nil.
func (b *build) at(now core.Now) *build {
	if b == nil || b.options[schedule.Quick].Now == now {
		return b
	}
	next := *b
	next.costly = newCostlyRows()
	for tier := range next.options {
		next.options[tier].Now = now
	}
	return &next
}

// nowOf returns the reference time at which a row is parsed, or would be if it existed.
func (now *state) nowOf(row int) core.Now {
	return cmp.Or(now.data.ownNow(row), now.referenceTime)
}

// parseOptions holds the server's limits and the session's reference time.
func (s *session) parseOptions(c call) core.ParseOptions {
	opts := s.hub.Limits
	opts.Now = c.referenceTime
	return opts
}
