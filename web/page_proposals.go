package web

import (
	"net/http"
	"slices"

	"github.com/a-h/templ"

	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/templates"
)

func (s *server) proposalsPage(w http.ResponseWriter, r *http.Request) error {
	item, err := s.grammar(r, store.Viewer)
	if err != nil {
		return err
	}
	proposals, err := s.store.Proposals(r.Context(), actor(r), item.ID)
	if err != nil {
		return err
	}
	return s.renderAbout(w, r, item, func(who templates.Visitor) templ.Component { return templates.Proposals(who, item, proposals) })
}

func (s *server) proposalPage(w http.ResponseWriter, r *http.Request) error {
	item, p, err := s.proposal(r, store.Viewer)
	if err != nil {
		return err
	}
	return s.renderAbout(w, r, item, func(who templates.Visitor) templ.Component { return templates.Proposal(who, item, p) })
}

// proposePage writes a proposal. With ?number=, or a ?fork= that has an open one already, it changes that.
func (s *server) proposePage(w http.ResponseWriter, r *http.Request) error {
	item, err := s.grammar(r, store.Viewer)
	if err != nil {
		return err
	}
	proposals, err := s.store.Proposals(r.Context(), actor(r), item.ID)
	if err != nil {
		return err
	}
	query := r.URL.Query()
	p := store.Proposal{Fork: query.Get("fork")}
	n, _ := positive(query.Get("number")) // 0 is no proposal's
	i := slices.IndexFunc(proposals, func(other store.Proposal) bool {
		return other.Mine && other.State == store.ProposalOpen && (other.Number == n || p.Fork != "" && other.Fork == p.Fork)
	})
	if i >= 0 {
		p = proposals[i]
	} else if query.Has("number") {
		return refuse(http.StatusNotFound, "you have no open proposal %.20s to this grammar", query.Get("number"))
	}
	return s.renderAbout(w, r, item, func(who templates.Visitor) templ.Component { return templates.Propose(who, item, p) })
}
