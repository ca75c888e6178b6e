package web

import (
	"errors"
	"net/http"
	"slices"

	"github.com/espalier-ide/espalier/store"
)

func (s *server) me(w http.ResponseWriter, r *http.Request) error {
	who := actor(r)
	return writeJSON(w, http.StatusOK, map[string]any{"name": who.Name, "admin": who.Admin, "team": s.config.Team})
}

func (s *server) changePassword(w http.ResponseWriter, r *http.Request) error {
	var request struct {
		Current string `json:"current"`
		New     string `json:"new"`
	}
	if err := s.readJSON(w, r, &request); err != nil {
		return err
	}
	if err := s.confirmPassword(w, r, request.Current); err != nil {
		return err
	}
	who := actor(r)
	if err := s.store.SetPassword(r.Context(), who.ID, request.New); err != nil {
		return err
	}
	s.changed(0)
	if err := s.setCookie(w, r, who.ID); err != nil { // this browser stays signed in
		return err
	}
	return noContent(w)
}

// confirmPassword checks the password of somebody who is signed in.
func (s *server) confirmPassword(w http.ResponseWriter, r *http.Request, password string) error {
	name := actor(r).Name
	if err := s.attempts.spend(w, r, name); err != nil {
		return err
	}
	_, err := s.store.CheckPassword(r.Context(), name, password)
	if errors.Is(err, store.ErrForbidden) {
		return refuse(http.StatusForbidden, "the current password is wrong")
	}
	return err
}

func (s *server) listTokens(w http.ResponseWriter, r *http.Request) error {
	tokens, err := s.store.Tokens(r.Context(), actor(r).ID)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, map[string]any{"tokens": tokens})
}

func (s *server) createToken(w http.ResponseWriter, r *http.Request) error {
	var request struct {
		Label string `json:"label"`
	}
	if err := s.readJSON(w, r, &request); err != nil {
		return err
	}
	token, err := s.store.NewToken(r.Context(), actor(r).ID, request.Label)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusCreated, struct {
		store.Secret
		Token string `json:"token"`
	}{token, token.Value})
}

func (s *server) revokeToken(w http.ResponseWriter, r *http.Request) error {
	return s.revoke(w, r, func(id int64) error { return s.store.RevokeToken(r.Context(), actor(r).ID, id) })
}

// listUsers serves the share dialog too, so everybody may ask.
func (s *server) listUsers(w http.ResponseWriter, r *http.Request) error {
	users, err := s.store.Users(r.Context())
	if err != nil {
		return err
	}
	if !actor(r).Admin {
		users = slices.DeleteFunc(users, func(u store.User) bool { return u.Disabled })
	}
	return writeJSON(w, http.StatusOK, map[string]any{"users": users})
}

func (s *server) patchUser(w http.ResponseWriter, r *http.Request) error {
	user, err := s.store.User(r.Context(), pathValue(r, "user"))
	if err != nil {
		return err
	}
	request := struct {
		Admin    bool `json:"admin"`
		Disabled bool `json:"disabled"`
	}{user.Admin, user.Disabled}
	if err := s.readJSON(w, r, &request); err != nil {
		return err
	}
	user.Admin, user.Disabled = request.Admin, request.Disabled
	if err := s.store.UpdateUser(r.Context(), user); err != nil {
		return err
	}
	s.changed(0)
	return writeJSON(w, http.StatusOK, user)
}

func (s *server) listInvitations(w http.ResponseWriter, r *http.Request) error {
	invitations, err := s.store.Invitations(r.Context())
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, map[string]any{"invitations": invitations})
}

func (s *server) invite(w http.ResponseWriter, r *http.Request) error {
	var request struct {
		Label string `json:"label"`
		Admin bool   `json:"admin"`
	}
	if err := s.readJSON(w, r, &request); err != nil {
		return err
	}
	invitation, err := s.store.Invite(r.Context(), actor(r), request.Label, request.Admin)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusCreated, struct {
		store.Secret
		URL string `json:"url"`
	}{invitation, s.origin(r) + "/join/" + invitation.Value})
}

func (s *server) revokeInvitation(w http.ResponseWriter, r *http.Request) error {
	return s.revoke(w, r, func(id int64) error { return s.store.RevokeInvitation(r.Context(), id) })
}
