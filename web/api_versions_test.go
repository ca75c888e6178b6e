package web

import (
	"encoding/xml"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/store"
)

func TestPublishing(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	const source = "\ufeff# <&> \x01\r\n[S] = a\t \r\n\r\n"
	c.save("g", source)
	c.run("g", "a").gives("a") // the draft, while there is no version
	c.api("POST /grammars/g/versions", object{"message": "First"}).is(201).has("version", 1, "message", "First", "overridden", false)
	c.save("g", "[S] = b")
	c.api("GET /grammars/g/versions/1").is(200).has("version", 1, "source", source)
	c.run("g", "a").gives("a")
	c.run("g@draft", "b").gives("b")

	document := c.with("Accept", "application/xml").api("GET /grammars/g/versions/1").is(200)
	if err := xml.Unmarshal([]byte(document.body), new(struct{})); err != nil || !strings.HasPrefix(document.header.Get("Content-Type"), "application/xml") {
		t.Errorf("%v in %s", err, document.body)
	}
	for _, missing := range []string{"0", "2", "-1", "x", "99999999999999999999"} {
		c.api("GET /grammars/g/versions/" + missing).is(404)
	}
	c.run("g@2", "a").is(404).says("its latest is 1")

	c.with("If-Match", `"1"`).api("POST /grammars/g/versions").is(412)
	c.api("POST /grammars/g/versions", object{"message": strings.Repeat("é", 2001)}).is(400)
	c.with("If-Match", `"2"`).api("POST /grammars/g/versions", object{"message": strings.Repeat("é", 2000)}).is(201).has("version", 2)
	c.api("POST /grammars/g/check").has("unchanged", true)
	c.api("POST /grammars/g/versions/1/restore").is(200)
	c.api("GET /grammars/g").has("source", source)

	c.save("g", "[S] = [Missing]")
	c.api("POST /grammars/g/versions", object{"override": true}).is(422).has("diagnostics.0.code", "undefined")
	c.save("g", "[S] = a\n@example \"b\"")
	c.api("POST /grammars/g/versions").is(409).has("report.failures.0.line", 2)
	c.api("POST /grammars/g/versions", object{"override": true}).is(201).has("version", 3, "overridden", true)
}

func TestPublishingPinsImportsAndLists(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.api("PUT /lists/units?filename=units.csv", raw("name,value\nkg,one\n")).is(200).has("version", 1)
	c.save("unit", "@annotator U list units\n[Unit] = [U]")
	c.save("top", "@import unit\n[S] = [Unit]")
	c.run("top", "kg").is(422).says("no published version")
	c.api("POST /grammars/unit/versions").is(201)
	c.api("POST /grammars/top/versions").is(201).has("pins.0.name", "unit", "pins.0.version", 1)

	c.api("PUT /lists/units?filename=units.csv", raw("name,value\nkg,two\n")).has("version", 2)
	c.api("PUT /lists/units?filename=units.csv", raw("name,value\nkg,two\n")).has("version", 2)
	c.run("unit@draft", "kg").gives("two")
	c.run("top@draft", "kg").gives("one")
	c.api("POST /grammars/unit/check").has("unchanged", false, "behaviour.compared", 0, "pins.0", "units@2.csv")
	c.api("POST /grammars/unit/versions").is(201)
	c.run("top@draft", "kg").gives("two")
	c.run("top@1", "kg").gives("one")

	// Neither a new name nor a new holder of the old one moves a pin.
	c.api("PATCH /grammars/unit", object{"name": "measure"}).is(200)
	c.api("GET /grammars/unit").is(404)
	c.run("unit@1", "kg").gives("one")
	c.run("top@draft", "kg").gives("two")
	if to := c.with("Accept", "text/html").do("GET /g/unit/history?show=1").is(302).header.Get("Location"); to != "/g/measure/history?show=1" {
		t.Errorf("the old page leads to %s", to)
	}
	c.publish("unit", "[Unit] = kg => \"usurper\"")
	c.run("top@1", "kg").gives("one")
	c.api("GET /grammars/top/versions/1").has("pins.0.source", "unit", "pins.0.name", "measure")
}

func TestWhatIsUsedCannotBeDeleted(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.save("base", "[B] = b")
	c.api("PUT /lists/names?grammar=base", raw("b\n")).is(200)
	c.publish("base", "@annotator N list names\n[B] = [N]")
	c.publish("base", "@import base@1 as Old\n[B] = [Old.B]")
	c.save("user", "@import base\n[S] = [B]")
	c.api("DELETE /grammars/base").is(409).says("user")
	c.api("POST /grammars/user/versions").is(201)
	c.publish("user", "[S] = alone")
	c.api("DELETE /grammars/base").is(409).says("user") // its first version still runs
	c.api("DELETE /lists/names").is(409).says("base")
	c.api("GET /grammars/base/imports").has("dependents.#", 0)

	c.api("DELETE /grammars/user").is(204)
	c.api("DELETE /grammars/base").is(204)
	c.api("GET /lists/names").is(200).says("b")
	c.api("DELETE /lists/names").is(204)
	c.publish("base", "[B] = anew")
	c.run("base@3", "anew").gives("anew")
	c.run("base@1", "anew").is(404).says("deleted")
}

