package live

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/espalier-ide/espalier/core/table"
	"github.com/espalier-ide/espalier/store"
)

// What the dialog for choosing a column shows of a file.
const (
	glimpseRows    = 8
	glimpseColumns = 200
	glimpseCell    = 120
)

// CorpusFile is a temporary copy of an uploaded file, since workbooks and
// Parquet cannot be read as streams.
type CorpusFile struct {
	hub  *Hub
	name string
	copy *os.File
	size int64
}

// OpenCorpusFile opens a file that was uploaded to a grammar.
func (h *Hub) OpenCorpusFile(ctx context.Context, grammar, id int64) (*CorpusFile, error) {
	temporary, err := os.CreateTemp("", "espalier-corpus-")
	if err != nil {
		return nil, err
	}
	f := &CorpusFile{hub: h, copy: temporary}
	if f.name, err = h.Store.ReadCorpusFile(ctx, grammar, id, temporary); err == nil {
		f.size, err = temporary.Seek(0, io.SeekCurrent)
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Close removes the copy.
func (f *CorpusFile) Close() {
	f.copy.Close()
	os.Remove(f.copy.Name())
}

// Rows reads the file as c says. Its errors, and those of the methods below, are fit to show.
func (f *CorpusFile) Rows(c store.Corpus, warn func(string)) (*table.Reader, error) {
	return table.NewReader(f.name, io.NewSectionReader(f.copy, 0, f.size), table.ReadOptions{
		Column: c.Column, Sheet: c.Sheet, Encoding: c.Encoding, HeaderRow: c.HeaderRow, AnyColumn: c.Column == "",
		MaxRowBytes: f.hub.Limits.MaxRowBytes, MaxBytes: f.hub.MaxUploadBytes, Warn: warn,
	})
}

// Glimpse is how a file begins.
type Glimpse struct {
	Format   string     `json:"format"`
	Sheets   []string   `json:"sheets"`
	Columns  []string   `json:"columns"`
	Text     int        `json:"text"` // the column that holds the text, or -1 if that cannot be told
	Rows     [][]string `json:"rows"`
	Warnings []string   `json:"warnings"`
}

// Glimpse reads the file's first rows.
func (f *CorpusFile) Glimpse(c store.Corpus) (Glimpse, error) {
	g := Glimpse{Rows: [][]string{}, Warnings: []string{}}
	reader, err := f.Rows(c, func(warning string) { g.Warnings = append(g.Warnings, warning) })
	if err != nil {
		return g, err
	}
	defer reader.Close()
	for len(g.Rows) < glimpseRows {
		row, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return g, err
		}
		cells := []string{}
		for _, cell := range row.Cells[:min(len(row.Cells), glimpseColumns)] {
			cells = append(cells, firstRunes(cell.Text, glimpseCell))
		}
		g.Rows = append(g.Rows, cells)
	}
	g.Format, g.Text = reader.Format(), reader.TextColumn()
	g.Sheets, g.Columns = append([]string{}, reader.Sheets()...), append([]string{}, reader.Columns()...)
	return g, nil
}

// Texts reads all of the column that c names.
func (f *CorpusFile) Texts(ctx context.Context, c store.Corpus, warn func(string)) (store.CorpusRows, error) {
	rows := store.CorpusRows{Faults: map[int]store.RowFault{}}
	reader, err := f.Rows(c, warn)
	if err != nil {
		return rows, err
	}
	defer reader.Close()
	if reader.TextColumn() < 0 {
		return rows, fmt.Errorf("%s: choose the column that holds the text", f.name)
	}
	for size := int64(0); ctx.Err() == nil; {
		row, err := reader.Read()
		switch size += int64(len(row.Text)); {
		case errors.Is(err, io.EOF) && len(rows.Texts) == 0:
			return rows, fmt.Errorf("%s has no rows", f.name)
		case errors.Is(err, io.EOF):
			return rows, nil
		case err != nil:
			return rows, err
		case len(rows.Texts) == f.hub.MaxCorpusRows:
			return rows, fmt.Errorf("%s has more than %d rows, the limit of a corpus (--max-corpus-rows); the command line runs on any number", f.name, f.hub.MaxCorpusRows)
		case size > f.hub.MaxUploadBytes:
			return rows, fmt.Errorf("%s holds more than %d bytes of text, the limit of an upload (--max-upload-bytes)", f.name, f.hub.MaxUploadBytes)
		case row.Status != "":
			rows.Faults[len(rows.Texts)] = store.RowFault{Status: string(row.Status), Message: row.Message}
		}
		rows.Texts = append(rows.Texts, strings.Clone(row.Text)) // which must not keep the other cells alive
	}
	return rows, ctx.Err()
}
