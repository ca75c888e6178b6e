package web

import (
	"testing"

	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

func TestRecordsInABrowser(t *testing.T) {
	site := startSite(t, Config{})
	c := site.anybody(t)
	if err := site.seed(t.Context()); err != nil {
		t.Fatal(err)
	}
	p := browsertest.Start(t).Open(t, site.url)
	p.ClickText("a", "follow the tutorial")
	p.WaitText(".reference", "Split a whole record")
	p.WaitText(".reference a[download]", "Save lines.txt")
	p.Audit("tutorial")
	p.Wait(`document.querySelector(".workbench").getBoundingClientRect().right <= document.querySelector(".reference").getBoundingClientRect().left + 1`)
	p.Wait(`document.querySelector(".prose:not([hidden])").scrollTop = 500`)

	p.Go(site.url)
	p.ClickText(".example", "Recipe lines")
	waitForPath(p, "/g/recipe-lines")
	p.WaitText("body", "9 right")
	p.Wait(`document.querySelector(".prose:not([hidden])")?.scrollTop === 500`) // The tutorial has come along.
	p.Click(`[aria-label="Close the reference"]`)
	p.Screenshot("recipe-lines")

	c.save("levels", "[Entry] = [Level]? [Msg]\n[Level] = error | warn\n[Msg]   = [*]+\n", "error a", "error b c", "warn d", "warn e", "error f")
	p.Go(site.url + "/g/levels")
	p.ClickText("[role=tab]", "Problems")
	p.WaitText("#problems", "matched in 5 rows and never won")
	p.WaitText("#foot-problems", "2 warnings")
	p.WaitText("#problems", "Change to [Text]")
	p.Audit("traps")
	p.ClickText("#problems button", "Change to [Text]")
	p.WaitText("#problems", "No problems")
}
