package web

import (
	"os"
	"strings"
	"testing"
)

func TestImportAndExportInEachNotation(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.api("POST /grammars/nltk/import?filename=toy.cfg&encoding=latin1", raw("S -> 'caf\xe9' N\nN -> 'noir'\n")).is(201)
	c.api("POST /grammars/signed/import?filename=toy.cfg", raw("# by Jos\xe9\nS -> 'a'\n")).is(201)
	c.run("nltk", "café noir").gives("café noir")
	c.api("POST /grammars/bad/import?filename=bad.xml", raw("<grammar")).is(422).says("bad.xml")
	c.api("GET /grammars/bad").is(404)
	c.with("If-None-Match", "*").api("POST /grammars/nltk/import", raw("[S] = a")).is(412)

	c.publish("weights", weightGrammar)
	c.api("GET /grammars/weights/export?format=cfg").is(200).says("->", "# weights:")
	c.api("GET /grammars/weights/export?format=pdf").is(400)
	if file := c.api("GET /grammars/weights/export?version=1").is(200); file.body != weightGrammar || !strings.Contains(file.header.Get("Content-Disposition"), "weights-v1.esp") {
		t.Errorf("got %q as %s", file.body, file.header.Get("Content-Disposition"))
	}
	c.api("POST /grammars/nltk/import?filename=W.XML", raw(c.api("GET /grammars/weights/export?format=xml").is(200).body)).is(200)
	c.api("GET /grammars/nltk").has("source", weightGrammar)
	c.api("GET /grammars/nltk/replaced").has("replaced.0.reason", "the file W.XML")
}

func TestPatternsAreImportedAndConverted(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.api("POST /grammars/pair/import?filename=pair.abnf", raw("pair = 2ALPHA\r\n")).is(201)
	c.run("pair", "aB").gives("aB")
	c.api("POST /grammars/pair/import?filename=twice.regex", raw(`(.)\1`)).is(422).says("twice.regex:1:4", "back-reference")
	c.api("POST /convert?from=regex&root=Year", raw(`\d{4}`)).is(200).says("[Year] = `")
	c.api("POST /convert?from=abnf", raw("a = b\nb = <c>")).is(422).has("diagnostics.0.line", 2, "diagnostics.0.column", 5)
	c.api("POST /convert?from=yacc", raw("a")).is(400).says("yacc")
	c.api("POST /convert", raw("a")).is(400).says("from")
}

func TestABundleRunsInAnotherLibrary(t *testing.T) {
	here, there := startSite(t, Config{}).anybody(t), startSite(t, Config{}).anybody(t)
	here.api("PUT /lists/units?filename=u.tsv", raw("name\tvalue\nkg\tkilogram\n")).is(200)
	here.publish("unit", "@annotator U list units\n[Unit] = [U]")
	here.publish("left", "@import unit\n[L] = [Unit]")
	here.publish("top", "@import left\n@import unit@1\n@import std/number\n[S] = [Number] [L] [Unit] => L")

	there.api("POST /grammars/moved/import?filename=top.xml", raw(here.api("GET /grammars/top/export?format=bundle&version=1").is(200).body)).is(201)
	there.run("moved", "two kg kg").gives("kilogram")
	there.api("GET /grammars").has("grammars.#", 3)
	there.api("GET /lists").has("lists.0.name", "moved-units", "lists.0.format", "tsv")

	broken := strings.Replace(here.api("GET /grammars/top/export?format=bundle").body, `<ref name="Unit"/>`, `<ref name="Typo"/>`, 1)
	there.api("POST /grammars/broken/import?filename=top.xml", raw(broken)).is(422).says("Typo", "--folder")
	there.api("POST /grammars/alone/import?filename=top.xml", raw(here.api("GET /grammars/top/export?format=xml").body)).is(201)
	there.api("GET /grammars").has("grammars.#", 4)
}

func TestReleasedBundlesAreImported(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	for name, text := range map[string]string{"groceries": "crème fraîche 2 kg", "places": "東京"} {
		bundle, err := os.ReadFile("../testdata/released/" + name + "-bundle.xml")
		if err != nil {
			t.Fatal(err)
		}
		c.api("POST /grammars/"+name+"/import?filename=b.xml", raw(bundle)).is(201)
		c.run(name, text).has("results.0.status", "match")
	}
}

func TestABadListIsRefusedWithItsLine(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.api("PUT /lists/l?filename=people.csv", raw("name,value\na,1\n\"open,2\n")).is(422).says("people.csv", "3").omits("upload")
	c.api("PUT /lists/l?filename=things.csv&entities=true", raw("name,url\na,b\n")).is(422).says("things.csv", "type")
	c.api("PUT /lists/l", raw("")).says("error")
	c.api("PUT /lists/l?grammar=nothing", raw("a")).is(404)
	c.api("GET /lists").has("lists.#", 0)

	c.with("Content-Type", "text/csv").api("PUT /lists/l?entities=true", raw("name,url,type\r\nBlue,http://example.org/b,album\r\n")).is(200)
	c.api("PUT /lists/l", raw("second")).has("version", 2)
	c.api("POST /parse", object{"source": "@entities l@1\n[S] = [album] => album.url", "texts": []string{"blue"}}).gives("http://example.org/b")
	c.api("GET /lists/l?version=1").is(200).says("Blue")
	c.api("GET /lists/l/versions").has("versions.#", 2)
}
