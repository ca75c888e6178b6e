package web

import (
	"path"
	"testing"
)

const (
	lexSource   = "@export Ident\n[Ident] = a | b\n@example [Ident] \"a\""
	exprSource  = "@import lex@draft\n[Expr] = [Ident] (and [Ident])?"
	querySource = "@import expr@draft\n@import lex@draft\n[Query] = get [Ident] if [Expr]"
)

func saveFamily(c caller) {
	c.save("lex", lexSource)
	c.save("expr", exprSource, "a and b")
	c.save("query", querySource, "get a if b")
}

func TestAFamilyIsPublishedInOneStep(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	saveFamily(c)
	c.run("query", "get a if b").gives("get a if b")
	c.api("DELETE /grammars/lex").is(409).says("expr", "query")
	c.api("GET /grammars/query/imports").has("imports.0.draft", true, "imports.0.newer", false)
	c.api("GET /graph").has("imports.#", 3, "imports.0.draft", true)
	c.api("POST /grammars/query/check").has("bases.#", 2, "bases.0.name", "lex", "bases.1.name", "expr", "pins.0", "expr@1", "dependents.#", 0)

	c.api("POST /grammars/query/versions", object{"message": "First"}).is(201).omits("@draft").
		has("bases.0.name", "lex", "source", "@import expr@1\n@import lex@1\n[Query] = get [Ident] if [Expr]", "pins.#", 2)
	c.api("GET /grammars/expr/versions/1").omits("@draft").has("message", "First", "pins.0.version", 1)
	c.api("GET /grammars/query").has("source", querySource)
	c.api("POST /grammars/query/check").has("unchanged", true, "bases", nil)

	// A change to the base reaches the drafts and no version, and publishing takes all that lies between.
	c.save("lex", lexSource+"\n[Ident] = c")
	c.run("query@draft", "get c if c").gives("get c if c")
	c.run("query", "get c if c").has("results.0.status", "no_match")
	c.api("POST /grammars/query/versions").is(201).has("version", 2, "bases.#", 2)
	c.run("query", "get c if c").gives("get c if c")
	c.run("query@1", "get c if c").has("results.0.status", "no_match")
	c.save("expr", exprSource+"\n | not [Expr]")
	c.api("POST /grammars/query/versions").is(201).has("bases.#", 1, "bases.0.version", 3).says("lex@2")

	bundle := c.api("GET /grammars/query/export?format=bundle").is(200).body
	c.api("POST /grammars/copy/import?filename=query.xml", raw(bundle)).is(201)
	c.api("POST /grammars/copy/versions").is(201).omits("@draft")
	c.run("copy", "get c if not a").gives("get c if not a")

	c.api("POST /grammars", object{"name": "more", "from": "query@draft", "extend": true}).is(201)
	c.api("GET /grammars/more").says("@import query@draft")
	c.save("lex", "@import query@draft\n"+lexSource)
	c.run("query@draft", "a").is(422).says("cycle")
}

func TestAFamilyIsPublishedWholeOrNotAtAll(t *testing.T) {
	site := startSite(t, Config{Team: true})
	ann, bob := site.member(t, "ann"), site.member(t, "bob")
	saveFamily(ann)
	unpublished := func() {
		t.Helper()
		for _, name := range []string{"lex", "expr", "query"} {
			ann.api("GET /grammars/"+name+"/versions").has("versions.#", 0)
		}
	}
	ann.save("expr", exprSource+"\n@example \"c\"")
	ann.api("POST /grammars/query/versions").is(409).says("examples of expr fail")
	unpublished()

	ann.save("expr", exprSource)
	checked := ann.api("POST /grammars/query/check").field("checked")
	ann.save("lex", lexSource+"\n[Ident] = unseen")
	ann.api("POST /grammars/query/versions", object{"checked": checked}).is(412).says("lex has changed")
	unpublished()

	ann.api("PATCH /grammars/query", object{"archived": true}).is(200) // which only the transaction finds, at its last step
	ann.api("POST /grammars/query/versions").is(409).says("archived")
	ann.api("PATCH /grammars/query", object{"archived": false}).is(200)
	unpublished()

	for name, role := range map[string]string{"lex": "viewer", "expr": "editor", "query": "editor"} {
		ann.api("PATCH /grammars/"+name+"/access", object{"team_role": role}).is(204)
	}
	bob.api("POST /grammars/query/versions", object{"override": true}).is(403).says("only its editors")
	unpublished()
	ann.api("POST /grammars/lex/versions").is(201)
	checked = bob.api("POST /grammars/query/check").field("checked")
	bob.api("POST /grammars/query/versions", object{"checked": checked}).is(201).has("bases.#", 1)
}

