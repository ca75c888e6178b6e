package web

import (
	"net/http"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"github.com/espalier-ide/espalier/static"
)

// routes is the map of the server.
func (s *server) routes() chi.Router {
	r := chi.NewRouter()
	r.Use(s.clientAddress(), securityHeaders, s.guard(), middleware.GetHead, middleware.Compress(4))
	r.NotFound(s.handle(func(http.ResponseWriter, *http.Request) error {
		return refuse(http.StatusNotFound, "there is nothing at this address")
	}))

	r.Get("/healthz", s.handle(s.health))
	r.Get("/static/*", http.StripPrefix("/static", static.Handler()).ServeHTTP)

	// Somebody is signed in, or holds a share link. Handlers check the role.
	r.Group(func(r chi.Router) {
		r.Use(s.authenticate)
		s.editorRoutes(r)
	})
	return r
}

func (s *server) health(w http.ResponseWriter, r *http.Request) error {
	if err := s.store.Ping(r.Context()); err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, map[string]string{"status": "ok"})
}
