package live_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/web"
)

// Every word that a guest must never see holds the marker.
const marker = "zqx"

const (
	privateBase = `# zqx in a comment
[Deep] = deep => 1 # zqx after a rule
[DeepZqx] = zqxdeep
[Extended] = zqxbase
`
	privatePart = `@import base
@root RootZqx
@annotator Staff list staff
@annotator PayZqx list pay-zqx
@example "zqxroot"

[RootZqx] = zqxroot
# zqx above a rule
[Part] = part [Deep]? | [Staff] works
[Spare] = zqxspare [InnerZqx] @if(text != "zqxcheck") => "zqxvalue"
[InnerZqx] = [PayZqx] | [DeepZqx]
[Extended] += zqxmore
`
	sharedSource = `@import part
@annotator Town list towns
@annotator Found grammar finder
@entities people
@example "in York"

[S] = [Part] | in [Town] | by [Person] | code [Found]
[Unused] = [Spare] | [Extended]
`
)

// guestSite has a grammar "shop" with a private import, list, entity table and annotator.
type guestSite struct {
	*site
	owner, guest caller
	id           int64
}

func newGuestSite(t *testing.T) guestSite {
	s := newSite(t, web.Config{Team: true})
	owner := s.account("owner")
	for _, list := range [][2]string{
		{"staff", "zqxann\nzqxbob\n"}, {"pay-zqx", "zqxpay\n"}, {"towns", "York\nzqxton\n"},
		{"people?filename=people.csv&entities=1", "name,url,type\nzqxcarl,http://example.org/zqx,Person\nzqxdog,,PetZqx\n"},
	} {
		s.do(owner, "PUT /api/v1/lists/"+list[0], list[1])
	}
	for _, grammar := range [][2]string{{"base", privateBase}, {"part", privatePart}, {"finder", "[F] = zqxfound\n@example \"zqxfound\""}} {
		s.put(owner, grammar[0], grammar[1])
		s.do(owner, "POST /api/v1/grammars/"+grammar[0]+"/versions", object{})
	}
	id := s.put(owner, "shop", sharedSource, "part deep", "in York", "in nowhere")
	return guestSite{s, owner, s.link(owner, "shop", false), id}
}

// askEverything makes each request that a viewer's page can, and returns the answers by request.
func askEverything(page *socket, source string) map[string]string {
	answers := map[string]string{}
	ask := func(kind string, body object) {
		result, failure := page.ask(kind, body)
		answers[fmt.Sprint(kind, body)] = fmt.Sprint(result, failure)
	}
	names := []string{"", "S", "Unused", "Part", "Spare", "Extended", "RootZq", "InnerZq"}
	for _, name := range names {
		for _, kind := range []string{"tree", "names", "fragments", "why-not", "why-this", "ambiguous", "earley", "cky", "bottom-up", "automaton", "railroad"} {
			ask("view", object{"kind": kind, "text": "in", "params": object{"root": name}})
		}
		ask("view", object{"kind": "finds", "text": "", "params": object{"root": name, "name": "q"}})
		ask("view", object{"kind": "railroad", "text": "", "params": object{"name": name, "unfold": names}})
	}
	for offset := range len(source) + 1 {
		for _, action := range []string{"complete", "hover", "definition", "references", "prepare-rename"} {
			ask("edit", object{"action": action, "offset": offset})
		}
	}
	for _, action := range []string{"fixes", "format", "example", "reject", "outline", "symbols"} {
		ask("edit", object{"action": action, "text": "part"})
	}
	for _, file := range []string{"part@1", "base@1", "finder@1", "towns@1.txt"} {
		ask("edit", object{"action": "follow", "file": file, "line": 2})
		for _, name := range append(names, "") {
			ask("edit", object{"action": "graph", "file": file, "name": name})
		}
	}
	ask("generate", object{"count": 100})
	ask("suggest", nil)
	ask("causes", nil)
	ask("values", nil)
	ask("preview", object{"format": "jsonl"})
	answers["what was sent unasked"] = fmt.Sprint(page.unread)
	return answers
}

func (g guestSite) callEverything(who caller) map[string]string {
	answers := map[string]string{}
	call := func(route string, body any) { _, answers[fmt.Sprint(route, body)] = g.try(who, route, body) }
	for _, root := range []string{"", "Unused", "Spare", "RootZq", "Extended"} {
		call("POST /api/v1/parse", object{"grammar": "shop", "root": root, "explain": true, "trees": 5, "texts": []string{"", "in", "part deep"}})
	}
	call("POST /api/v1/parse", object{"source": "@import part", "explain": true, "texts": []string{""}})
	call("POST /api/v1/parse", object{"grammar": "part", "explain": true, "texts": []string{""}})
	for _, route := range []string{"shop", "part", "part/export", "shop/export?format=bundle", "shop/export?format=xml", "shop/export?format=cfg"} {
		call("GET /api/v1/grammars/"+route, "")
	}
	call("GET /api/v1/resolve?from=shop&source=part", "")
	call("GET /api/v1/lists/towns", "")
	return answers
}

