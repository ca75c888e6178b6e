package annotate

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

type decimalSource struct{}

func (decimalSource) annotate(f *Finder) {
	for i, n := range f.row.Numbers() {
		if n.IsHeld(f.row.Text) {
			f.addBytes(n.Start, n.End, int32(i))
		}
	}
}

func (decimalSource) value(f *Finder, e Fragment) any {
	return f.row.Number(e.Ref).Value(f.row.Text)
}

type integerSource struct{}

func (integerSource) annotate(f *Finder) {
	for i, n := range f.row.Numbers() {
		if n.IsInt(f.row.Text) {
			f.addBytes(n.Start, n.End, int32(i))
		}
	}
}

func (integerSource) value(f *Finder, e Fragment) any {
	v, _ := f.row.Number(e.Ref).Int(f.row.Text)
	return v
}

// rangeValued is the part of a source whose value is {start, end}.
type rangeValued struct{}

func (rangeValued) keys() []string { return []string{"start", "end"} }

type numberRangeSource struct{ rangeValued }

func (numberRangeSource) annotate(f *Finder) {
	numbers := f.row.Numbers()
	for i := range numbers {
		if scan.StartsRange(f.row.Text, numbers, i, &f.row.Locale) {
			f.addBytes(numbers[i].Start, numbers[i+1].End, int32(i))
		}
	}
}

func (numberRangeSource) value(f *Finder, e Fragment) any {
	return map[string]any{"start": f.row.Number(e.Ref).Value(f.row.Text), "end": f.row.Number(e.Ref + 1).Value(f.row.Text)}
}

// annotateDates adds either the dates or the ranges of the text, which it reads once for both.
func (f *Finder) annotateDates(ranges bool) {
	if !f.datesReady {
		f.dates, f.datesReady = scan.AppendDates(f.ctx, f.dates[:0], f.row.Text, &f.row.Locale), true
		if !f.row.Locale.Stated() && slices.ContainsFunc(f.dates, func(d scan.Dated) bool { return d.Doubtful }) {
			f.row.Doubts.Order = true
		}
		f.row.Meter.Fail(f.ctx.Err())
	}
	for i, d := range f.dates {
		if d.IsRange() == ranges {
			f.addBytes(d.Start, d.End, int32(i))
		}
	}
}

type dateSource struct{}

func (dateSource) annotate(f *Finder) { f.annotateDates(false) }

func (dateSource) value(f *Finder, e Fragment) any { return f.dates[e.Ref].First.String() }

type dateRangeSource struct{ rangeValued }

func (dateRangeSource) annotate(f *Finder) { f.annotateDates(true) }

func (dateRangeSource) value(f *Finder, e Fragment) any {
	return map[string]any{"start": f.dates[e.Ref].First.String(), "end": f.dates[e.Ref].Last.String()}
}

// textValued is the part of a source whose value is the fragment's text.
type textValued struct{}

func (textValued) value(f *Finder, e Fragment) any { return f.row.Between(e.From, e.To) }

type digitsSource struct{ textValued }

func (digitsSource) annotate(f *Finder) {
	for i := scan.NextDigit(f.row.Text, 0); i < len(f.row.Text); {
		end := chars.Skip(f.row.Text, i, chars.Digit)
		f.addBytes(int32(i), int32(end), 0)
		i = scan.NextDigit(f.row.Text, end)
	}
}

// wordSource finds the tokens that are all letters.
type wordSource struct{ textValued }

func (wordSource) annotate(f *Finder) {
	for from, to := range f.row.EachToken {
		if f.row.IsWord(from, to) {
			f.add(Fragment{From: from, To: to})
		}
	}
}

// spanSource annotates what a scanner finds.
type spanSource struct {
	textValued
	find func(dst []scan.Span, text string) []scan.Span
}

func (s *spanSource) annotate(f *Finder) {
	f.spans = s.find(f.spans[:0], f.row.Text)
	for _, span := range f.spans {
		f.addBytes(span.Start, span.End, 0)
	}
}
