package web

import (
	"errors"
	"fmt"
	"maps"
	"net/url"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/store"
)

// standing orders those who call. Each may do all that those before it may, but
// for the administrator, who is a stranger to every grammar.
type standing int

const (
	asNobody standing = iota
	asLink
	asStranger
	asViewer
	asEditor
	asOwner
	asAdmin
)

// needs says who may use each route. A route that is missing here fails the test.
// "link" also admits those with a role on the grammar, if the route names one.
var needs = map[standing]string{
	asNobody: `GET /healthz, GET /static/*, GET /signin, POST /signin, POST /signout, GET /join/{secret}, POST /join/{secret},
		GET /signin/oidc, GET /signin/oidc/callback, GET /join/{secret}/oidc`,
	asLink: `GET /g/{name}, GET /s/{token}, GET /std/{name}, GET /editor/live, GET /editor/downloads/{token},
		POST ~/parse, GET ~/grammars/{name}, GET ~/grammars/{name}/export`,
	asStranger: `GET /, GET /graph, GET /account, GET /metrics, GET ~/openapi.json, GET ~/me, PUT ~/me/password, GET ~/graph, GET ~/users,
		GET ~/grammars, POST ~/grammars, POST ~/convert, GET ~/lists, GET ~/proposals, GET ~/tokens, POST ~/tokens, DELETE ~/tokens/{id},
		POST /account/link, POST /account/unlink`,
	asViewer: `GET /g/{name}/v/{n}, GET /g/{name}/history, GET /g/{name}/imports, GET /g/{name}/settings, GET ~/resolve,
		POST ~/score, POST ~/learn, GET ~/grammars/{name}/corpus, GET ~/grammars/{name}/corpus/file, GET ~/grammars/{name}/labels,
		GET ~/grammars/{name}/versions, GET ~/grammars/{name}/versions/{n}, GET ~/grammars/{name}/diff,
		GET ~/grammars/{name}/imports, GET ~/grammars/{name}/upgrade, GET ~/grammars/{name}/access,
		GET /g/{name}/proposals, GET /g/{name}/proposals/{proposal}, GET /g/{name}/propose, GET ~/grammars/{name}/proposals,
		POST ~/grammars/{name}/proposals, POST ~/grammars/{name}/proposals/preview, GET ~/grammars/{name}/proposals/{proposal},
		GET ~/grammars/{name}/proposals/{proposal}/results, POST ~/grammars/{name}/proposals/{proposal}/comments,
		PATCH ~/grammars/{name}/proposals/{proposal}, DELETE ~/grammars/{name}/proposals/{proposal}/comments/{comment},
		GET ~/lists/{name}, GET ~/lists/{name}/versions, GET ~/lists/{name}/access,
		GET ~/grammars/{name}/checkout, PUT ~/grammars/{name}/checkout, GET ~/lists/{name}/checkout, PUT ~/lists/{name}/checkout`,
	asEditor: `PUT ~/grammars/{name}, POST ~/grammars/{name}/import, POST ~/grammars/{name}/check, POST ~/grammars/{name}/versions,
		POST ~/grammars/{name}/versions/{n}/restore, POST ~/grammars/{name}/upgrade, GET ~/grammars/{name}/replaced,
		GET ~/grammars/{name}/replaced/{id}, POST ~/grammars/{name}/replaced/{id}/restore, PUT ~/lists/{name},
		POST ~/grammars/{name}/proposals/{proposal}/merge,
		POST /editor/grammars/{name}/corpus/files, POST /editor/grammars/{name}/corpus/glimpse,
		DELETE /editor/grammars/{name}/corpus/files/{file},
		PUT ~/grammars/{name}/corpus, DELETE ~/grammars/{name}/corpus, POST ~/grammars/{name}/labels, DELETE ~/grammars/{name}/labels,
		PUT /editor/grammars/{name}/corpus`,
	asOwner: `PATCH ~/grammars/{name}, DELETE ~/grammars/{name}, PUT ~/grammars/{name}/access, GET ~/grammars/{name}/links,
		POST ~/grammars/{name}/links, DELETE ~/grammars/{name}/links/{id}, DELETE ~/lists/{name}, PUT ~/lists/{name}/access,
		PATCH ~/grammars/{name}/access, PATCH ~/lists/{name}/access`,
	asAdmin: `GET /people, PATCH ~/users/{user}, GET ~/invitations, POST ~/invitations, DELETE ~/invitations/{id}`,
}

