package web

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/web/internal/gallery"
)

func TestDraftsAndIfMatch(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.api("GET /grammars").is(200).has("grammars.#", 0)
	c.api("GET /grammars/g").is(404)
	c.with("If-Match", `"1"`).api("PUT /grammars/g", object{"source": "x"}).is(412)

	first := c.api("PUT /grammars/g", object{"source": "[S] = (broken"}).is(201).header.Get("ETag")
	if read := c.api("GET /grammars/g").is(200).has("source", "[S] = (broken"); read.header.Get("ETag") != first {
		t.Errorf("GET has the tag %s, and PUT %s", read.header.Get("ETag"), first)
	}
	second := c.with("If-Match", first).api("PUT /grammars/g", object{"source": "two"}).is(200).header.Get("ETag")
	c.with("If-Match", first).api("PUT /grammars/g", object{"source": "lost"}).is(412)
	c.with("If-Match", "nonsense").api("PUT /grammars/g", object{"source": "lost"}).is(412)
	c.with("If-None-Match", "*").api("PUT /grammars/g", object{"source": "lost"}).is(412)
	c.with("If-Match", `"9", W/`+second).api("PUT /grammars/g", object{"source": "three", "settings": object{"tab": "tree"}}).is(200)
	c.api("PUT /grammars/g", object{"source": ""}).is(200)
	c.api("GET /grammars/g").has("source", "", "revision", 4, "settings.tab", "tree")

	c.api("PUT /grammars/g", object{}).is(400)
	for _, name := range []string{"Upper", "a.b", "a%2Fb", "a@1", "%C3%A9", strings.Repeat("a", 65)} {
		c.api("PUT /grammars/"+name, object{"source": "x"}).is(400).says("lower-case")
	}
	c.api("PUT /grammars/"+strings.Repeat("a", 64), object{"source": "x"}).is(201)
	if allowed := c.api("POST /grammars/g").is(405).header.Get("Allow"); allowed != "GET, PUT, PATCH, DELETE" {
		t.Errorf("Allow is %q", allowed)
	}
}

func TestWhatAPutReplacesCanBeGotBack(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.save("g", "an hour's work", "a sample")
	c.save("g", "oops")
	c.save("g", "oops")
	id := c.api("GET /grammars/g/replaced").is(200).has("replaced.#", 1).at("replaced.0.id")
	c.api("GET /grammars/g/replaced/"+id).is(200).has("source", "an hour's work")
	c.api("POST /grammars/g/replaced/" + id + "/restore").is(200)
	c.api("GET /grammars/g").has("source", "an hour's work", "samples.0", "a sample")
	c.api("GET /grammars/g/replaced").has("replaced.#", 2)

	c.save("other", "x")
	c.api("GET /grammars/other/replaced/" + id).is(404)
}

func TestWritersAtOnceLoseNothing(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	var writers sync.WaitGroup
	for i := range 8 {
		writers.Go(func() {
			c.api("PUT /grammars/g", object{"source": fmt.Sprint("[S] = a", i)}).says("revision")
			c.api("POST /grammars/g/versions").says("version")
		})
	}
	writers.Wait()
	c.api("GET /grammars/g/replaced").has("replaced.#", 7)
	c.api("GET /grammars/g/versions").has("versions.#", 8, "versions.0.version", 8)
}

func TestSearch(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.save("shop-weights", "# Weights\n# in cafés.\n# More.\n[NetWeight] = kilo")
	c.save("places", "[Place] = 東京都に行く")
	c.api("POST /grammars/places/versions", object{"message": "Add prefectures"}).is(201)
	for search, want := range map[string]string{
		"shop": "shop-weights", "KIL": "shop-weights", "cafes": "shop-weights", "netweight": "shop-weights", "net+kilo": "shop-weights",
		"京都": "places", "prefect": "places", "%5BPlace%5D": "places",
		"kilo+place": "", "都京": "", "%22": "", "kilo+OR+place": "", "*": "", "-": "",
	} {
		found := c.api("GET /grammars?q=" + search).is(200)
		if want == "" {
			found.has("grammars.#", 0)
		} else {
			found.has("grammars.#", 1, "grammars.0.name", want)
		}
	}
	c.api("GET /grammars?q=kilo").has("grammars.0.excerpt", "[NetWeight] = kilo", "grammars.0.summary", "Weights in cafés.", "grammars.0.unpublished", true)
	c.save("shop-weights", "[S] = stone")
	c.api("GET /grammars?q=kilo").has("grammars.#", 0)
	c.api("PATCH /grammars/places", object{"name": "cities"}).is(200)
	c.api("GET /grammars?q=cities").has("grammars.#", 1, "grammars.0.unpublished", false)
}

