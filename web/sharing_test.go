package web

import "testing"

func members(pairs ...string) object {
	list := []object{}
	for i := 0; i < len(pairs); i += 2 {
		list = append(list, object{"name": pairs[i], "role": pairs[i+1]})
	}
	return object{"members": list}
}

func TestPatchChangesOnlyTheRolesItNames(t *testing.T) {
	site := startSite(t, Config{Team: true})
	owner := site.member(t, "owner")
	site.member(t, "ann")
	site.member(t, "bob")
	owner.api("POST /grammars", object{"example": "political-persons", "name": "g"}).is(201)
	owner.shareWithTeam("/grammars/g", "viewer")
	owner.api("PATCH /grammars/g/access", members("ann", "editor")).is(204)
	owner.api("PATCH /grammars/g/access", members("bob", "viewer")).is(204)
	owner.api("GET /grammars/g/access").has("team_role", "viewer", "members.#", 2, "members.0.role", "editor")

	// A list starts from the roles of the grammar that it followed.
	owner.api("PATCH /lists/g-people/access", members("bob", "none")).is(204)
	owner.api("GET /lists/g-people/access").has("team_role", "viewer", "members.#", 1, "members.0.name", "ann")

	owner.api("PATCH /grammars/g/access", members("ann", "none", "nobody", "viewer")).is(400)
	owner.api("PUT /grammars/g/access", object{"team_role": "none"}).is(204)
	owner.api("GET /grammars/g/access").has("team_role", "none", "members.#", 2)
	owner.api("PUT /grammars/g/access", members("bob", "editor")).is(204)
	owner.api("GET /grammars/g/access").has("members.#", 1, "members.0.name", "bob")
}

func TestPutTakesBackWhatGetGives(t *testing.T) {
	site := startSite(t, Config{Team: true})
	owner := site.member(t, "owner")
	site.member(t, "ann")
	owner.publish("part", "[P] = p")
	owner.save("g", "@import part\n[S] = [P]")
	owner.api("PUT /grammars/g/access", members("ann", "editor")).is(204)
	before := owner.api("GET /grammars/g/access").has("unshared.#", 1).body
	owner.api("PUT /grammars/g/access", members()).is(204)
	owner.api("GET /grammars/g/access").has("members.#", 0)

	owner.api("PUT /grammars/g/access", raw(before)).is(204)
	if after := owner.api("GET /grammars/g/access").body; after != before {
		t.Errorf("got %s, want %s", after, before)
	}
	owner.api("PUT /grammars/g/access", object{"member": "ann"}).is(400)
}

func TestAccessNamesWhatIsNotSharedAlong(t *testing.T) {
	site := startSite(t, Config{Team: true})
	owner, ann, bob := site.member(t, "owner"), site.member(t, "ann"), site.member(t, "bob")
	bob.publish(hidden, "[Deep] = d")
	bob.publish("theirs", "@import "+hidden+"\n[T] = [Deep]")
	bob.api("PATCH /grammars/theirs/access", members("owner", "viewer")).is(204)
	owner.api("PUT /lists/towns", raw("York")).is(200)
	owner.publish("part", "@annotator Town list towns\n[P] = [Town]")
	owner.publish("g", "@import part\n[S] = [P]")
	owner.save("g", "@import theirs\n@import std/number\n[S] = [T]")
	owner.api("GET /grammars/g/access").has("unshared.#", 0)

	owner.api("PATCH /grammars/g/access", members("ann", "viewer", "bob", "viewer")).is(204)
	owner.api("GET /grammars/g/access").omits(hidden).has("unshared.#", 3,
		"unshared.0.name", "part", "unshared.0.people.#", 2, "unshared.0.team", false,
		"unshared.1.name", "theirs", "unshared.1.role", "viewer", "unshared.1.people.#", 1, "unshared.1.people.0", "ann",
		"unshared.2.name", "towns", "unshared.2.kind", "list")
	ann.api("GET /grammars/g/access").omits("part", "towns", "theirs")

	owner.shareWithTeam("/grammars/g", "viewer")
	owner.shareWithTeam("/grammars/part", "viewer")
	owner.api("GET /grammars/g/access").has("unshared.#", 2, "unshared.1.team", true)
}
