package web

import (
	"net/http"

	"github.com/espalier-ide/espalier/store"
)

// accessFacts is the read-only part of an item's access.
type accessFacts struct {
	Owner    string           `json:"owner"`
	Role     store.Role       `json:"role"`
	Unshared []store.Unshared `json:"unshared"`
}

func (s *server) getAccess(find finder) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		item, err := find(r, store.Viewer)
		if err != nil {
			return err
		}
		members, err := s.store.Members(r.Context(), item.ID)
		if err != nil {
			return err
		}
		unshared, err := s.store.Unshared(r.Context(), actor(r), item)
		if err != nil {
			return err
		}
		return writeJSON(w, http.StatusOK, struct {
			accessFacts
			TeamRole store.Role     `json:"team_role"`
			Members  []store.Member `json:"members"`
		}{accessFacts{item.Owner, item.Role, unshared}, item.TeamRole, members})
	}
}

// putAccess keeps whichever of the team's role and the members the request leaves
// out. The members of a PUT are all the members; a PATCH changes only those it names.
func (s *server) putAccess(find finder) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		item, err := find(r, store.Owner)
		if err != nil {
			return err
		}
		var request struct {
			store.AccessChange
			accessFacts // ignored, so that what GET gives can be sent back
		}
		if err := s.readJSON(w, r, &request); err != nil {
			return err
		}
		change := request.AccessChange
		change.OnlyMembers = r.Method == http.MethodPut && change.Members != nil
		if err := s.store.ChangeAccess(r.Context(), item.ID, change); err != nil {
			return err
		}
		s.changed(0) // importers gain or lose it too
		return noContent(w)
	}
}

func (s *server) listLinks(w http.ResponseWriter, r *http.Request) error {
	item, err := s.grammar(r, store.Owner)
	if err != nil {
		return err
	}
	links, err := s.store.Links(r.Context(), item.ID)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, map[string]any{"links": links})
}

func (s *server) createLink(w http.ResponseWriter, r *http.Request) error {
	item, err := s.grammar(r, store.Owner)
	if err != nil {
		return err
	}
	var request struct {
		Label  string `json:"label"`
		Corpus bool   `json:"corpus"`
	}
	if err := s.readJSON(w, r, &request); err != nil {
		return err
	}
	link, err := s.store.NewLink(r.Context(), actor(r), item.ID, request.Label, request.Corpus)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusCreated, struct {
		store.ShareLink
		URL string `json:"url"`
	}{link, s.origin(r) + "/s/" + link.Token})
}

func (s *server) revokeLink(w http.ResponseWriter, r *http.Request) error {
	item, err := s.grammar(r, store.Owner)
	if err != nil {
		return err
	}
	return s.revoke(w, r, func(id int64) error { return s.store.RevokeLink(r.Context(), item.ID, id) })
}

// revoke ends the secret that the route's {id} names, and with it the sockets that it opened.
func (s *server) revoke(w http.ResponseWriter, r *http.Request, end func(id int64) error) error {
	id, err := number(r, "id")
	if err != nil {
		return err
	}
	if err := end(int64(id)); err != nil {
		return err
	}
	s.changed(0)
	return noContent(w)
}
