package live

// A label speaks of fields, and the table of columns. These tie them together.

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// correctedBytes bounds the values that a page is sent to correct.
const correctedBytes = 1 << 20

// fieldsOf lists a grammar's fields, each with the column that shows it.
func fieldsOf(g *core.Grammar) (fields []protocol.Field) {
	judge, columns := corpus.NewJudge(g), map[string]string{}
	for _, capture := range g.Captures() {
		columns[judge.CaptureField(capture)] = capture
	}
	for _, name := range judge.Fields() {
		fields = append(fields, protocol.Field{Name: name, Column: columns[name]})
	}
	return fields
}

// idleFields returns the fields that there is nothing to confirm in: a root's value that only repeats the text.
func idleFields(judge *corpus.Judge, label *corpus.Label, result core.Result) []string {
	return judge.Open(judge.ConfirmRest(label, result))
}

// openFields returns the fields that are left to confirm.
func openFields(judge *corpus.Judge, label *corpus.Label, result core.Result) []string {
	open := judge.Open(label)
	if len(open) == 0 {
		return open
	}
	idle := idleFields(judge, label, result)
	return slices.DeleteFunc(open, func(field string) bool { return slices.Contains(idle, field) })
}

// fieldValues returns what a row has in each field, and what it should have.
func (s *session) fieldValues(ctx context.Context, c call, r protocol.FieldsRequest) (m protocol.RowValues, _ error) {
	text, err := c.text(r.Index)
	if err != nil {
		return m, err
	} else if c.good == nil {
		return m, errBroken
	}
	var labels *labelSet
	if c.data.corpus.ID != 0 { // the session's own may lag behind a label that was just saved
		if labels, err = s.newestLabels(ctx, c.data); err != nil {
			return m, s.hub.safe(err)
		}
	}
	judge, label := corpus.NewJudge(c.good.grammar), labels.of(r.Index)
	m.Got, m.Expected = map[string][]string{}, expectedValues(judge, label, text)
	err = s.parseRows(ctx, c.good, c.data, []int32{int32(r.Index)}, func(_ context.Context, _, _ int, result core.Result) {
		for _, field := range judge.Fields() {
			m.Got[field] = judge.Values(field, result)
		}
		m.Idle = idleFields(judge, label, result)
	})
	if sizeOf(m.Got)+sizeOf(m.Expected) > correctedBytes {
		return protocol.RowValues{}, fmt.Errorf("this row's values have more than %d MiB, which is too much to correct here", correctedBytes>>20)
	}
	return m, err
}

// expectedValues returns what a label wants in each field that it checks: its values, or else its spans' texts.
func expectedValues(judge *corpus.Judge, label *corpus.Label, text string) map[string][]string {
	if label == nil {
		return nil
	}
	expected := map[string][]string{}
	for _, field := range judge.Fields() {
		expected[field] = nil
	}
	for _, field := range judge.Open(label) {
		delete(expected, field)
	}
	chars, size := []rune(text), 0
	for _, span := range label.Spans {
		if _, valued := label.Values[span.Field]; !valued && span.End <= len(chars) && size <= correctedBytes {
			field := judge.CaptureField(span.Field)
			expected[field] = append(expected[field], string(chars[span.Start:span.End]))
			size += span.End - span.Start
		}
	}
	maps.Copy(expected, label.Values)
	return expected
}

func sizeOf(fields map[string][]string) (bytes int) {
	for _, values := range fields {
		for _, value := range values {
			bytes += len(value)
		}
	}
	return bytes
}
