package live_test

import (
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/gorilla/websocket"

	"github.com/espalier-ide/espalier/core/learn"
	"github.com/espalier-ide/espalier/web"
	"github.com/espalier-ide/espalier/web/internal/live"
)

// team is a site with a published grammar that has a corpus, and somebody in each role.
type team struct {
	*site
	id  int64
	who map[string]caller
}

func newTeam(t *testing.T) team {
	s := newSite(t, web.Config{Team: true})
	who := map[string]caller{"nobody": {}}
	for _, name := range []string{"owner", "editor", "viewer", "stranger"} {
		who[name] = s.account(name)
	}
	id := s.put(who["owner"], "shop", "@import std/number\n"+weights, "3 kg", "4 gms")
	s.do(who["owner"], "POST /api/v1/grammars/shop/versions", object{})
	s.setCorpus(who["owner"], "shop", "text,cost\n7 lb,secret\n")
	who["link"], who["corpus link"] = s.link(who["owner"], "shop", false), s.link(who["owner"], "shop", true)
	m := team{s, id, who}
	m.setRoles("editor", "viewer")
	return m
}

func (m team) setRoles(ofEditor, ofViewer string) {
	var members []object
	for name, role := range map[string]string{"editor": ofEditor, "viewer": ofViewer} {
		if role != "" {
			members = append(members, object{"name": name, "role": role})
		}
	}
	m.do(m.who["owner"], "PUT /api/v1/grammars/shop/access", object{"members": members})
}

func TestEveryMessageForEveryRole(t *testing.T) {
	t.Parallel()
	m := newTeam(t)
	// A notice is answered only if it is refused. Then the ping after it is answered second.
	messages := map[string]struct {
		body            object
		notice, editors bool
	}{
		"ping":     {notice: true},
		"cancel":   {notice: true},
		"cursor":   {notice: true, body: object{"anchor": 1, "head": 2}},
		"samples":  {notice: true, body: object{"texts": []string{"3 kg", "4 gms"}}},
		"watch":    {notice: true, body: object{"count": 5}},
		"source":   {notice: true, editors: true, body: object{"revision": 9, "text": "@import std/number\n" + weights}},
		"push":     {notice: true, editors: true, body: object{"doc": "samples", "version": 0}},
		"text":     {body: object{"index": 0}},
		"view":     {body: object{"kind": "tree", "params": object{}, "text": "3 kg"}},
		"edit":     {body: object{"action": "hover", "offset": 35}},
		"refactor": {editors: true, body: object{"action": "rename", "from": 35, "name": "Mass"}},
		"values":   {},
		"causes":   {},
		"fields":   {body: object{"index": 0}},
		"line":     {body: object{"line": 3}},
		"generate": {body: object{"count": 2}},
		"export":   {body: object{"format": "csv"}},
		"preview":  {body: object{"format": "jsonl"}},
		"suggest":  {editors: true},
		"label":    {editors: true},
		"spot":     {},
		"draw":     {editors: true},
		"marks":    {editors: true},
		"learn":    {editors: true},
		"merge":    {editors: true},
		"verdict":  {editors: true},
		"now":      {},
		"pin":      {editors: true},
		"recover":  {editors: true, body: object{"client": "closed"}},
	}
	kinds := slices.Sorted(maps.Keys(messages))
	if !slices.Equal(kinds, live.MessageTypes()) {
		t.Fatalf("this test knows %v, and the server %v", kinds, live.MessageTypes())
	}
	draft := fmt.Sprint("grammar=", m.id)
	archived := fmt.Sprint("grammar=", m.put(m.who["owner"], "old", "@import std/number\n"+weights))
	m.do(m.who["owner"], "PATCH /api/v1/grammars/old", object{"archived": true})
	for _, c := range []struct {
		who, what string
		status    int
		edits     bool
	}{
		{"owner", draft, 101, true}, {"editor", draft, 101, true}, {"viewer", draft, 101, false},
		{"link", draft, 101, false}, {"corpus link", draft, 101, false}, {"stranger", draft, 404, false}, {"nobody", draft, 401, false},
		{"owner", draft + "&version=1", 101, false}, {"viewer", draft + "&version=1", 101, false}, {"owner", draft + "&version=2", 404, false},
		{"link", draft + "&version=1", 404, false}, {"stranger", draft + "&version=1", 404, false}, {"link", "grammar=1000", 404, false},
		{"editor", draft + "&version=1", 101, false}, {"owner", archived, 101, false},
		{"stranger", "standard=weight", 101, false}, {"nobody", "standard=weight", 401, false},
	} {
		socket, status := m.tryDial(m.who[c.who], c.what+"&client=page")
		if status != c.status {
			t.Errorf("%s on %s: status %d, want %d", c.who, c.what, status, c.status)
		}
		if socket == nil {
			continue
		}
		if c.edits {
			socket.send("source", messages["source"].body)
		}
		socket.send("samples", messages["samples"].body)
		revision := socket.await("compiled", has("ok", true))["revision"]
		socket.await("stats", has("revision", revision), has("total", 2.0), finished)
		messages["line"].body["revision"] = revision
		for _, kind := range kinds {
			var failure string
			if message := messages[kind]; message.notice {
				socket.send(kind, message.body)
				socket.ask("values", nil)
				if i := slices.IndexFunc(socket.unread, func(m incoming) bool { return m.Type == "problem" }); i >= 0 {
					failure = socket.await("problem")["error"].(string)
				}
			} else {
				_, failure = socket.ask(kind, message.body)
				failure = strings.TrimPrefix(failure, "only the rows of a corpus can have labels")
				failure = strings.TrimPrefix(failure, learn.ErrNoMarks.Error())
			}
			if refused := messages[kind].editors && !c.edits; refused != strings.Contains(failure, "needs the role editor") || !refused && failure != "" {
				t.Errorf("%s on %s, %q: the error is %q", c.who, c.what, kind, failure)
			}
		}
	}
}

