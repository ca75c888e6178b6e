package web

import (
	"cmp"
	"context"
	"errors"
	"net/http"

	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/learn"
	"github.com/espalier-ide/espalier/core/relearn"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

type learnRequest struct {
	Rows   []labelledRow `json:"rows"`
	Texts  []string      `json:"texts"`  // rows without labels
	Corpus string        `json:"corpus"` // the grammar whose corpus is learned from, in place of both

	Locale string  `json:"locale"`
	Source *string `json:"source"` // a grammar to merge the learned one into
}

// learn saves nothing.
func (s *server) learn(w http.ResponseWriter, r *http.Request) error {
	var request learnRequest
	if err := s.readJSON(w, r, &request); err != nil {
		return err
	}
	ctx, done := s.working(r)
	defer done()
	rows, err := s.rowsToLearnFrom(ctx, actor(r), &request)
	if err != nil {
		return err
	}
	if source := request.Source; source != nil {
		if err := cmp.Or(s.checkGrammarSize(*source), schedule.Hold(ctx, relearn.Memory(*source, ""))); err != nil {
			return err
		}
		request.Locale = cmp.Or(request.Locale, relearn.Locale(*source))
	}
	var unread error // which is no fault of the request
	result, err := learn.From(ctx, func(ctx context.Context, visit func(corpus.Row)) error {
		unread = rows(ctx, visit)
		return unread
	}, learn.Options{Locale: request.Locale})
	if err == nil && request.Source != nil {
		var merged relearn.Merged
		merged, err = relearn.Merge(*request.Source, result.Source)
		result.Source = merged.Source
	}
	if _, refused := errors.AsType[*schedule.Refusal](err); refused || ctx.Err() != nil || err != nil && errors.Is(err, unread) {
		return cmp.Or(ctx.Err(), err)
	} else if err != nil {
		return refuse(http.StatusUnprocessableEntity, "%v", err)
	}
	return writeJSON(w, http.StatusOK, result)
}

func (s *server) rowsToLearnFrom(ctx context.Context, who store.Actor, request *learnRequest) (corpus.Source, error) {
	switch most := s.config.MaxCorpusRows; {
	case (request.Rows == nil) == (request.Corpus == ""), request.Corpus != "" && request.Texts != nil:
		return nil, refuse(http.StatusBadRequest, `send either labelled "rows" with any further "texts", or the name of a grammar as "corpus"`)
	case len(request.Texts) > most:
		return nil, refuse(http.StatusRequestEntityTooLarge, `"texts" may hold at most %d texts (--max-corpus-rows)`, most)
	case request.Rows != nil:
		marked, err := s.checkRows(request.Rows)
		return corpus.From(marked).Then(corpus.FromTexts(request.Texts)), err
	}
	item, err := s.store.Grammar(ctx, who, request.Corpus, store.Viewer)
	if err != nil {
		return nil, err
	}
	return s.labelledCorpus(ctx, item.ID)
}
