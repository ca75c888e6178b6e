package web

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strconv"

	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/table"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/schedule"
	"github.com/espalier-ide/espalier/web/internal/upload"
)

func (s *server) uploadedFiles() upload.Files {
	return upload.Files{Store: s.store, MaxRowBytes: s.config.Limits.MaxRowBytes, MaxUploadBytes: s.config.MaxUploadBytes, MaxCorpusRows: s.config.MaxCorpusRows}
}

// viewedCorpus returns the route's grammar and its corpus.
func (s *server) viewedCorpus(r *http.Request) (store.Item, store.Corpus, error) {
	item, err := s.grammar(r, store.Viewer)
	if err != nil {
		return item, store.Corpus{}, err
	}
	c, err := s.store.Corpus(r.Context(), item.ID)
	return item, c, err
}

func (s *server) getCorpus(w http.ResponseWriter, r *http.Request) error {
	item, c, err := s.viewedCorpus(r)
	if err != nil {
		return err
	}
	labels, _, err := s.store.LabelUsage(r.Context(), item.ID)
	if err != nil {
		return err
	}
	return writeToPage(w, http.StatusOK, struct {
		Filename string        `json:"filename"`
		Rows     int           `json:"rows"`
		Labels   int           `json:"labels"`
		Reading  store.Reading `json:"reading"`
	}{c.Name, c.Rows / c.Width(), labels, c.Reading})
}

func (s *server) getCorpusFile(w http.ResponseWriter, r *http.Request) error {
	item, c, err := s.viewedCorpus(r)
	if err != nil {
		return err
	}
	if err := schedule.Hold(r.Context(), uploadMemory); err != nil {
		return err
	}
	file, err := s.store.CorpusFile(r.Context(), item.ID, c.File)
	if err != nil {
		return err
	}
	attach(w, c.Name)
	w.Header().Set("Content-Type", "application/octet-stream")
	_, err = file.WriteTo(w)
	return err
}

// putCorpus does in one step what the load dialog does in several.
func (s *server) putCorpus(w http.ResponseWriter, r *http.Request) error {
	return s.withBodyAsFile(w, r, func(file *upload.File, reading store.Reading, labels upload.Labels) (any, error) {
		labels.Spans = r.URL.Query().Get("spans") == "" || isSet(r, "spans")
		return file.LoadWithLabels(reading, labels)
	})
}

// withBodyAsFile stores the request's body for as long as use takes, or for good if it becomes
// the corpus. The query says how it is read. The answer is what use returns.
func (s *server) withBodyAsFile(w http.ResponseWriter, r *http.Request, use func(*upload.File, store.Reading, upload.Labels) (any, error)) error {
	item, err := s.editable(r)
	if err != nil {
		return err
	}
	reading, labels, err := readingIn(r.URL.Query())
	if err != nil {
		return err
	}
	labels.Force = isSet(r, "force")
	id, err := s.storeBody(w, r, item)
	if err != nil {
		return err
	}
	defer func() { _ = s.store.DropCorpusFile(context.WithoutCancel(r.Context()), item.ID, id) }() // or else it goes as a stray
	file, err := s.uploadedFiles().Open(r.Context(), item.ID, id)
	if err != nil {
		return err
	}
	answer, err := use(file, reading, labels)
	return s.answerLoad(w, item, answer, err)
}

// answerLoad ends a request that has read an uploaded file into a grammar, maybe only in part.
func (s *server) answerLoad(w http.ResponseWriter, item store.Item, answer any, err error) error {
	s.changed(item.ID)
	if _, unreadable := errors.AsType[upload.Unreadable](err); unreadable {
		return refuse(http.StatusUnprocessableEntity, "%v", err)
	} else if err != nil {
		return err
	}
	return writeToPage(w, http.StatusOK, answer)
}

func readingIn(query url.Values) (reading store.Reading, labels upload.Labels, err error) {
	reading = store.Reading{
		Format: query.Get("format"), Encoding: query.Get("encoding"), Sheet: query.Get("sheet"), Delimiter: query.Get("delimiter"),
		Records: query.Get("records"), RecordStart: query.Get("record_start"), JSONPath: query.Get("json_path"), Input: corpus.Input(query.Get("input")),
		NowColumn: query.Get("now_column"),
	}
	if columns := query["column"]; len(columns) > 0 {
		reading.Column, reading.MoreColumns = columns[0], columns[1:]
	}
	if row := query.Get("header_row"); row != "" {
		if reading.HeaderRow, err = strconv.Atoi(row); err != nil || reading.HeaderRow < -1 {
			return reading, labels, refuse(http.StatusBadRequest, "header_row is a line's number, or -1 for none, not %.40q", row)
		}
	}
	labels.Spans = true
	for _, text := range query["expect"] {
		expect, err := table.ParseExpect(text)
		if err != nil {
			return reading, labels, refuse(http.StatusBadRequest, "expect: %v", err)
		}
		labels.Expect = append(labels.Expect, expect)
	}
	return reading, labels, checkInput(reading.Input)
}

func checkInput(input corpus.Input) error {
	if !slices.Contains([]corpus.Input{"", "text", "html", corpus.Page}, input) {
		return refuse(http.StatusBadRequest, "%.20q is not a kind of input; choose text or html", input)
	}
	return nil
}

func (s *server) deleteCorpus(w http.ResponseWriter, r *http.Request) error {
	item, err := s.editable(r)
	if err != nil {
		return err
	}
	if err := s.store.DeleteCorpus(r.Context(), item.ID); err != nil {
		return err
	}
	s.changed(item.ID)
	return noContent(w)
}