func TestRoutesForEveryRole(t *testing.T) {
	t.Parallel()
	m := newTeam(t)
	const corpus = "/editor/grammars/shop/corpus"
	file := object{"file": m.do(m.who["owner"], "POST "+corpus+"/files?filename=more.txt", "1 kg")["file"]}
	for _, c := range []struct {
		route string
		body  any
		want  [5]int // nobody, stranger, link, viewer, editor
	}{
		{"GET /g/shop", "", [5]int{401, 404, 200, 200, 200}},
		{"GET /g/shop/v/1", "", [5]int{401, 404, 404, 200, 200}},
		{"GET /g/shop/v/2", "", [5]int{401, 404, 404, 404, 404}},
		{"GET /std/weight", "", [5]int{401, 200, 200, 200, 200}},
		{"GET /editor/downloads/unknown", "", [5]int{401, 404, 404, 404, 404}},
		{"POST " + corpus + "/files?filename=a.txt", "1 kg", [5]int{401, 404, 403, 403, 201}},
		{"POST " + corpus + "/glimpse", file, [5]int{401, 404, 403, 403, 200}},
		{"PUT " + corpus, file, [5]int{401, 404, 403, 403, 200}},
		{fmt.Sprint("DELETE ", corpus, "/files/", file["file"]), "", [5]int{401, 404, 403, 403, 204}},
	} {
		for i, who := range []string{"nobody", "stranger", "link", "viewer", "editor"} {
			if status, text := m.try(m.who[who], c.route, c.body); status != c.want[i] {
				t.Errorf("%s by %s: %d %.100s, want %d", c.route, who, status, text, c.want[i])
			}
		}
	}
}

func TestALinkShowsNoMoreThanItCarries(t *testing.T) {
	t.Parallel()
	m := newTeam(t)
	owner := m.who["owner"]
	m.put(owner, "units", "[Hidden] = hush")
	m.do(owner, "POST /api/v1/grammars/units/versions", object{})
	m.put(owner, "shop", "@import units\n[S] = [Hidden] | [Decimal] lb")
	m.dial(owner, m.id, "owner's")
	for _, corpus := range []bool{false, true} {
		link := m.link(owner, "shop", corpus)
		c := m.dial(link, m.id, "guest")
		if facts := c.await("facts"); (facts["corpus"] != nil) != corpus || facts["baseline"] != "" {
			t.Errorf("with corpus %v, the facts are %v", corpus, facts)
		}
		c.await("compiled", has("ok", true))
		c.send("watch", object{"data": "corpus", "count": 5})
		if rows := c.await("rows"); (rows["total"] == 1.0) != corpus {
			t.Errorf("with corpus %v, the rows are %v", corpus, rows)
		}
		for kind, body := range map[string]object{
			"edit": {"action": "hover", "offset": 23}, "preview": {"format": "csv"},
		} {
			if result, _ := c.ask(kind, body); strings.Contains(fmt.Sprint(result), "hush") || strings.Contains(fmt.Sprint(result), "secret") {
				t.Errorf("%q tells %v", kind, result)
			}
		}
		if slices.ContainsFunc(c.unread, func(m incoming) bool { return m.Type == "peer" }) {
			t.Error("a guest learns who is editing")
		}
	}
}

func TestLosingAccessClosesSockets(t *testing.T) {
	t.Parallel()
	m := newTeam(t)
	const revoked, roleChanged = 4403, 4205
	for _, c := range []struct {
		who    string
		change func()
		code   int
	}{
		{"editor", func() { m.setRoles("viewer", "viewer") }, roleChanged},
		{"viewer", func() { m.setRoles("viewer", "") }, revoked},
		{"link", func() { m.do(m.who["owner"], "DELETE /api/v1/grammars/shop/links/1", nil) }, revoked},
		{"owner", func() { m.do(m.who["owner"], "PATCH /api/v1/grammars/shop", object{"archived": true}) }, roleChanged},
		{"owner", func() { m.stop(); m.start() }, websocket.CloseGoingAway},
		{"editor", func() { m.do(m.who["owner"], "DELETE /api/v1/grammars/shop", nil) }, revoked},
	} {
		socket := m.dial(m.who[c.who], m.id, "page")
		c.change()
		if code := socket.closed(); code != c.code {
			t.Errorf("%s's socket closed with %d, want %d", c.who, code, c.code)
		}
	}
}

func TestAnotherSiteCannotOpenTheSocket(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	address := fmt.Sprintf("ws://%s/editor/live?client=page&grammar=%d", s.address, s.put(caller{}, "shop", weights))
	for _, header := range []http.Header{{"Origin": {"https://example.com"}}, {"Host": {"example.com"}}} {
		_, response, err := websocket.DefaultDialer.Dial(address, header)
		if err == nil || response.StatusCode != http.StatusForbidden {
			t.Fatalf("with %v: %v", header, err)
		}
		response.Body.Close()
	}
}
