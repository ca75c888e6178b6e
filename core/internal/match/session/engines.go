package session

import (
	"fmt"

	"github.com/espalier-ide/espalier/core/internal/match/engine"
	"github.com/espalier-ide/espalier/core/internal/match/engine/chart"
	"github.com/espalier-ide/espalier/core/internal/match/engine/cky"
	"github.com/espalier-ide/espalier/core/internal/match/engine/dfa"
	"github.com/espalier-ide/espalier/core/internal/match/engine/earley"
	"github.com/espalier-ide/espalier/core/internal/match/engine/filter"
	"github.com/espalier-ide/espalier/core/internal/match/engine/prefix"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
)

// tables are what engines and filters derive from the grammar alone. Each is
// built when it is first wanted, and then serves all sessions.
type tables struct {
	chart  prefix.Shared[prefix.Net]
	cky    prefix.Shared[cky.Tables]
	filter filter.Shared
}

// engines are a session's recognizers, each made when it is first wanted.
type engines struct {
	dfa       *dfa.Engine
	dfaBudget int
	earley    *earley.Engine
	chart     *chart.Engine
	cky       *cky.Engine
	trial     trial
	sieve     filter.Sieve
}

// startsWithDFA reports whether choose will pick dfa and no filter. Only then can fragments be matched on demand.
func (o *Options) startsWithDFA() bool {
	return (o.Engine == "auto" || o.Engine == "dfa") && (o.Filter == "auto" || o.Filter == "none")
}

// choose picks the engine and the filter for the session's text.
func (s *Session) choose() (engine.Engine, error) {
	switch s.opts.Leo {
	case "auto":
		s.job.Leo = engine.LeoAuto
	case "on":
		s.job.Leo = engine.LeoOn
	case "off":
		s.job.Leo = engine.LeoOff
	default:
		return nil, fmt.Errorf("%q is not a setting of Leo reduction; choose auto, on or off", s.opts.Leo)
	}
	name := s.opts.Filter
	if name == "auto" {
		name = s.autoFilter()
	}
	switch name {
	case "none":
		s.job.Rules, s.Stats.Filter = nil, "none"
	case "basic", "tree":
		s.sieve.Apply(&s.job, &s.parser.tables.filter, name == "tree")
		s.Stats.Filter = name
	default:
		return nil, fmt.Errorf("%q is not a filter; choose auto, none, basic or tree", name)
	}
	switch s.opts.Engine {
	case "auto":
		return s.useAuto(), nil
	case "dfa":
		return s.useDFA(), nil
	case "earley":
		return s.useEarley(), nil
	case "chart":
		return s.useChart(), nil
	case "cky":
		return s.useCKY(), nil
	default:
		return nil, fmt.Errorf("%q is not an engine; choose auto, dfa, earley, chart or cky", s.opts.Engine)
	}
}

// MatchesBy is Matches with an engine of the caller's own making, such as one with a trace. Options.Engine is ignored.
func (s *Session) MatchesBy(e engine.Engine, visit func(root forest.Ref) error) error {
	if _, err := s.choose(); err != nil {
		return err
	}
	return s.run(e, visit)
}

func (s *Session) useDFA() engine.Engine {
	if s.dfa == nil || s.dfaBudget != s.opts.MaxStates {
		s.dfa, s.dfaBudget = dfa.New(s.Grammar, s.opts.MaxStates), s.opts.MaxStates
	}
	s.Stats.Engine = "dfa"
	return s.dfa
}

// fallback returns what to try if e fills its automaton: the same again if
// earlier rows had taken up room, so that no result depends on them, and else plain items.
func (s *Session) fallback(e engine.Engine) func(*Session) engine.Engine {
	switch e.(type) {
	case *dfa.Engine:
		if !s.dfa.IsFresh() {
			return (*Session).useDFA
		}
	case *trial:
		if !s.dfa.IsFresh() {
			return (*Session).useAuto
		}
	}
	return (*Session).useEarley
}

func (s *Session) useEarley() engine.Engine {
	if s.earley == nil {
		s.earley = earley.New(s.Grammar, earley.Options{Lookahead: true})
	}
	s.Stats.Engine = "earley"
	return s.earley
}

func (s *Session) useChart() engine.Engine {
	if s.chart == nil {
		s.chart = chart.New(s.Grammar, chart.Options{Agenda: chart.Stack, LeftCorner: true, Net: &s.parser.tables.chart})
	}
	s.Stats.Engine = "chart"
	return s.chart
}

func (s *Session) useCKY() engine.Engine {
	if s.cky == nil {
		s.cky = cky.New(s.Grammar, cky.Options{Tables: &s.parser.tables.cky})
	}
	s.Stats.Engine = "cky"
	return s.cky
}
