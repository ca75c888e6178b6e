package parser

import (
	"cmp"
	"fmt"

	"github.com/espalier-ide/espalier/core/internal/engine"
	"github.com/espalier-ide/espalier/core/internal/engine/dfa"
	"github.com/espalier-ide/espalier/core/internal/engine/earley"
)

// engines are a session's recognizers, each made when it is first wanted.
type engines struct {
	dfa       *dfa.Engine
	dfaBudget int
	earley    *earley.Engine
}

// choose picks the engine and the filter for the session's text.
func (s *Session) choose() (engine.Engine, error) {
	switch s.opts.Leo {
	case "", "auto":
		s.job.Leo = engine.LeoAuto
	case "on":
		s.job.Leo = engine.LeoOn
	case "off":
		s.job.Leo = engine.LeoOff
	default:
		return nil, fmt.Errorf("%q is not a setting of Leo reduction; choose auto, on or off", s.opts.Leo)
	}
	s.Stats.Filter = "none"
	switch name := cmp.Or(s.opts.Engine, "auto"); name {
	case "auto", "dfa":
		return s.useDFA(), nil
	case "earley":
		return s.useEarley(), nil
	default:
		return nil, fmt.Errorf("%q is not an engine", name)
	}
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
	if d, ok := e.(*dfa.Engine); ok && !d.IsFresh() {
		return (*Session).useDFA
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
