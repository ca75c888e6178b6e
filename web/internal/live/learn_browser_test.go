package live_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/espalier-ide/espalier/web"
	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

// saveMarks saves the row in the tab Learn, and waits for the next and for learning.
func (e editor) saveMarks(marked int) {
	e.ClickText(".learn .btn", "Save and next")
	e.WaitText(".learning-status", fmt.Sprint(marked, " row"))
	e.WaitGone(".learning-status progress")
}

// testLearning goes a newcomer's way from the first screen, and learns again after an edit and a reload.
func testLearning(t *testing.T, browser *browsertest.Browser) {
	s := newSite(t, web.Config{})
	e := editor{browser.Open(t, s.url("/"))}
	e.Click("[data-action=learn]")
	e.Fill("dialog input", "orders")
	e.Type(kb.Enter)
	e.WaitText(".learn", "Mark a few rows")
	e.Upload("#corpus-file", writeFile(t, "orders.txt", strings.TrimPrefix(orders(30), "text\n")))
	e.WaitText(".chip.guess", "30 guessed")

	// A drag takes the words at its ends, though it covers less than half a letter of each.
	e.WaitText(".marked-text span", "AK")
	at := browsertest.Eval[[3]float64](e.Page, `(words => {
		const first = words.findIndex(e => e.textContent == "AK"), [a, b] = [first, first + 2].map(i => words[i].getBoundingClientRect());
		return [a.right - 2, b.left + 2, a.top + a.height / 2];
	})([...document.querySelectorAll(".marked-text span")])`)
	held := func(p *input.DispatchMouseEventParams) { p.Button, p.Buttons = input.MouseButtonLeft, 1 }
	e.Do(chromedp.MouseEvent("mousePressed", at[0], at[2], held, chromedp.ClickCount(1)), chromedp.MouseEvent("mouseMoved", at[1], at[2], held),
		chromedp.MouseEvent("mouseReleased", at[1], at[2], chromedp.ButtonLeft, chromedp.ClickCount(1)))
	e.WaitText("#marking-hint", "“AK-1000”")

	e.ClickText(".marked-text span", "AK")
	e.Type(kb.Escape)
	e.Press(kb.ArrowRight, chromedp.ModifierShift)
	e.Press(kb.ArrowRight, chromedp.ModifierShift)
	e.Type("Code" + kb.Enter)
	e.WaitText("mark[data-field=Code]", "AK-1000")
	e.Type(kb.ArrowRight + kb.ArrowRight + "Price" + kb.Enter)
	e.WaitText("mark[data-field=Price]", "5")
	e.Type("Stray" + kb.Enter)
	e.WaitText(".toast", "Nothing is saved")
	e.WaitText(".learn", "not saved yet")
	e.Audit("marking")
	e.saveMarks(1)
	e.waitSource("[Price]")
	e.WaitFor("mark[data-field=Code]") // the next row, filled in
	e.WaitText(".chip.right", "1 right")

	const own = "[Price] = free # by hand\n"
	e.after("@example")
	e.Type(kb.Home)
	e.Insert(own)
	e.waitSaved()
	e.Go(s.url("/g/orders?row=2"))
	e.WaitText(".learn", "Row 2")
	e.ClickText(".marked-text span", "item")
	e.Type("Kind" + kb.Enter)
	e.saveMarks(2)
	before := e.source()
	e.Click("[data-command='learn.review']")
	e.WaitText(".listing .added", "Kind")
	e.WaitText("dialog", "1 line written by hand")
	e.Audit("the learned changes")
	if strings.Contains(before, "Kind") {
		t.Errorf("the grammar changed before that was accepted:\n%s", before)
	}
	e.ClickText("dialog .btn", "Accept")
	e.waitSource("[Kind]")
	e.waitSource(own)
	e.WaitGone("[data-command='learn.review']")
}
