package session

import (
	"errors"
	"fmt"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/outcome"
	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
)

// runSteps is what starting an expression costs.
const runSteps = 10

// place is where an expression runs: two positions, and two bytes of the lattice's text.
type place struct{ from, to, start, end int32 }

// offspring is the children of a node under one rule, with their slots.
type offspring struct {
	rule     int32
	node     forest.Ref
	children []forest.Ref
	slots    []grammar.Child
}

// evaluate runs one of a rule's expressions, and leaves its inputs in s.inputs.
// The values of the children that it reads are known.
func (s *Session) evaluate(rule *grammar.Rule, e *grammar.Expression, at place, o offspring) (result expr.Value, err error) {
	s.inputs = s.inputs[:0]
	for _, source := range e.Sources {
		if source.Slot == grammar.None {
			s.inputs = append(s.inputs, s.builtin(source.Builtin, at))
			continue
		}
		v, err := s.slotValue(rule, source.Slot, at.start, o)
		if err != nil {
			return result, err
		}
		s.inputs = append(s.inputs, v)
	}
	if !s.Meter.Spend(runSteps) {
		return result, s.Meter.Err()
	}
	if e.Doubts != nil {
		s.probe(e)
	}
	result, err = s.machine.Run(e.Program, s.inputs, s.Meter)
	if err != nil {
		if s.Meter.Err() != nil {
			return result, s.Meter.Err()
		}
		return result, s.failure(rule, e, at, err)
	}
	s.Forest.Keep(s.machine.Kept(result))
	return result, nil
}

func (s *Session) slotValue(rule *grammar.Rule, slot, floor int32, o offspring) (expr.Value, error) {
	n := outcome.Node{Rule: rule, Children: o.slots}
	if rule.Slots[slot].Parts {
		n = s.replay(o.rule, o.node, o.children)
	}
	return s.slotReader.Value(&n, slot, func(child int) (expr.Value, error) { return s.childValue(o.children[child], floor) })
}

// probe runs an expression on s.inputs under every reading, and notes its doubts if the answers differ.
func (s *Session) probe(e *grammar.Expression) {
	answer := func() (any, error) {
		v, err := s.machine.Run(e.Program, s.inputs, s.Meter)
		if err != nil {
			return nil, err
		}
		return s.Plain(v)
	}
	if outcome.Doubtful(e, s.inputs, &s.Lattice.Locale.Reading, answer) {
		s.Lattice.Doubts.Add(*e.Doubts)
	}
}

func (s *Session) builtin(b expr.Builtin, at place) expr.Value {
	l := s.Lattice
	switch b {
	case expr.Start:
		start, _ := s.Offsets(at.start, at.end)
		return expr.Int(start)
	case expr.End:
		return expr.Int(l.EndOffset(at.end))
	case expr.Tokens:
		tokens := l.Tokens(at.from, at.to)
		s.Meter.Spend(2 * len(tokens))
		return outcome.Texts(tokens)
	case expr.Href:
		return expr.String(l.Href(at.start, at.end))
	case expr.Within:
		return expr.Of(func(tags ...string) bool { return l.Within(at.start, at.end, tags) })
	case expr.Touches:
		return expr.Of(func(tags ...string) bool { return l.Touches(at.start, at.end, tags) })
	}
	return outcome.Builtin(b, l.Text, at.start, at.end, &l.Locale, s.opts.Now)
}

// failure is an expression that could not be evaluated.
type failure struct {
	rule *grammar.Rule
	e    *grammar.Expression
	text string
	err  error

	at     place
	inputs []expr.Value
}

func (s *Session) failure(rule *grammar.Rule, e *grammar.Expression, at place, err error) error {
	return &failure{rule, e, s.Lattice.Text[at.start:at.end], err, at, slices.Clone(s.inputs)}
}

// Failed tells which expression an error of Value comes from, and what it saw.
func (s *Session) Failed(err error) (Refusal, bool) {
	f, ok := errors.AsType[*failure](err)
	if !ok {
		return Refusal{}, false
	}
	return Refusal{Rule: s.Grammar.States[f.rule.Start].Rule, Check: f.e, From: f.at.from, To: f.at.to, Inputs: f.inputs, Err: f}, true
}

func (f *failure) Unwrap() error { return f.err }

func (f *failure) Error() string {
	text := clip.Shorten(f.text, outcome.ContextRunes)
	return fmt.Sprintf("%s:%d: %s failed on %q: %v", f.rule.Module.Name, f.rule.Line(), syntax.OneLine(f.e.Text), text, f.err)
}
