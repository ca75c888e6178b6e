package whythis

import (
	"context"
	"encoding/json"

	"github.com/espalier-ide/espalier/core/internal/assist/whynot"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/session"
)

// The most that an Account lists.
const (
	maxSteps    = 200
	maxContests = 8
)

// Account tells why a match came out as it did. Offsets count code points of the text as given.
type Account struct {
	Count string `json:"count"` // of its trees, or "infinite"

	Steps      []Step `json:"steps"` // the first nodes of the best tree, each before its children
	TotalSteps int    `json:"total_steps"`

	Contests      []Contest `json:"contests"` // where other trees differ from it, the shortest first
	TotalContests int       `json:"total_contests"`
}

// Step is a non-terminal, an annotation or a [Text] in a match's best tree. Only the first has a Way.
type Step struct {
	whynot.Part
	Depth int    `json:"depth"` // 0 for the root
	Text  string `json:"text"`  // its beginning
	*Way
	Value json.RawMessage `json:"value,omitempty"` // left out if it is large
}

// Contest is a node of the best tree that another way could have made too.
type Contest struct {
	whynot.Part
	Text   string `json:"text"` // its beginning
	Winner Way    `json:"winner"`
	Rival  Way    `json:"rival"`
	Reason string `json:"reason"` // why the winner ranks first, in a sentence
}

// Explain returns an Account for each of a text's matches.
func Explain(ctx context.Context, p *session.Parser, text string, opts session.Options) ([]Account, error) {
	var accounts []Account
	ways, held := ways{}, int64(0)
	err := eachMatch(ctx, p, text, opts, func(s *session.Session, root forest.Ref) {
		a := Account{Count: Count(s, root), Contests: []Contest{}}
		tree := s.BestTree(root)
		a.addSteps(s, tree, ways)
		a.addContests(s, Forks(s, tree), ways)
		accounts = append(accounts, a)
		for _, step := range a.Steps {
			held += stepBytes + int64(len(step.Value))
		}
		s.Meter.Hold(held)
	}, func() { accounts, held = nil, 0 })
	return accounts, err
}

// stepBytes is about what a Step takes, also when it is written out.
const stepBytes = 400

// maxValue is the most bytes of a value that a Step shows.
const maxValue = 1000

func (a *Account) addSteps(s *session.Session, tree forest.Tree, ways ways) {
	depths := make([]int, len(tree))
	for i, n := range tree {
		if n.Parent != forest.None {
			depths[i] = depths[n.Parent] + 1
		}
		if !s.Grammar.Symbols[s.Forest.Symbol(n.Ref)].IsNamed() {
			continue
		}
		a.TotalSteps++
		if a.TotalSteps > maxSteps {
			continue
		}
		step := Step{Part: part(s, n.Ref), Depth: depths[i], Text: quoted(s, n.Ref)}
		if n.Rule != forest.None {
			_, children := s.Forest.Best(n.Ref, nil)
			step.Way = new(ways.of(s, n.Rule, children))
		}
		if value, err := s.Value(n.Ref, s.Floor(tree, int32(i))); err == nil {
			if text := whynot.JSON(s, value); len(text) <= maxValue {
				step.Value = text
			}
		}
		a.Steps = append(a.Steps, step)
	}
}

func (a *Account) addContests(s *session.Session, forks []forest.Ref, ways ways) {
	a.TotalContests = len(forks)
	for _, n := range forks[:min(len(forks), maxContests)] {
		winner, rival, ok := ways.contest(s, n)
		best, second := s.Forest.BestTree(n, nil), s.Forest.Rival(n, 1)
		if ok && len(best) > 0 && len(second) > 0 {
			a.Contests = append(a.Contests, Contest{part(s, n), quoted(s, n), winner, rival, Reason(s, best, second)})
		}
	}
}

func part(s *session.Session, n forest.Ref) whynot.Part {
	start, end := span(s, n)
	return whynot.Part{Name: s.Grammar.Symbols[s.Forest.Symbol(n)].Name, Start: start, End: end}
}
