package web

import (
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

// pressOn focuses a control, without opening it, and presses keys.
func pressOn(p *browsertest.Page, label, keys string) {
	selector := `[aria-label="` + label + `"]`
	p.WaitFor(selector)
	browsertest.Eval[bool](p, "document.querySelector("+browsertest.Quote(selector)+").focus(), true")
	p.Type(keys)
}

func addPerson(p *browsertest.Page, name string) {
	pressOn(p, "Add a person", name)
	p.ClickText("dialog button", "Add")
	p.WaitFor(`[aria-label="Role of ` + name + `"]`)
}

// secondClick completes a double click where the last click was.
func secondClick(p *browsertest.Page) {
	point := browsertest.Eval[[2]float64](p, "window.testPoint")
	p.Do(chromedp.MouseClickXY(point[0], point[1], chromedp.ClickCount(2)))
}

func TestShareDialog(t *testing.T) {
	browser := browsertest.Start(t)
	site := startSite(t, Config{Team: true})
	owner, second, ann := site.member(t, "owner"), site.member(t, "second"), site.member(t, "ann")
	site.member(t, "bob")
	site.member(t, "carl")
	owner.api("PUT /lists/towns", raw("York")).is(200)
	owner.publish("places", "@annotator Town list towns\n[Place] = [Town]")
	owner.save("trips", "@import places\n[Trip] = to [Place]", "to York")
	owner.save("notes", "[S] = a")
	owner.api("PUT /grammars/trips/access", members("second", "owner", "bob", "editor")).is(204)

	p := browser.Open(t, site.url+"/g/trips/settings")
	fillInAccount(p, "owner")
	p.ClickText("button", "Share")
	p.WaitFor(`[aria-label="Role of bob"]`)

	// Arrow keys grant nothing, and an addition leaves another owner's revocation alone.
	pressOn(p, "Role of the team", kb.ArrowDown+kb.ArrowDown)
	pressOn(p, "Role of bob", kb.ArrowDown)
	p.WaitFor(`[aria-label="Save: Role of bob"]`)
	pressOn(p, "Role of bob", kb.ArrowUp)
	pressOn(p, "Add a person", kb.ArrowDown+kb.ArrowDown+kb.Home)
	second.api("PATCH /grammars/trips/access", members("bob", "none")).is(204)
	addPerson(p, "ann")
	owner.api("GET /grammars/trips/access").has("team_role", "none", "members.#", 2, "members.0.name", "ann", "members.1.name", "second")
	p.WaitGone(`[aria-label="Role of bob"]`)
	p.WaitText(".unshared", "The list towns is not shared with ann, second")
	p.Audit("share-unshared")

	ann.run("trips", "to York").is(422)
	p.ClickText("button", "Share these too")
	p.WaitGone(".unshared")
	ann.run("trips", "to York").is(200).has("results.0.status", "match")
	owner.api("GET /grammars/places/access").has("team_role", "none", "members.#", 2, "members.1.role", "viewer")

	pressOn(p, "Role of ann", kb.ArrowDown+"\t\r")
	p.WaitGone(`[aria-label="Save: Role of ann"]`)
	owner.api("GET /grammars/trips/access").has("team_role", "none", "members.0.role", "editor")

	// The second click of a double click does nothing, even if the first one's work is over.
	p.ClickText("button", "Create link")
	p.WaitFor(".secret")
	p.Hover("button", "Create link")
	secondClick(p)
	pressOn(p, "Label of the link", "for Dana\r\r")
	p.WaitText(".links", "for Dana")
	p.Wait(`document.querySelectorAll(".secret").length === 2`)
	p.Audit("share-links")
	p.ClickText("button", "Revoke")
	p.Wait(`document.querySelectorAll(".secret").length === 1`)
	p.Hover("button", "Revoke")
	secondClick(p)

	p.Click(`dialog [aria-label="Close"]`)
	p.WaitText(".toast", "not saved") // the team's role
	p.Go(site.url)
	owner.api("GET /grammars/trips/links").has("links.#", 1, "links.0.label", "for Dana")
	p.WaitText("#grammars li:has([href='/g/trips'])", "owner · shared with 2 people, 1 link")
	p.WaitText("#grammars li:has([href='/g/notes'])", "owner · private")
	p.WaitFor(`#lists [title="owner · shared with ann, second"]`)
	p.Audit("library-shared")
}
