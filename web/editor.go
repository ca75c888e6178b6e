package web

import "github.com/go-chi/chi/v5"

// editorRoutes adds the editor's pages, its socket and the corpus routes.
func (s *server) editorRoutes(chi.Router) {}
