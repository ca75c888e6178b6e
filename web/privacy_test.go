package web

import (
	"path"
	"strings"
	"testing"
)

func (c caller) shareWithTeam(item, role string) {
	c.t.Helper()
	c.api("PUT "+item+"/access", object{"team_role": role}).is(204)
}

func TestNothingPrivateLeaks(t *testing.T) {
	site := startSite(t, Config{Team: true})
	owner, other := site.member(t, "owner"), site.member(t, "other")
	texts := []string{"a"}

	importing := object{"source": "@import secret\n@annotator L list secret\n[S] = a", "texts": texts}
	before := other.api("POST /parse", importing).is(422).body
	owner.api("PUT /lists/secret", raw(hidden)).is(200)
	owner.publish("secret", "["+hidden+"] = a")
	owner.run("secret", "a").gives("a") // the cache holds it now
	if after := other.api("POST /parse", importing).is(422).body; after != before {
		t.Errorf("a private grammar reads differently from an absent one:\n%s\n%s", before, after)
	}

	// Not through a grammar that the team can see, nor by posing as that one.
	owner.save("public", "@import secret\n[S] = a")
	owner.shareWithTeam("/grammars/public", "editor")
	owner.api("POST /grammars/public/check").says("needs both")
	owner.api("POST /grammars/public/versions").is(201)
	owner.api("PATCH /grammars/secret", object{"name": hidden}).is(200)
	other.run("public", "a").is(422).omits(hidden)
	other.api("GET /resolve?from=public@1&source=secret").is(404).omits(hidden)
	other.with("Accept", "text/html").do("GET /g/secret").is(404).omits(hidden)
	other.api("PUT /grammars/secret", object{"source": "x"}).is(409).omits(hidden)
	for _, route := range []string{"/export?format=bundle", "/versions/1", "/imports", "/diff", "/upgrade?source=secret"} {
		other.api("GET /grammars/public" + route).omits(hidden)
	}
	for _, route := range []string{"/graph", "/grammars", "/grammars?q=zqx", "/lists"} {
		other.api("GET "+route).is(200).omits(hidden, "secret")
	}

	// Nor as a dependent.
	other.publish("base", "[B] = b")
	other.shareWithTeam("/grammars/base", "viewer")
	owner.publish(hidden, "@import base\n[S] = [B]\n@example \"b\"", hidden)
	other.api("GET /resolve?source=base&from=" + hidden + "@1").is(404)
	other.save("base", "[B] = changed")
	other.api("POST /grammars/base/check").is(200).has("hidden_dependents", 1, "dependents.#", 0, "needs_override", false).omits(hidden)
	other.api("DELETE /grammars/base").is(409).omits(hidden)
	other.api("GET /grammars/base/imports").omits(hidden)
}

func TestAGuessedImportPreventsNoDeleting(t *testing.T) {
	site := startSite(t, Config{Team: true})
	owner, other := site.member(t, "owner"), site.member(t, "other")
	owner.publish("mine", "[S] = a")
	other.save("squatter", "@import mine\n[S] = a")
	owner.api("DELETE /grammars/mine").is(204)
}

func TestAListFollowsItsGrammar(t *testing.T) {
	site := startSite(t, Config{Team: true})
	owner, other := site.member(t, "owner"), site.member(t, "other")
	owner.api("POST /grammars", object{"example": "political-persons", "name": "g"}).is(201)
	other.api("GET /lists/g-people").is(404)
	owner.api("PUT /grammars/g/access", object{"members": []object{{"name": "Other", "role": "viewer"}}}).is(204)
	other.run("g", "FDR").is(200).has("results.0.status", "match")
	owner.api("DELETE /grammars/g").is(204)
	other.api("GET /lists/g-people/access").is(200).has("role", "viewer")
	owner.api("PUT /lists/g-people/access", object{"members": []object{}}).is(204)
	other.api("GET /lists/g-people").is(404)

	owner.api("PUT /lists/g-people/access", object{"members": []object{{"name": "nobody", "role": "viewer"}}}).is(400)
	owner.api("PUT /lists/g-people/access", object{"team_role": "owner"}).is(400)
	owner.api("PUT /lists/g-people/access", object{"team_role": "boss"}).is(400).says("viewer")
}

