package web

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

func TestPagesInABrowser(t *testing.T) {
	browser := browsertest.Start(t)
	t.Run("first start", func(t *testing.T) { firstStart(t, browser) })
	t.Run("history", func(t *testing.T) { browseHistory(t, browser) })
	t.Run("team", func(t *testing.T) { workAsATeam(t, browser) })
}

func tempFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func waitForPath(p *browsertest.Page, path string) {
	p.Wait("document.readyState === 'complete' && location.pathname === " + browsertest.Quote(path))
}

func firstStart(t *testing.T, browser *browsertest.Browser) {
	site := startSite(t, Config{})
	if err := site.seed(t.Context()); err != nil {
		t.Fatal(err)
	}
	p := browser.Open(t, site.url)
	p.WaitText(".welcome mark", "2.2 lbs")
	p.Audit("library")
	p.Fill(".welcome input", "🌰 walnuts 3 kilos")
	p.WaitText(".welcome mark", "3 kilos")
	p.WaitText(".welcome code", "grams: 3000")

	p.Fill(".search input", "politician")
	p.WaitText("#grammars", "No grammar")
	p.ClickText(".example", "Political persons")
	waitForPath(p, "/g/political-persons")
	p.WaitText("body", "Nelson Mandela")

	p.Go(site.url)
	p.Click(`[aria-label="Extend std/weight"]`)
	p.Fill("dialog input", "Shop Weights")
	p.Audit("extend")
	p.Type("\r")
	waitForPath(p, "/g/shop-weights")
	p.WaitText(".cm-content", "@import std/weight")

	p.Go(site.url)
	p.ClickText("button", "Import a grammar")
	p.Upload("dialog input[type=file]", tempFile(t, "Toy Grammar.cfg", "S -> 'a' S | 'b'\n"))
	p.WaitFor(".file-preview") // which moves the buttons
	p.ClickText("dialog footer button", "Import")
	waitForPath(p, "/g/toy-grammar")

	p.Go(site.url)
	p.ClickText("button", "Upload a list")
	p.Upload("dialog input[type=file]", tempFile(t, "towns.csv", "name,value\nYork,1\n\"Bath,2\n"))
	p.WaitFor(".file-preview")
	p.ClickText("dialog footer button", "Upload")
	p.WaitText("dialog [role=alert]", "towns.csv")
	p.Upload("dialog input[type=file]", tempFile(t, "towns.csv", "name,value\nYork,1\n"))
	p.Wait(`!document.querySelector(".file-preview").textContent.includes("Bath")`)
	p.ClickText("dialog footer button", "Upload")
	p.WaitText("#lists", "towns")
	p.Screenshot("library-in-use")
}

const (
	firstUnits  = "# Units of weight, in grams.\n[Unit] = kg => 1000\n       | lb => 454\n"
	secondUnits = "# Units of weight, in grams.\n[Unit] = kg => 1000\n       | lb => 453.6\n       | oz => 28.35\n"
	parcels     = "# The weight of a parcel.\n@mode search\n@import units@1\n@import std/number\n[Parcel] = [Number] [Unit] => Number * Unit\n@example \"two lb\" => {Parcel: [908]}\n"
)

