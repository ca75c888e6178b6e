package outcome

import (
	"reflect"

	"github.com/espalier-ide/espalier/core/internal/compile/expr"
	"github.com/espalier-ide/espalier/core/internal/compile/grammar"
	"github.com/espalier-ide/espalier/core/internal/source/clip"
	"github.com/espalier-ide/espalier/core/internal/source/now"
	"github.com/espalier-ide/espalier/core/internal/text/locale"
)

// ContextRunes is how much of the text before and after show.
const ContextRunes = 64

// Builtin returns the value of a built-in name at some bytes of a text. It serves all but those that need
// the text's tokens, offsets or markup.
func Builtin(b expr.Builtin, text string, start, end int32, l *locale.Locale, reference now.Time) expr.Value {
	switch b {
	case expr.Before:
		return expr.String(clip.Tail(text[:start], ContextRunes))
	case expr.After:
		return expr.String(clip.Head(text[end:], ContextRunes))
	case expr.Locale:
		return expr.String(l.Tag)
	case expr.LocalCurrency:
		return expr.String(l.Currency)
	case expr.DayFirst, expr.YearFirst, expr.Region:
		value, _ := fromReading(b, &l.Reading)
		return value
	case expr.Now:
		if reference.IsZero() {
			return expr.Value{}
		}
		return expr.String(reference.String())
	}
	return expr.String(text[start:end])
}

// Texts returns the value of the name tokens.
func Texts(tokens []string) expr.Value {
	list := make([]expr.Value, len(tokens))
	for i, token := range tokens {
		list[i] = expr.String(token)
	}
	return expr.List(list)
}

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

// Doubtful reports whether an expression that has Doubts gives different answers under different readings.
// Without it, 25/03/2020 would be parsed three times. answer runs the expression on inputs, which are
// changed for each reading and then restored to the assumed one.
func Doubtful(e *grammar.Expression, inputs []expr.Value, assumed *locale.Reading, answer func() (any, error)) bool {
	set := func(r *locale.Reading) {
		for i, source := range e.Sources {
			if value, ok := fromReading(source.Builtin, r); ok {
				inputs[i] = value
			}
		}
	}
	defer set(assumed)
	var first any
	for reading := range e.Doubts.Readings {
		set(&reading)
		got, err := answer()
		if reading == (locale.Reading{}) {
			first = got
		}
		if err != nil || !reflect.DeepEqual(got, first) {
			return true
		}
	}
	return false
}
