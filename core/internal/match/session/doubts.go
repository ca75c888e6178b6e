package session

import (
	"reflect"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
)

// fromReading returns the value of a built-in name that a Reading settles.
func fromReading(b expr.Builtin, r *locale.Reading) (value expr.Value, ok bool) {
	switch b {
	case expr.DayFirst:
		return expr.Bool(r.Order == locale.DayFirst), true
	case expr.YearFirst:
		return expr.Bool(r.Order == locale.YearFirst), true
	case expr.Region:
		return expr.String(r.Region), true
	}
	return value, false
}

// probe runs an expression on s.inputs under every reading, and notes its doubts
// if the answers differ. That spares 25/03/2020 from being parsed three times.
func (s *Session) probe(e *grammar.Expression) {
	var first any
	for reading := range e.Doubts.Readings {
		s.setReading(e, &reading)
		var answer any
		v, err := s.machine.Run(e.Program, s.inputs, s.Meter)
		if err == nil {
			answer, err = s.Plain(v)
		}
		if reading == (locale.Reading{}) {
			first = answer
		}
		if err != nil || !reflect.DeepEqual(answer, first) {
			s.Lattice.Doubts.Add(*e.Doubts)
			break
		}
	}
	s.setReading(e, &s.Lattice.Locale.Reading)
}

func (s *Session) setReading(e *grammar.Expression, r *locale.Reading) {
	for i, source := range e.Sources {
		if value, ok := fromReading(source.Builtin, r); ok {
			s.inputs[i] = value
		}
	}
}
