package table

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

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

func (l *labelReader) readSpans(list Cell) (_ []corpus.Span, err error) {
	l.spans = l.spans[:0]
	add := func(m spanMembers) {
		if err == nil {
			err = l.addSpan(m)
		}
	}
	if !list.JSON || !eachFlatSpan(list.Text, add) {
		l.spans, err = l.spans[:0], nil
		objects := strings.HasPrefix(strings.TrimSpace(list.Text), "[")
		valid := l.list.each(list.Text, func(_, object string) {
			var m spanMembers
			objects = objects && object[0] == '{' && l.object.each(object, m.set)
			add(m)
		})
		if !valid || !objects {
			return nil, errSpans
		}
	}
	return append([]corpus.Span{}, l.spans...), err // not nil, which means that the row has no list
}

// eachFlatSpan reads the usual list in a quarter of a decoder's time: one that is known to be
// valid and compact JSON, of objects that hold only numbers and texts. It gives up on any other.
func eachFlatSpan(list string, visit func(spanMembers)) bool {
	if list[0] != '[' || strings.IndexByte(list, '\\') >= 0 {
		return false
	}
	for at := 1; list[at-1] != ']' && list[at] != ']'; at++ {
		if list[at] != '{' {
			return false
		}
		var m spanMembers
		for at++; list[at-1] != '}'; at++ {
			if list[at] != '"' {
				return false
			}
			key, value := at+1, endOfText(list, at)+1
			switch at = value; list[at] {
			case '{', '[':
				return false
			case '"':
				at = endOfText(list, at)
			default:
				for list[at] != ',' && list[at] != '}' {
					at++
				}
			}
			m.set(list[key:value-2], list[value:at])
		}
		visit(m)
	}
	return true
}

// endOfText returns the offset after the JSON string at start, which has no escapes.
func endOfText(json string, start int) int {
	at := start + 1
	for json[at] != '"' { // which is quicker than IndexByte for a word
		at++
	}
	return at + 1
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
