package table

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/espalier-ide/espalier/core/corpus"
)

var (
	errSpans   = errors.New(`"spans" must be a list of objects with "label", "start" and "end"`)
	errNoLabel = errors.New(`has no "label" that is a text`)
)

// spanMembers are the JSON values of a span's keys, or "" for those that it lacks.
type spanMembers struct{ label, start, end string }

func (m *spanMembers) set(key, value string) {
	switch key {
	case "label":
		m.label = value
	case "start":
		m.start = value
	case "end":
		m.end = value
	default:
		if lower := strings.ToLower(key); lower != key {
			m.set(lower, value)
		}
	}
}

// readSpans reads a JSON list, or a text that holds one.
func (l *labelReader) readSpans(list Cell) (_ []corpus.Span, err error) {
	if !strings.HasPrefix(trimJSONSpace(list.Text), "[") || !list.JSON && !jsontext.Value(list.Text).IsValid(lenient...) {
		return nil, errSpans
	}
	if list.JSON && l.readUsualSpans(list.Text) {
		return slices.Clone(l.spans), nil
	}
	l.spans = l.spans[:0]
	eachMember(list.Text, func(_, object string) {
		switch {
		case object[0] != '{':
			err = errSpans
		case err == nil:
			var m spanMembers
			eachMember(object, m.set)
			err = l.addSpan(m)
		}
	})
	return append([]corpus.Span{}, l.spans...), err
}

// readUsualSpans fills l.spans from a list in the form that WriteLabels writes, and gives up
// on any other. Reading such lists with eachMember took a third of the time of scoring.
func (l *labelReader) readUsualSpans(list string) (usual bool) {
	rest, usual := strings.CutPrefix(list, "[")
	// cut passes a key, and returns what follows it up to a mark.
	cut := func(key string, mark byte) (value string) {
		after, found := strings.CutPrefix(rest, key)
		end := strings.IndexByte(after, mark)
		if usual = usual && found && end >= 0; usual {
			value, rest = after[:end], after[end+1:]
		}
		return value
	}
	for l.spans = l.spans[:0]; usual && rest != "]"; rest = strings.TrimPrefix(rest, ",") {
		field, known := l.names[cut(`{"label":"`, '"')]
		start, badStart := strconv.Atoi(cut(`,"start":`, ','))
		end, badEnd := strconv.Atoi(cut(`"end":`, '}'))
		usual = usual && known && badStart == nil && badEnd == nil && field == strings.TrimSpace(field)
		l.spans = append(l.spans, corpus.Span{Field: field, Start: start, End: end})
	}
	return usual && len(l.spans) > 0 && !strings.Contains(list, `\`)
}

func (l *labelReader) addSpan(m spanMembers) (err error) {
	var span corpus.Span
	if !strings.HasPrefix(m.label, `"`) {
		err = errNoLabel
	} else if span.Start, err = offsetOf("start", m.start); err == nil {
		span.End, err = offsetOf("end", m.end)
	}
	if err != nil {
		return fmt.Errorf("span %d %w", len(l.spans)+1, err)
	}
	span.Field, err = l.name(strings.TrimSpace(unquote(m.label)))
	l.spans = append(l.spans, span)
	return err
}

// offsetOf also takes 3.0 and "3", as data frames and spreadsheets write them.
func offsetOf(key, value string) (int, error) {
	if n, err := strconv.Atoi(value); err == nil {
		return n, nil
	}
	if value == "" || value == "null" {
		return 0, fmt.Errorf("has no %q", key)
	}
	n, err := strconv.ParseFloat(cellOfJSON(value).Text, 64)
	if err != nil || n != math.Trunc(n) || math.Abs(n) > math.MaxInt32 {
		return 0, fmt.Errorf("has the %s %.40s, which is not a whole number", key, value)
	}
	return int(n), nil
}
