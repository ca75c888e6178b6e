package live_test

import (
	"database/sql"
	"testing"

	"github.com/espalier-ide/espalier/web"
	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

func TestTheEditorSaysThatAnImportCannotBeFetchedAndTriesAgain(t *testing.T) {
	s := newSite(t, web.Config{})
	s.put(caller{}, "units", "[Unit] = kg => 1000")
	s.do(caller{}, "POST /api/v1/grammars/units/versions", object{})
	s.put(caller{}, "shop", "@import units\n[S] = [Unit]", "kg")
	db := must(sql.Open("sqlite3", s.path))
	defer db.Close()
	must(db.Exec(`ALTER TABLE versions RENAME COLUMN content TO damaged`))

	page := browsertest.Start(t).Open(t, s.url("/g/shop"))
	page.Wait(`document.querySelector("#foot-problems")?.textContent === "Cannot fetch an import"`)
	page.Click("#foot-problems")
	page.Wait(`document.body.innerText.includes("could not be fetched from the library")`)
	if browsertest.Eval[bool](page, `document.querySelector(".cm-lintRange-error, .cm-lintPoint-error") !== null`) {
		t.Error("the grammar is marked as wrong")
	}
	page.Screenshot("unfetched-import")

	must(db.Exec(`ALTER TABLE versions RENAME COLUMN damaged TO content`))
	page.Wait(`document.querySelector("#foot-problems").textContent === "No problems"`)
}
