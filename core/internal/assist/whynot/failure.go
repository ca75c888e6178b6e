// Package whynot finds out why a text does not match: how far the grammar gets,
// what would have gone on from there, which validators refused, and what parts
// it did recognize. It has a chart parser of its own, so no answer depends on an engine.
//
// Explain gives the whole answer. The editor's view and the search for suggestions
// use its parts, which take a session whose Start has succeeded, spend its meter,
// and leave their own nodes in its forest.
package whynot

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/source/now"
)

// Failure tells why a text does not match. Offsets count code points of the
// text as given. In search mode At and Expected are those of the attempt that
// took the most fragments, and of several such the furthest.
type Failure struct {
	At       int       `json:"at"`                // where the first unusable token starts, or the text ends
	Expected []string  `json:"expected"`          // the literals, `expressions` and [Annotations] that would have gone on, sorted
	Partial  []Part    `json:"partial"`           // the fewest constituents that cover the most text
	Refused  []Refusal `json:"refused,omitempty"` // the validators that were false, the nearest to At first

	Unmet        []string `json:"unmet,omitempty"`         // the assertions that do not hold at At, as they are written
	TotalRefused int      `json:"total_refused,omitempty"` // if there are more than Refused lists
	NeedsNow     bool     `json:"needs_now,omitempty"`     // the text has no reference time, and would match with one
}

// Part is a non-terminal or an annotation that covers a piece of the text.
type Part struct {
	Name  string `json:"name"`
	Start int    `json:"start"`
	End   int    `json:"end"`
}

// Refusal is a validator that kept a rule from completing.
type Refusal struct {
	Part
	File      string                     `json:"file"`
	Line      int                        `json:"line"`
	Validator string                     `json:"validator"`
	Values    map[string]json.RawMessage `json:"values"`          // of the names that it reads
	Error     string                     `json:"error,omitempty"` // if it failed to evaluate
}

var errMatches = errors.New("the text matches")

// Explain tells why a text does not match, or returns nil if it does.
func Explain(ctx context.Context, p *session.Parser, text string, opts session.Options) (*Failure, error) {
	s := p.Acquire()
	err := tryToMatch(ctx, s, text, opts)
	var failure *Failure
	if err == nil {
		failure, err = failureOf(s)
	}
	opts.Spent = s.Meter.Steps()
	s.Release() // Not deferred, so that a plug-in's panic takes the session with it.
	if errors.Is(err, errMatches) {
		return nil, nil
	} else if err == nil {
		failure.NeedsNow = NeedsNow(ctx, p, text, opts)
	}
	return failure, err
}

// tryToMatch returns errMatches for a text that matches, and nil for one that does not.
func tryToMatch(ctx context.Context, s *session.Session, text string, opts session.Options) error {
	if err := s.Start(ctx, text, opts); err != nil {
		return err
	}
	return s.Matches(func(forest.Ref) error { return errMatches }, func() {})
}

// NeedsNow reports whether a text that does not match lacks a reference time, and matches with an arbitrary one.
func NeedsNow(ctx context.Context, p *session.Parser, text string, opts session.Options) bool {
	if !opts.Now.IsZero() || !p.ReadsNow() {
		return false
	}
	opts.Now = now.At(time.Date(2020, time.June, 15, 12, 0, 0, 0, time.UTC))
	s := p.Acquire()
	err := tryToMatch(ctx, s, text, opts)
	s.Release()
	return errors.Is(err, errMatches)
}

func failureOf(s *session.Session) (*Failure, error) {
	report, err := Locate(s)
	if err != nil {
		return nil, err
	}
	g, stop := s.Grammar, report.Stops[0]
	parts, _, err := Partial(s, stop.From)
	if err != nil {
		return nil, err
	}
	f := &Failure{At: Offset(s, stop.At), Expected: []string{}, Partial: []Part{}}
	for _, e := range stop.Expected {
		if g.Symbols[e.Symbol].IsGuard() {
			f.Unmet = append(f.Unmet, g.Spell(e.Symbol))
		} else {
			f.Expected = append(f.Expected, Word(g, e.Symbol))
		}
	}
	slices.Sort(f.Expected)
	f.Expected = slices.Compact(f.Expected)
	for _, n := range parts {
		from, to := s.Forest.Span(n)
		f.Partial = append(f.Partial, part(s, s.Forest.Symbol(n), from, to))
	}
	for _, r := range report.Refusals {
		f.Refused = append(f.Refused, Describe(s, r))
	}
	if report.Refused > len(f.Refused) {
		f.TotalRefused = report.Refused
	}
	return f, nil
}

func part(s *session.Session, symbol, from, to int32) Part {
	start, end := Span(s, from, to)
	return Part{s.Grammar.Symbols[symbol].Name, start, end}
}

// Describe returns one of a Report's refusals in the author's names.
func Describe(s *session.Session, r session.Refusal) Refusal {
	rule := &s.Grammar.Rules[r.Rule]
	refusal := Refusal{Part: part(s, rule.LHS, r.From, r.To), File: rule.Module.Name, Line: rule.Line(), Validator: r.Check.Text, Values: inputsOf(s, r)}
	if r.Err != nil {
		refusal.Error = r.Err.Error()
	}
	return refusal
}
