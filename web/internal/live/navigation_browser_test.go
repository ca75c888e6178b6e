package live_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/espalier-ide/espalier/web"
	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

const (
	lexSource = `# The words of a query.
@import std/number

# The name of a column.
[Column] = price | size
         | colour
[Value]  = [Number] | [Word]
`
	querySource = `@import lex

[Query] = where [Test] (and [Test])*
[Test]  = [Column] ("<" | ">") [Value] => {column: Column, limit: Value}
        | [Column] is set              => {column: Column}
`
)

// newFamily makes a query language in two grammars. The base's draft has moved on from its version.
func newFamily(t *testing.T) (s *site, lex, query int64) {
	s = newSite(t, web.Config{})
	s.put(caller{}, "lex", strings.TrimPrefix(lexSource, "# The words of a query.\n"))
	s.do(caller{}, "POST /api/v1/grammars/lex/versions", object{})
	return s, s.put(caller{}, "lex", lexSource), s.put(caller{}, "query", querySource, "where price < 5", "where size is set", "where")
}

func (e editor) waitAddress(address string) {
	e.Wait("location.pathname + location.search === " + browsertest.Quote(address))
}

// waitLine waits for a grammar to be open with the cursor on a line.
func (e editor) waitLine(name string, line int) {
	e.Wait(fmt.Sprintf(`document.querySelector("#name").textContent === %q && document.querySelector("#foot-cursor").textContent.startsWith("Line %d,")`, name, line))
}

func (e editor) selectText(text string) {
	e.after(text)
	browsertest.Eval[bool](e.Page, fmt.Sprintf(`(view => (view.dispatch({selection: {anchor: view.state.selection.main.head - %d, head: view.state.selection.main.head}}), true))(%s)`, len(text), grammarView))
}

func testNavigation(t *testing.T, browser *browsertest.Browser) {
	s, _, _ := newFamily(t)
	s.setCorpus(caller{}, "query", "text\n"+strings.Repeat("where price < 5\n", 300)+"where colour is set\n")
	e := editor{browser.Open(t, s.url("/g/query?line=4&row=301"))}
	e.waitLine("query", 4)
	e.WaitText("#row-300[aria-selected=true]", "colour")

	e.after(") [Val")
	e.Type(kb.F12)
	e.waitLine("lex", 7)
	e.WaitText("#kind", "Draft")
	e.after("= [Num")
	e.Type(kb.F12)
	e.WaitText("#kind", "Standard grammar")
	e.WaitText(".cm-activeLine", "[Number]")
	e.Press(kb.ArrowLeft, chromedp.ModifierAlt)
	e.waitLine("lex", 7)

	e.after("\n[Col")
	e.Press(kb.F12, chromedp.ModifierShift)
	e.WaitText(".palette", "query:5")
	e.Screenshot("references")
	e.ClickText(".palette [role=option]", "is set")
	e.waitLine("query", 5)
	e.Click("#tab-corpus")
	e.ClickText(".gutter-note.served[title*='the 1 row']", "1")
	e.WaitText(".summary", "Line 5: [Test]")
	e.waitAddress("/g/query?line=5&column=12&row=301")

	e.command("tab graph")
	e.WaitText(".view-graph", "[Test], line 4 · used by 1 · uses 2")
	e.Press("o", chromedp.ModifierAlt)
	e.WaitText("#outline [aria-selected=true]", "[Test]")
	e.command("fold all")
	e.WaitText(".folded", "1 more line")
	e.Audit("outline")
	e.Press("o", chromedp.ModifierAlt)
	e.Type("quer")
	e.Type(kb.Enter)
	e.waitLine("query", 3)
	e.WaitText(".view-graph", "[Query], line 3")
	e.Press(kb.ArrowLeft, chromedp.ModifierAlt)
	e.waitLine("query", 4)

	e.Press("p", chromedp.ModifierCtrl)
	e.Insert("column")
	e.WaitText(".palette [aria-selected=true]", "The name of a column.")
	e.Type(kb.Enter)
	e.waitLine("lex", 5)

	e.Go(s.url("/?q=column"))
	e.WaitText(".rows .about", "[Column] = price | size · The name of a column.")
	e.Screenshot("search")
	e.ClickText(".rows a.name", "lex")
	e.waitLine("lex", 5)
}

func testRefactoring(t *testing.T, browser *browsertest.Browser) {
	s, lex, query := newFamily(t)
	other := editor{browser.Open(t, s.url("/g/lex"))}
	e := editor{browser.Open(t, s.url("/g/query"))}
	e.after("= [Col")
	e.Type(kb.F2)
	e.Fill("dialog input", "Field")
	e.WaitText(".plan", "query will import the draft of lex")
	e.Audit("rename")
	other.after("# The words")
	other.Type(" and numbers")
	e.Type(kb.Enter)
	e.waitSource("@import lex@draft")
	other.waitSource("[Field] = price")
	other.waitSaved()
	if got := s.draft(lex).Source; got != strings.NewReplacer("words", "words and numbers", "[Column]", "[Field]").Replace(lexSource) {
		t.Errorf("lex is %q", got)
	}

	e.WaitGone("dialog")
	e.selectText(`("<" | ">")`)
	e.command("extract")
	e.Fill("dialog input", "Word")
	e.WaitText("dialog .error", "already defined")
	e.Fill("dialog input", "Sign")
	e.WaitText(".plan", "The results are the same")
	e.Type(kb.Enter)
	e.waitSource("[Sign] = \"<\" | \">\"")
	e.WaitGone("dialog")
	e.command("inline")
	e.WaitText(".hunk ins", `[Field] ("<" | ">") [Value]`)
	e.Type(kb.Escape)
	e.WaitGone("dialog")

	e.after("\n[Tes")
	e.command("move the selected")
	e.Fill("dialog input", "tests")
	e.WaitText(".plan", "will move too: [Sign]")
	e.Screenshot("move")
	e.Type(kb.Enter)
	e.waitSource("@import tests@draft")
	e.WaitText(".chip.matched", "2")
	if strings.Contains(s.draft(query).Source, "[Test]  =") {
		t.Error("the rules have stayed")
	}

	e.WaitGone("dialog")
	e.after("tests@draft")
	e.Type(kb.Enter)
	e.Type("@mode search")
	e.WaitText(".cm-tooltip-autocomplete", "search")
	browsertest.Eval[bool](e.Page, "new Promise(done => setTimeout(done, 120, true))") // CodeMirror ignores a key right after the list opens
	e.Type(kb.Enter)
	e.Type("#")
	e.waitSource("@mode search\n#")
}