func TestShareLinks(t *testing.T) {
	site := startSite(t, Config{Team: true})
	owner, editor := site.member(t, "owner"), site.member(t, "editor")
	owner.publish("deep", "[Deep] = a")
	owner.publish("part", "@import deep\n[Part] = [Deep]")
	owner.publish("secret", "[Secret] = a => \""+hidden+"\"")
	owner.publish("g", "[S] = former")
	owner.save("g", "@import part\n[S] = [Part]", "a sample")
	owner.api("PUT /grammars/g/access", object{"members": []object{{"name": "editor", "role": "editor"}}}).is(204)
	link := owner.api("POST /grammars/g/links").is(201)
	guest := site.anybody(t)
	guest.share = path.Base(link.at("url"))
	owner.api("GET /grammars/g/links").has("links.#", 1).omits(guest.share)

	site.anybody(t).do("GET " + strings.TrimPrefix(link.at("url"), site.url)).is(200)
	guest.api("GET /grammars/g").is(200).has("samples.0", "a sample", "role", "viewer")
	guest.run("g", "a").gives("a")
	for _, beyond := range []string{"g@1", "part", "part@1", "secret"} {
		guest.run(beyond, "a").is(404)
	}
	guest.api("POST /parse", object{"source": "@import part\n[S] = [Part]", "texts": []string{"a"}}).is(403)
	guest.api("GET /grammars/g/export?format=bundle").is(403)
	guest.api("GET /grammars/g/export?version=1").is(403)
	guest.api("POST /grammars", object{"from": "g"}).is(401)

	stranger := site.member(t, "stranger")
	stranger.share = guest.share
	stranger.api("POST /grammars", object{"from": "part"}).is(404)
	stranger.api("POST /grammars", object{"from": "g", "extend": true}).is(409)
	stranger.api("POST /grammars", object{"from": "g", "name": "copy"}).is(201)
	stranger.share = ""
	stranger.api("GET /grammars/copy").is(200).has("samples.0", "a sample", "role", "owner")

	// An editor cannot turn the owner's link on the owner's other grammars.
	editor.save("g", "@import secret\n[S] = [Secret]")
	guest.run("g", "a").is(422).omits(hidden).says("does not carry")
	editor.save("g", "[S] = (broken")
	guest.api("GET /grammars/g").is(200).has("source", "[S] = (broken")

	owner.api("DELETE /grammars/part/links/" + link.at("id")).is(404)
	owner.api("DELETE /grammars/g/links/" + link.at("id")).is(204)
	guest.api("GET /grammars/g").is(404).says("revoked")
}

func TestALinkEndsWithItsMakersRole(t *testing.T) {
	site := startSite(t, Config{Team: true})
	owner, second := site.member(t, "owner"), site.member(t, "second")
	owner.save("g", "[S] = a")
	owner.api("PUT /grammars/g/access", object{"members": []object{{"name": "second", "role": "owner"}}}).is(204)
	guest := site.anybody(t)
	guest.share = path.Base(second.api("POST /grammars/g/links").is(201).at("url"))
	guest.api("GET /grammars/g").is(200)
	owner.api("PUT /grammars/g/access", object{"members": []object{{"name": "second", "role": "editor"}}}).is(204)
	guest.api("GET /grammars/g").is(404)
}

func TestACopyDoesNotNameItsPrivateOrigin(t *testing.T) {
	site := startSite(t, Config{Team: true})
	owner, other := site.member(t, "owner"), site.member(t, "other")
	owner.save(hidden, "[S] = a")
	owner.api("POST /grammars", object{"name": "copy", "from": hidden}).is(201)
	owner.shareWithTeam("/grammars/copy", "viewer")
	owner.api("GET /grammars/copy").has("origin", hidden)
	other.api("GET /grammars/copy").is(200).omits(hidden)
}
