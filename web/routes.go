package web

import (
	"net/http"
	"strings"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"github.com/espalier-ide/espalier/static"
)

const apiRoot = "/api/v1"

// routes is the map of the server. Middleware decides who may come in at all;
// each handler then asks for the role that it needs on its grammar or list.
func (s *server) routes() chi.Router {
	r := s.newRouter()
	r.Get("/healthz", s.handle(s.health))
	r.Get("/static/*", http.StripPrefix("/static", static.Handler()).ServeHTTP)
	if s.config.Team {
		s.signInRoutes(r.With(s.noPlainHTTP))
	}
	r.Group(func(r chi.Router) {
		r.Use(s.noPlainHTTP, s.redeemSecret, s.authenticate, s.charged)
		s.editorRoutes(r)
		s.apiRoutes(r)
		s.pageRoutes(r.With(s.noLinks))
	})
	return r
}

func (s *server) newRouter() chi.Router {
	r := chi.NewRouter()
	r.Use(s.clientAddress(), s.observe, paced, securityHeaders, s.recovering, s.guard(), middleware.GetHead, middleware.Compress(4))
	r.NotFound(s.handle(func(http.ResponseWriter, *http.Request) error {
		return refuse(http.StatusNotFound, "there is nothing at this address")
	}))
	r.MethodNotAllowed(s.handle(func(w http.ResponseWriter, request *http.Request) error {
		var allowed []string
		for _, method := range []string{"GET", "POST", "PUT", "PATCH", "DELETE"} {
			if r.Match(chi.NewRouteContext(), method, request.URL.Path) {
				allowed = append(allowed, method)
			}
		}
		w.Header().Set("Allow", strings.Join(allowed, ", "))
		return refuse(http.StatusMethodNotAllowed, "this address takes only %s", strings.Join(allowed, ", "))
	}))
	return r
}

// on returns a function that adds a route, such as "GET /grammars", below prefix.
func (s *server) on(r chi.Router, prefix string) func(route string, h handler) {
	return func(route string, h handler) {
		method, pattern, _ := strings.Cut(route, " ")
		r.Method(method, prefix+pattern, s.handle(h))
	}
}

func (s *server) signInRoutes(r chi.Router) {
	open := s.on(r, "")
	open("GET /signin", s.signInPage)
	open("POST /signin", s.signIn)
	open("POST /signout", s.signOut)
	open("GET /join/{secret}", s.join)
	open("POST /join/{secret}", s.join)
	if s.sso != nil {
		open("GET /signin/oidc", s.startSingleSignOn)
		open("GET /join/{secret}/oidc", s.startSingleSignOn)
		open("GET "+ssoCallback, s.finishSingleSignOn)
	}
}

// editorRoutes adds the editor's pages, its socket and the routes of its load dialog.
func (s *server) editorRoutes(r chi.Router) {
	e, route := s.startEditor(), s.on(r, "")
	route("GET /g/{name}", e.draftPage)
	route("GET /g/{name}/v/{n}", e.versionPage)
	route("GET /std/{name}", e.standardPage)
	route("GET /s/{token}", e.linkPage)
	route("GET "+socketPath, e.socket)
	route("GET /editor/downloads/{token}", e.download)
	route("POST /editor/grammars/{name}/corpus/files", e.uploadCorpusFile)
	route("POST /editor/grammars/{name}/corpus/glimpse", e.glimpseCorpusFile)
	route("DELETE /editor/grammars/{name}/corpus/files/{file}", e.dropCorpusFile)
	route("PUT /editor/grammars/{name}/corpus", e.setCorpus)
}

func (s *server) pageRoutes(r chi.Router) {
	page := s.on(r, "")
	page("GET /", s.libraryPage)
	page("GET /graph", s.graphPage)
	page("GET /g/{name}/history", s.historyPage)
	page("GET /g/{name}/imports", s.importsPage)
	page("GET /g/{name}/proposals", s.proposalsPage)
	page("GET /g/{name}/proposals/{proposal}", s.proposalPage)
	page("GET /g/{name}/propose", s.proposePage)
	page("GET /g/{name}/settings", s.settingsPage)
	r.Get("/metrics", s.metrics.handler())
	if s.config.Team {
		page("GET /account", s.accountPage)
		s.on(r.With(s.adminsOnly), "")("GET /people", s.peoplePage)
	}
	if s.sso != nil {
		page("POST /account/link", s.linkProvider)
		page("POST /account/unlink", s.unlinkProvider)
	}
}

