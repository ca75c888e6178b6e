package live

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/espalier-ide/espalier/core/table"
	"github.com/espalier-ide/espalier/store"
)

const (
	previewRows  = 20
	previewBytes = 16 << 10
)

var extensions = map[string]string{
	"jsonl": "jsonl", "csv": "csv", "tsv": "tsv", "xlsx": "xlsx", "parquet": "parquet", "ntriples": "nt", "turtle": "ttl",
}

type exportRequest struct {
	Format        string
	PerMatch      bool `json:"per_match"`
	Subject, Base string
}

// download is a finished export. It lasts until its session makes another, or ends.
type download struct {
	token, name, path string
	who               store.Actor
}

// Download returns the name of a file that a session of who exported, and where it is.
func (h *Hub) Download(who store.Actor, token string) (name, path string, ok bool) {
	found, ok := h.downloads.Load(token)
	if !ok || found.(*download).who.ID != who.ID {
		return "", "", false
	}
	return found.(*download).name, found.(*download).path, true
}

// offer replaces the session's download by d, which may be nil.
func (s *session) offer(d *download) {
	if d != nil {
		s.hub.downloads.Store(d.token, d)
	}
	if old := s.download.Swap(d); old != nil {
		s.hub.downloads.Delete(old.token)
		os.Remove(old.path)
	}
	if d != nil && s.ctx.Err() != nil {
		s.offer(nil) // the session has already tidied up
	}
}

// export writes the results for all rows to a file, which the page then downloads.
func (s *session) export(ctx context.Context, c call, r exportRequest) (any, error) {
	if err := s.hub.lanes.exports.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer s.hub.lanes.exports.Release(1)
	file, err := os.CreateTemp("", "espalier-export-")
	if err != nil {
		return nil, s.safe(err)
	}
	var reported time.Time
	summary, _, err := s.writeRows(ctx, c, r, file, len(c.data.rows), func(sofar table.Summary) {
		if time.Since(reported) > statsEvery {
			reported = time.Now()
			s.send("progress", map[string]int64{"id": c.id, "done": sofar.Rows, "total": int64(len(c.data.rows))})
		}
	})
	if err = cmp.Or(err, file.Close()); err != nil {
		os.Remove(file.Name())
		return nil, err
	}
	name := fmt.Sprintf("%s-%s.%s", strings.ReplaceAll(c.file, "/", "-"), c.data.name, extensions[r.Format])
	d := &download{token: rand.Text(), name: name, path: file.Name(), who: s.ticket.Who}
	s.offer(d)
	return map[string]any{"token": d.token, "rows": summary.Rows, "matched": summary.Matched}, nil
}

// preview returns how an export begins, and the columns that it can take a subject from.
func (s *session) preview(ctx context.Context, c call, r exportRequest) (any, error) {
	if r.Format == "xlsx" || r.Format == "parquet" {
		r.Format = "csv" // which has the same columns
	}
	return patiently(ctx, s.hub.lanes, briefWork, func(ctx context.Context) (any, error) {
		var out bytes.Buffer
		_, columns, err := s.writeRows(ctx, c, r, &out, previewRows, nil)
		return map[string]any{"text": firstRunes(out.String(), previewBytes), "columns": columns}, err
	})
}

// writeRows writes the results for the first n rows, beside all columns of the uploaded file.
func (s *session) writeRows(ctx context.Context, c call, r exportRequest, w io.Writer, n int, progress func(table.Summary)) (table.Summary, []string, error) {
	if c.good == nil {
		return table.Summary{}, nil, errBroken
	} else if extensions[r.Format] == "" {
		return table.Summary{}, nil, fmt.Errorf("there is no format %.20q", r.Format)
	}
	var rows table.Source = &textSource{texts: c.data.rows}
	// A link shares the texts that the editor shows, not the rest of their file.
	if corpus := c.data.corpus; corpus.ID != 0 && s.ticket.Who.Link == nil {
		file, err := s.hub.OpenCorpusFile(ctx, s.room.grammar, corpus.File)
		if err != nil {
			return table.Summary{}, nil, s.safe(err)
		}
		defer file.Close()
		reader, err := file.Rows(corpus, nil)
		if err != nil {
			return table.Summary{}, nil, err
		}
		defer reader.Close()
		rows = reader
	}
	var summary table.Summary
	var err error
	s.hub.lanes.inBackground(ctx, 0, func(ctx context.Context) {
		summary, err = table.Run(ctx, c.good.grammar, &firstRows{rows, n}, w, table.Options{
			Format: r.Format, PerMatch: r.PerMatch, Subject: r.Subject, Base: r.Base,
			Parse: s.hub.Limits, Workers: max(1, s.hub.lanes.cores/2), Progress: progress,
		})
	})
	if failed, ok := errors.AsType[*os.PathError](err); ok {
		err = fmt.Errorf("the export cannot be written: %w", failed.Err)
	}
	return summary, rows.Columns(), err
}

// textSource is a table with one column.
type textSource struct {
	texts []string
	read  int
}

func (*textSource) Columns() []string { return []string{"text"} }

func (t *textSource) Read() (table.Row, error) {
	if t.read == len(t.texts) {
		return table.Row{}, io.EOF
	}
	t.read++
	text := t.texts[t.read-1]
	return table.Row{Number: t.read, Text: text, Cells: []table.Cell{{Text: text}}}, nil
}

type firstRows struct {
	table.Source
	left int
}

func (f *firstRows) Read() (table.Row, error) {
	if f.left--; f.left < 0 {
		return table.Row{}, io.EOF
	}
	return f.Source.Read()
}
