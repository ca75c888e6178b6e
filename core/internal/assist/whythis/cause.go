package whythis

import (
	"cmp"
	"context"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/session"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// Way is a line of a grammar, as one way to make a non-terminal.
type Way struct {
	File string `json:"file"`
	Line int    `json:"line"`
	Rule string `json:"rule"` // of a line with several alternatives, only the one that is taken
}

// Cause is two ways that can make one non-terminal over the same text, in the order of their files
// and lines. They are the same way if one pattern can divide a text among its parts in several ways.
type Cause [2]Way

// Finding is a Cause, and the shortest piece of a text on which it shows.
type Finding struct {
	Cause
	Start, End int
}

// Causes returns each cause of a text's ambiguity once. They are those at the nodes
// of its best trees: what only a losing tree contains changes no result.
func Causes(ctx context.Context, p *session.Parser, text string, opts session.Options) ([]Finding, error) {
	var findings []Finding
	known, ways := map[Cause]int{}, ways{}
	err := eachMatch(ctx, p, text, opts, func(s *session.Session, root forest.Ref) {
		for _, n := range Forks(s, s.BestTree(root)) {
			winner, rival, ok := ways.contest(s, n)
			if !ok {
				return
			}
			f := Finding{Cause: Cause{winner, rival}}
			slices.SortFunc(f.Cause[:], func(a, b Way) int {
				return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Rule, b.Rule))
			})
			f.Start, f.End = span(s, n)
			if i, seen := known[f.Cause]; !seen {
				known[f.Cause], findings = len(findings), append(findings, f)
			} else if f.End-f.Start < findings[i].End-findings[i].Start {
				findings[i] = f
			}
		}
	}, func() { findings, known = nil, map[Cause]int{} })
	return findings, err
}

// eachMatch parses a text in a session of its own. undo is as for session.Matches.
func eachMatch(ctx context.Context, p *session.Parser, text string, opts session.Options, visit func(*session.Session, forest.Ref), undo func()) error {
	s := p.Acquire()
	err := s.Start(ctx, text, opts)
	if err == nil {
		err = s.Matches(func(root forest.Ref) error {
			visit(s, root)
			return s.Meter.Err()
		}, undo)
	}
	s.Release() // Not deferred, so that a plug-in's panic takes the session with it.
	return err
}

func span(s *session.Session, n forest.Ref) (start, end int) {
	from, to := s.Forest.Span(n)
	return whynot.Span(s, from, to)
}

// ways keeps each Way that has been spelled, by its part of a rule's pattern.
type ways map[*syntax.Pattern]Way

// contest returns the two best ways to make a fork. Only the meter can keep it from that.
func (w ways) contest(s *session.Session, n forest.Ref) (winner, rival Way, ok bool) {
	rule, children := s.Forest.Best(n, nil)
	other, otherChildren := s.Forest.RunnerUp(n, nil)
	if rule == forest.None || other == forest.None {
		return Way{}, Way{}, false
	}
	return w.of(s, rule, children), w.of(s, other, otherChildren), true
}

// of returns the way in which a rule takes some children.
func (w ways) of(s *session.Session, id int32, children []forest.Ref) Way {
	rule := &s.Grammar.Rules[id]
	taken := &rule.Syntax.Pattern
	if taken.Kind == syntax.Choice && rule.Pattern != nil && len(children) > 0 {
		symbols := make([]int32, len(children))
		for i, child := range children {
			symbols[i] = s.Forest.Symbol(child)
		}
		s.Meter.Spend(len(rule.Pattern.Steps) + len(children))
		if places := rule.Places(symbols); places != nil {
			if i := slices.IndexFunc(taken.Items, func(p syntax.Pattern) bool { return places[0] < p.Span.End }); i >= 0 {
				taken = &taken.Items[i]
			}
		}
	}
	way, known := w[taken]
	if !known {
		way = Way{rule.Module.Name, rule.Line(), whynot.Production(s.Grammar, id, taken)}
		w[taken] = way
	}
	return way
}
