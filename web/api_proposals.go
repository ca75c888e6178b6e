package web

import (
	"fmt"
	"net/http"

	"github.com/espalier-ide/espalier/store"
)

// proposal returns the route's {name} and its {proposal}.
func (s *server) proposal(r *http.Request, need store.Role) (item store.Item, p store.Proposal, err error) {
	if item, err = s.grammar(r, need); err != nil {
		return item, p, err
	}
	n, err := number(r, "proposal")
	if err == nil {
		p, err = s.store.Proposal(r.Context(), actor(r), item.ID, n)
	}
	return item, p, err
}

func (s *server) listWaiting(w http.ResponseWriter, r *http.Request) error {
	proposals, err := s.store.WaitingProposals(r.Context(), actor(r))
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, map[string]any{"proposals": proposals})
}

func (s *server) listProposals(w http.ResponseWriter, r *http.Request) error {
	item, err := s.grammar(r, store.Viewer)
	if err != nil {
		return err
	}
	proposals, err := s.store.Proposals(r.Context(), actor(r), item.ID)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, map[string]any{"proposals": proposals})
}

func (s *server) propose(w http.ResponseWriter, r *http.Request) error {
	item, err := s.grammar(r, store.Viewer)
	if err != nil {
		return err
	}
	var request struct {
		changeRequest
		Title       string `json:"title"`
		Description string `json:"description"`
	}
	if err := s.readJSON(w, r, &request); err != nil {
		return err
	}
	change, err := s.newChange(r, item, request.changeRequest)
	if err != nil {
		return err
	}
	n, err := s.store.Propose(r.Context(), actor(r), item.ID, store.ProposalEdit{Title: &request.Title, Description: &request.Description, Change: change})
	if err != nil {
		return err
	}
	w.Header().Set("Location", fmt.Sprintf("%s/grammars/%s/proposals/%d", apiRoot, item.Name, n))
	return writeJSON(w, http.StatusCreated, map[string]int{"number": n})
}

func (s *server) patchProposal(w http.ResponseWriter, r *http.Request) error {
	item, p, err := s.proposal(r, store.Viewer)
	if err != nil {
		return err
	}
	var request struct {
		changeRequest
		Title       *string `json:"title"`
		Description *string `json:"description"`
		State       *string `json:"state"`
	}
	if err := s.readJSON(w, r, &request); err != nil {
		return err
	}
	edit := store.ProposalEdit{Title: request.Title, Description: request.Description, State: request.State}
	if request.changeRequest != (changeRequest{}) {
		if edit.Change, err = s.newChange(r, item, request.changeRequest); err != nil {
			return err
		}
	}
	if err := s.store.EditProposal(r.Context(), actor(r), item.Role, p, edit); err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, map[string]int{"number": p.Number})
}

func (s *server) getProposal(w http.ResponseWriter, r *http.Request) error {
	item, p, err := s.proposal(r, store.Viewer)
	if err != nil {
		return err
	}
	effect, err := s.effectOf(r, item, p.Change, p.State == store.ProposalOpen)
	if err != nil {
		return err
	}
	answer := struct {
		store.Proposal
		textEffect
		Comments []store.Comment `json:"comments"`
		Base     *string         `json:"base,omitempty"`
		Source   *string         `json:"source,omitempty"`
	}{Proposal: p, textEffect: effect}
	if p.State == store.ProposalOpen { // only editors see earlier drafts whole
		answer.Base, answer.Source = &effect.before, &effect.after
	}
	if answer.Comments, err = s.store.Comments(r.Context(), actor(r), p); err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, answer)
}

func (s *server) proposalResults(w http.ResponseWriter, r *http.Request) error {
	item, p, err := s.proposal(r, store.Viewer)
	if err != nil {
		return err
	}
	effect, err := s.effectOf(r, item, p.Change, p.State == store.ProposalOpen)
	if err != nil {
		return err
	}
	results, err := s.resultsOf(r, item, p.Change, effect)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, results)
}

// previewProposal shows what a change would do, and stores nothing.
func (s *server) previewProposal(w http.ResponseWriter, r *http.Request) error {
	item, err := s.grammar(r, store.Viewer)
	if err != nil {
		return err
	}
	var request changeRequest
	if err := s.readJSON(w, r, &request); err != nil {
		return err
	}
	change, err := s.changeOf(r, item, request)
	if err != nil {
		return err
	}
	effect, err := s.effectOf(r, item, change, true)
	if err != nil {
		return err
	}
	answer := map[string]any{"text": effect.Text, "conflicts": effect.Conflicts}
	if !r.URL.Query().Has("results") || isSet(r, "results") {
		if answer["results"], err = s.resultsOf(r, item, change, effect); err != nil {
			return err
		}
	}
	return writeJSON(w, http.StatusOK, answer)
}

func (s *server) mergeProposal(w http.ResponseWriter, r *http.Request) error {
	item, p, err := s.proposal(r, store.Editor)
	if err != nil {
		return err
	}
	var request struct {
		Revision    int64              `json:"revision"`
		Resolutions []store.Resolution `json:"resolutions"`
	}
	if err := s.readJSON(w, r, &request); err != nil {
		return err
	}
	switch {
	case request.Revision == 0:
		return refuse(http.StatusBadRequest, `"revision" must be that of the proposal as you read it`)
	case request.Revision != p.Revision:
		return refuse(http.StatusPreconditionFailed, "not merged: the proposal has changed since you read it; read it again")
	}
	if _, err := s.draftToCompare(r, item, p.Change); err != nil {
		return err
	}
	revision, err := s.store.MergeProposal(r.Context(), actor(r), store.Merge{Proposal: p, Resolutions: request.Resolutions, MaxBytes: int(s.config.MaxGrammarBytes)})
	if err != nil {
		return err
	}
	s.changed(item.ID)
	return writeSaved(w, http.StatusOK, item, revision)
}

func (s *server) addComment(w http.ResponseWriter, r *http.Request) error {
	_, p, err := s.proposal(r, store.Viewer)
	if err != nil {
		return err
	}
	var request struct {
		Text string      `json:"text"`
		On   store.Place `json:"on"`
	}
	if err := s.readJSON(w, r, &request); err != nil {
		return err
	}
	if err := s.store.AddComment(r.Context(), actor(r), p, request.Text, request.On); err != nil {
		return err
	}
	return s.writeComments(w, r, http.StatusCreated, p)
}

func (s *server) deleteComment(w http.ResponseWriter, r *http.Request) error {
	_, p, err := s.proposal(r, store.Viewer)
	if err != nil {
		return err
	}
	id, err := number(r, "comment")
	if err != nil {
		return err
	}
	if err := s.store.DeleteComment(r.Context(), actor(r), p, int64(id)); err != nil {
		return err
	}
	return s.writeComments(w, r, http.StatusOK, p)
}

func (s *server) writeComments(w http.ResponseWriter, r *http.Request, status int, p store.Proposal) error {
	comments, err := s.store.Comments(r.Context(), actor(r), p)
	if err != nil {
		return err
	}
	return writeJSON(w, status, map[string]any{"comments": comments})
}
