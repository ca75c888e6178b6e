package web

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/templates"
	"github.com/espalier-ide/espalier/web/internal/gallery"
	"github.com/espalier-ide/espalier/web/internal/live"
	"github.com/espalier-ide/espalier/web/internal/upload"
)

// maxClientID bounds the name that a page gives itself.
const maxClientID = 64

// editor serves the editor's pages, and what they call.
type editor struct {
	*server
	uploads upload.Files
	hub     *live.Hub
}

// startEditor starts the hub of the editor's sockets, and sets s.changed and s.closeSockets.
func (s *server) startEditor() editor {
	uploads := s.uploadedFiles()
	e := editor{s, uploads, live.NewHub(live.Config{
		Store: s.store, Scheduler: s.scheduler, Log: s.log, Describe: s.describe, Limits: s.parseOptions(),
		MaxGrammarBytes: int(s.config.MaxGrammarBytes), Uploads: uploads,
		Options: func(who store.Actor) core.Options { return s.compileOptions(who, core.Options{}) },
	})}
	s.changed, s.closeSockets = e.hub.Changed, e.hub.Close
	promauto.With(s.metrics.registry).NewGaugeFunc(
		prometheus.GaugeOpts{Name: "espalier_editor_sockets", Help: "Editor pages that are connected."},
		func() float64 { return float64(e.hub.Sockets()) })
	return e
}

func (e editor) draftPage(w http.ResponseWriter, r *http.Request) error {
	item, err := e.grammar(r, store.Viewer)
	if err != nil {
		return err
	}
	return e.page(w, r, item, templates.EditorPage{Kind: "draft"})
}

func (e editor) linkPage(w http.ResponseWriter, r *http.Request) error {
	item, err := e.store.Item(r.Context(), actor(r), actor(r).Link.Grammar)
	if err != nil {
		return err
	}
	return e.page(w, r, item, templates.EditorPage{})
}

func (e editor) versionPage(w http.ResponseWriter, r *http.Request) error {
	item, err := e.grammar(r, store.Viewer)
	if err != nil {
		return err
	}
	n, err := number(r, "n")
	if err != nil {
		return err
	}
	if _, err := e.store.Version(r.Context(), item.ID, n); err != nil { // name@n may be a former holder's of the name
		return err
	}
	if _, err := e.open(r.Context(), actor(r), fmt.Sprintf("%s@%d", item.Name, n)); err != nil {
		return err
	}
	return e.page(w, r, item, templates.EditorPage{Kind: "version", Version: n})
}

func (e editor) standardPage(w http.ResponseWriter, r *http.Request) error {
	name := "std/" + chi.URLParam(r, "name")
	if _, err := e.open(r.Context(), actor(r), name); err != nil {
		return err
	}
	return e.page(w, r, store.Item{Name: name}, templates.EditorPage{Kind: "standard"})
}

// page completes p, which has its kind and version, and shows it.
func (e editor) page(w http.ResponseWriter, r *http.Request, item store.Item, p templates.EditorPage) error {
	query := url.Values{"grammar": {strconv.FormatInt(item.ID, 10)}}
	switch p.Kind {
	case "standard":
		query = url.Values{"standard": {chi.URLParam(r, "name")}}
	case "version":
		query.Set("version", strconv.Itoa(p.Version))
	}
	if p.Share = shareToken(r); p.Share != "" {
		query.Set("share", p.Share)
		if item.ID != 0 {
			p.Kind = "link"
		}
	}
	p.CanEdit = p.Kind == "draft" && live.Ticket{Item: item}.CanEdit()
	if p.Kind == "draft" {
		query.Set("edit", strconv.FormatBool(p.CanEdit))
		var err error
		if p.Review, err = e.store.ReviewOf(r.Context(), actor(r), item); err != nil {
			return err
		}
	}
	trial, err := trialOf(r)
	if err != nil {
		return err
	}
	if len(trial) > 0 {
		query.Set("on", strings.Join(trial, ","))
	}
	if item.ID != 0 {
		created, err := e.store.Created(r.Context(), item.ID)
		if err != nil {
			return err
		}
		p.Key = fmt.Sprintf("%d-%d", item.ID, created.Unix())
	}
	p.Name, p.Socket, p.Archived, p.Team = item.Name, socketPath+"?"+query.Encode(), item.Archived, e.config.Team
	p.IsOwner = p.Kind == "draft" && item.Role == store.Owner
	p.MaxGrammarBytes, p.MaxUploadBytes, p.MaxSamples = e.config.MaxGrammarBytes, e.config.MaxUploadBytes, store.MaxSamples
	p.Starters = gallery.Starters()
	return render(w, r, http.StatusOK, templates.Editor(p))
}

// maxTrial bounds the grammars that ?on= names.
const maxTrial = 200

// trialOf reads ?on=lex@draft,units@3: what stands in for other versions of those grammars. A share link runs only what it was given.
func trialOf(r *http.Request) ([]string, error) {
	on := r.URL.Query().Get("on")
	if on == "" || actor(r).Link != nil {
		return nil, nil
	}
	if strings.Count(on, ",") >= maxTrial {
		return nil, refuse(http.StatusBadRequest, "on names at most %d grammars", maxTrial)
	}
	return strings.Split(on, ","), nil
}

// socket names a grammar by its id, so that a page finds it again after a renaming.
func (e editor) socket(w http.ResponseWriter, r *http.Request) (err error) {
	query := r.URL.Query()
	ticket := live.Ticket{
		Who: actor(r), Client: query.Get("client"), Page: live.PageOf(query),
		Identify: func(ctx context.Context) (store.Actor, error) { return e.identify(ctx, r) },
	}
	if ticket.Trial, err = trialOf(r); err != nil {
		return err
	}
	var fixed string
	if query.Has("standard") {
		fixed = "std/" + query.Get("standard")
	} else {
		id, _ := strconv.ParseInt(query.Get("grammar"), 10, 64) // 0 is no grammar's
		if ticket.Item, err = e.store.Item(r.Context(), ticket.Who, id); err != nil {
			return err
		}
		if _, err := e.store.Revisions(r.Context(), id); err != nil { // it may be a list
			return err
		}
		if query.Has("version") {
			fixed = ticket.Item.Name + "@" + query.Get("version")
		}
	}
	if fixed != "" {
		resource, err := e.open(r.Context(), ticket.Who, fixed)
		if err != nil {
			return err
		}
		ticket.Fixed = &resource
	}
	if ticket.Client == "" || len(ticket.Client) > maxClientID {
		return refuse(http.StatusBadRequest, "the socket needs a client of 1 to %d bytes", maxClientID)
	}
	e.hub.Serve(w, r, ticket)
	return nil
}

func (e editor) download(w http.ResponseWriter, r *http.Request) error {
	file := e.hub.Download(actor(r), chi.URLParam(r, "token"))
	if file == nil {
		return refuse(http.StatusNotFound, "this export is gone; make it again")
	}
	defer file.Close()
	attach(w, file.Name)
	w.Header().Set("Content-Type", "application/octet-stream")
	http.ServeContent(w, r, "", time.Time{}, file.Content())
	return nil
}