func leaks(answers map[string]string) (requests []string) {
	for request, answer := range answers {
		if at := strings.Index(strings.ToLower(answer), marker); at >= 0 {
			requests = append(requests, request+": "+answer[max(0, at-60):min(len(answer), at+60)])
		}
	}
	return requests
}

func TestAGuestSeesNothingPrivate(t *testing.T) {
	t.Parallel()
	g := newGuestSite(t)
	for _, source := range []string{
		sharedSource,
		"@import part\n@entities people\n[S] = [InnerZq] | [Annotators.PayZq] | [Annotators.Other] | [PetZq]\n[RootZq] += x\n@capture DeepZq",
		"@import part\n@root InnerZq",
		"@entities towns\n@annotator Bad list people\n[S] = [",
	} {
		g.put(g.owner, "shop", source, "part deep")
		page := g.dial(g.guest, g.id, "guest")
		report := page.await("compiled")
		answers := askEverything(page, source)
		answers["the diagnostics"] = fmt.Sprint(report)
		for _, leak := range append(leaks(answers), leaks(g.callEverything(g.guest))...) {
			t.Errorf("with %.40q, %s", source, leak)
		}
	}
}

// The owner gets the marker from the same requests, so they do reach private text.
func TestAnOwnerSeesWhatAGuestDoesNot(t *testing.T) {
	t.Parallel()
	g := newGuestSite(t)
	page := g.dial(g.owner, g.id, "owner")
	page.show(1, sharedSource, "samples")
	page.await("compiled", has("ok", true))
	found := strings.Join(append(leaks(askEverything(page, sharedSource)), leaks(g.callEverything(g.owner))...), "\n")
	for _, request := range []string{"kind:railroad", "kind:automaton", "kind:finds", "kind:why-not", "kind:names", "generate", "hover", "definition", "complete", "follow", "graph", "root:Spare", "bundle"} {
		if !strings.Contains(found, request) {
			t.Errorf("no %s request shows the owner anything private", request)
		}
	}
}

func TestAGuestRunsTheSharedRoot(t *testing.T) {
	t.Parallel()
	g := newGuestSite(t)
	request := object{"grammar": "shop", "trees": 1, "texts": []string{"part deep", "zqxann works", "in zqxton", "by zqxcarl", "code zqxfound", "zqxspare zqxpay"}}
	_, want := g.try(g.owner, "POST /api/v1/parse", request)
	if _, got := g.try(g.guest, "POST /api/v1/parse", request); got != want || strings.Count(got, `"status":"match"`) != 5 {
		t.Errorf("the guest gets\n%s\nand the owner\n%s", got, want)
	}
	request["root"] = "Part"
	if status, text := g.try(g.guest, "POST /api/v1/parse", request); status != 422 || !strings.Contains(text, "only its own root, [S]") {
		t.Errorf("another root gives %d %s", status, text)
	}

	page := g.dial(g.guest, g.id, "guest")
	if report := fmt.Sprint(page.await("compiled", has("ok", true))); !strings.Contains(report, "[Unused] is never used") {
		t.Errorf("the guest's warnings are %s", report)
	}
	if sentences, failure := page.ask("generate", object{"count": 10}); !strings.Contains(fmt.Sprint(sentences), "in York") {
		t.Errorf("generate gives %v %s", sentences, failure)
	}
	if drawing, _ := page.ask("view", object{"kind": "railroad", "text": "", "params": object{"name": "Part"}}); !strings.Contains(fmt.Sprint(drawing), "works") {
		t.Errorf("a rule in use is drawn as %v", drawing)
	}
}

func TestAGuestsCopyHoldsOnlyTheDraft(t *testing.T) {
	t.Parallel()
	g := newGuestSite(t)
	stranger := g.account("stranger")
	stranger.share = g.guest.share
	g.do(stranger, "POST /api/v1/grammars", object{"from": "shop", "name": "copy"})
	stranger.share = ""
	answers := map[string]string{}
	for _, route := range []string{"grammars", "lists", "grammars/copy", "grammars/copy/imports", "grammars/copy/access", "grammars/copy/export?format=bundle"} {
		_, answers[route] = g.try(stranger, "GET /api/v1/"+route, "")
	}
	if found := leaks(answers); found != nil || !strings.Contains(answers["grammars/copy"], "[Unused]") {
		t.Errorf("the copy is %s, and leaks %v", answers["grammars/copy"], found)
	}
}