func (s *server) apiRoutes(r chi.Router) {
	linkToo := s.on(r.With(s.knownParameters), apiRoot) // the holder of a share link may use these
	linkToo("POST /parse", s.parseTexts)
	linkToo("POST /grammars", s.createGrammar)
	linkToo("GET /grammars/{name}", s.getGrammar)
	linkToo("GET /grammars/{name}/export", s.export)

	r = r.With(s.noLinks, s.knownParameters)
	api := s.on(r, apiRoot)
	api("GET /openapi.json", openAPI)
	api("GET /me", s.me)
	api("GET /graph", s.importGraph)
	api("GET /resolve", s.resolve)
	api("POST /convert", s.convertText)

	api("GET /grammars", s.listGrammars)
	api("PUT /grammars/{name}", s.putGrammar)
	api("PATCH /grammars/{name}", s.patchGrammar)
	api("POST /grammars/{name}/import", s.importFile)
	api("POST /grammars/{name}/check", s.checkGrammar)
	api("POST /grammars/{name}/versions", s.publish)
	api("GET /grammars/{name}/versions/{n}", s.getVersion)
	api("POST /grammars/{name}/versions/{n}/restore", s.restoreVersion)
	api("GET /grammars/{name}/replaced", s.listReplaced)
	api("GET /grammars/{name}/replaced/{id}", s.getReplaced)
	api("POST /grammars/{name}/replaced/{id}/restore", s.restoreReplaced)
	api("GET /grammars/{name}/diff", s.diff)
	api("GET /grammars/{name}/imports", s.listImports)
	api("GET /grammars/{name}/upgrade", s.previewUpgrade)
	api("POST /grammars/{name}/upgrade", s.upgrade)
	api("GET /grammars/{name}/links", s.listLinks)
	api("POST /grammars/{name}/links", s.createLink)
	api("DELETE /grammars/{name}/links/{id}", s.revokeLink)

	api("POST /score", s.score)
	api("POST /learn", s.learn)
	api("GET /grammars/{name}/corpus", s.getCorpus)
	api("PUT /grammars/{name}/corpus", s.putCorpus)
	api("DELETE /grammars/{name}/corpus", s.deleteCorpus)
	api("GET /grammars/{name}/corpus/file", s.getCorpusFile)
	api("GET /grammars/{name}/labels", s.getLabels)
	api("POST /grammars/{name}/labels", s.postLabels)
	api("DELETE /grammars/{name}/labels", s.deleteLabels)

	api("GET /lists", s.listLists)
	api("GET /lists/{name}", s.getList)
	api("PUT /lists/{name}", s.putList)

	for item, find := range map[string]finder{"/grammars/{name}": s.grammar, "/lists/{name}": s.list} {
		api("DELETE "+item, s.deleteItem(find))
		api("GET "+item+"/versions", s.listVersions(find))
		api("GET "+item+"/access", s.getAccess(find))
		api("PUT "+item+"/access", s.putAccess(find))
		api("PATCH "+item+"/access", s.putAccess(find))
	}
	for item, find := range map[string]finder{"/grammars/{name}": s.grammarByAnyName, "/lists/{name}": s.list} {
		api("GET "+item+"/checkout", s.getCheckout(find))
		api("PUT "+item+"/checkout", s.putCheckout(find))
	}
	s.proposalRoutes(r)
	if s.config.Team {
		s.accountRoutes(r)
	}
}

func (s *server) proposalRoutes(r chi.Router) {
	const all, one = "/grammars/{name}/proposals", "/grammars/{name}/proposals/{proposal}"
	api := s.on(r, apiRoot)
	api("GET /proposals", s.listWaiting)
	api("GET "+all, s.listProposals)
	api("POST "+all, s.propose)
	api("POST "+all+"/preview", s.previewProposal)
	api("GET "+one, s.getProposal)
	api("PATCH "+one, s.patchProposal)
	api("GET "+one+"/results", s.proposalResults)
	api("POST "+one+"/merge", s.mergeProposal)
	api("POST "+one+"/comments", s.addComment)
	api("DELETE "+one+"/comments/{comment}", s.deleteComment)
}

func (s *server) accountRoutes(r chi.Router) {
	api := s.on(r, apiRoot)
	api("PUT /me/password", s.changePassword)
	api("GET /tokens", s.listTokens)
	api("POST /tokens", s.createToken)
	api("DELETE /tokens/{id}", s.revokeToken)
	api("GET /users", s.listUsers)

	admin := s.on(r.With(s.adminsOnly), apiRoot)
	admin("PATCH /users/{user}", s.patchUser)
	admin("GET /invitations", s.listInvitations)
	admin("POST /invitations", s.invite)
	admin("DELETE /invitations/{id}", s.revokeInvitation)
}

func (s *server) health(w http.ResponseWriter, r *http.Request) error {
	if err := s.store.Health(r.Context()); err != nil {
		return err
	}
	return writeJSON(w, http.StatusOK, map[string]string{"status": "ok"})
}
