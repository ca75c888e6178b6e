package session

import (
	"errors"

	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// The automaton is the fastest engine, except where a large grammar gives a text
// a huge forest. There CKY wins, since it makes only the nodes that a match needs.
// So "auto" gives the automaton a trial of some steps, and hands over only if
// those run out on a densely ambiguous forest. The choice depends on nothing but
// the grammar and the text. docs/engines.md has the measurements.
const (
	// A grammar is large from this many rules.
	manyRules = 1000

	// On shorter texts CKY does not win back the trial, and longer ones have no room for such a forest.
	fewestTried, mostTried = 24, 2000

	// A trial may take trialSteps, and trialStepsPerCell for each pair of positions, which CKY would visit.
	trialSteps, trialStepsPerCell = 100_000, 2

	// A forest is dense from this many bytes for each node, which is three derivations for two.
	denseBytes = 40
)

// trial is an engine.Engine that starts with the automaton.
type trial struct {
	session *Session
	meter   work.Meter
	steps   int64
}

func (s *Session) useAuto() engine.Engine {
	automaton, n := s.useDFA(), int64(s.Lattice.Last())
	steps := trialSteps + trialStepsPerCell*n*n/2
	if s.Grammar.Settings.Search || len(s.Grammar.Rules) < manyRules || n < fewestTried || n > mostTried || steps >= s.opts.MaxSteps {
		return automaton
	}
	s.trial.session, s.trial.steps = s, steps
	return &s.trial
}

// Run implements engine.Engine.
func (t *trial) Run(job *engine.Job) int32 {
	s, stats := t.session, t.session.Stats
	t.meter.Bill = s.Meter.Bill
	t.meter.Reset(s.ctx, t.steps, s.opts.MaxMemory)
	job.Meter = &t.meter
	resume := s.dfa.Run(job)
	job.Meter = s.Meter
	s.Meter.Spend(int(t.meter.Steps()))
	switch _, limited := errors.AsType[*work.LimitError](t.meter.Err()); {
	case t.meter.Err() == nil:
		return resume
	case !limited:
		s.Meter.Fail(t.meter.Err())
		return resume
	}
	dense := s.Forest.Bytes() >= denseBytes*int64(s.Forest.Len())
	s.Stats, job.Matches = stats, job.Matches[:0]
	s.ResetForest()
	switch {
	case !dense:
		return s.dfa.Run(job)
	case !s.Lattice.Complete():
		return resume
	}
	return s.useCKY().Run(job)
}

// autoFilter returns the filter that pays. Only plain Earley looks at every rule
// of a symbol that it predicts; the others reach rules through the text's
// terminals anyway, and would lose the tables that they keep from row to row.
func (s *Session) autoFilter() string {
	const mostRules = 0.75
	if s.opts.Engine == "earley" && len(s.Grammar.Rules) >= manyRules && s.parser.tables.filter.Lexicalized(s.Grammar) >= mostRules {
		return "tree"
	}
	return "none"
}