// hidden is in all that the grammar under test holds, and in no answer to those who may not see it.
const hidden = "zqxhidden"

// standings lists the ways to call. Each must be treated as its standing says.
var standings = map[string]standing{
	"nobody": asNobody, "disabled editor": asNobody, "revoked token": asNobody,
	"link": asLink, "link with the corpus": asLink, "owner with a link": asLink,
	"stranger": asStranger, "viewer": asViewer, "viewer in a browser": asViewer,
	"editor": asEditor, "owner": asOwner, "second owner": asOwner, "admin": asAdmin,
}

// walked is a server with every route, a private grammar "g", and a caller for each of standings.
type walked struct {
	*testSite
	callers map[string]caller
}

func startWalk(t *testing.T) walked {
	w := walked{startSSO(t, OIDC{}).testSite, map[string]caller{}}
	w.attempts = newAttempts(1000)
	for _, name := range []string{"admin", "owner", "second owner", "editor", "disabled editor", "viewer", "stranger"} {
		w.callers[name] = w.member(t, strings.Fields(name)[0])
	}
	owner := w.callers["owner"]
	w.callers["admin"].api("PATCH /users/disabled", object{"disabled": true}).is(200)
	token := owner.api("POST /tokens").is(201)
	owner.api("DELETE /tokens/" + token.at("id")).is(204)
	w.callers["revoked token"] = owner.with("Authorization", "Bearer "+token.at("token"))
	w.callers["nobody"] = w.anybody(t)
	return w
}

// reset makes the grammar anew, signs the browser in, and returns what fills in a route's parameters.
func (w walked) reset(t *testing.T) *strings.Replacer {
	owner, viewer := w.callers["owner"], w.callers["viewer"]
	owner.api("DELETE /grammars/g")
	owner.api("DELETE /lists/g")
	owner.save("g", "# "+hidden)
	list := "g@" + owner.api("PUT /lists/g?grammar=g", raw(hidden)).is(200).at("version") // the numbers go on after a deletion
	owner.save("g", "# "+hidden+"\n@annotator L list "+list+"\n[S] = [L]", hidden)
	owner.api("PUT /grammars/g/corpus?filename=a.csv&column=t&expect=L=t", raw("t\n"+hidden)).is(200)
	version := owner.api("POST /grammars/g/versions", object{"message": hidden}).is(201).at("version")
	owner.api("PUT /grammars/g/access", object{"members": []object{
		{"name": "viewer", "role": "viewer"}, {"name": "editor", "role": "editor"}, {"name": "disabled", "role": "editor"}, {"name": "second", "role": "owner"},
	}}).is(204)
	viewer.api("POST /grammars/g/proposals", object{"title": hidden, "source": "[S] = " + hidden}).is(201)

	link := owner.api("POST /grammars/g/links", object{"label": hidden}).is(201)
	through := func(c caller, link reply) caller {
		c.share = path.Base(link.at("url"))
		return c
	}
	w.callers["link"], w.callers["owner with a link"] = through(w.anybody(t), link), through(owner, link)
	w.callers["link with the corpus"] = through(w.anybody(t), owner.api("POST /grammars/g/links", object{"corpus": true}).is(201))

	item, err := w.store.Grammar(t.Context(), store.Local(), "g", store.Owner)
	user, err2 := w.store.User(t.Context(), "viewer")
	cookie, err3 := w.store.NewCookie(t.Context(), user.ID)
	if err := errors.Join(err, err2, err3); err != nil {
		t.Fatal(err)
	}
	w.callers["viewer in a browser"] = w.anybody(t).with("Cookie", cookieName+"="+cookie)
	return strings.NewReplacer(
		"/std/{name}", "/std/weight", "{name}/upgrade", "g/upgrade?kind=list&source="+list, "{name}", "g", "{n}", version, "{user}", "viewer",
		"{proposal}", "1", "{comment}", "999",
		"replaced/{id}", "replaced/"+owner.api("GET /grammars/g/replaced").at("replaced.0.id"), "links/{id}", "links/"+link.at("id"), "{id}", "999",
		"/s/{token}", "/s/unknown", "{token}", "unknown", "{secret}", "unknown", "*", "base.css",
		"/resolve", "/resolve?source=g@"+version, "/editor/live", fmt.Sprint("/editor/live?client=c&grammar=", item.ID))
}

