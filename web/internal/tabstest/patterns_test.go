package tabstest

import (
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/espalier-ide/espalier/web/internal/browsertest"
	"github.com/espalier-ide/espalier/web/internal/gallery"
)

func (e *editor) pasteInGrammar(text string) {
	e.Click(`[aria-label="Grammar"][contenteditable="true"]`)
	e.Press(kb.End, chromedp.ModifierCtrl)
	browsertest.Eval[bool](e.Page, `(() => {
		const clipboardData = new DataTransfer();
		clipboardData.setData("text/plain", `+browsertest.Quote(text)+`);
		return document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
	})()`)
}

func TestAPastedPatternBecomesTheGrammar(t *testing.T) {
	const grammar = `[aria-label="Grammar"][contenteditable="true"]`
	starter, _ := gallery.Find(gallery.Blank)
	e := newSite(t).edit(t, "@locale en\n"+starter.Source(), "12")
	e.WaitText(grammar, "@example")
	e.pasteInGrammar("pair = 2DIGIT / <words>")
	e.WaitText("dialog .converted", "Line 1, column 17: the prose <words>")
	e.Fill("dialog textarea", `(?P<pair>\d{2})`)
	e.WaitText("dialog .converted", "[Match] = [pair]")
	e.Audit("the converter")
	e.ClickText("dialog button", "Use as the grammar")
	e.WaitGone("dialog")
	e.WaitText(grammar, "@capture pair")

	// Now the draft has rules, so another pattern becomes a grammar of its own.
	e.pasteInGrammar(`(?P<triple>\d{3})`)
	e.WaitText("dialog .converted", "@capture triple")
	e.ClickText("dialog .primary", "Convert")
	e.WaitText("#name", "grammar-1-pattern")
	e.WaitText(grammar, "@capture triple")
	e.Wait(`fetch("/api/v1/grammars/grammar-1").then(r => r.json()).then(g => window.first = g.source) && window.first`)
	if first := browsertest.Eval[string](e.Page, "window.first"); !strings.Contains(first, "@capture pair") || strings.Contains(first, "triple") {
		t.Errorf("the first draft is now %q", first)
	}
}
