package session

import (
	"fmt"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
)

// Refusal is a validator that was false, or failed to evaluate.
type Refusal struct {
	Rule     int32
	Check    *grammar.Expression
	From, To int32        // positions
	Inputs   []expr.Value // a value for each of Check.Inputs, as far as they could be had
	Err      error
}

// judge is a Session as the forest's Judge.
type judge Session

func (j *judge) Span(id, from, to int32) bool {
	s := (*Session)(j)
	start, end := s.bytesBetween(from, to, 0)
	checks := s.Grammar.Rules[id].SpanChecks
	for i := range checks {
		if !s.check(id, &checks[i], place{from, to, start, end}, offspring{}) {
			return false
		}
	}
	return true
}

func (j *judge) Children(id int32, node forest.Ref, children []forest.Ref) bool {
	s := (*Session)(j)
	from, to := s.Forest.Span(node)
	start, end := s.bytesBetween(from, to, 0)
	checks := s.Grammar.Rules[id].ChildChecks
	// Computing a child's value reuses the forest's slots.
	s.slots = append(s.slots[:0], s.Forest.Slots(id, node, children)...)
	for i := range checks {
		for k, child := range s.slots {
			if children[k] >= 0 && reads(&checks[i], child.Slot) {
				_, _ = s.Value(children[k], start) // Its failure shows in the check.
			}
		}
		if s.Meter.Err() != nil || !s.check(id, &checks[i], place{from, to, start, end}, offspring{id, node, children, s.slots}) {
			return false
		}
	}
	return true
}

func (s *Session) check(id int32, e *grammar.Expression, at place, o offspring) bool {
	rule := &s.Grammar.Rules[id]
	result, err := s.evaluate(rule, e, at, o)
	verdict, isBool := result.Truth()
	if verdict || s.Meter.Err() != nil {
		return verdict
	}
	if err == nil && !isBool {
		err = s.failure(rule, e, at, fmt.Errorf("a validator must be true or false, not %s", result.Type()))
	}
	if err != nil {
		s.Meter.Spend(failureSteps)
		if s.Stats.ValidatorErrors++; s.Stats.ValidatorErrors == 1 {
			s.Stats.ValidatorError = err.Error()
		}
	}
	if s.OnRefusal != nil {
		s.OnRefusal(Refusal{Rule: id, Check: e, From: at.from, To: at.to, Inputs: slices.Clone(s.inputs), Err: err})
	}
	return false
}

// failureSteps is what a failed run costs, with its message.
const failureSteps = 200
