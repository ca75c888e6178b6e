package lattice

import (
	"slices"

	"github.com/espalier-ide/espalier/core/internal/text/annotate/scan"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

var builtins = []struct {
	name string
	Source
}{
	{"Decimal", decimalSource{}},
	{"Integer", integerSource{}},
	{"Digits", digitsSource{}},
	{"NumberRange", numberRangeSource{}},
	{"Date", dateSource{}},
	{"DateRange", dateRangeSource{}},
	{"Word", wordSource{}},
	{"AlphaNumeric", &spanSource{find: scan.AppendAlphaNumerics}},
	{"Url", &spanSource{find: scan.AppendURLs}},
	{"Email", &spanSource{find: scan.AppendEmails}},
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
		l.numbers, l.numbersReady = scan.AppendNumbers(l.numbers[:0], l.Text, &l.Locale), true
		if !l.Locale.Stated() && slices.ContainsFunc(l.numbers, func(n scan.Number) bool { return n.Doubtful }) {
			l.Doubts.DecimalMark = true
		}
	}
	return l.numbers
}

type decimalSource struct{}

func (decimalSource) annotate(l *Lattice, terminal int32) {
	for i, n := range l.allNumbers() {
		if n.IsHeld(l.Text) {
			l.annotateBytes(terminal, n.Start, n.End, int32(i))
		}
	}
}

func (decimalSource) value(l *Lattice, e Edge) any { return l.numbers[e.ref].Value(l.Text) }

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

// rangeValued is the part of a source whose value is {start, end}.
type rangeValued struct{}

func (rangeValued) keys() []string { return []string{"start", "end"} }

type numberRangeSource struct{ rangeValued }

func (numberRangeSource) annotate(l *Lattice, terminal int32) {
	numbers := l.allNumbers()
	for i := range numbers {
		if scan.StartsRange(l.Text, numbers, i, &l.Locale) {
			l.annotateBytes(terminal, numbers[i].Start, numbers[i+1].End, int32(i))
		}
	}
}

func (numberRangeSource) value(l *Lattice, e Edge) any {
	return map[string]any{"start": l.numbers[e.ref].Value(l.Text), "end": l.numbers[e.ref+1].Value(l.Text)}
}

// annotateDates adds either the dates or the ranges of the text, which it reads once for both.
func (l *Lattice) annotateDates(terminal int32, ranges bool) {
	if !l.datesReady {
		l.dates, l.datesReady = scan.AppendDates(l.ctx, l.dates[:0], l.Text, &l.Locale), true
		if !l.Locale.Stated() && slices.ContainsFunc(l.dates, func(d scan.Dated) bool { return d.Doubtful }) {
			l.Doubts.Order = true
		}
		if err := l.ctx.Err(); err != nil {
			l.fail(err)
		}
	}
	for i, d := range l.dates {
		if d.IsRange() == ranges {
			l.annotateBytes(terminal, d.Start, d.End, int32(i))
		}
	}
}

type dateSource struct{}

func (dateSource) annotate(l *Lattice, terminal int32) { l.annotateDates(terminal, false) }

func (dateSource) value(l *Lattice, e Edge) any { return l.dates[e.ref].First.String() }

type dateRangeSource struct{ rangeValued }

func (dateRangeSource) annotate(l *Lattice, terminal int32) { l.annotateDates(terminal, true) }

func (dateRangeSource) value(l *Lattice, e Edge) any {
	return map[string]any{"start": l.dates[e.ref].First.String(), "end": l.dates[e.ref].Last.String()}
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

// spanSource annotates what a scanner finds.
type spanSource struct {
	textValued
	find func(dst []scan.Span, text string) []scan.Span
}

func (s *spanSource) annotate(l *Lattice, terminal int32) {
	l.found = s.find(l.found[:0], l.Text)
	for _, f := range l.found {
		l.annotateBytes(terminal, f.Start, f.End, 0)
	}
}
