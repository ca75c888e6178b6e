package corpus

// The labels that a verdict on a result makes.

import (
	"slices"

	"github.com/espalier-ide/espalier/core"
)

// Confirm returns a label which says that a result is right. It keeps what an earlier
// label says, unless that calls the result wrong.
func (j *Judge) Confirm(earlier *Label, text string, result core.Result) *Label {
	if j.Of(earlier, text, result).Verdict == Wrong {
		earlier = &Label{Partial: true, Drawn: earlier.Drawn}
	}
	return j.ConfirmRest(earlier, result)
}

// ConfirmRest returns a label which adds to an earlier one that a result is right in
// the fields that it left open. It checks their values, and keeps their spans for export.
// A field that the grammar gets later is unchecked.
func (j *Judge) ConfirmRest(earlier *Label, result core.Result) *Label {
	next := earlier.edited()
	if next.Values == nil {
		next.Values = map[string][]string{}
	}
	got := new(found).read(&result)
	captures := sortedSet(got.appendSpans(nil))
	for field, values := range j.valuesOf(got) {
		if j.checks(earlier, field) {
			continue
		}
		next.Values[field] = values
		for _, span := range captures {
			if span.Field == j.places[field].capture {
				next.Spans = append(next.Spans, span)
			}
		}
	}
	next.Spans = sortedSet(next.Spans)
	return next
}

// Open returns the grammar's fields that a label leaves unchecked.
func (j *Judge) Open(label *Label) []string {
	return slices.DeleteFunc(slices.Clone(j.fields), func(field string) bool { return j.checks(label, field) })
}

func (j *Judge) checks(label *Label, field string) bool {
	if label == nil {
		return false
	}
	_, valued := label.Values[field]
	capture := j.places[field].capture
	return valued || capture != "" && (!label.Partial || slices.ContainsFunc(label.Spans, func(s Span) bool { return s.Field == capture }))
}

// Reject returns a label which says that a result is wrong. It keeps what an
// earlier label says, unless that calls the result right.
func (j *Judge) Reject(earlier *Label, text string, result core.Result) *Label {
	next := earlier.edited()
	if j.Of(earlier, text, result).Verdict == Right {
		next = &Label{Partial: true, Drawn: earlier.Drawn}
	}
	next.Rejected = j.valuesOf(new(found).read(&result))
	return next
}
