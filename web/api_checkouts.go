package web

import (
	"net/http"
	"regexp"
	"slices"

	"github.com/espalier-ide/espalier/store"
)

// getCheckout tells push and pull how an item stands to the file at ?place=, whose text has ?digest=.
func (s *server) getCheckout(find finder) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		item, err := find(r, store.Viewer)
		if err != nil {
			return err
		}
		query := r.URL.Query()
		state, err := s.store.CheckoutState(r.Context(), actor(r), item, query.Get("place"), query.Get("digest"))
		if err != nil {
			return err
		}
		return writeJSON(w, http.StatusOK, struct {
			Name     string `json:"name"`
			Editable bool   `json:"editable"`
			store.CheckoutState
		}{item.Name, item.Role >= store.Editor && !item.Archived, state})
	}
}

var hexDigest = regexp.MustCompile(`^[0-9a-f]{64}$`)

// putCheckout records a push or a pull.
func (s *server) putCheckout(find finder) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		item, err := find(r, store.Viewer)
		if err != nil {
			return err
		}
		var request struct {
			store.Checkout
			Grammars []string `json:"grammars"`
		}
		if err := s.readJSON(w, r, &request); err != nil {
			return err
		}
		for _, digest := range []string{request.Place, request.File, request.Base} {
			if !hexDigest.MatchString(digest) {
				return refuse(http.StatusBadRequest, `"place", "file" and "base" must be SHA-256 digests in lower-case hexadecimal`)
			}
		}
		if item.Role < store.Editor && (request.Pushed || request.Forced || len(request.Grammars) > 0) {
			return refuse(http.StatusForbidden, "only editors push to %s", item.Name)
		}
		slices.Sort(request.Grammars)
		for _, name := range slices.Compact(request.Grammars) {
			user, err := s.store.Grammar(r.Context(), actor(r), name, store.Editor)
			if err != nil {
				return err
			}
			request.Users = append(request.Users, user.ID)
		}
		if err := s.store.SaveCheckout(r.Context(), actor(r), item.ID, request.Checkout); err != nil {
			return err
		}
		return noContent(w)
	}
}
