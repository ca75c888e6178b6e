package live

// A label speaks of fields, and the table of columns. These tie them together.

import (
	"context"
	"fmt"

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

// fieldValues returns what a row has in each field, whole, as a label would state it.
func (s *session) fieldValues(ctx context.Context, c call, r protocol.FieldsRequest) (map[string][]string, error) {
	if c.good == nil {
		return nil, errBroken
	} else if _, err := c.text(r.Index); err != nil {
		return nil, err
	}
	judge, values, size := corpus.NewJudge(c.good.grammar), map[string][]string{}, 0
	err := s.parseRows(ctx, c.good, c.data, []int32{int32(r.Index)}, func(_ context.Context, _, _ int, result core.Result) {
		for _, field := range judge.Fields() {
			values[field] = judge.Values(field, result)
			for _, value := range values[field] {
				size += len(value)
			}
		}
	})
	if size > correctedBytes {
		return nil, fmt.Errorf("this row's values have more than %d MiB, which is too much to correct here", correctedBytes>>20)
	}
	return values, err
}
