package upload

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/table"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// LabelMemory is what a pass over a grammar's labels holds for each of them.
const LabelMemory = 64

// Labels says which labels are read from a file. The zero value reads none.
type Labels struct {
	Spans  bool           `json:"spans"`  // those in the column "spans", if there is one
	Expect []table.Expect `json:"expect"` // or else those in these columns
	Force  bool           `json:"force"`  // they replace labels that were made in the editor
}

// LoadWithLabels is Load, and then saves the file's labels. If one of them is not valid, nothing changes.
func (f *File) LoadWithLabels(r store.Reading, labels Labels) (loaded protocol.Loaded, err error) {
	f.labels = labels
	var count labelCount
	var warnings []string
	if labels.Spans || len(labels.Expect) > 0 {
		if count, err = f.countLabels(r, func(warning string) { warnings = append(warnings, warning) }); err != nil {
			return loaded, err
		}
	}
	if count.dated && r.NowColumn == "" {
		r.NowColumn = table.LabelNowColumn // or else the labels would be of other rows than the corpus has
	}
	f.labels = Labels{}
	loaded, err = f.Load(r)
	for _, warning := range warnings {
		if !slices.Contains(loaded.Warnings, warning) {
			loaded.Warnings = append(loaded.Warnings, warning)
		}
	}
	if err != nil || count.labelled == 0 {
		return loaded, err
	}
	f.labels = labels
	if loaded.Labels, err = f.files.Store.ImportLabels(f.ctx, f.grammar, f.rows(r, nil), labels.Force); err != nil {
		err = fmt.Errorf("the rows were loaded, but not all of their labels: %w", err)
	}
	return loaded, err
}

// SaveLabels saves the file's labels, and leaves the corpus as it is. If a row or a label is not valid, nothing changes.
func (f *File) SaveLabels(r store.Reading, labels Labels) (store.LabelImport, error) {
	f.labels = labels
	if c, err := f.files.Store.Corpus(f.ctx, f.grammar); err == nil && c.NowColumn != "" && r.NowColumn == "" {
		r.NowColumn = f.findColumn(r, table.LabelNowColumn, c.NowColumn) // the corpus's labels belong to times too
	}
	var why string
	switch count, err := f.countLabels(r, func(warning string) { why = " (" + warning + ")" }); {
	case err != nil:
		return store.LabelImport{}, err
	case count.fault != "":
		return store.LabelImport{}, Unreadable{fmt.Errorf("%s: %s", f.name, count.fault)}
	case count.labelled == 0:
		return store.LabelImport{}, Unreadable{fmt.Errorf("%s: %w%s", f.name, table.ErrNoLabels, why)}
	}
	return f.files.Store.ImportLabels(f.ctx, f.grammar, func(ctx context.Context, visit func(corpus.Row)) error {
		return f.rows(r, nil)(ctx, func(row corpus.Row) {
			if r.NowColumn == "" { // the corpus has no reference times, so a label is of its text alone
				row.Now = core.Now{}
			}
			visit(row)
		})
	}, labels.Force)
}

// findColumn returns the first of some names that the file has as a column, or "". It reads rows
// only in JSON, where a key may first occur in any row, and only until it finds one.
func (f *File) findColumn(r store.Reading, names ...string) string {
	reader, err := f.Reader(r, nil)
	if err != nil { // which the next reading reports
		return ""
	}
	defer reader.Close()
	var row table.Row
	for searched := 0; ; {
		if columns := len(reader.Columns()); columns > searched {
			if i := slices.IndexFunc(names, reader.HasColumn); i >= 0 {
				return names[i]
			}
			searched = columns
		}
		if reader.Format() != "jsonl" || schedule.Yield(f.ctx) != nil || reader.ReadInto(&row) != nil {
			return ""
		}
	}
}

// labelCount is what a pass over a file's labels found.
type labelCount struct {
	labelled int    // rows
	dated    bool   // some of them have a reference time
	fault    string // that of the first row that cannot be read
}

// countLabels checks the file's labels, and that there is room for them.
func (f *File) countLabels(r store.Reading, warn func(string)) (count labelCount, err error) {
	var invalid error
	err = f.rows(r, warn)(f.ctx, func(row corpus.Row) {
		if row.Label != nil {
			count.labelled, count.dated = count.labelled+1, count.dated || !row.Now.IsZero()
			invalid = cmp.Or(invalid, store.CheckLabel(row))
		} else if count.fault == "" {
			count.fault = row.Message
		}
	})
	if invalid != nil {
		err = Unreadable{fmt.Errorf("%s: %w", f.name, invalid)}
	}
	if err != nil || count.labelled == 0 {
		return count, err
	}
	texts, bytes, err := f.files.Store.LabelUsage(f.ctx, f.grammar)
	switch {
	case err != nil:
	case count.labelled > f.files.MaxCorpusRows:
		err = Unreadable{fmt.Errorf("%s has more than %d labelled rows, the limit of a corpus (--max-corpus-rows)", f.name, f.files.MaxCorpusRows)}
	case texts+count.labelled > 2*f.files.MaxCorpusRows || bytes > 2*f.files.MaxUploadBytes:
		err = Unreadable{fmt.Errorf("a grammar keeps the labels of at most two full corpora, and this one has %d already; delete its labels first", texts)}
	default:
		err = schedule.Hold(f.ctx, int64(count.labelled)*LabelMemory)
	}
	return count, err
}

// rows reads the file's rows with their labels. It reads none of a file that is seen to have no labels.
func (f *File) rows(r store.Reading, warn func(string)) corpus.Source {
	return func(ctx context.Context, visit func(corpus.Row)) error {
		reader, err := f.Reader(r, warn)
		if err != nil {
			return Unreadable{err}
		}
		defer reader.Close()
		if reader.TextColumn() < 0 && len(reader.Columns()) > 0 {
			return Unreadable{fmt.Errorf("%s: choose the column that holds the text", f.name)}
		}
		for reader.MayHaveLabels() && schedule.Yield(ctx) == nil {
			row, err := reader.Read()
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				return Unreadable{err}
			}
			visit(corpus.Row{Text: row.Text, Now: row.Now, Label: row.Label, Message: row.Message})
		}
		return ctx.Err()
	}
}
