package corpus

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"unicode/utf8"
)

// Label says what a row's result should be. It belongs to the row's text, and
// names nothing of a grammar but fields: see [Judge.Fields]. The zero Label says
// that the row has no captures, and a nil *Label that it is unchecked.
//
// A label is never changed in place, so goroutines may share it.
type Label struct {
	// Spans are where the captures should be.
	Spans []Span `json:"spans,omitempty"`

	// Values are what each field should hold, in any order; an empty list means
	// nothing. A field that is listed here is judged by its values, not by its spans.
	Values map[string][]string `json:"values,omitempty"`

	// Partial leaves unchecked the fields that neither Spans nor Values name.
	// Otherwise a capture of such a field is a mistake.
	Partial bool `json:"partial,omitempty"`

	// Rejected holds the values of a result that was called wrong without saying what is right.
	Rejected map[string][]string `json:"rejected,omitempty"`

	// Drawn marks a row that was drawn at random, and not chosen. Only such rows can give an [Estimate].
	Drawn bool `json:"drawn,omitempty"`
}

// Span is where a capture should be. Offsets count code points, and End is exclusive.
type Span struct {
	Field string `json:"label"`
	Start int    `json:"start"`
	End   int    `json:"end"`
}

func compareSpans(a, b Span) int {
	if a.Start != b.Start || a.End != b.End {
		return cmp.Or(a.Start-b.Start, a.End-b.End)
	}
	return cmp.Compare(a.Field, b.Field)
}

func (s Span) overlaps(other Span) bool { return s.Start < other.End && other.Start < s.End }

// The limits on the names in labels, which keep a [Score] small.
const (
	MaxFields     = 1000 // in one set of labels
	MaxFieldBytes = 200
)

// Check returns what keeps the label from being one of this text.
func (l *Label) Check(text string) error {
	length := 0
	if len(l.Spans) > 0 {
		length = utf8.RuneCountInString(text)
	}
	if length > 0 && length < len(text) { // in ASCII, all units agree
		if err := checkUnits(l.Spans, text); err != nil {
			return err
		}
	}
	for i, s := range l.Spans {
		switch {
		case s.Field == "":
			return fmt.Errorf("span %d has no label", i+1)
		case s.Start >= s.End:
			return fmt.Errorf("span %d (%.60s) starts at %d and ends at %d; it must end after it starts", i+1, s.Field, s.Start, s.End)
		case s.Start < 0 || s.End > length:
			return fmt.Errorf("span %d (%.60s) is %d–%d, outside the text, which has %d code points", i+1, s.Field, s.Start, s.End, length)
		}
	}
	if len(l.Spans)+len(l.Values)+len(l.Rejected) > MaxFields && len(slices.Compact(slices.Sorted(l.Fields))) > MaxFields {
		return fmt.Errorf("the label names more than %d fields", MaxFields)
	}
	for name := range l.Fields {
		if name == "" || len(name) > MaxFieldBytes {
			return fmt.Errorf("the field name %.60q must have 1 to %d bytes", name, MaxFieldBytes)
		}
	}
	return nil
}

// Fields yields the names that the label uses, some of them several times.
func (l *Label) Fields(yield func(name string) bool) {
	for i := range l.Spans {
		if !yield(l.Spans[i].Field) {
			return
		}
	}
	for _, values := range [...]map[string][]string{l.Values, l.Rejected} {
		for name := range values {
			if !yield(name) {
				return
			}
		}
	}
}

// States reports whether the label says what some field should hold. A nil label does not, nor does one that only rejects a result.
func (l *Label) States() bool { return l != nil && (!l.Partial || len(l.Spans)+len(l.Values) > 0) }

// IsFilled reports whether the label, which may be nil, expects at least one span or value.
func (l *Label) IsFilled() bool {
	if l == nil {
		return false
	}
	for _, values := range l.Values {
		if len(values) > 0 {
			return true
		}
	}
	return len(l.Spans) > 0
}

// IsEmpty reports whether the label says nothing about any result.
func (l *Label) IsEmpty() bool { return l == nil || !l.States() && len(l.Rejected) == 0 }

// edited returns a copy to change. That of a nil label says nothing yet.
func (l *Label) edited() *Label {
	if l == nil {
		return &Label{Partial: true}
	}
	return &Label{slices.Clone(l.Spans), maps.Clone(l.Values), l.Partial, l.Rejected, l.Drawn}
}

// WithValues returns the label with one field corrected. No values means that it should have none.
func (l *Label) WithValues(field string, values ...string) *Label {
	next := l.edited()
	next.Spans = slices.DeleteFunc(next.Spans, func(s Span) bool { return s.Field == field })
	if next.Values == nil {
		next.Values = map[string][]string{}
	}
	next.Values[field] = append([]string{}, values...)
	return next
}

// WithSpan returns the label with a span marked. That replaces the field's values,
// its spans that overlap this one, and another field's span of the very same text.
func (l *Label) WithSpan(span Span) *Label {
	next := l.edited()
	_, valued := next.Values[span.Field]
	delete(next.Values, span.Field)
	var displaced []string
	next.Spans = slices.DeleteFunc(next.Spans, func(s Span) bool {
		if s.Field == span.Field {
			return valued || s.overlaps(span)
		}
		same := s.Start == span.Start && s.End == span.End
		if same {
			displaced = append(displaced, s.Field)
		}
		return same
	})
	for _, field := range displaced {
		delete(next.Values, field)
		if next.Partial && !slices.ContainsFunc(next.Spans, func(s Span) bool { return s.Field == field }) {
			next = next.WithValues(field)
		}
	}
	next.Spans = append(next.Spans, span)
	slices.SortFunc(next.Spans, compareSpans)
	return next
}

// WithOnlySpans returns a label by which the row has these captures and no others.
// It keeps the values of the fields whose spans stay as they were.
func (l *Label) WithOnlySpans(spans []Span) *Label {
	next := l.edited()
	spans = sortedSet(slices.Clone(spans))
	gone, added := leftOver(sortedSet(next.Spans), slices.Clone(spans), compareSpans, func(_, _ Span) {})
	for _, s := range slices.Concat(gone, added) {
		delete(next.Values, s.Field)
	}
	next.Spans, next.Partial, next.Rejected = spans, false, nil
	return next
}

// Without returns the label with all that it says of a field taken back, or nil if it then says
// nothing. Unless the label is partial, the field must then have no capture.
func (l *Label) Without(field string) *Label {
	next := l.WithValues(field)
	delete(next.Values, field)
	if next.IsEmpty() {
		return nil
	}
	return next
}
