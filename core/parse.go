package core

import (
	"context"
	"errors"

	"github.com/espalier-ide/espalier/core/internal/match/outcome"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// The limits on one text, unless Limits sets others. Work is counted in
// steps and bytes, never in time; these keep a text under about 10 s and 1 GiB.
const (
	DefaultMaxRowBytes = work.DefaultMaxRowBytes
	DefaultMaxSteps    = work.DefaultMaxSteps
	DefaultMaxMemory   = work.DefaultMaxMemory
)

// Limits bounds what one text may cost: MaxRowBytes, MaxSteps and MaxMemory. In each, 0 means the default.
type Limits = work.Limits

// ParseOptions tunes a parse. The zero value is ready to use.
type ParseOptions struct {
	Now Now // when the text was written

	OverlapAll bool // a search reports every span that the root covers, not only the leftmost, longest ones
	Count      bool // fill Match.Count
	Trees      int  // fill Match.Trees with up to this many
	Lines      bool // fill Match.Lines; with Count or Shape, also Match.Beaten
	Shape      bool // fill Match.Shape and Match.Count

	// These change the work, never the result; only which texts reach a limit. "" means "auto". Any other choice turns the fast path off.
	Engine string // auto, dfa, earley, chart or cky
	Leo    string // auto, on or off
	Filter string // auto, none, basic or tree

	Limits // past one, the status is StatusLimit
}

func (o *ParseOptions) countsTrees() bool { return o.Count || o.Shape }

// Parse returns the matches in a text.
func (g *Grammar) Parse(ctx context.Context, text string, opts ParseOptions) Result {
	if result, ok := g.parseFast(ctx, text, &opts); ok {
		return result
	}
	return g.parse(ctx, text, opts, g.parser().Captures())
}

// parse uses the general engine.
func (g *Grammar) parse(ctx context.Context, text string, opts ParseOptions, captures *outcome.Captures) Result {
	result, doubts := g.parseAs(ctx, text, opts, captures, locale.Reading{}, 0)
	if !doubts.Any() || result.failed() {
		return result
	}
	opts.Count, opts.Trees, opts.Lines, opts.Shape = false, 0, false, false
	spent := result.Stats.Steps
	return g.confirm(result, doubts, func(reading locale.Reading) (Result, locale.Doubts) {
		other, more := g.parseAs(ctx, text, opts, captures, reading, spent)
		spent = other.Stats.Steps
		return other, more
	})
}

// parseAs parses a text under one reading, after other readings have spent some steps on it.
func (g *Grammar) parseAs(ctx context.Context, text string, opts ParseOptions, captures *outcome.Captures, reading locale.Reading, spent int64) (Result, locale.Doubts) {
	s := g.parser().Acquire()
	r := reporter{Session: s, opts: opts, captures: captures}
	err := s.Start(ctx, text, session.Options{
		Now: opts.Now, Reading: reading, Spent: spent, Limits: opts.Limits,
		OverlapAll: opts.OverlapAll, Engine: opts.Engine, Leo: opts.Leo, Filter: opts.Filter,
		OnDemand: true, OnlyBest: !opts.countsTrees() && opts.Trees == 0,
	})
	if err == nil {
		err = s.Matches(r.add, func() { r.matches = nil })
	}
	result := Result{Status: StatusMatch, Matches: r.matches, Stats: Stats{
		Engine: s.Stats.Engine, Filter: s.Stats.Filter, Steps: s.Meter.Steps(), Expressions: s.TakeRan(),
		ValidatorErrors: s.Stats.ValidatorErrors, ValidatorError: s.Stats.ValidatorError,
	}}
	doubts := s.Lattice.Doubts
	s.Release() // Not deferred: a session that a plug-in's panic has interrupted must not be used again.
	if err != nil {
		result.Status, result.Message, result.Matches = statusOf(err), err.Error(), nil
	} else if len(r.matches) == 0 {
		result.Status = StatusNoMatch
	}
	return result, doubts
}

func statusOf(err error) Status {
	if _, limit := errors.AsType[*work.LimitError](err); limit || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return StatusLimit
	}
	return StatusError
}
