// Package upload reads the files that users upload as a grammar's corpus.
package upload

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/table"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/protocol"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// Files are a library's uploaded files, and the limits on reading them.
type Files struct {
	Store          *store.Store
	MaxRowBytes    int
	MaxUploadBytes int64
	MaxCorpusRows  int
}

// File is an uploaded file, which is read from the library. Its methods' errors are fit to show.
type File struct {
	files   Files
	grammar int64
	id      int64
	name    string
	content store.Blob // unread
	ctx     context.Context
	labels  Labels // that its readers read
}

// Open opens a file that was uploaded to a grammar. What reading it takes is charged to ctx's job.
func (u Files) Open(ctx context.Context, grammar, id int64) (*File, error) {
	content, err := u.Store.CorpusFile(ctx, grammar, id)
	if err != nil {
		return nil, err
	}
	most := int64(textMemory)
	if format := table.FormatOf(content.Name); format == "xlsx" || format == "parquet" {
		most = packedMemory
	}
	return &File{u, grammar, id, content.Name, content, ctx, Labels{}}, schedule.Hold(ctx, min(memoryPerByte*content.Size, most))
}

// The memory that a reader takes: a few copies of the longest row; or a workbook's strings, or the pages of a row group.
const (
	memoryPerByte = 4
	textMemory    = 32 << 20
	packedMemory  = 256 << 20
)

// Reader reads the file as `espalier run` does with the same options. warn may be nil.
func (f *File) Reader(r store.Reading, warn func(string)) (*table.Reader, error) {
	if r.Width() > glimpseColumns {
		return nil, fmt.Errorf("%s: a corpus has at most %d columns of text", f.name, glimpseColumns)
	}
	return table.NewReader(f.name, schedule.Reader(f.ctx, new(f.content)), table.ReadOptions{
		Format: r.Format, Encoding: r.Encoding, Sheet: r.Sheet, Delimiter: r.Delimiter, HeaderRow: r.HeaderRow,
		Records: r.Records, RecordStart: r.RecordStart, JSONPath: r.JSONPath,
		Column: r.Column, MoreColumns: r.MoreColumns, NowColumn: r.NowColumn, AnyColumn: r.Column == "", Labels: f.labels.Spans, Expect: f.labels.Expect,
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

// Unreadable is the fault of a file that cannot be a corpus as it is.
type Unreadable struct{ error }

// withFlag names the server's flag for a limit of the reader.
func withFlag(err error) error {
	if limit, ok := errors.AsType[*table.OptionError](err); ok && limit.Option == "max-bytes" {
		return fmt.Errorf("%w (--max-upload-bytes)", err)
	}
	return err
}

// Load makes the columns that r names the grammar's corpus, a row at a time. Its error is an Unreadable, or the store's.
func (f *File) Load(r store.Reading) (loaded protocol.Loaded, err error) {
	warn := func(warning string) { loaded.Warnings = append(loaded.Warnings, warning) }
	err = f.files.Store.WriteCorpus(f.ctx, f.grammar, store.Corpus{File: f.id}, func(add store.AddRow) (store.Reading, error) {
		return f.texts(r, warn, func(text string, now core.Now, fault store.RowFault) error {
			if loaded.Rows++; fault.Status != "" {
				loaded.Faults++
			}
			return add(text, now, fault)
		})
	})
	loaded.Rows, loaded.Faults = loaded.Rows/r.Width(), loaded.Faults/r.Width()
	return loaded, err
}

// texts passes on all of the columns that r names, and returns r settled.
func (f *File) texts(r store.Reading, warn func(string), add store.AddRow) (store.Reading, error) {
	reader, err := f.Reader(r, warn)
	if err != nil {
		return r, Unreadable{withFlag(err)}
	}
	defer reader.Close()
	for count, size := 0, int64(0); schedule.Yield(f.ctx) == nil; {
		row, err := reader.Read()
		if errors.Is(err, io.EOF) && count > 0 {
			return settled(r, reader), nil
		}
		texts := append([]string{row.Text}, row.More...)
		for _, text := range texts {
			count, size = count+1, size+int64(len(text))
		}
		switch {
		case errors.Is(err, io.EOF):
			err = fmt.Errorf("%s has no rows", f.name)
		case err != nil:
			err = withFlag(err)
		case reader.TextColumn() < 0:
			err = fmt.Errorf("%s: choose the column that holds the text", f.name)
		case count > f.files.MaxCorpusRows:
			err = fmt.Errorf("%s has more than %d rows, the limit of a corpus (--max-corpus-rows); the command line runs on any number", f.name, f.files.MaxCorpusRows/len(texts))
		case size > f.files.MaxUploadBytes:
			err = fmt.Errorf("%s holds more than %d bytes of text, the limit of an upload (--max-upload-bytes)", f.name, f.files.MaxUploadBytes)
		}
		if err != nil {
			return r, Unreadable{err}
		}
		for _, text := range texts {
			if err := add(text, row.Now, store.RowFault{Status: string(row.Status), Message: row.Message}); err != nil {
				return r, err
			}
		}
	}
	return r, f.ctx.Err()
}
