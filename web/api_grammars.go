package web

import (
	"cmp"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/go-chi/chi/v5"

	"github.com/espalier-ide/espalier/store"
)

func (s *server) listGrammars(w http.ResponseWriter, r *http.Request) error {
	entries, err := s.store.Grammars(r.Context(), actor(r), r.URL.Query().Get("q"))
	if err != nil {
		return err
	}
	if !isSet(r, "archived") {
		entries = slices.DeleteFunc(entries, func(e store.Entry) bool { return e.Archived })
	}
	return writeJSON(w, http.StatusOK, map[string]any{"grammars": entries})
}

type grammarWithDraft struct {
	store.Item
	store.Draft
}

func (s *server) getGrammar(w http.ResponseWriter, r *http.Request) error {
	item, err := s.grammar(r, store.Viewer)
	if err != nil {
		return err
	}
	draft, err := s.store.Draft(r.Context(), item.ID)
	if err != nil {
		return err
	}
	w.Header().Set("ETag", etag(draft.Revision))
	return writeJSON(w, http.StatusOK, grammarWithDraft{item, draft})
}

func (s *server) putGrammar(w http.ResponseWriter, r *http.Request) error {
	var request struct {
		grammarWithDraft // so that what GET gave can be sent back; only the source, samples and settings count

		Source *string `json:"source"`
	}
	if err := s.readJSON(w, r, &request); err != nil {
		return err
	}
	if request.Source == nil {
		return refuse(http.StatusBadRequest, `"source" must hold the grammar's text`)
	}
	return s.saveDraft(w, r, store.Replacement{Source: *request.Source, Samples: request.Samples, Settings: request.Settings, Reason: "a PUT through the API"})
}

// saveDraft replaces the draft of the route's grammar, or creates the grammar.
func (s *server) saveDraft(w http.ResponseWriter, r *http.Request, change store.Replacement) error {
	if err := s.checkGrammarSize(change.Source); err != nil {
		return err
	}
	item, err := s.grammar(r, store.Editor)
	if errors.Is(err, store.ErrNotFound) {
		if r.Header.Get("If-Match") != "" {
			return refuse(http.StatusPreconditionFailed, "If-Match was sent, but %v", err)
		}
		draft := store.Draft{Source: change.Source, Samples: change.Samples, Settings: change.Settings}
		if item, err = s.store.Create(r.Context(), actor(r), chi.URLParam(r, "name"), "", draft); err == nil {
			return writeSaved(w, http.StatusCreated, item, 1)
		}
		if raced, again := s.grammar(r, store.Editor); again == nil { // another request has just made it
			item, err = raced, nil
		}
	}
	if err != nil {
		return err
	}
	if r.Header.Get("If-None-Match") == "*" {
		return refuse(http.StatusPreconditionFailed, "the grammar %s exists already", item.Name)
	}
	return s.replaceDraft(w, r, item, change)
}

// replaceDraft honours If-Match, and tells the open editors.
func (s *server) replaceDraft(w http.ResponseWriter, r *http.Request, item store.Item, change store.Replacement) error {
	matched, err := s.ifMatch(r, item)
	if err != nil {
		return err
	}
	change.IfRevision = cmp.Or(change.IfRevision, matched)
	revision, err := s.store.Replace(r.Context(), actor(r), item.ID, change)
	if err != nil {
		return err
	}
	s.changed(item.ID)
	return writeSaved(w, http.StatusOK, item, revision)
}

func writeSaved(w http.ResponseWriter, status int, item store.Item, revision int64) error {
	w.Header().Set("ETag", etag(revision))
	return writeJSON(w, status, map[string]any{"name": item.Name, "revision": revision})
}

func etag(revision int64) string { return `"` + strconv.FormatInt(revision, 10) + `"` }

// ifMatch returns the draft's revision if the If-Match header lists it, and 0 if
// any will do. Weak tags count, since proxies that compress make them so.
func (s *server) ifMatch(r *http.Request, item store.Item) (int64, error) {
	tags := strings.Join(r.Header.Values("If-Match"), ",")
	if tags == "" || tags == "*" {
		return 0, nil
	}
	revisions, err := s.store.Revisions(r.Context(), item.ID)
	if err != nil {
		return 0, err
	}
	for tag := range strings.SplitSeq(tags, ",") {
		if strings.Trim(strings.TrimPrefix(strings.TrimSpace(tag), "W/"), `"`) == strconv.FormatInt(revisions.Source, 10) {
			return revisions.Source, nil
		}
	}
	return 0, refuse(http.StatusPreconditionFailed, "the draft has changed since you read it; it is now at revision %d", revisions.Source)
}

// patchGrammar renames or archives.
func (s *server) patchGrammar(w http.ResponseWriter, r *http.Request) error {
	item, err := s.grammar(r, store.Owner)
	if err != nil {
		return err
	}
	request := struct {
		Name     string `json:"name"`
		Archived bool   `json:"archived"`
	}{item.Name, item.Archived}
	if err := s.readJSON(w, r, &request); err != nil {
		return err
	}
	defer s.changed(item.ID)
	if request.Name != item.Name {
		if err := s.store.Rename(r.Context(), actor(r), item.ID, request.Name); err != nil {
			return err
		}
	}
	if request.Archived != item.Archived {
		if err := s.store.Archive(r.Context(), item.ID, request.Archived); err != nil {
			return err
		}
	}
	item.Name, item.Archived = request.Name, request.Archived
	return writeJSON(w, http.StatusOK, item)
}

// finder is server.grammar or server.list, for the handlers that serve both kinds.
type finder func(*http.Request, store.Role) (store.Item, error)

// grammarByAnyName is the finder, for viewers, of the grammar that {name} means at {n} or ?version=.
// It follows a former name.
func (s *server) grammarByAnyName(r *http.Request, _ store.Role) (store.Item, error) {
	n, _ := positive(cmp.Or(chi.URLParam(r, "n"), r.URL.Query().Get("version"))) // the handler reports a bad one
	return s.store.Named(r.Context(), actor(r), chi.URLParam(r, "name"), n)
}

func (s *server) deleteItem(find finder) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		item, err := find(r, store.Owner)
		if err != nil {
			return err
		}
		if err := s.store.Delete(r.Context(), actor(r), item.ID); err != nil {
			return err
		}
		s.changed(item.ID)
		return noContent(w)
	}
}
