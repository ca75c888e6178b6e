package web

import (
	"encoding/json"
	"testing"

	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

// unit is a grammar that gives the value for "kg".
func unit(value string) string { return "[Unit] = kg => \"" + value + "\"\n" }

const usesUnits = "@import units\n[S] = [Unit]\n"

func TestANumberedNameKeepsItsMeaningThroughARename(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.publish("units", unit("first"))
	c.save("numbered", "@import units@1\n[S] = [Unit]\n")
	c.api("PATCH /grammars/units", object{"name": "mass"}).is(200)
	c.api("GET /grammars/units/export").is(200).says("first")

	c.publish("units", unit("other"))
	c.api("GET /grammars/units").has("latest_version", 2)
	c.publish("mass", unit("second"))
	for source, want := range map[string]string{"units@1": "first", "numbered": "first", "mass@1": "first", "units": "other", "units@2": "other", "mass@2": "second"} {
		c.run(source, "kg").gives(want)
	}
	c.api("GET /grammars/units/export?version=1").is(200).says("first")
	c.api("GET /grammars/units/versions/1").has("name", "mass")
	if to := c.with("Accept", "text/html").do("GET /g/units/v/1").header.Get("Location"); to != "/g/mass/v/1" {
		t.Errorf("the bookmark leads to %q", to)
	}
	c.api("DELETE /grammars/mass").is(409).says("numbered")

	c.api("PATCH /grammars/units", object{"name": "spare"}).is(200)
	c.api("PATCH /grammars/mass", object{"name": "units"}).is(409).says("units@2")
}

func TestANumberedNameMeansNothingAfterADeletion(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.publish("old", unit("first"))
	c.api("PATCH /grammars/old", object{"name": "units"}).is(200)
	c.api("DELETE /grammars/units").is(204)
	for _, name := range []string{"old", "units"} {
		c.publish(name, unit("other"))
		c.run(name+"@1", "kg").is(404).says("was deleted")
		c.api("GET /grammars/" + name + "/export?version=1").is(404)
		c.run(name+"@2", "kg").gives("other")
	}
	c.publish("third", unit("third"))
	c.api("DELETE /grammars/units").is(204)
	c.api("PATCH /grammars/third", object{"name": "units"}).is(409)

	c.api("PUT /lists/towns", raw("York")).has("version", 1)
	c.api("DELETE /lists/towns").is(204)
	c.api("PUT /lists/towns", raw("Bath")).has("version", 2)
	c.api("GET /lists/towns?version=1").is(404)
}

func TestWhatGetGivesCanBePut(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.publish("units", unit("first"), "kg")
	c.api("POST /grammars", object{"name": "copy", "from": "units@1"}).is(201)
	var grammar object
	if err := json.Unmarshal([]byte(c.api("GET /grammars/copy").body), &grammar); err != nil {
		t.Fatal(err)
	}
	grammar["source"] = unit("second")
	c.api("PUT /grammars/copy", grammar).is(200)
	c.api("GET /grammars/copy").has("source", unit("second"), "samples.0", "kg")
	grammar["sample"] = []string{"lb"}
	c.api("PUT /grammars/copy", grammar).is(400).says("sample")
}

func TestAListIsUploadedOnACondition(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.with("If-None-Match", "*").api("PUT /lists/towns", raw("York")).is(200)
	c.with("If-None-Match", "*").api("PUT /lists/towns", raw("Bath")).is(412)
	c.with("If-Match", `"1"`).api("PUT /lists/towns", raw("Bath")).is(200)
	c.with("If-Match", `"1"`).api("PUT /lists/towns", raw("Hull")).is(412)
	c.api("GET /lists/towns/checkout?digest=other").has("revision", 2, "base_text", "York")
}

func TestACheckIsRepeatedIfMoreWouldBreak(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.publish("units", unit("first"))
	c.save("units", "[Unit] = lb\n")
	var report object
	if err := json.Unmarshal([]byte(c.api("POST /grammars/units/check").body), &report); err != nil {
		t.Fatal(err)
	}
	request := object{"override": true, "checked": report["checked"]}
	c.save("late", usesUnits+"@example \"kg\"\n")
	c.api("POST /grammars/units/versions", request).is(412).says("late")
	c.api("DELETE /grammars/late").is(204)
	c.api("POST /grammars/units/versions", request).is(201)
	c.api("POST /grammars/units/versions", request).is(412).says("another version")
}

func TestHistoryInABrowser(t *testing.T) {
	browser := browsertest.Start(t)
	start := func(t *testing.T) (*testSite, caller) {
		site := startSite(t, Config{})
		c := site.anybody(t)
		c.publish("units", unit("first"))
		return site, c
	}
	restore := func(p *browsertest.Page) {
		p.ClickText("button", "Restore")
		p.ClickText("dialog footer button", "Restore")
		waitForPath(p, "/g/parcels")
	}

	t.Run("a restored version gives its results", func(t *testing.T) {
		site, c := start(t)
		c.publish("parcels", usesUnits, "kg")
		c.publish("units", unit("second"))
		c.save("parcels", "[S] = x\n", "kg", "a later sample")
		p := browser.Open(t, site.url+"/g/parcels/history?show=1")
		restore(p)
		p.WaitText(".cm-content", "@import units@1")
		p.WaitText("#row-0", "first")
		p.WaitText("#row-1", "a later sample")
	})

	t.Run("a restored draft keeps later samples", func(t *testing.T) {
		site, c := start(t)
		c.save("parcels", usesUnits, "kg", "an earlier sample")
		c.save("parcels", "[S] = x\n", "kg", "a later sample")
		p := browser.Open(t, site.url+"/g/parcels/history?show=r"+c.api("GET /grammars/parcels/replaced").at("replaced.0.id"))
		restore(p)
		p.WaitText(".cm-content", "@import units")
		p.WaitText("#row-1", "a later sample")
		p.WaitText("#row-2", "an earlier sample")
	})

	t.Run("the pins that were shown are published", func(t *testing.T) {
		site, c := start(t)
		c.api("PUT /lists/towns", raw("York")).is(200)
		c.save("parcels", "@annotator Town list towns\n"+usesUnits+"[S] = [Town]\n")
		p := browser.Open(t, site.url+"/g/parcels/history")
		p.ClickText("button", "Publish")
		p.WaitText("dialog", "units@1")
		c.publish("units", unit("second"))
		c.api("PUT /lists/towns", raw("Bath")).is(200)
		p.ClickText("dialog button", "Publish version 1")
		p.WaitText(".timeline", "Version 1")
		c.run("parcels@1", "kg").gives("first")
		c.run("parcels@1", "York").gives("York")
	})

	t.Run("a baseline holds its imports and lists", func(t *testing.T) {
		site, c := start(t)
		c.api("PUT /lists/towns", raw("York")).is(200)
		c.save("parcels", "@annotator Town list towns\n"+usesUnits+"[S] = [Town]\n", "kg", "York", "Bath")
		p := browser.Open(t, site.url+"/g/parcels")
		p.WaitText("#row-0", "first")
		p.ClickText(".summary button", "Compare")
		p.ClickText("[role=menuitem]", "Save the current results")
		p.WaitText(".summary", "vs baseline")
		c.publish("units", unit("second"))
		c.api("PUT /lists/towns", raw("Bath")).is(200)
		for range 2 {
			for row, change := range map[string]string{"#row-0": "changed", "#row-1": "lost", "#row-2": "gained"} {
				p.WaitText(row+" .badge", change)
			}
			p.Screenshot("baseline")
			p.Go(site.url + "/g/parcels")
		}
		c.save("parcels", "[S] = x\n")
		c.api("DELETE /lists/towns").is(409).says("baselines", "parcels")
	})
}
