package web

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

// typeAtEndOf adds text to a line of the page's CodeMirror.
func typeAtEndOf(p *browsertest.Page, line, text string) {
	p.ClickText(".cm-line", line)
	p.Type(kb.End)
	p.Insert(text)
}

func comment(p *browsertest.Page, place, text string) {
	pressOn(p, "Comment on "+place, "\r")
	p.Insert(text)
	p.Press("\r", chromedp.ModifierCtrl)
	p.WaitText(".thread-row .comment", text)
}

func TestReviewByTwoPeople(t *testing.T) {
	browser := browsertest.Start(t)
	site, ann, _ := reviewers(t)
	labelUnits(t, ann)

	// bob may only view, and proposes from the editor's page.
	bob := browser.Open(t, site.url+"/g/units")
	fillInAccount(bob, "bob")
	bob.ClickText("a", "Propose a change")
	typeAtEndOf(bob, "lb => 450", " + 4\n[Unit] = oz => 28")
	bob.WaitText(".preview .checks", "parcels, which uses it")
	bob.Fill("input[name=title]", "Exact pounds, and ounces")
	bob.Audit("propose")
	bob.Type("\r")
	bob.WaitText("#results .scores", "better")
	bob.WaitText("#results .difference ins", "454")
	comment(bob, "line 7", "Or 28.35?")

	// ann has changed the same line, and goes on typing in a window of her own.
	typing := browser.Open(t, site.url+"/g/units")
	fillInAccount(typing, "ann")
	typing.WaitText("a", "1 proposal")
	typeAtEndOf(typing, "lb => 450", " + 3")
	typing.WaitText("#saving", "Saved")

	p := browser.Open(t, site.url)
	fillInAccount(p, "ann")
	p.WaitFor("#proposals")
	p.Screenshot("waiting")
	p.ClickText("#proposals a", "Exact pounds")
	p.WaitText("#text .thread-row", "Or 28.35?")
	p.WaitText("#merge[disabled]", "Resolve")
	comment(p, "sample 1 of parcels", "The invoices will change.")
	p.ClickText(".conflict button", "Take the proposal's")
	p.Audit("proposal")
	const asksBeforeLeaving = `!dispatchEvent(new Event("beforeunload", {cancelable: true}))`
	p.Wait("!" + asksBeforeLeaving)

	// What she types there outlasts closing the proposal.
	p.Fill(".conflict textarea", strings.Replace(browsertest.Eval[string](p, `document.querySelector(".conflict textarea").value`), "+ 4", "+ 4 # exact", 1))
	p.ClickText(".proposal-head button", "Close")
	p.WaitText(".proposal-head", "closed by ann")
	p.Wait(asksBeforeLeaving)
	p.ClickText(".proposal-head button", "Reopen")
	p.WaitFor(".conflict textarea")
	p.WaitFor("#results .scores")

	typeAtEndOf(typing, "= g => 1", " # the base")
	p.Fill("#discussion textarea", "Thank you.")
	pressOn(p, "Comment on line 7", "\r")
	p.Insert("28 will do.")
	p.Click("#merge")
	p.WaitText(".proposal-head", "merged by ann")
	p.Wait(`[...document.querySelectorAll("textarea")].map(e => e.value).join() == "28 will do.,Thank you."`)
	p.Wait(asksBeforeLeaving)
	p.ClickText(".thread-row button", "Cancel")
	p.ClickText("#discussion button", "Add comment")
	p.WaitText("#discussion .comment", "Thank you.")
	p.Wait("!" + asksBeforeLeaving)
	typing.WaitText(".cm-line", "oz => 28")
	typing.Insert(" unit")
	typing.WaitText("#saving", "Saved")
	ann.api("GET /grammars/units").has("source", strings.NewReplacer("450", "450 + 4 # exact\n[Unit] = oz => 28", "g => 1\n", "g => 1 # the base unit\n").Replace(unitsText))

	typing.ClickText("button", "Publish")
	typing.WaitText("dialog .notice", "changes by bob")
	typing.WaitText("dialog .listing .added", "bob")
	typing.Audit("publish-authors")
	typing.ClickText("dialog button", "Publish version 2")
	typing.WaitGone("dialog")

	p.Go(site.url + "/g/units/history?show=2")
	p.WaitText(".timeline", "written by ann, bob")
	p.WaitText(".timeline .badge", "F1 100.0")
	p.WaitText(".changes .scores", "better")
	p.Screenshot("history")

	// A fork proposes from its editor. Its change gives other trees, and breaks the dependent.
	bob.Go(site.url + "/g/units/settings")
	bob.ClickText("button", "Make a copy")
	bob.ClickText("dialog button", "Create")
	bob.ClickText(".cm-line", "[Weight]")
	bob.Type(kb.Home + kb.ArrowRight)
	bob.Insert("Net")
	bob.ClickText("button", "Propose")
	bob.WaitText(".preview .checks", "does not compile")
	bob.WaitText(".preview .difference ins", "[NetWeight")
	bob.Screenshot("propose-fork")

	ann.edit("units", "[Weight]", "[Mass]")
	p.ClickText("button", "Publish")
	p.WaitText("dialog footer label", "Publish although parcels would not compile")

	ann.edit("units", "[Unit] =>", "[Typo] =>")
	p.Go(site.url + "/g/units/settings")
	p.ClickText("button", "Bundle")
	p.WaitText("dialog .findings", "[Typo] is not defined")
}
