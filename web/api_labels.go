package web

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/table"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/schedule"
	"github.com/espalier-ide/espalier/web/internal/upload"
)

// labelledCorpus returns the rows of a grammar's corpus with their labels, or none if it has no corpus.
func (s *server) labelledCorpus(ctx context.Context, grammar int64) (corpus.Source, error) {
	c, err := s.store.Corpus(ctx, grammar)
	if errors.Is(err, store.ErrNotFound) {
		return corpus.From(nil), nil
	} else if err != nil {
		return nil, err
	}
	labels, _, err := s.store.LabelUsage(ctx, grammar)
	if err != nil || labels == 0 {
		return corpus.From(nil), err
	}
	return s.store.LabelledSource(grammar, c), schedule.Hold(ctx, uploadMemory+int64(labels)*upload.LabelMemory)
}

// getLabels shows the texts of earlier corpora only to editors: whoever replaced one may have meant to hide it.
func (s *server) getLabels(w http.ResponseWriter, r *http.Request) error {
	ctx, need, format := r.Context(), store.Viewer, cmp.Or(r.URL.Query().Get("format"), "jsonl")
	if isSet(r, "all") {
		need = store.Editor
	}
	item, err := s.grammar(r, need)
	if err = cmp.Or(err, oneOf("format", format, "jsonl", "csv")); err != nil {
		return err
	}
	rows := s.store.AllLabels(item.ID)
	if !isSet(r, "all") {
		if rows, err = s.labelledCorpus(ctx, item.ID); err != nil {
			return err
		}
	}
	write, contentType := table.WriteLabels, "application/jsonl"
	if format == "csv" {
		write, contentType = table.WriteLabelTable, "text/csv; charset=utf-8"
	}
	attach(w, item.Name+"-labels."+format)
	w.Header().Set("Content-Type", contentType)
	return write(ctx, w, func(ctx context.Context, visit func(corpus.Row)) error {
		return rows(ctx, func(row corpus.Row) {
			if row.ID%256 != 0 || schedule.Yield(ctx) == nil {
				visit(row)
			}
		})
	})
}

func (s *server) postLabels(w http.ResponseWriter, r *http.Request) error {
	return s.withBodyAsFile(w, r, func(file *upload.File, reading store.Reading, labels upload.Labels) (any, error) {
		return file.SaveLabels(reading, labels)
	})
}

func (s *server) deleteLabels(w http.ResponseWriter, r *http.Request) error {
	item, err := s.editable(r)
	if err != nil {
		return err
	}
	defer s.changed(item.ID)
	if err := s.store.DeleteLabels(r.Context(), item.ID); err != nil {
		return err
	}
	return noContent(w)
}

// labelledRow is a row of a request, as a line of a JSONL file has it.
type labelledRow struct {
	Text string   `json:"text"`
	Now  core.Now `json:"now"`
	corpus.Label
}

type scoreRequest struct {
	grammarChoice
	Now core.Now `json:"now"` // of the rows that have none of their own

	Rows   []labelledRow `json:"rows"`
	Corpus string        `json:"corpus"` // the grammar whose corpus is scored, in place of rows
}

func (s *server) score(w http.ResponseWriter, r *http.Request) error {
	var request scoreRequest
	if err := s.readJSON(w, r, &request); err != nil {
		return err
	}
	ctx, done := s.working(r)
	defer done()
	who := actor(r)
	g, err := s.grammarToRun(ctx, who, request.grammarChoice)
	if err != nil {
		return err
	}
	rows, err := s.rowsToScore(ctx, who, &request)
	if err != nil {
		return err
	}
	account := s.scheduler.For(who)
	scorer := corpus.Scorer{Grammar: g, Options: s.parseOptions(), Parse: account.Parse, Workers: account.Workers(schedule.Slow)}
	scorer.Options.Now = request.Now
	score, err := scorer.Run(ctx, rows)
	if err != nil {
		return err
	} else if score.Rows == 0 {
		return refuse(http.StatusUnprocessableEntity, "no row has a label, so there is nothing to score")
	}
	return writeJSON(w, http.StatusOK, score)
}

// rowsToScore also fills in request.Now from the grammar whose corpus it returns.
func (s *server) rowsToScore(ctx context.Context, who store.Actor, request *scoreRequest) (corpus.Source, error) {
	if request.Rows == nil {
		name, number := store.NameAndNumber(cmp.Or(request.Corpus, request.Grammar))
		if name == "" || strings.HasPrefix(name, "std/") {
			return nil, refuse(http.StatusBadRequest, `send labelled "rows", or name a grammar's "corpus"`)
		}
		item, err := s.store.Named(ctx, who, name, number)
		if err == nil && request.Now.IsZero() {
			request.Now, err = s.store.Now(ctx, item.ID)
		}
		if err != nil {
			return nil, err
		}
		return s.labelledCorpus(ctx, item.ID)
	} else if request.Corpus != "" {
		return nil, refuse(http.StatusBadRequest, `send either "rows" or "corpus"`)
	}
	rows, err := s.checkRows(request.Rows)
	return corpus.From(rows), err
}

func (s *server) checkRows(sent []labelledRow) ([]corpus.Row, error) {
	if most := s.config.MaxCorpusRows; len(sent) > most {
		return nil, refuse(http.StatusRequestEntityTooLarge, `"rows" may hold at most %d rows (--max-corpus-rows)`, most)
	}
	rows, fields := make([]corpus.Row, len(sent)), map[string]bool{}
	for i := range rows {
		row := &sent[i]
		row.Partial = row.Partial || row.Spans == nil // as in a file
		if err := row.Check(row.Text); err != nil {
			return nil, refuse(http.StatusUnprocessableEntity, "row %d: %v", i+1, err)
		}
		for field := range row.Fields {
			fields[field] = true
		}
		rows[i] = corpus.Row{ID: i, Text: row.Text, Now: row.Now}
		if !row.IsEmpty() {
			rows[i].Label = &row.Label
		}
	}
	if len(fields) > corpus.MaxFields {
		return nil, refuse(http.StatusRequestEntityTooLarge, "the labels name more than %d fields", corpus.MaxFields)
	}
	return rows, nil
}
