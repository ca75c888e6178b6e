package session

import (
	"errors"
	"fmt"
	"slices"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/match/forest"
	"github.com/espalier-ide/espalier/core/internal/match/outcome"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// evaluator computes the values of best trees, each at most once and only when asked.
type evaluator struct {
	index  []int32 // by node: its place in values, plus 1
	values []value

	// Scratch.
	machine  expr.Machine
	exporter expr.Exporter // of the row's results
	exported int64         // their size in steps, since TakeReported
	wanted   []wanted
	refs     []forest.Ref
	inputs   []expr.Value
	slots    []grammar.Child
	groups   []grammar.Group

	slotReader outcome.Slots
}

type value struct {
	expr.Value
	err error

	// An empty node's place depends on its parent, and so may its value.
	start int32
	other int32 // as in index: the node's value at another place
}

type wanted struct {
	node  forest.Ref
	floor int32
}

// startValues starts on another text.
func (e *evaluator) startValues(text string) {
	e.machine.Precision.Reset(text)
	e.exporter.Reset(&e.machine.Precision)
	e.slotReader.Reset(text)
	e.exported = 0
}

func (e *evaluator) forgetValues() {
	clear(e.values)
	e.index, e.values = e.index[:0], e.values[:0]
}

// known returns the value of a node, if it has been computed.
func (s *Session) known(w wanted) *value {
	if int(w.node) >= len(s.index) || s.index[w.node] == 0 {
		return nil
	}
	start, _ := s.Bytes(w.node, w.floor)
	for i := s.index[w.node]; i != 0; i = s.values[i-1].other {
		if v := &s.values[i-1]; v.start == start {
			return v
		}
	}
	return nil
}

// Value returns the value of a leaf, or of a valid node's best tree. floor is as for Bytes.
func (s *Session) Value(r forest.Ref, floor int32) (expr.Value, error) {
	if r < forest.None {
		return s.leafValue(r), nil
	}
	if g := s.Grammar; !g.HasValues && !g.HasAnnotations && !g.HasJudged { // every value is its node's text
		start, end := s.Bytes(r, floor)
		return expr.String(s.Lattice.Text[start:end]), nil
	}
	root := wanted{r, floor}
	if s.known(root) == nil {
		for s.wanted = append(s.wanted[:0], root); len(s.wanted) > 0; {
			if !s.Meter.Spend(4) {
				return expr.Value{}, s.Meter.Err()
			}
			if w := s.wanted[len(s.wanted)-1]; s.known(w) != nil || s.compute(w) {
				s.wanted = s.wanted[:len(s.wanted)-1]
			}
		}
	}
	v := s.known(root)
	return v.Value, v.err
}

func (s *Session) leafValue(r forest.Ref) expr.Value {
	if edge := forest.Edge(r); int(edge) < len(s.Lattice.Edges) {
		return expr.Of(s.Lattice.Value(edge))
	}
	return expr.String(s.Lattice.Between(s.Forest.Span(r)))
}

// compute finds a node's value, or else adds the children that it needs to wanted.
func (s *Session) compute(w wanted) bool {
	id, children := s.Forest.Best(w.node, s.refs[:0])
	s.refs = children
	if id == forest.None {
		return false
	}
	start, end := s.Bytes(w.node, w.floor)
	result := value{start: start}
	if rule := &s.Grammar.Rules[id]; rule.Value != nil {
		var slots []grammar.Child
		if len(rule.Value.Inputs) > 0 {
			slots = s.Forest.Slots(id, w.node, children)
		}
		if s.wantChildren(rule.Value, children, slots, start) {
			return false
		}
		from, to := s.Forest.Span(w.node)
		result.Value, result.err = s.evaluate(rule, rule.Value, place{from, to, start, end}, offspring{id, w.node, children, slots})
	} else if only := s.onlyChild(children); only == forest.None {
		result.Value = expr.String(s.Lattice.Text[start:end])
	} else if only < forest.None {
		result.Value = s.leafValue(only)
	} else if child := s.known(wanted{only, start}); child != nil {
		result.Value, result.err = child.Value, child.err
	} else {
		return !s.want(only, start)
	}
	s.index = work.Extend(s.index, s.Forest.Len())
	result.other = s.index[w.node]
	s.values = work.Push(s.values, result)
	s.index[w.node] = int32(len(s.values))
	s.Forest.Keep(56)
	return true
}

// onlyChild returns the non-terminal, annotation or [Text] that is all of a node's children, or None.
func (s *Session) onlyChild(children []forest.Ref) forest.Ref {
	only := forest.Ref(forest.None)
	for _, child := range children {
		symbol := &s.Grammar.Symbols[s.Forest.Symbol(child)]
		switch {
		case symbol.Hidden:
		case only != forest.None || child < forest.None && !symbol.IsNamed():
			return forest.None
		default:
			only = child
		}
	}
	return only
}

func (s *Session) want(child forest.Ref, floor int32) bool {
	if child < forest.None || s.known(wanted{child, floor}) != nil {
		return false
	}
	s.wanted = work.Push(s.wanted, wanted{child, floor})
	return true
}

func (s *Session) wantChildren(e *grammar.Expression, children []forest.Ref, slots []grammar.Child, floor int32) (missing bool) {
	for i, child := range slots {
		if reads(e, child.Slot) && s.want(children[i], floor) {
			missing = true
		}
	}
	return missing
}

func reads(e *grammar.Expression, slot int32) bool {
	return slot != grammar.None && slices.ContainsFunc(e.Sources, func(source grammar.Source) bool { return source.Slot == slot })
}

// childValue returns a value that is known.
func (s *Session) childValue(child forest.Ref, floor int32) (expr.Value, error) {
	if child < forest.None {
		return s.leafValue(child), nil
	}
	v := s.known(wanted{child, floor})
	return v.Value, v.err
}

// CheckValues evaluates every => of a tree, and returns the first failure, innermost first.
func (s *Session) CheckValues(tree forest.Tree) error {
	if !s.Grammar.HasValues {
		return nil
	}
	var failure error
	for i, t := range slices.Backward(tree) {
		if t.Rule == forest.None {
			continue
		}
		if e := s.Grammar.Rules[t.Rule].Value; e != nil && e.CanFail() {
			if _, err := s.Value(t.Ref, s.Floor(tree, int32(i))); err != nil {
				failure = err
			}
		}
	}
	return failure
}

// Floor returns the byte at which the nearest non-empty node above an empty one starts.
// For a node that is not empty it does not matter, and is 0.
func (s *Session) Floor(tree forest.Tree, i int32) int32 {
	for at := i; at != forest.None; at = tree[at].Parent {
		if start, end := s.Bytes(tree[at].Ref, 0); start < end {
			if at == i {
				break
			}
			return start
		}
		s.Meter.Spend(1)
	}
	return 0
}

// Report returns the value of a tree's node in the plain types that results promise.
func (s *Session) Report(tree forest.Tree, i int32) (any, error) {
	v, err := s.Value(tree[i].Ref, s.Floor(tree, i))
	if err != nil {
		return nil, err
	}
	budget := s.exportBudget()
	plain, err := s.exporter.Plain(v, &budget)
	err = s.payForExport(budget, err)
	if err == nil {
		return plain, nil
	}
	if _, limit := errors.AsType[*work.LimitError](err); limit {
		return nil, err
	}
	return nil, fmt.Errorf("the value of [%s]: %w", s.Grammar.Symbols[s.Forest.Symbol(tree[i].Ref)].Name, err)
}

// TakeRan returns the Bloom filter of the expressions that have run since the last call.
func (s *Session) TakeRan() uint64 { return s.machine.TakeRan() }

// Precision returns what rounds the floats of the text's values.
func (s *Session) Precision() *expr.Precision { return &s.machine.Precision }

// Plain returns a Value or an annotation's value as it is reported, and pays for its size.
func (s *Session) Plain(v any) (any, error) {
	budget := s.exportBudget()
	plain, err := s.Precision().Plain(v, &budget)
	return plain, s.payForExport(budget, err)
}

// TakeReported returns about how long the values reported since the last call are when written out.
func (s *Session) TakeReported() int64 {
	bytes := expr.BytesPerStep * s.exported
	s.exported = 0
	return bytes
}

func (s *Session) exportBudget() int { return int(s.Meter.MaxBytes() / 16) }

// payForExport pays for an export that left so much of its budget, and turns its failure at a limit into the row's.
func (s *Session) payForExport(budget int, err error) error {
	s.Meter.Spend(s.exportBudget() - budget)
	s.exported += int64(s.exportBudget() - budget)
	switch {
	case errors.Is(err, expr.ErrTooLarge) && budget >= 0:
		return &work.LimitError{Message: fmt.Sprintf("a value nests deeper than %d, the limit", expr.MaxValueDepth)}
	case errors.Is(err, expr.ErrTooLarge):
		s.Meter.Hold(s.Meter.MaxBytes() + 1)
		return s.Meter.Err()
	}
	return err
}
