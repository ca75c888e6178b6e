package live_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/web"
	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

func TestABaselineKeepsTheDraftsThatItImports(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	s.put(caller{}, "letters", "[Letter] = a")
	s.do(caller{}, "POST /api/v1/grammars/letters/versions", object{})
	s.put(caller{}, "lex", "@import letters\n[Ident] = [Letter] | b")
	const source = "@import lex@draft\n[Query] = [Ident]"
	c := s.dial(caller{}, s.put(caller{}, "query", source), "page")
	c.send("samples", object{"texts": []string{"a", "b", "c"}, "watch": object{"data": "samples"}})
	c.show(1, source, "samples")
	c.await("compiled", has("ok", true))
	if _, failure := c.ask("pin", object{}); failure != "" {
		t.Fatal(failure)
	}

	s.put(caller{}, "letters", "[Letter] = c")
	s.do(caller{}, "POST /api/v1/grammars/letters/versions", object{})
	s.put(caller{}, "lex", "@import letters\n[Ident] = [Letter]")
	c.await("stats", finished, has("lost", 2.0), has("gained", 1.0))

	s.put(caller{}, "query", "[Query] = alone")
	if status, text := s.try(caller{}, "DELETE /api/v1/grammars/lex", ""); status != 409 {
		t.Errorf("the baseline's import was deleted: %d %s", status, text)
	}
}

func TestOnlyThoseWhoSeeADraftCanTryIt(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{Team: true})
	owner, viewer := s.account("owner"), s.account("viewer")
	s.put(owner, "lex", "[Ident] = a")
	s.do(owner, "POST /api/v1/grammars/lex/versions", object{})
	s.put(owner, "lex", "[Ident] = secret")
	id := s.put(owner, "query", "@import lex@1\n[Query] = [Ident]")
	s.do(owner, "PATCH /api/v1/grammars/query/access", object{"team_role": "viewer"})
	for who, compiles := range map[caller]bool{viewer: false, s.link(owner, "query", false): true} {
		c, _ := s.tryDial(who, fmt.Sprintf("grammar=%d&client=page&on=lex@draft", id))
		c.send("samples", object{"texts": []string{"secret"}, "watch": object{"data": "samples"}})
		c.await("compiled", has("ok", compiles))
		if compiles {
			c.await("stats", finished, has("total", 1.0), has("matched", 0.0))
		}
	}
}

// testFamily edits, publishes and breaks the gallery's query language.
func testFamily(t *testing.T, browser *browsertest.Browser) {
	s := newSite(t, web.Config{})
	s.do(caller{}, "POST /api/v1/grammars", object{"example": "query-language", "name": "q"})
	base := editor{browser.Open(t, s.url("/g/q-lex"))}
	top := editor{browser.Open(t, s.url("/g/q"))}
	top.WaitText(".rate", "100%")

	top.Click("[data-command=publish]")
	top.WaitText("dialog h3", "First q-lex, as version 1")
	top.Screenshot("family-publish")
	top.Audit("publishing a family")
	top.ClickText("dialog button", "Publish 3 grammars")
	top.WaitText("#kind", "after v1")

	base.after("| false\n")
	base.Insert("          | price\n")
	top.WaitFor("#row-1.no_match")

	s.put(caller{}, "report", "@import q-lex@1\n@tokenizer code\n[Sum] = sum [Name]")
	s.setCorpus(caller{}, "report", "text\n"+strings.Repeat("sum stock\n", 150)+"sum price\n")
	base.waitSaved()
	base.Click("[data-command=publish]")
	base.WaitText("dialog a", "Open report on this draft")
	base.Screenshot("family-dependents")
	base.Audit("dependents")
	top.Go(browsertest.Eval[string](base.Page, `[...document.querySelectorAll("dialog a")].find(a => a.textContent.includes("Open report")).href`))
	top.WaitText(".trial", "q-lex@draft")
	top.WaitText("#row-150.no_match[aria-selected=true]", "sum price")
	top.Screenshot("family-trial")
	top.ClickText(".trial button", "Stop")
	top.WaitText("#row-150 mark", "sum price")

	base.ClickText("dialog button", "Publish version 2")
	top.WaitText(".newer-note", "version 2 is out")
	top.Screenshot("family-newer")
	top.ClickText(".newer-note button", "Take it")
	top.waitSource("@import q-lex@2\n")
	top.WaitFor("#row-150.no_match")
	top.WaitGone(".newer-note")
}
