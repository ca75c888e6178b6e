// Package upload reads the files that users upload as a grammar's corpus.
package upload

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/table"
	"github.com/espalier-ide/espalier/store"
)

// Files are a library's uploaded files, and the limits on reading them.
type Files struct {
	Store          *store.Store
	MaxRowBytes    int
	MaxUploadBytes int64
	MaxCorpusRows  int
}

// File is a temporary copy of an uploaded file, since workbooks and
// Parquet cannot be read as streams. Its methods' errors are fit to show.
type File struct {
	files Files
	name  string
	copy  *os.File
	size  int64
}

// Open opens a file that was uploaded to a grammar.
func (u Files) Open(ctx context.Context, grammar, id int64) (*File, error) {
	temporary, err := os.CreateTemp("", "espalier-corpus-")
	if err != nil {
		return nil, err
	}
	f := &File{files: u, copy: temporary}
	f.name, err = u.Store.ReadCorpusFile(ctx, grammar, id, temporary)
	if err == nil {
		f.size, err = temporary.Seek(0, io.SeekCurrent)
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Close removes the copy.
func (f *File) Close() {
	f.copy.Close()
	os.Remove(f.copy.Name())
}

// Reader reads the file as `espalier run` does with the same options. warn may be nil.
func (f *File) Reader(r store.Reading, warn func(string)) (*table.Reader, error) {
	return table.NewReader(f.name, io.NewSectionReader(f.copy, 0, f.size), table.ReadOptions{
		Format: r.Format, Encoding: r.Encoding, Sheet: r.Sheet, Delimiter: r.Delimiter, HeaderRow: r.HeaderRow,
		Records: r.Records, RecordStart: r.RecordStart, JSONPath: r.JSONPath,
		Column: r.Column, MoreColumns: r.MoreColumns, AnyColumn: r.Column == "",
		MaxRowBytes: f.files.MaxRowBytes, MaxBytes: f.files.MaxUploadBytes, Warn: warn,
	})
}

// settled fills in what a reader has detected, so that no later reading detects otherwise.
func settled(r store.Reading, reader *table.Reader) store.Reading {
	found := reader.Settled()
	r.Format, r.Delimiter, r.JSONPath = found.Format, found.Delimiter, found.JSONPath
	if r.Sheet != "" || len(reader.Sheets()) < 2 || found.HeaderRow < 0 { // else each sheet has its own
		r.HeaderRow = found.HeaderRow
	}
	if r.Input == "" || r.Input == corpus.Page {
		r.Input = ""
		if r.Format == "html" {
			r.Input = corpus.Page
		}
	}
	return r
}

// Texts reads all of the columns that r names, and returns r settled.
func (f *File) Texts(ctx context.Context, r store.Reading, warn func(string)) (store.CorpusRows, store.Reading, error) {
	reader, err := f.Reader(r, warn)
	if err != nil {
		return store.CorpusRows{}, r, err
	}
	defer reader.Close()
	rows, err := f.collect(ctx, reader)
	return rows, settled(r, reader), err
}

func (f *File) collect(ctx context.Context, reader *table.Reader) (store.CorpusRows, error) {
	rows := store.CorpusRows{Faults: map[int]store.RowFault{}}
	for size := int64(0); ctx.Err() == nil; {
		row, err := reader.Read()
		switch {
		case errors.Is(err, io.EOF) && len(rows.Texts) == 0:
			return rows, fmt.Errorf("%s has no rows", f.name)
		case errors.Is(err, io.EOF):
			return rows, nil
		case err != nil:
			return rows, err
		case reader.TextColumn() < 0:
			return rows, fmt.Errorf("%s: choose the column that holds the text", f.name)
		}
		for _, text := range append([]string{row.Text}, row.More...) {
			if row.Status != "" {
				rows.Faults[len(rows.Texts)] = store.RowFault{Status: string(row.Status), Message: row.Message}
			}
			rows.Texts = append(rows.Texts, strings.Clone(text)) // which must not keep the other cells alive
			size += int64(len(text))
		}
		if len(rows.Texts) > f.files.MaxCorpusRows {
			return rows, fmt.Errorf("%s has more than %d rows, the limit of a corpus (--max-corpus-rows); the command line runs on any number", f.name, f.files.MaxCorpusRows/(1+len(row.More)))
		} else if size > f.files.MaxUploadBytes {
			return rows, fmt.Errorf("%s holds more than %d bytes of text, the limit of an upload (--max-upload-bytes)", f.name, f.files.MaxUploadBytes)
		}
	}
	return rows, ctx.Err()
}
