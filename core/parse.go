package core

import (
	"context"
	"errors"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/outcome"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
	"github.com/espalier-ide/espalier/core/internal/text/quote"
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
	Lines      bool // fill Match.Lines and Match.Beaten
	Shape      bool // fill Match.Shape and Match.Count

	// These change the work, never the result; only which texts reach a limit. "" means "auto". Any other choice turns the fast path off.
	Engine string // auto, dfa, earley, chart or cky
	Leo    string // auto, on or off
	Filter string // auto, none, basic or tree

	Limits // past one, the status is StatusLimit
}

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

// parseAs parses a text under one reading, after others have spent some steps on it.
func (g *Grammar) parseAs(ctx context.Context, text string, opts ParseOptions, captures *outcome.Captures, reading locale.Reading, spent int64) (Result, locale.Doubts) {
	s := g.parser().Acquire()
	r := reporter{Session: s, opts: opts, captures: captures}
	err := s.Start(ctx, text, session.Options{
		Now: opts.Now, Reading: reading, Spent: spent, Limits: opts.Limits,
		OverlapAll: opts.OverlapAll, Engine: opts.Engine, Leo: opts.Leo, Filter: opts.Filter,
		OnDemand: true, OnlyBest: !opts.Count && opts.Trees == 0 && !opts.Lines && !opts.Shape,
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

// reporter turns root nodes into matches.
type reporter struct {
	*session.Session
	opts     ParseOptions
	captures *outcome.Captures
	matches  []Match
}

const (
	matchBytes   = 150
	captureBytes = 50
	nodeBytes    = 60

	writtenCopies = 2    // a row's results are written whole, into a buffer that grows
	manyMatches   = 1024 // from here on, append's short steps would leave several times their size in garbage
)

// hold counts some bytes of results, and the values reported since the last call.
func (r *reporter) hold(bytes int) bool {
	return r.Meter.Keep(writtenCopies*(int64(bytes)+r.TakeReported())) && r.Meter.Hold(r.Forest.Bytes())
}

func (r *reporter) add(root forest.Ref) error {
	tree := r.TreeFor(r.captures, root)
	only := !r.Forest.Chose()
	if err := r.Meter.Err(); err != nil {
		return err
	}
	if err := r.CheckValues(tree); err != nil {
		return err
	}
	start, end := r.Bytes(root, 0)
	m := Match{Text: r.Lattice.Text[start:end], Confidence: r.confidence(tree)}
	m.Start, m.End = r.Offsets(start, end)
	var err error
	if m.Value, err = r.Report(tree, 0); err != nil {
		return err
	}
	if m.Captures, err = r.capture(tree); err != nil {
		return err
	}
	if r.opts.Lines || r.opts.Shape {
		m.describe(r.outline(tree), &r.opts)
	}
	if r.opts.Lines && !only {
		m.Beaten = r.beaten(root, m.Lines)
	}
	if r.opts.Count || r.opts.Shape {
		m.Count = r.count(root, only)
	}
	if r.opts.Trees > 0 {
		if m.Trees, err = r.trees(root); err != nil {
			return err
		}
	}
	r.hold(matchBytes + quote.Len(m.Text))
	if len(r.matches) >= manyMatches {
		r.matches = work.Reserve(r.matches, 1)
	}
	r.matches = append(r.matches, m)
	return r.Meter.Err()
}

func (r *reporter) capture(tree forest.Tree) ([]Capture, error) {
	found := r.Capture(r.captures, tree)
	if len(found) == 0 {
		return nil, nil
	}
	captures := make([]Capture, len(found))
	for i, f := range found {
		c := &captures[i]
		c.Name, c.Text = r.captures.List[f.Capture].Name, r.Lattice.Text[f.Start:f.End]
		c.Start, c.End = r.Offsets(f.Start, f.End)
		var err error
		if f.Node == forest.None {
			c.Value = c.Text
		} else if c.Value, err = r.Report(tree, f.Node); err != nil {
			return nil, err
		}
		if !r.hold(captureBytes + quote.Len(c.Text)) {
			return nil, r.Meter.Err()
		}
	}
	return captures, nil
}

// confidence multiplies in the order in which Node.Confidence does, so that the two are equal.
func (r *reporter) confidence(tree forest.Tree) float64 {
	if !r.Grammar.Weighted {
		return 1
	}
	return r.Confidences(tree)[0]
}

// beaten returns the lines that a match's trees use, but for those that its best tree does.
func (r *reporter) beaten(root forest.Ref, won []int) []int {
	var lines []int
	r.Forest.EachRule(root, func(id int32) {
		if rule := &r.Grammar.Rules[id]; rule.Module == r.Grammar.Main {
			lines = append(lines, rule.Line())
		}
	})
	slices.Sort(lines)
	return slices.DeleteFunc(slices.Compact(lines), func(line int) bool {
		_, found := slices.BinarySearch(won, line)
		return found
	})
}
