package web

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"path"
	"strconv"
	"strings"

	"github.com/go-chi/chi/v5"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/schedule"
)

// list is like grammar, for an uploaded list.
func (s *server) list(r *http.Request, need store.Role) (store.Item, error) {
	return s.store.List(r.Context(), actor(r), chi.URLParam(r, "name"), need)
}

func (s *server) listLists(w http.ResponseWriter, r *http.Request) error {
	lists, err := s.store.Lists(r.Context(), actor(r))
	if err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, map[string]any{"lists": lists})
}

// getList downloads the latest version, or that of ?version=.
func (s *server) getList(w http.ResponseWriter, r *http.Request) error {
	item, err := s.list(r, store.Viewer)
	if err != nil {
		return err
	}
	n := item.Latest
	if text := r.URL.Query().Get("version"); text != "" {
		if n, err = positive(text); err != nil {
			return err
		}
	}
	file, err := s.store.ListFile(r.Context(), item.ID, n)
	if err != nil {
		return err
	}
	if err := schedule.Hold(r.Context(), file.Memory); err != nil {
		return err
	}
	content, err := file.Open(r.Context())
	if err != nil {
		return err
	}
	attach(w, item.Name+"."+file.Format)
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("Content-Length", strconv.FormatInt(file.Bytes, 10))
	_, err = content.WriteTo(w)
	return err
}

func (s *server) putList(w http.ResponseWriter, r *http.Request) error {
	query, who := r.URL.Query(), actor(r)
	upload := store.Upload{Name: chi.URLParam(r, "name")}
	if _, err := s.list(r, store.Editor); err != nil && !errors.Is(err, store.ErrNotFound) {
		return err // before the body is read
	}
	if name := query.Get("grammar"); name != "" {
		home, err := s.store.Grammar(r.Context(), who, name, store.Editor)
		if err != nil {
			return err
		}
		upload.Grammar = home.ID
	}
	var err error
	if upload.IfLatest, err = listPrecondition(r); err != nil {
		return err
	}
	if upload.Content, err = readBody(w, r, s.config.MaxUploadBytes, "--max-upload-bytes"); err != nil {
		return err
	}
	extension := map[string]string{"text/csv": ".csv", "text/tab-separated-values": ".tsv"}[mediaType(r)]
	filename := path.Base(cmp.Or(query.Get("filename"), upload.Name+extension))
	upload.Format = listFormat(filename)
	if upload.Content, err = asUTF8(r, filename, upload.Content); err != nil {
		return err
	}
	if err := s.checkList(r, filename, upload.Content, isSet(r, "entities")); err != nil {
		return err
	}
	version, err := s.store.PutList(r.Context(), who, upload)
	if err != nil {
		return err
	}
	s.changed(0)
	return writeJSON(w, http.StatusOK, map[string]any{"name": upload.Name, "version": version})
}

func listFormat(filename string) string {
	if extension := strings.ToLower(path.Ext(filename)); extension == ".csv" || extension == ".tsv" {
		return extension[1:]
	}
	return "txt"
}

// checkList has core read a list, as a grammar that used it would.
func (s *server) checkList(r *http.Request, filename string, content []byte, entities bool) error {
	ctx, done := s.working(r)
	defer done()
	user := "@annotator Entry list upload\n[S] = [Entry]"
	if entities {
		user = "@entities upload\n[S] = x"
	}
	list := fixedResolver{Name: filename, Size: int64(len(content)), Read: func() ([]byte, error) { return content, nil }}
	_, err := s.scheduler.For(actor(r)).Compile(ctx, core.Text("upload", user), core.Options{Resolver: list})
	if broken, ok := errors.AsType[*core.CompileError](err); ok {
		message := firstError(broken).Message // whose start speaks of the grammar above
		return refuse(http.StatusUnprocessableEntity, "cannot read %s", message[max(0, strings.Index(message, filename+": ")):])
	}
	return usersFault(ctx, err)
}

// fixedResolver resolves everything to one resource.
type fixedResolver core.Resource

func (f fixedResolver) Resolve(context.Context, core.Reference) (core.Resource, error) {
	return core.Resource(f), nil
}

// listPrecondition returns the version that If-Match names, 0 for If-None-Match: *, or else nil.
func listPrecondition(r *http.Request) (*int, error) {
	if r.Header.Get("If-None-Match") == "*" {
		return new(0), nil
	}
	tag := r.Header.Get("If-Match")
	if tag == "" || tag == "*" {
		return nil, nil
	}
	number, err := positive(strings.Trim(strings.TrimPrefix(tag, "W/"), `"`))
	if err != nil {
		return nil, refuse(http.StatusPreconditionFailed, `If-Match must name the list's latest version, such as "3"`)
	}
	return &number, nil
}
