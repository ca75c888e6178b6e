package upload

// A corpus from schema 1 has its texts, but not the header, delimiter and sheet
// that were detected for them, and today's reader may detect others. So they are
// found again, once: they are those that give the same texts.

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/table"
	"github.com/espalier-ide/espalier/store"
)

// comparedRows is how many rows are read to judge a reading, and searched for headers.
const comparedRows = 200

// Settle reads the file of a corpus from schema 1 again. Its rows stay the same rows,
// and a typed cell gets the text that it has on the command line.
func (u Files) Settle(ctx context.Context, grammar int64, c store.Corpus, old []string) (store.CorpusRows, store.Reading, error) {
	f, err := u.Open(ctx, grammar, c.File)
	if err != nil {
		return store.CorpusRows{}, c.Reading, err
	}
	best, least := c.Reading, math.MaxInt
	for _, r := range f.layouts(c.Reading) {
		for _, r.HeaderRow = range f.headers(r, old) {
			if least == 0 || ctx.Err() != nil {
				break
			}
			if d, err := f.distance(r, old); err == nil && d < least {
				best, least = r, d
			}
		}
	}
	// A text that is as it was shares the old one's memory.
	rows := store.CorpusRows{Faults: map[int]store.RowFault{}}
	best, err = f.texts(best, nil, func(text string, _ core.Now, fault store.RowFault) error {
		i := len(rows.Texts)
		if fault.Status != "" {
			rows.Faults[i] = fault
		}
		if i < len(old) && old[i] == text {
			rows.Texts = append(rows.Texts, old[i])
		} else {
			rows.Texts = append(rows.Texts, strings.Clone(text)) // which must not keep the other cells alive
		}
		return nil
	})
	return rows, best, err
}

// layouts returns r with each sheet, delimiter or JSON path that it may have had.
func (f *File) layouts(r store.Reading) (readings []store.Reading) {
	vary := func(field *string, values ...string) {
		for _, *field = range values {
			readings = append(readings, r)
		}
	}
	switch format := table.FormatOf(f.name); {
	case r.Column == "":
		return []store.Reading{r}
	case format == "csv" || format == "tsv":
		vary(&r.Delimiter, "", ",", ";", "tab", "|", "none")
	case format == "jsonl":
		vary(&r.JSONPath, "", ".")
	case r.Sheet == "":
		if reader, err := f.Reader(store.Reading{HeaderRow: -1}, nil); err == nil {
			defer reader.Close()
			vary(&r.Sheet, reader.Sheets()...)
		}
	}
	if readings == nil {
		return []store.Reading{r}
	}
	return readings
}

// headers returns the values that r.HeaderRow may have had: its own, and the
// lines that have the column's name or come before the first text.
func (f *File) headers(r store.Reading, old []string) []int {
	lines, name := []int{r.HeaderRow}, r.Column
	if r.HeaderRow != 0 {
		return lines
	}
	r.Column, r.HeaderRow = "", -1
	rows, _ := f.firstRows(r) // what cannot be read has no other header
	has := func(row table.Row, text string) bool {
		return slices.ContainsFunc(row.Cells, func(c table.Cell) bool { return slices.Equal(strings.Fields(c.Text), strings.Fields(text)) })
	}
	for i, row := range rows {
		if i == 0 || has(row, name) || i+1 < len(rows) && len(old) > 0 && has(rows[i+1], old[0]) {
			lines = append(lines, row.Line)
		}
	}
	return lines[:min(len(lines), 12)]
}

// distance counts the first rows in which a reading differs from the old texts.
// A row too many or too few counts double, since a text may only be spelled otherwise.
func (f *File) distance(r store.Reading, old []string) (int, error) {
	rows, err := f.firstRows(r)
	old = old[:min(len(old), comparedRows)]
	d := 2 * max(len(rows)-len(old), len(old)-len(rows))
	for i := range min(len(rows), len(old)) {
		if rows[i].Text != old[i] {
			d++
		}
	}
	return d, err
}

func (f *File) firstRows(r store.Reading) (rows []table.Row, err error) {
	reader, err := f.Reader(r, nil)
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	for len(rows) < comparedRows {
		row, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return rows, err
		}
		rows = append(rows, row)
	}
	return rows, nil
}
