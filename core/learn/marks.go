package learn

// Labels become marks: ranges of tokens that do not overlap, each with the number of a field.

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/internal/text/chars"
)

// findMarks fills l.fields, and the marks of l.marked.
func (l *learner) findMarks() error {
	if err := l.placeLabels(); err != nil {
		return err
	}
	l.nameFields()
	switch {
	case len(l.fields) == 0:
		return ErrNoMarks
	case len(l.fields) > MaxFields:
		return fmt.Errorf("%w: the marked rows have %d", ErrManyFields, len(l.fields))
	}
	l.chooseTokens()
	return nil
}

// placeSpans turns a row's marked spans into places that hold no white space at their ends, and do not overlap.
func (l *learner) placeSpans(r *row) {
	label := r.source.Label
	spans := slices.Clone(label.Spans)
	slices.SortStableFunc(spans, func(a, b corpus.Span) int { return cmp.Or(a.Start-b.Start, b.End-a.End) })
	// A result that was confirmed in the editor has spans and values, and the root's value, which is the whole text.
	r.label = &corpus.Label{Values: maps.Clone(label.Values)}
	maps.DeleteFunc(r.label.Values, func(field string, values []string) bool {
		return slices.ContainsFunc(spans, func(s corpus.Span) bool { return s.Field == field }) ||
			field == corpus.RootField && (len(spans) > 0 || len(label.Values) > 1 && slices.Equal(values, []string{strings.TrimSpace(r.text)}))
	})
	offsets := byteOffsets(r.text)
	for _, s := range slices.Compact(spans) {
		from, to := offsets[s.Start], offsets[s.End]
		bytes := span{chars.Skip(r.text[:to], from, chars.Space), chars.SkipBack(r.text, to, chars.Space)}
		switch last := len(r.places) - 1; {
		case bytes.from >= bytes.to:
			l.note(Skipped, s.Field, []*row{r}, "In %s, a mark of %s holds only white space, and was left out.", rowName(r.source), s.Field)
		case last >= 0 && r.places[last].overlaps(bytes):
			l.note(Contradiction, s.Field, []*row{r}, "In %s, the %s %s overlaps a mark of %s, and was left out.",
				rowName(r.source), s.Field, quoted(r.text[from:to]), l.fields[r.places[last].field].label)
		default:
			r.places = append(r.places, place{mark: mark{l.fieldOf(s.Field), bytes}})
			s.Start += utf8.RuneCountInString(r.text[from:bytes.from])
			s.End -= utf8.RuneCountInString(r.text[bytes.to:to])
			r.label.Spans = append(r.label.Spans, s)
		}
	}
}

// field is something that the grammar captures.
type field struct {
	label string
	name  string // of its rule
	class *class // the standard rule that gives its value, if any
	only  *class // the one that each of its values must match, if any
}

func (l *learner) fieldOf(label string) int {
	f := int(l.fieldNumbers.of(label))
	if f == len(l.fields) {
		l.fields = append(l.fields, field{label: label})
	}
	return f
}

// nameFields puts the fields that have a mark in the order in which rows tend to have them, and names their rules.
func (l *learner) nameFields() {
	var count, position tally[int]
	for _, r := range l.marked {
		for i, p := range r.places {
			count.add(p.field, 1)
			position.add(p.field, (float64(i)+0.5)/float64(len(r.places)))
		}
	}
	order := count.keys
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Compare(position.count[a]/count.count[a], position.count[b]/count.count[b])
	})
	for _, f := range l.fields {
		if count.count[l.fieldOf(f.label)] == 0 {
			l.note(MarkNext, f.label, nil, "No row has a value of %s, so the grammar lacks it. Mark a row that has one.", f.label)
		}
	}
	if len(order) > MaxFields {
		return
	}
	l.fields = mapped(order, func(f int) field { return l.fields[f] })
	for _, r := range l.marked {
		for i := range r.places {
			r.places[i].field = slices.Index(order, r.places[i].field)
		}
	}
	l.names = newNames(l.fields)
}

// chooseTokens makes each character a token if many marks cut a run of letters or digits, and turns places into marks.
// Where only a few do, they are taken for slips, and learned as if they held the whole run.
func (l *learner) chooseTokens() {
	var all, cutting tally[int]
	for _, r := range l.marked {
		for _, p := range r.places {
			all.add(p.field, 1)
			if _, exact := r.cover(p.span); !exact {
				cutting.add(p.field, 1)
			}
		}
	}
	l.characters = cutting.total >= 0.15*all.total || slices.ContainsFunc(cutting.keys, func(f int) bool {
		return cutting.count[f] >= max(2, all.count[f]/2, 0.2*float64(len(l.marked)))
	})
	for _, r := range l.marked {
		l.tokenize(r)
		for _, p := range r.places {
			tokens, exact := r.cover(p.span)
			if !exact {
				label := l.fields[p.field].label
				l.note(Contradiction, label, []*row{r}, "In %s, the %s %s is only a part of %s, though most marks hold whole words.",
					rowName(r.source), label, quoted(r.text[p.from:p.to]), quoted(r.textOf(tokens)))
			}
			if n := len(r.marks); n == 0 || r.marks[n-1].to <= tokens.from {
				r.marks = append(r.marks, mark{p.field, tokens})
			}
		}
	}
}