func TestAnImportedDraftStaysPrivate(t *testing.T) {
	site := startSite(t, Config{Team: true})
	ann, bob := site.member(t, "ann"), site.member(t, "bob")
	ann.publish("lex", lexSource)
	ann.save("lex", lexSource+"\n[Ident] = secret")
	ann.save("expr", exprSource)
	ann.api("PATCH /grammars/expr/access", object{"team_role": "editor"}).is(204)
	ann.api("GET /grammars/expr/access").has("unshared.0.name", "lex")
	bob.run("expr", "secret").is(422).says("that you can see")
	bob.api("GET /resolve?from=expr&source=lex@draft").is(404)
	bob.api("GET /grammars/expr/export?format=bundle").is(422).omits("secret")

	// Not even the draft of a grammar that the whole team can view.
	ann.api("PATCH /grammars/lex/access", object{"team_role": "viewer"}).is(204)
	bob.run("expr", "secret").gives("secret")
	guest := site.anybody(t)
	guest.share = path.Base(ann.api("POST /grammars/expr/links").is(201).at("url"))
	guest.run("expr", "secret").is(422).says("a share link carries no draft")
	ann.api("GET /resolve?from=lex@1&source=expr@draft").is(404)
}

func TestDependentsOfADraftAreComparedWithThePublishedBase(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	saveFamily(c)
	c.api("POST /grammars/query/versions").is(201)
	c.save("lex", "[Ident] = a")
	c.api("POST /grammars/lex/check").has("trial.0", "lex@draft", "dependents.#", 2, "dependents.0.lost", 1, "dependents.1.lost", 1, "dependents.1.version", 0)
	c.api("POST /grammars/expr/check").has("bases.0.name", "lex", "behaviour.lost", 1, "dependents.#", 1, "dependents.0.lost", 1)
}

func TestVersionsAreNotMixed(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.publish("lex", "[Ident] = a")
	c.publish("expr", "@import lex\n[Expr] = [Ident]")
	const query = "@import expr\n@import lex\n[Query] = get [Ident] if [Expr]\n[Ident] += x\n@example \"get x if x\""
	c.publish("query", query)
	c.api("POST /grammars/query/check?with=lex").has("unchanged", true) // lex has not changed, so expr@1 still fits it
	c.save("lex", "[Ident] = a | b")
	c.api("POST /grammars/lex/check").has("needs_override", false).says("The draft of query would mix two versions of lex", "until expr is published again")
	c.api("POST /grammars/lex/versions").is(201)

	c.run("query@draft", "get x if x").is(422).has("diagnostics.0.code", "mixed-versions", "diagnostics.0.line", 1).says("expr@1 imports lex@1", "publish expr again on lex@2")
	c.run("query", "get x if x").gives("get x if x")
	c.api("POST /grammars/expr/check").has("needs_override", false, "dependents.0.version", 1) // which takes lex@2 with it
	c.api("POST /grammars/query/versions?with=expr").is(201).has("bases.0.name", "expr", "source", query)
	c.run("query", "get b if x").gives("get b if x")
}
