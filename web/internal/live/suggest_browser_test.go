package live_test

import (
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/web"
	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

// testSuggestions gives a new word its value, and then takes the edit that labels call for.
func testSuggestions(t *testing.T, browser *browsertest.Browser) {
	s := newSite(t, web.Config{})
	const source = "@mode search\n[Weight] = [Decimal] [Unit] => Decimal * Unit\n[Unit] = kg => 1000\n       | g | gram => 1\n"
	id := s.put(caller{}, "shop", source, "rice 2 kg", "tea 4 oz", "salt 500 gms", "milk 200 ml")
	e := editor{browser.Open(t, s.url("/g/shop"))}
	e.WaitText(".best .suggestion", "matches 1 more row")
	e.WaitText(".best .previews", "salt 500 gms → 500")
	e.Wait(`document.querySelectorAll(".best .suggestion").length === 1`)
	e.Screenshot("suggestions")

	e.Click(`.suggestion button[aria-label*="oz"]`)
	e.WaitText("dialog", "The same as g, gram")
	e.Type(kb.Enter)
	e.WaitText("dialog .notice", "Write a value")
	e.Screenshot("suggestion-asks")
	e.Audit("asking for a value")
	e.Type("28.5" + kb.Enter)
	e.waitSource("| oz => 28.5\n")
	e.WaitText("#row-1", "114")

	var rows []corpus.Row
	for text, grams := range map[string][]string{"a 5G phone": {}, "the 4G phone": {}, "yeast 7 g": {"7"}} {
		rows = append(rows, corpus.Row{Text: text, Label: &corpus.Label{Partial: true, Values: map[string][]string{corpus.RootField: grams}}})
	}
	e.waitSaved()
	must(s.library.ImportLabels(t.Context(), id, corpus.From(rows), false))
	s.setCorpus(caller{}, "shop", "text\na 5G phone\nthe 4G phone\nyeast 7 g\nmy 3G phone\n")
	e.Go(s.url("/g/shop?row=1"))
	e.WaitText(".group-head", "not expected")
	e.WaitText(".suggestion", "F1 +50.0")
	e.Screenshot("suggestions-labels")
	e.Click(`.suggestion button[aria-label*="phone"]`)
	e.waitSource("!phone")
	e.WaitText("#suggestions .group-head", "1 row") // the unlabelled phone is all that is left
}