func setCorpus(t *testing.T, site *testSite, grammar string, texts ...string) {
	t.Helper()
	item, err := site.store.Grammar(t.Context(), store.Local(), grammar, store.Owner)
	if err != nil {
		t.Fatal(err)
	}
	file, err := site.store.AddCorpusFile(t.Context(), item.ID, "rows.txt", strings.NewReader(strings.Join(texts, "\n")))
	if err == nil {
		err = site.store.SetCorpus(t.Context(), item.ID, store.Corpus{File: file}, store.CorpusRows{Texts: texts})
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestTheCheckRunsEveryDependent(t *testing.T) {
	site := startSite(t, Config{})
	c := site.anybody(t)
	c.publish("unit", "[Unit] = kg => 1000\n | lb => 454")
	c.publish("weight", "@import unit@1\n[Weight] = [Integer] [Unit] => Integer * Unit", "1 kg")
	c.publish("parcel", "@import weight\n[Parcel] = box of [Weight] => Weight\n@example \"box of 1 lb\"")
	c.publish("unrelated", "[S] = a")
	setCorpus(t, site, "weight", "2 kg", "3 lb", "4 st", "nothing")

	c.save("unit", "[Unit] = kg => 1\n | st => 6")
	c.api("POST /grammars/unit/check").is(200).has("needs_override", true, "dependents.#", 2,
		"dependents.0.name", "parcel", "dependents.0.breaks", true, "dependents.0.examples.0.line", 3,
		"dependents.1.breaks", false, "dependents.1.compared", 5, "dependents.1.lost", 1, "dependents.1.changed", 2, "dependents.1.gained", 1,
		"dependents.1.rows.0.text", "3 lb", "dependents.1.rows.0.row", 2, "dependents.1.rows.0.before", 1362, "dependents.1.rows.0.after", "")
	c.api("POST /grammars/unit/versions").is(409).says("would break parcel")

	c.save("unit", "[Renamed] = kg")
	c.save("weight", "@import unit@1\n[Weight] = (half typed") // so its latest version is run
	c.api("POST /grammars/unit/check").has("dependents.1.breaks", true, "dependents.1.after_errors.0.code", "undefined")

	c.save("unit", "@import unit@1 as Old\n[Unit] = [Old.Unit]\n | g => 1")
	c.api("POST /grammars/unit/versions").is(201)
}

func TestTheCheckIgnoresTheWordingOfErrors(t *testing.T) {
	site := startSite(t, Config{})
	c := site.anybody(t)
	c.publish("inverse", "[S] = [Integer] => {a: int(1/Integer), b: 1}", "0", "1")
	setCorpus(t, site, "inverse", "0", "1", "none")
	c.save("inverse", "# moved down\n[S] = [Integer] => {b: 1, a: int(1/Integer)}", "0", "1")
	c.api("POST /grammars/inverse/check").is(200).has("behaviour.compared", 5, "behaviour.changed", 0, "behaviour.skipped", 0, "behaviour.rows.#", 0)
}

func TestNewerVersionsAndWhatTheyChange(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.publish("unit", "[Unit] = kg")
	c.publish("pinned", "@import unit@1  # kept\n@import std/number\n[S] = [Unit]", "kg", "lb")
	c.publish("following", "@import unit\n[S] = [Unit]", "lb")
	c.api("GET /grammars/pinned/imports").has("imports.0.newer", false, "imports.1.kind", "standard")
	c.publish("unit", "[Unit] = kg | lb")

	c.api("GET /grammars/pinned/imports").has("imports.0.newer", true, "imports.0.version", 1, "imports.0.latest", 2)
	c.api("GET /grammars/following/imports").has("imports.0.newer", true, "imports.0.follows", true)
	c.api("GET /grammars/following/upgrade?source=unit").is(200).has("behaviour.gained", 1)
	c.api("GET /grammars/pinned/upgrade?source=unit@1").is(200).has("behaviour.gained", 1, "behaviour.rows.0.text", "lb")
	c.api("GET /graph").has("imports.#", 3, "imports.2.from", "pinned", "imports.2.version", 1, "imports.2.latest", 2)
	c.do("GET /").says("newer import")

	c.api("POST /grammars/pinned/upgrade?source=unit@1").is(200)
	c.api("GET /grammars/pinned").has("source", "@import unit@2  # kept\n@import std/number\n[S] = [Unit]")
	c.api("POST /grammars/pinned/upgrade?source=unit@1").is(404)
	c.save("pinned", "@import gone\n[S] = a")
	c.api("GET /grammars/pinned/imports").is(200).says("no grammar")
}

func TestDiffShowsTextAndBehaviour(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.publish("g", "[S] = a => {x: 1, y: 2}\n | b\n@example \"c\"", "a", "b")
	c.save("g", "[S] = a => {y: 2, x: 1}\n | c\n@example \"c\"", "a", "b")
	c.api("GET /grammars/g/diff").is(200).says("y: 2, x: 1", "x: 1, y: 2").
		has("behaviour.changed", 0, "behaviour.lost", 1, "behaviour.gained", 1, "behaviour.rows.1.where", "example", "behaviour.examples.0.failure", "")
	c.api("GET /grammars/g/diff?from=r1&to=1&behaviour=false").is(200).has("behaviour", nil)
	c.api("GET /grammars/g/diff?from=7").is(404)
	c.api("GET /grammars/g/diff?from=yesterday").is(400)
	c.save("g", "[S] = (")
	c.api("GET /grammars/g/diff").is(200).has("behaviour.after_errors.0.code", "syntax")
}
