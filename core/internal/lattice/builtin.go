package lattice

import (
	"github.com/espalier-ide/espalier/core/internal/lattice/chars"
	"github.com/espalier-ide/espalier/core/internal/lattice/scan"
)

var builtins = []struct {
	name string
	Source
}{
	{"Decimal", decimalSource{}},
	{"Integer", integerSource{}},
	{"Digits", digitsSource{}},
	{"Word", wordSource{}},
}

// Builtin returns the built-in annotator of that name.
func Builtin(name string) (Source, bool) {
	for _, b := range builtins {
		if b.name == name {
			return b.Source, true
		}
	}
	return nil, false
}

// BuiltinNames lists the built-in annotators.
func BuiltinNames() []string {
	names := make([]string, len(builtins))
	for i, b := range builtins {
		names[i] = b.name
	}
	return names
}

// allNumbers returns the numbers of the text, which it reads once.
func (l *Lattice) allNumbers() []scan.Number {
	if !l.numbersReady {
		l.numbers, l.numbersReady = scan.AppendNumbers(l.numbers[:0], l.Text, l.lexer.locale), true
	}
	return l.numbers
}

type decimalSource struct{}

func (decimalSource) annotate(l *Lattice, terminal int32) {
	for i, n := range l.allNumbers() {
		if n.IsFinite(l.Text) {
			l.annotateBytes(terminal, n.Start, n.End, int32(i))
		}
	}
}

func (decimalSource) value(l *Lattice, e Edge) any { return l.numbers[e.ref].Float(l.Text) }

type integerSource struct{}

func (integerSource) annotate(l *Lattice, terminal int32) {
	for i, n := range l.allNumbers() {
		if n.IsInt(l.Text) {
			l.annotateBytes(terminal, n.Start, n.End, int32(i))
		}
	}
}

func (integerSource) value(l *Lattice, e Edge) any {
	v, _ := l.numbers[e.ref].Int(l.Text)
	return v
}

// textValued is the part of a source whose value is the fragment's text.
type textValued struct{}

func (textValued) value(l *Lattice, e Edge) any { return l.between(e.From, e.To) }

type digitsSource struct{ textValued }

func (digitsSource) annotate(l *Lattice, terminal int32) {
	for i := scan.NextDigit(l.Text, 0); i < len(l.Text); {
		end := chars.Skip(l.Text, i, chars.Digit)
		l.annotateBytes(terminal, int32(i), int32(end), 0)
		i = scan.NextDigit(l.Text, end)
	}
}

// wordSource finds the tokens that are all letters.
type wordSource struct{ textValued }

func (wordSource) annotate(l *Lattice, terminal int32) {
	for from, to := range l.eachToken {
		if token := l.between(from, to); chars.SkipWord(token, 0) == len(token) {
			l.annotateEdge(Edge{Terminal: terminal, From: from, To: to})
		}
	}
}
