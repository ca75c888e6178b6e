package web

import "testing"

func TestImportsNamesWhoeverKeepsAGrammarFromBeingDeleted(t *testing.T) {
	site := startSite(t, Config{Team: true})
	ann, bob := site.member(t, "ann"), site.member(t, "bob")
	ann.publish("units", "[Unit] = kg")
	ann.api("PUT /grammars/units/access", object{"team_role": "viewer"}).is(204)
	for name, who := range map[string]caller{"parcels": ann, "secret": bob} {
		who.publish(name, "@import units\n[S] = [Unit]")
		who.publish(name, "[S] = kg")
	}
	ann.api("DELETE /grammars/units").is(409).says("parcels, 1 that you cannot see")
	ann.api("GET /grammars/units/imports").has("dependents.#", 0, "former_users.0.name", "parcels", "hidden_former_users", 1).omits("secret")
}

func TestReplacingByABundleAddsNoCopies(t *testing.T) {
	c := startSite(t, Config{Team: true}).member(t, "ann")
	there := startSite(t, Config{Team: true}).member(t, "bob")
	bundle := func(towns, rivers string) raw {
		there.api("PUT /lists/towns", raw(towns)).is(200)
		there.api("PUT /lists/rivers", raw(rivers)).is(200)
		there.publish("water", "@annotator River list rivers\n[Water] = [River]")
		there.save("top", "@import water\n@annotator Town list towns\n[S] = [Town] on [Water]")
		return raw(there.api("GET /grammars/top/export?format=bundle").is(200).body)
	}
	replace := func(file raw, grammars int, text string) {
		t.Helper()
		c.api("POST /grammars/g/import?filename=top.xml", file)
		c.api("GET /lists").has("lists.#", 2)
		c.api("GET /grammars").has("grammars.#", grammars)
		c.run("g@draft", text).gives(text)
	}
	first := bundle("York", "Ouse")
	replace(first, 2, "York on Ouse")
	replace(first, 2, "York on Ouse")
	replace(raw(c.api("GET /grammars/g/export?format=bundle").is(200).body), 2, "York on Ouse")
	c.publish("g", c.api("GET /grammars/g").at("source"))

	replace(bundle("Hull", "Ouse"), 2, "Hull on Ouse")
	c.api("GET /lists/g-towns/versions").has("versions.#", 2)
	replace(bundle("Hull", "Humber"), 3, "Hull on Humber") // the import's text is the same, but not its list
	replace(first, 4, "York on Ouse")
	replace(first, 4, "York on Ouse")
	c.run("g@1", "York on Ouse").gives("York on Ouse")
}
