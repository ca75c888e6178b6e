package web

import (
	"net/http"

	"github.com/espalier-ide/espalier/store"
)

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
		return writeJSON(w, http.StatusOK, struct {
			Owner string     `json:"owner"`
			Role  store.Role `json:"role"`
			store.Access
		}{item.Owner, item.Role, store.Access{TeamRole: item.TeamRole, Members: members}})
	}
}

// putAccess keeps whichever of the team's role and the members the request leaves out.
func (s *server) putAccess(find finder) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		item, err := find(r, store.Owner)
		if err != nil {
			return err
		}
		access := store.Access{TeamRole: item.TeamRole}
		if err := s.readJSON(w, r, &access); err != nil {
			return err
		}
		if access.Members == nil {
			if access.Members, err = s.store.Members(r.Context(), item.ID); err != nil {
				return err
			}
		}
		if err := s.store.SetAccess(r.Context(), item.ID, access); err != nil {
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
