package web

import (
	"cmp"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
)

func (s *server) restoreVersion(w http.ResponseWriter, r *http.Request) error {
	item, version, err := s.version(r, s.grammar, store.Editor)
	if err != nil {
		return err
	}
	source, err := s.store.AsDraft(r.Context(), actor(r), item.ID, version.Number)
	if err != nil {
		return err
	}
	return s.replaceDraft(w, r, item, store.Replacement{Source: source, Reason: fmt.Sprintf("restoring version %d", version.Number)})
}

func (s *server) listReplaced(w http.ResponseWriter, r *http.Request) error {
	item, err := s.grammar(r, store.Editor)
	if err != nil {
		return err
	}
	drafts, err := s.store.ReplacedDrafts(r.Context(), item.ID)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, map[string]any{"replaced": drafts})
}

// replaced returns the route's {name} and its replaced draft {id}.
func (s *server) replaced(r *http.Request) (item store.Item, d store.ReplacedDraft, err error) {
	if item, err = s.grammar(r, store.Editor); err != nil {
		return item, d, err
	}
	id, err := number(r, "id")
	if err == nil {
		d, err = s.store.ReplacedDraft(r.Context(), item.ID, int64(id))
	}
	return item, d, err
}

func (s *server) getReplaced(w http.ResponseWriter, r *http.Request) error {
	_, draft, err := s.replaced(r)
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, struct {
		store.ReplacedDraft
		Source  string   `json:"source"`
		Samples []string `json:"samples"`
	}{draft, draft.Source, draft.Samples})
}

func (s *server) restoreReplaced(w http.ResponseWriter, r *http.Request) error {
	item, draft, err := s.replaced(r)
	if err != nil {
		return err
	}
	merge := func(present []string) []string { return withMissing(present, draft.Samples) }
	return s.replaceDraft(w, r, item, store.Replacement{Source: draft.Source, EditSamples: merge, Reason: "restoring an earlier draft"})
}

// withMissing appends the earlier samples that are not present, as far as the limits allow.
func withMissing(present, earlier []string) []string {
	size, has := 0, map[string]bool{}
	for _, text := range present {
		size, has[text] = size+len(text), true
	}
	for _, text := range earlier {
		if !has[text] && len(present) < store.MaxSamples && size+len(text) <= store.MaxSamplesBytes {
			present, size = append(present, text), size+len(text)
		}
	}
	return present
}

// state returns a grammar at a point of its history: "draft", a version such as
// "3", or a replaced draft such as "r12".
func (s *server) state(r *http.Request, item store.Item, point string) (core.Resource, error) {
	id, isReplaced := strings.CutPrefix(point, "r")
	n, err := strconv.ParseUint(id, 10, 31)
	switch {
	case point != "draft" && err != nil:
		return core.Resource{}, refuse(http.StatusBadRequest, `%.40q is neither "draft", a version such as 3, nor a replaced draft such as r12`, point)
	case !isReplaced:
		return s.open(r.Context(), actor(r), item.Name+"@"+point)
	case item.Role < store.Editor:
		return core.Resource{}, refuse(http.StatusForbidden, "only editors see replaced drafts")
	}
	draft, err := s.store.ReplacedDraft(r.Context(), item.ID, int64(n))
	return core.Text(item.Name, draft.Source), err
}

// diff gives both texts and, unless ?behaviour=0, how their results differ.
func (s *server) diff(w http.ResponseWriter, r *http.Request) error {
	item, err := s.grammar(r, store.Viewer)
	if err != nil {
		return err
	}
	query, answer := r.URL.Query(), map[string]any{}
	defaults := map[string]string{"from": "draft", "to": "draft"}
	if item.Latest > 0 {
		defaults["from"] = strconv.Itoa(item.Latest)
	}
	sides := map[string]core.Resource{}
	for _, side := range []string{"from", "to"} {
		if sides[side], err = s.state(r, item, cmp.Or(query.Get(side), defaults[side])); err != nil {
			return err
		}
		source, err := sides[side].Read()
		if err != nil {
			return err
		}
		answer[side] = string(source)
	}
	if !query.Has("behaviour") || isSet(r, "behaviour") {
		ctx, done := s.working(r)
		defer done()
		if answer["behaviour"], err = s.checker(r).Compare(ctx, item.ID, sides["from"], sides["to"]); err != nil {
			return err
		}
	}
	return writeJSON(w, http.StatusOK, answer)
}
