package web

import (
	"cmp"
	"fmt"
	"net/http"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/publish"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// importsOf returns the route's grammar, its draft, and what that imports.
func (s *server) importsOf(r *http.Request, need store.Role) (item store.Item, draft store.Draft, imports []publish.Import, err error) {
	if item, err = s.grammar(r, need); err != nil {
		return item, draft, nil, err
	}
	if draft, err = s.store.DraftSource(r.Context(), item.ID); err != nil {
		return item, draft, nil, err
	}
	imports, err = s.checker(r).Imports(r.Context(), item, draft.Source)
	return item, draft, imports, err
}

func (s *server) listImports(w http.ResponseWriter, r *http.Request) error {
	item, _, imports, err := s.importsOf(r, store.Viewer)
	if err != nil {
		return err
	}
	dependents, hidden, err := s.store.Dependents(r.Context(), actor(r), item.ID)
	if err != nil {
		return err
	}
	former, hiddenFormer, err := s.store.FormerUsers(r.Context(), actor(r), item.ID)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, map[string]any{
		"imports": imports, "dependents": dependents, "hidden_dependents": hidden, "former_users": former, "hidden_former_users": hiddenFormer,
	})
}

// chosenImport picks the import that ?source= and ?kind= name. ?version= stands in
// for its latest version, so that a page takes the version that it showed.
func chosenImport(r *http.Request, imports []publish.Import) (publish.Import, error) {
	source, kind := r.URL.Query().Get("source"), cmp.Or(r.URL.Query().Get("kind"), "grammar")
	for _, use := range imports {
		if use.Source != source || use.Kind != kind || use.Latest == 0 {
			continue
		}
		if version := r.URL.Query().Get("version"); version != "" {
			n, err := positive(version)
			if err != nil || n < use.Version || n > use.Latest {
				return use, refuse(http.StatusNotFound, "%s has no version %.20q to take", use.Name, version)
			}
			use.Latest = n
		}
		return use, nil
	}
	return publish.Import{}, refuse(http.StatusNotFound, "the draft uses no %.20s %.80q of the library", kind, source)
}

// previewUpgrade shows what taking an import's latest version would change.
func (s *server) previewUpgrade(w http.ResponseWriter, r *http.Request) error {
	item, draft, imports, err := s.importsOf(r, store.Viewer)
	if err != nil {
		return err
	}
	use, err := chosenImport(r, imports)
	if err != nil {
		return err
	}
	ctx, done := s.working(r)
	defer done()
	before, after := core.Text(item.Name, use.At(draft.Source, use.Version)), core.Text(item.Name, use.At(draft.Source, use.Latest))
	behaviour, err := s.checker(r).Compare(ctx, item.ID, before, after)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, map[string]any{"import": use, "behaviour": behaviour})
}

// upgrade writes an import's latest version into the draft.
func (s *server) upgrade(w http.ResponseWriter, r *http.Request) error {
	item, draft, imports, err := s.importsOf(r, store.Editor)
	if err != nil {
		return err
	}
	use, err := chosenImport(r, imports)
	if err != nil {
		return err
	}
	reason := fmt.Sprintf("taking version %d of %s", use.Latest, use.Name)
	return s.replaceDraft(w, r, item, store.Replacement{Source: use.At(draft.Source, use.Latest), Reason: reason, IfRevision: draft.Revision})
}

func (s *server) importGraph(w http.ResponseWriter, r *http.Request) error {
	imports, err := s.store.Imports(r.Context(), actor(r))
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, map[string]any{"imports": imports})
}

// resolve serves the library to a core.Resolver in another process.
func (s *server) resolve(w http.ResponseWriter, r *http.Request) error {
	query := r.URL.Query()
	ref := core.Reference{From: query.Get("from"), Source: query.Get("source"), List: isSet(r, "list")}
	if name, number := store.NameAndNumber(ref.From); number > 0 && store.CheckName(name) == nil {
		// That version's pins give the answer, so only its viewers may ask.
		if _, err := s.store.Named(r.Context(), actor(r), name, number); err != nil {
			return err
		}
	}
	found, err := s.store.Resolver(actor(r)).Resolve(r.Context(), ref)
	if err != nil {
		return err
	}
	if err := schedule.Hold(r.Context(), found.Size); err != nil {
		return err
	}
	content, err := found.Read()
	if err != nil {
		return err
	}
	attach(w, found.Name)
	if found.Revision != "" {
		w.Header().Set("ETag", `"`+found.Revision+`"`)
	}
	if found.Size > 0 { // it has been charged
		return sendCharged(w, http.StatusOK, "application/octet-stream", content)
	}
	return send(w, http.StatusOK, "application/octet-stream", content)
}
