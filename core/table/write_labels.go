package table

import (
	"bufio"
	"context"
	"encoding/json"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
)

// LabelNowColumn is the key or column in which written labels have their rows' own reference times, if there are any.
const LabelNowColumn = "now"

// WriteLabels writes the rows that have a label as JSON lines, which read back as the same labels.
func WriteLabels(ctx context.Context, w io.Writer, rows corpus.Source) error {
	out := bufio.NewWriter(w)
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	err := rows(ctx, func(row corpus.Row) {
		if row.Label == nil {
			return
		}
		spans := row.Label.Spans
		if spans == nil && !row.Label.Partial {
			spans = []corpus.Span{} // which says that there are none
		}
		_ = encoder.Encode(struct { // out keeps the error
			Text  string        `json:"text"`
			Now   core.Now      `json:"now,omitzero"`
			Spans []corpus.Span `json:"spans,omitzero"`
			*corpus.Label
		}{row.Text, row.Now, spans, row.Label})
	})
	if err != nil {
		return err
	}
	return out.Flush()
}

// WriteLabelTable writes the rows whose labels have values as CSV, with a column for
// each field. It reads the rows twice.
func WriteLabelTable(ctx context.Context, w io.Writer, rows corpus.Source) error {
	stating, total, dated := map[string]int{}, 0, false
	err := rows(ctx, func(row corpus.Row) {
		if row.Label != nil && len(row.Label.Values) > 0 {
			total, dated = total+1, dated || !row.Now.IsZero()
			for field := range row.Label.Values {
				stating[field]++
			}
		}
	})
	if err != nil {
		return err
	}
	fields := slices.Sorted(maps.Keys(stating))
	taken := []string{textColumn, labelColumns[uncheckedColumn]}
	if dated {
		taken = append(taken, LabelNowColumn)
	}
	columns := distinctNames(append(taken, fields...))[len(taken):]
	gaps := slices.ContainsFunc(fields, func(field string) bool { return stating[field] < total })

	out, format := bufio.NewWriter(w), newCSVFormat(',')
	line := []byte(byteOrderMark) // for Excel
	write := func(text, now string, cells []string, unchecked string) {
		line = appendField(line, text, &format)
		if dated {
			line = appendField(append(line, format.delimiter), now, &format)
		}
		if gaps {
			cells = append(cells, unchecked)
		}
		for _, cell := range cells {
			line = appendField(append(line, format.delimiter), cell, &format)
		}
		_, _ = out.Write(append(line, '\n')) // out keeps the error
		line = line[:0]
	}
	write(textColumn, LabelNowColumn, slices.Clip(columns), labelColumns[uncheckedColumn])
	err = rows(ctx, func(row corpus.Row) {
		if row.Label == nil || len(row.Label.Values) == 0 {
			return
		}
		var cells, unchecked []string
		for i, field := range fields {
			values, stated := row.Label.Values[field]
			cells = append(cells, strings.Join(values, itemSeparator))
			if !stated {
				unchecked = append(unchecked, columns[i])
			}
		}
		write(row.Text, row.Now.String(), cells, strings.Join(unchecked, itemSeparator))
	})
	if err != nil {
		return err
	}
	return out.Flush()
}
