package web

import (
	"net/http"
	"strings"

	"github.com/a-h/templ"
	"github.com/go-chi/chi/v5"

	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/templates"
)

func (s *server) graphPage(w http.ResponseWriter, r *http.Request) error {
	return render(w, r, http.StatusOK, templates.Graph(s.visitor(r)))
}

// renderAbout answers with one of the pages about a grammar.
func (s *server) renderAbout(w http.ResponseWriter, r *http.Request, item store.Item, page func(templates.Visitor) templ.Component) (err error) {
	who := s.visitor(r)
	if who.Review, err = s.store.ReviewOf(r.Context(), actor(r), item); err != nil {
		return err
	}
	return render(w, r, http.StatusOK, page(who))
}

func (s *server) historyPage(w http.ResponseWriter, r *http.Request) error {
	item, err := s.grammar(r, store.Viewer)
	if err != nil {
		return err
	}
	versions, err := s.store.Versions(r.Context(), item.ID)
	if err != nil {
		return err
	}
	var replaced []store.ReplacedDraft
	if item.Role >= store.Editor {
		if replaced, err = s.store.ReplacedDrafts(r.Context(), item.ID); err != nil {
			return err
		}
	}
	return s.renderAbout(w, r, item, func(who templates.Visitor) templ.Component { return templates.History(who, item, versions, replaced) })
}

func (s *server) importsPage(w http.ResponseWriter, r *http.Request) error {
	item, err := s.grammar(r, store.Viewer)
	if err != nil {
		return err
	}
	return s.renderAbout(w, r, item, func(who templates.Visitor) templ.Component { return templates.Imports(who, item) })
}

func (s *server) settingsPage(w http.ResponseWriter, r *http.Request) error {
	item, err := s.grammar(r, store.Viewer)
	if err != nil {
		return err
	}
	return s.renderAbout(w, r, item, func(who templates.Visitor) templ.Component { return templates.Settings(who, item) })
}

func (s *server) accountPage(w http.ResponseWriter, r *http.Request) error {
	return s.showAccount(w, r, nil)
}

// showAccount shows the account page, with why its form for single sign-on failed, if it did.
func (s *server) showAccount(w http.ResponseWriter, r *http.Request, failure error) error {
	user, err := s.store.User(r.Context(), actor(r).Name)
	if err != nil {
		return err
	}
	tokens, err := s.store.Tokens(r.Context(), user.ID)
	if err != nil {
		return err
	}
	status, form := http.StatusOK, templates.LinkForm{Offered: s.sso != nil}
	if failure != nil {
		status, form.Problem = s.describe(failure)
	}
	return render(w, r, status, templates.Account(s.visitor(r), user, tokens, form))
}

func (s *server) peoplePage(w http.ResponseWriter, r *http.Request) error {
	users, err := s.store.Users(r.Context())
	if err != nil {
		return err
	}
	invitations, err := s.store.Invitations(r.Context())
	if err != nil {
		return err
	}
	return render(w, r, http.StatusOK, templates.People(s.visitor(r), users, invitations))
}

// renamedPage returns where a page of a grammar that was renamed is now, or "".
func (s *server) renamedPage(r *http.Request) string {
	former := chi.URLParam(r, "name")
	rest, ok := strings.CutPrefix(r.URL.RequestURI(), "/g/"+former)
	if !ok || former == "" {
		return ""
	}
	item, err := s.grammarByAnyName(r, store.Viewer)
	if err != nil || item.Name == former {
		return ""
	}
	return "/g/" + item.Name + rest
}