func TestArchive(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.publish("old", "[S] = a")
	c.api("PATCH /grammars/old", object{"archived": true}).is(200)
	c.api("GET /grammars").has("grammars.#", 0)
	c.api("GET /grammars?archived=true").has("grammars.0.archived", true)
	c.run("old", "a").gives("a")
	c.api("PUT /grammars/old", object{"source": "x"}).is(409).says("archived")
	c.api("POST /grammars/old/versions").is(409).says("archived")
	c.api("PATCH /grammars/old", object{"archived": false}).is(200)
	c.save("old", "x")
}

func TestCopyAndExtend(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.save("weights", weightGrammar, "2 kg")
	c.api("POST /grammars", object{"from": "weights", "extend": true}).is(201)
	c.api("GET /grammars/my-weights").says("@import weights@draft")
	c.api("DELETE /grammars/my-weights").is(204)
	c.api("POST /grammars/weights/versions").is(201)
	c.save("weights", "[S] = later", "2 kg")

	c.api("POST /grammars", object{"from": "weights"}).is(201).has("name", "my-weights")
	c.api("GET /grammars/my-weights").has("source", "[S] = later", "samples.0", "2 kg", "origin", "weights", "latest_version", 0)
	c.api("POST /grammars", object{"from": "weights@1"}).is(201).has("name", "my-weights-2")
	c.api("GET /grammars/my-weights-2").has("source", weightGrammar)
	c.api("POST /grammars", object{"name": "weights"}).is(409)

	c.api("POST /grammars", object{"name": "more", "from": "weights", "extend": true}).is(201)
	c.run("more", "about 2 kg").gives(2000)

	for _, standard := range core.Standards() {
		for _, extend := range []bool{false, true} {
			name := c.api("POST /grammars", object{"from": standard, "extend": extend}).is(201).at("name")
			sample := c.api("GET /grammars/" + name).at("samples.0")
			if got, want := c.run(name, sample).at("results.0.matches.0.value"), c.run(standard, sample).at("results.0.matches.0.value"); got != want || got == "<nil>" {
				t.Errorf("%s reads %q as %s, and %s as %s", name, sample, got, standard, want)
			}
		}
	}
}

func TestEveryExampleOpensAndShowsWhatItsCardSays(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	for _, example := range gallery.Examples() {
		name := c.api("POST /grammars", object{"example": example.Name}).is(201).at("name")
		c.api("POST /grammars/"+name+"/check").is(200).has("failures.#", 0)
		card := example.Before + example.Match + example.After
		c.api("GET /grammars/"+name).has("samples.0", card)
		if example.Labels() == nil { // The gallery tests a record's fields.
			c.run(name, card).is(200).says(`"value":` + example.Value)
		}
		if strings.Contains(example.Before, "<") {
			continue // the offsets of a match leave out the tags at its edges
		}
		c.run(name, card).has("results.0.matches.0.text", example.Match)
	}
	c.api("POST /grammars", object{"example": "political-persons"}).is(201).has("name", "political-persons-2")
	c.api("GET /lists").has("lists.#", 3)
	c.api("POST /grammars", object{"example": "nothing"}).is(404)
	c.api("POST /grammars", object{"example": "album-artist", "name": "japanese"}).is(409)
	c.api("GET /lists").has("lists.#", 3) // the list that came before the refusal is gone again
	c.api("POST /grammars/"+c.api("POST /grammars").is(201).at("name")+"/check").has("examples", 1, "failures.#", 0)
}