func browseHistory(t *testing.T, browser *browsertest.Browser) {
	site := startSite(t, Config{})
	c := site.anybody(t)
	c.publish("units", firstUnits, "kg", "lb", "oz")
	c.publish("parcels", parcels, "a box of 2 kg", "12 oz of tea")
	c.save("units", secondUnits, "kg", "lb", "oz")

	p := browser.Open(t, site.url+"/g/units/history")
	p.WaitText(".cm-merge-b .cm-changedLine", "28.35")
	p.WaitText(".changes", "1 gained")

	p.ClickText("button", "Publish")
	p.WaitText("dialog", "breaks 1 example")
	p.Fill("dialog input[name=message]", "Add ounces")
	p.Audit("publish")
	if !browsertest.Eval[bool](p, `document.querySelector("dialog .primary").disabled`) {
		t.Error("it can be published without the override")
	}
	c.save("units", secondUnits+"# and a late edit\n", "kg", "lb", "oz")
	for range 2 {
		p.Click("dialog input[type=checkbox]")
		p.ClickText("dialog button", "Publish version 2")
		p.Wait(`!document.querySelector("dialog [role=alert]")?.hidden`) // the late edit is checked first
	}
	p.WaitText(".timeline [aria-current]", "Add ounces")
	p.WaitText(".changes", "453.6")
	p.Audit("history")

	p.ClickText(".timeline a", "Version 1")
	p.ClickText("button", "Restore")
	p.ClickText("dialog footer button", "Restore")
	waitForPath(p, "/g/units")
	c.api("GET /grammars/units").has("source", firstUnits)

	p.Go(site.url + "/g/parcels/imports")
	p.WaitText(".upgrade", "12 oz of tea")
	p.WaitText(".import-graph .behind", "v1 of 2")
	p.Audit("imports")
	p.ClickText("button", "Take version 2")
	p.WaitText(".rows", "units@2")

	p.Go(site.url + "/g/units/settings")
	p.Fill("input[name=name]", "grams")
	p.Type("\r")
	waitForPath(p, "/g/grams/settings")
	p.Audit("settings")
	p.ClickText("button", "Delete")
	p.ClickText("dialog footer button", "Delete")
	p.WaitText("dialog [role=alert]", "parcels")

	p.Go(site.url + "/graph")
	p.WaitText(".import-graph .node", "grams")
	p.Audit("graph")
}

func fillInAccount(p *browsertest.Page, name string) {
	p.Fill("input[name=name]", name)
	p.Fill("input[name=password]", testPassword)
	p.Type("\r")
}

func takeSecret(p *browsertest.Page) string {
	p.WaitFor(".secret input")
	return browsertest.Eval[string](p, `document.querySelector(".secret input").value`)
}

func workAsATeam(t *testing.T, browser *browsertest.Browser) {
	site := startSite(t, Config{Team: true})
	secret, err := site.store.Setup(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	owner := browser.Open(t, site.url+"/join/"+secret)
	owner.Audit("join")
	fillInAccount(owner, "owner")
	owner.ClickText("nav a", "People")
	waitForPath(owner, "/people")
	owner.Fill("input[name=label]", "the viewer")
	owner.Type("\r")
	viewer := browser.Open(t, takeSecret(owner))
	fillInAccount(viewer, "viewer")
	viewer.ClickText("button", "Sign out")
	waitForPath(viewer, "/signin")
	owner.Go(site.url + "/people")
	owner.Audit("people")

	owner.Go(site.url + "/account")
	owner.Fill("input[name=label]", "nightly job")
	owner.Type("\r")
	site.anybody(t).with("Authorization", "Bearer "+takeSecret(owner)).publish("units", firstUnits, "kg")
	owner.Go(site.url + "/account")
	owner.Audit("account")

	viewer.Go(site.url + "/g/units/history")
	waitForPath(viewer, "/signin")
	viewer.Audit("sign-in")
	fillInAccount(viewer, "viewer")
	viewer.WaitText("h1", "Not Found")
	viewer.Audit("error")

	owner.Go(site.url + "/g/units/settings")
	owner.ClickText("button", "Share")
	addPerson(owner, "viewer")
	owner.ClickText("button", "Create link")
	link := takeSecret(owner)
	owner.Audit("share")

	// The viewer imports the owner's version, and sees its values.
	viewer.Go(site.url)
	viewer.WaitText("#grammars", "owner · shared with viewer, 1 link")
	viewer.ClickText("button", "New grammar")
	viewer.Fill("dialog input[name=name]", "fruit")
	viewer.Type("\r")
	waitForPath(viewer, "/g/fruit")
	viewer.WaitText(".cm-content", "[Fruit]")
	viewer.Click(".cm-content")
	viewer.Press("a", chromedp.ModifierCtrl)
	viewer.Type("\b")
	viewer.Insert("@mode search\n@import units@1 as U\n[S] = pear => 1\n[S] = [U.Unit]")
	viewer.Wait(`fetch("/api/v1/parse", {method: "POST", body: '{"grammar":"fruit","texts":["a lb"]}'}).then(r => r.text()).then(text => window.parsed = text), window.parsed?.includes("454")`)

	guest := browser.Open(t, link)
	guest.WaitText(".cm-content", "Units of weight")
	owner.ClickText("dialog button", "Revoke")
	owner.WaitGone("dialog .secret")
	if guest.Go(link); !strings.Contains(guest.Text("main"), "revoked") {
		t.Errorf("the revoked link shows %q", guest.Text("main"))
	}
}
