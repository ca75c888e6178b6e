package corpus

// Spans are compared as two sorted sets. What is left of them is then paired up, only
// to name each mistake: first spans with the same text, then spans of the same field.
// Each pass is a merge, so a row costs a sort of its spans, however many it has.

import (
	"cmp"
	"slices"
)

// appendSpans appends those of the captures.
func (f *found) appendSpans(dst []Span) []Span {
	for i := range f.matches {
		for k := range f.matches[i].Captures {
			c := &f.matches[i].Captures[k]
			dst = append(dst, Span{f.names[c.Index], c.Start, c.End})
		}
	}
	return dst
}

func sortedSet(spans []Span) []Span {
	slices.SortFunc(spans, compareSpans)
	return slices.Compact(spans)
}

// leftOver merges two sorted lists. It shows paired each two items that compare as
// equal, and returns the others, in the memory of the lists.
func leftOver[T any](want, got []T, compare func(want, got T) int, paired func(want, got T)) (missing, extra []T) {
	missing, extra = want[:0], got[:0]
	for len(want) > 0 && len(got) > 0 {
		switch order := compare(want[0], got[0]); {
		case order < 0:
			missing, want = append(missing, want[0]), want[1:]
		case order > 0:
			extra, got = append(extra, got[0]), got[1:]
		default:
			paired(want[0], got[0])
			want, got = want[1:], got[1:]
		}
	}
	return append(missing, want...), append(extra, got...)
}

func (j *Judge) judgeSpans(into *Judgement, label *Label, text string, result *found) {
	if label.Partial && len(label.Spans) == 0 {
		return
	}
	into.wantSpans, into.gotSpans = append(into.wantSpans[:0], label.Spans...), result.appendSpans(into.gotSpans[:0])
	want, got := into.wantSpans, into.gotSpans
	if len(label.Values) > 0 {
		valued := func(s Span) bool {
			_, ok := label.Values[s.Field]
			return ok
		}
		want, got = slices.DeleteFunc(want, valued), slices.DeleteFunc(got, valued)
	}
	want = sortedSet(want)
	if slices.Equal(want, got) { // as in most rows
		for i := range want {
			into.tallyOf(want[i].Field).add(Tally{1, 1, 1}, 1)
		}
		return
	}
	for i := range want {
		into.tallyOf(want[i].Field).Expected++
	}
	if label.Partial {
		got = slices.DeleteFunc(got, func(s Span) bool {
			return !slices.ContainsFunc(into.Fields, func(f FieldTally) bool { return f.Field == s.Field })
		})
	}
	got = sortedSet(got)
	for i := range got {
		into.tallyOf(got[i].Field).Found++
	}
	want, got = leftOver(want, got, compareSpans, func(s, _ Span) { into.tallyOf(s.Field).Right++ })
	if len(want)+len(got) > 0 {
		into.nameSpanMistakes(text, want, got)
	}
}

func (j *Judgement) nameSpanMistakes(text string, want, got []Span) {
	textOf := j.slicer(text)
	note := func(kind Kind, want, got Span) {
		m := Mistake{Kind: kind, Field: cmp.Or(want.Field, got.Field), Expected: textOf(want), Got: textOf(got)}
		if kind == WrongField {
			m.Other = got.Field
		}
		j.Mistakes = append(j.Mistakes, m)
	}
	samePlace := func(a, b Span) int { return cmp.Or(a.Start-b.Start, a.End-b.End) }
	want, got = leftOver(want, got, samePlace, func(want, got Span) { note(WrongField, want, got) })

	byField := func(a, b Span) int { return cmp.Compare(a.Field, b.Field) }
	slices.SortStableFunc(want, byField)
	slices.SortStableFunc(got, byField)
	overlapping := func(a, b Span) int {
		if a.Field == b.Field && a.overlaps(b) {
			return 0
		}
		return cmp.Or(byField(a, b), a.Start-b.Start)
	}
	for _, alike := range [...]func(a, b Span) int{overlapping, byField} {
		want, got = leftOver(want, got, alike, func(want, got Span) { note(kindOfSpans(want, got), want, got) })
	}
	for _, s := range want {
		note(Missing, s, Span{})
	}
	for _, s := range got {
		note(Extra, Span{}, s)
	}
}

func kindOfSpans(want, got Span) Kind {
	switch {
	case got.Start <= want.Start && want.End <= got.End:
		return TooLong
	case want.Start <= got.Start && got.End <= want.End:
		return TooShort
	}
	return WrongValue
}

// slicer returns a function that gives the text of a span, or as much of it as there is.
func (j *Judgement) slicer(text string) func(Span) string {
	offsets := j.offsets[:0]
	for at := range text {
		offsets = append(offsets, at)
	}
	offsets = append(offsets, len(text))
	j.offsets = offsets
	return func(s Span) string {
		end := min(max(s.End, 0), len(offsets)-1)
		return text[offsets[min(max(s.Start, 0), end)]:offsets[end]]
	}
}
