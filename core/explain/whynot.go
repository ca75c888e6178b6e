package explain

import (
	"context"
	"encoding/json"
	"errors"
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/session"
)

// Failure tells why a text does not match. Offsets count code points of the
// text as given. In search mode At and Expected are those of the attempt that
// took the most fragments, and of several such the furthest.
type Failure struct {
	At       int       `json:"at"`                // where the first unusable token starts, or the text ends
	Expected []string  `json:"expected"`          // the literals, `expressions` and [Annotations] that would have gone on, sorted
	Partial  []Part    `json:"partial"`           // the fewest constituents that cover the most text
	Refused  []Refusal `json:"refused,omitempty"` // the validators that were false, the nearest to At first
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

// WhyNot tells why a text does not match, or returns nil if it does. The limits
// in opts hold for all its work, and reaching one is an error.
func WhyNot(ctx context.Context, g *core.Grammar, text string, opts core.ParseOptions) (*Failure, error) {
	s := g.Compiled().Parser.Acquire()
	err := s.Start(ctx, text, session.Options{Limits: opts.Limits})
	if err == nil {
		err = s.Matches(func(forest.Ref) error { return errMatches }, func() {})
	}
	var failure *Failure
	if err == nil {
		failure, err = failureOf(s)
	}
	s.Release() // Not deferred, so that a plug-in's panic takes the session with it.
	if errors.Is(err, errMatches) {
		return nil, nil
	}
	return failure, err
}

func failureOf(s *session.Session) (*Failure, error) {
	report, err := whynot.Locate(s)
	if err != nil {
		return nil, err
	}
	g, stop := s.Grammar, report.Stops[0]
	parts, err := whynot.Partial(s, stop.From)
	if err != nil {
		return nil, err
	}
	part := func(symbol, from, to int32) Part {
		start, end := whynot.Span(s, from, to)
		return Part{g.Symbols[symbol].Name, start, end}
	}
	f := &Failure{At: whynot.Offset(s, stop.At), Expected: []string{}, Partial: []Part{}}
	for _, e := range stop.Expected {
		if !g.Symbols[e.Symbol].IsGuard() {
			f.Expected = append(f.Expected, whynot.Word(g, e.Symbol))
		}
	}
	slices.Sort(f.Expected)
	f.Expected = slices.Compact(f.Expected)
	for _, n := range parts {
		from, to := s.Forest.Span(n)
		f.Partial = append(f.Partial, part(s.Forest.Symbol(n), from, to))
	}
	for _, r := range report.Refusals {
		rule := &g.Rules[r.Rule]
		refusal := Refusal{Part: part(rule.LHS, r.From, r.To), File: rule.Module.Name, Line: rule.Line(), Validator: r.Check.Text, Values: whynot.Values(s, r)}
		if r.Err != nil {
			refusal.Error = r.Err.Error()
		}
		f.Refused = append(f.Refused, refusal)
	}
	return f, nil
}