func mayUse(who, need standing, route string) bool {
	aboutTheGrammar := strings.Contains(route, "/g/") || strings.Contains(route, "/grammars/") || strings.HasSuffix(route, "/parse") || strings.HasSuffix(route, "/live")
	switch {
	case need == asAdmin:
		return who == asAdmin
	case who == asAdmin || who == asStranger:
		return need < asViewer && (need != asLink || !aboutTheGrammar)
	}
	return who >= need
}

// notFoundForAll are the routes whose parameter the walk cannot know.
var notFoundForAll = []string{"/join/", "/s/", "/downloads/", "/tokens/", "/invitations/"}

// notForTheRole are the refusals that the walk's requests get although their caller is let in.
var notForTheRole = []string{"the password is wrong", "began in another browser", "that file is no longer stored", "you have no comment"}

func TestEveryRouteForEveryRole(t *testing.T) {
	need := map[string]standing{}
	for who, routes := range needs {
		for route := range strings.SplitSeq(routes, ",") {
			need[strings.Replace(strings.TrimSpace(route), "~", apiRoot, 1)] = who
		}
	}
	w := startWalk(t)
	routes := allRoutes(t, w.router)
	if len(routes) != len(need) {
		t.Errorf("there are %d routes, and roles for %d", len(routes), len(need))
	}
	fill := w.reset(t)
	for _, route := range routes {
		if _, listed := need[route]; !listed {
			t.Errorf("%s: say who may use it", route)
			continue
		}
		for _, name := range slices.Sorted(maps.Keys(standings)) {
			who := standings[name]
			allowed := mayUse(who, need[route], route) || name == "owner with a link" && route == "POST "+apiRoot+"/grammars"
			answer := w.callers[name].do(fill.Replace(route), bodyFor(route))
			if problem := judge(route, who, allowed, answer); problem != "" {
				t.Errorf("%s as %s %s: %d %.200s", route, name, problem, answer.status, answer.body)
			}
			if !mayUse(who, asLink, "/g/") || who == asLink && !allowed {
				answer.omits(hidden)
			}
			changed := answer.status < 300 && need[route] >= asEditor && !strings.HasPrefix(route, "GET")
			signedOut := strings.HasPrefix(name, "viewer") && (route == "POST /signout" || route == "POST /account/unlink")
			if changed || signedOut {
				fill = w.reset(t)
			}
		}
	}
}

func bodyFor(route string) any {
	switch _, pattern, _ := strings.Cut(route, apiRoot); {
	case pattern == "/score":
		return object{"grammar": "g"}
	case pattern == "/learn":
		return object{"corpus": "g"}
	case pattern == "/parse":
		return object{"grammar": "g", "texts": []string{"a"}}
	case strings.HasPrefix(route, "PUT") && pattern == "/grammars/{name}":
		return object{"source": "[S] = a"}
	case strings.HasPrefix(route, "PUT") && pattern == "/lists/{name}", strings.HasSuffix(route, "/import"):
		return raw("a")
	case strings.HasPrefix(route, "POST /account/"):
		return raw(url.Values{"password": {testPassword}}.Encode())
	case pattern == "/me/password":
		return object{"current": testPassword, "new": "short"}
	}
	return raw("")
}

// judge says what is wrong with an answer. One that is let in may still be a bad request.
func judge(route string, who standing, allowed bool, answer reply) string {
	unknowable := slices.ContainsFunc(notFoundForAll, func(part string) bool { return strings.Contains(route, part) })
	refused := answer.status == 401 || answer.status == 403 || answer.status == 404 && !unknowable || answer.status == 409 && strings.Contains(answer.body, "is taken")
	if allowed && slices.ContainsFunc(notForTheRole, func(reason string) bool { return strings.Contains(answer.body, reason) }) {
		refused = false
	}
	switch {
	case answer.status >= 500:
		return "fails"
	case allowed && refused:
		return "is refused"
	case !allowed && !refused && route != "GET /s/{token}":
		return "is let in"
	case who == asNobody && !allowed && answer.status != 401 && route != "GET /s/{token}":
		return "is not asked to sign in"
	case (who == asStranger || who == asAdmin) && !allowed && answer.status == 403 && strings.Contains(route, "{name}"):
		return "learns that it exists"
	}
	return ""
}
