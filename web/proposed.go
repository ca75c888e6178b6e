// A proposed change: how a request gives it, and what it does to a draft.

package web

import (
	"net/http"
	"slices"

	"github.com/espalier-ide/espalier/core/textdiff"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/publish"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// changeRequest has a source or a fork.
type changeRequest struct {
	Source *string `json:"source"`
	Base   *string `json:"base"` // that Source was made from; by default the draft as it is now
	Fork   string  `json:"fork"`
}

func (s *server) changeOf(r *http.Request, item store.Item, request changeRequest) (change store.Change, err error) {
	switch {
	case request.Fork != "" && request.Source == nil && request.Base == nil:
		var fork store.Item
		if fork, err = s.store.Grammar(r.Context(), actor(r), request.Fork, store.Editor); err == nil {
			change, err = s.store.ForkChange(r.Context(), fork, item)
		}
	case request.Fork != "" || request.Source == nil:
		err = refuse(http.StatusBadRequest, `give either "source", the grammar's text with your change, or "fork", the name of your copy`)
	case request.Base != nil:
		change = store.Change{Base: *request.Base, Source: *request.Source}
	default:
		var draft store.Draft
		draft, err = s.store.DraftSource(r.Context(), item.ID)
		change = store.Change{Base: draft.Source, Source: *request.Source}
	}
	for _, text := range []string{change.Base, change.Source} {
		if err == nil {
			err = s.checkGrammarSize(text)
		}
	}
	return change, err
}

// newChange is changeOf for a change that is to be stored.
func (s *server) newChange(r *http.Request, item store.Item, request changeRequest) (*store.Change, error) {
	change, err := s.changeOf(r, item, request)
	if err == nil {
		_, err = s.draftToCompare(r, item, change)
	}
	if err == nil && slices.Equal(textdiff.Lines(change.Base), textdiff.Lines(change.Source)) {
		err = refuse(http.StatusUnprocessableEntity, "the text is unchanged, so there is nothing to propose")
	}
	return &change, err
}

// draftToCompare returns a grammar's draft, once the request has the memory to compare it with a change.
func (s *server) draftToCompare(r *http.Request, item store.Item, change store.Change) (string, error) {
	draft, err := s.store.DraftSource(r.Context(), item.ID)
	if err != nil {
		return "", err
	}
	if max(textdiff.Count(draft.Source), textdiff.Count(change.Base), textdiff.Count(change.Source)) > maxProposedLines {
		return "", refuse(http.StatusRequestEntityTooLarge, "a proposal and the draft that it changes have at most %d lines each", maxProposedLines)
	}
	return draft.Source, schedule.Hold(r.Context(), textdiff.Memory(draft.Source, change.Base, change.Source))
}

const maxProposedLines = 200_000

// textEffect is what a change does to a grammar's text.
type textEffect struct {
	Text      textdiff.Listing    `json:"text"`
	Conflicts []textdiff.Conflict `json:"conflicts"`

	before, after string
	pending       bool // before is the draft as it is now
}

// effectOf makes a change that is pending to the draft as it is now. Any other is shown as it was stored.
func (s *server) effectOf(r *http.Request, item store.Item, change store.Change, pending bool) (e textEffect, err error) {
	e = textEffect{Conflicts: []textdiff.Conflict{}, before: change.Base, after: change.Source, pending: pending}
	if !pending {
		err = schedule.Hold(r.Context(), textdiff.Memory(e.before, e.after))
	} else if e.before, err = s.draftToCompare(r, item, change); err == nil {
		e.after, e.Conflicts, err = change.Onto(e.before)
	}
	if err == nil {
		e.Text = textdiff.List(e.before, e.after, nil)
	}
	return e, err
}

// resultsOf runs a grammar with and without a change. A draft that somebody is typing in often
// has errors, and then the change is compared with the text that it was made from.
func (s *server) resultsOf(r *http.Request, item store.Item, change store.Change, e textEffect) (*publish.Effects, error) {
	ctx, done := s.working(r)
	defer done()
	checker := s.checker(r)
	effects, err := checker.Effects(ctx, item, e.before, e.after, e.pending)
	if err != nil || effects.Own.BeforeErrors == nil || effects.Own.AfterErrors == nil || e.before == change.Base {
		return effects, err
	}
	if effects, err = checker.Effects(ctx, item, change.Base, change.Source, e.pending); err == nil {
		effects.AsProposed = true
	}
	return effects, err
}
