package expr

// expr's functions, apart from the loops. Those here work on Values, because
// grammars call them often or because expr's answer would be wrong for a grammar:
// places in a text count characters, maps are listed in the order of their keys,
// and numbers keep their digits. All other calls go to expr's library; see foreign.go.

import (
	"math"
	"reflect"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/internal/text/annotate/scan"
)

// kinds is a set of kinds.
type kinds uint16

const (
	texts     kinds = 1 << textKind
	numbers   kinds = 1<<intKind | 1<<int64Kind | 1<<floatKind
	sequences kinds = texts | 1<<listKind
	anything  kinds = math.MaxUint16
)

// native is a function for arguments of some kinds.
type native struct {
	takes []kinds
	call  function
}

var natives = map[string]native{
	"len":         unary(sequences|1<<mapKind, func(_ *Machine, v Value) Value { return Int(v.count()) }),
	"type":        unary(anything&^(1<<goKind), func(_ *Machine, v Value) Value { return String(v.Type()) }),
	"lower":       unary(texts, func(m *Machine, v Value) Value { return m.made(String(strings.ToLower(v.text()))) }),
	"upper":       unary(texts, func(m *Machine, v Value) Value { return m.made(String(strings.ToUpper(v.text()))) }),
	"trim":        unary(texts, func(_ *Machine, v Value) Value { return String(strings.TrimSpace(v.text())) }),
	"string":      unary(anything, toString),
	"indexOf":     searching(strings.Index),
	"lastIndexOf": searching(strings.LastIndex),

	"int":   unary(numbers|texts, toInt),
	"float": unary(numbers|texts, toFloat),
	"abs":   unary(numbers, absolute),
	"round": rounding(math.Round),
	"floor": rounding(math.Floor),
	"ceil":  rounding(math.Ceil),
	"min":   choosing(operators[">"]),
	"max":   choosing(less),

	"first":   unary(anything, func(m *Machine, v Value) Value { return itemOrNil(m.openList(v), 0) }),
	"last":    unary(anything, func(m *Machine, v Value) Value { return itemOrNil(m.openList(v), -1) }),
	"get":     {[]kinds{sequences | 1<<mapKind, anything}, get},
	"keys":    listing(func(key, _ Value) Value { return key }),
	"values":  listing(func(_, value Value) Value { return value }),
	"toPairs": listing(func(key, value Value) Value { return List([]Value{key, value}) }),
}

func builtinNamed(name string) function {
	f, library := natives[name], libraryFunction(name)
	return func(m *Machine, args []Value) Value {
		fits := f.call != nil && len(args) == len(f.takes)
		for i := range args {
			args[i] = args[i].direct()
			fits = fits && f.takes[i]&(1<<args[i].kind()) != 0
		}
		if fits {
			return f.call(m, args)
		}
		return library(m, args)
	}
}

func unary(takes kinds, f func(*Machine, Value) Value) native {
	return native{[]kinds{takes}, func(m *Machine, args []Value) Value { return f(m, args[0]) }}
}

func searching(index func(text, part string) int) native {
	return native{[]kinds{texts, texts}, func(_ *Machine, args []Value) Value {
		i := index(args[0].text(), args[1].text())
		if i < 0 {
			return Int(i)
		}
		return Int(utf8.RuneCountInString(args[0].text()[:i]))
	}}
}

// toString prints numbers as results do.
func toString(m *Machine, v Value) Value {
	switch {
	case v.isText():
		return v
	case v.isInt():
		return m.made(String(strconv.Itoa(v.int())))
	case !v.isFinite():
		return m.stop(errNotFinite)
	case v.isNumber():
		return m.made(String(keyText(m.Precision.round(v.float()))))
	}
	x := m.export(v)
	if !m.payToCopy(x, 1) {
		return Value{}
	}
	text := keyText(x)
	m.build(len(text))
	return m.made(String(text))
}

// toInt refuses a number that does not fit, whose result would depend on the processor.
func toInt(m *Machine, v Value) Value {
	if v.isText() {
		n, err := strconv.Atoi(v.text())
		if err != nil {
			return m.fail("invalid operation: int(%.80s)", v.text())
		}
		return Int(n)
	}
	if fits := math.Abs(v.float()) < math.MaxInt; !fits && !v.isInt() {
		return m.fail("int(%v) is out of range", v.float())
	}
	return Int(v.int())
}

// toFloat loses no digit of a text or a whole number. A whole number too long to escape rounding stays whole.
func toFloat(m *Machine, v Value) Value {
	if isLong(v) {
		return v
	}
	if v.isNumber() {
		return Float(v.float())
	}
	text := v.text()
	f, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return m.fail("invalid operation: float(%.80s)", text)
	}
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return toFloat(m, Of(n))
	}
	if exact := scan.Exact(text); exact != nil {
		return Of(exact)
	}
	if finite(f) && !strings.ContainsAny(text, "xX_") {
		return m.fail("float(%.40q) has more digits than a number can hold; keep it as text", text)
	}
	return Float(f)
}

// isLong reports whether v is an integer with more digits than a float is sure to keep.
func isLong(v Value) bool { return v.isInt() && math.Abs(v.float()) >= 1e15 }

func absolute(_ *Machine, v Value) Value {
	if v.float() < 0 {
		return negative(v)
	}
	return v
}

// rounding leaves a long integer as it is, where expr would make a float of it.
func rounding(round func(float64) float64) native {
	return unary(numbers, func(_ *Machine, v Value) Value {
		if isLong(v) {
			return v
		}
		return Float(round(v.float()))
	})
}

func choosing(prefersSecond operator) native {
	return native{[]kinds{numbers, numbers}, func(m *Machine, args []Value) Value {
		if prefersSecond(m, args[0], args[1]) == Bool(true) {
			return args[1]
		}
		return args[0]
	}}
}

// itemOrNil returns an item of a list or a character of a text, or else nil.
func itemOrNil(v Value, i int) (item Value) {
	if v.isText() || v.kind() == listKind {
		item, _ = v.at(i)
	}
	return item
}

// get is v[key], but nil past the ends.
func get(m *Machine, args []Value) Value {
	if args[0].kind() == mapKind || !args[1].isNumber() {
		return m.member(args[0], args[1])
	}
	return itemOrNil(args[0], args[1].int())
}

func listing(part func(key, value Value) Value) native {
	return unary(anything, func(m *Machine, v Value) Value {
		if !m.spend(sortPasses * v.size()) {
			return Value{}
		}
		var list []Value
		switch foreign := reflect.ValueOf(v.foreign()); {
		case v.kind() == mapKind:
			for i, key := range v.shape() {
				list = append(list, part(String(key), v.slots()[i]))
			}
		case foreign.Kind() == reflect.Map:
			for _, e := range entries(foreign) {
				if !finite(e.key) { // such keys have no order
					return m.stop(errNotFinite)
				}
				list = append(list, part(Of(e.key), Of(e.value)))
			}
		default:
			return m.fail("a map is needed, not %s", v.Type())
		}
		return m.made(List(list))
	})
}
