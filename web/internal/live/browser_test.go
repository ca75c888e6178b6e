package live_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/espalier-ide/espalier/web"
	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

// editor is the editor's page in a browser.
type editor struct{ *browsertest.Page }

const grammarView = `document.querySelector("#code .cm-content").cmTile.root.view`

func (e editor) source() string {
	return browsertest.Eval[string](e.Page, grammarView+".state.doc.toString()")
}

func (e editor) waitSource(part string) {
	e.Wait(grammarView + ".state.doc.toString().includes(" + browsertest.Quote(part) + ")")
}

// after puts the cursor after the first occurrence of a text.
func (e editor) after(text string) {
	e.waitSource(text)
	browsertest.Eval[bool](e.Page, fmt.Sprintf(`((view, text) => {
		view.dispatch({selection: {anchor: view.state.doc.toString().indexOf(text) + text.length}});
		view.focus();
		return true;
	})(%s, %s)`, grammarView, browsertest.Quote(text)))
}

func (e editor) waitSaved() { e.WaitFor("#saving[data-state=saved]") }

// command runs a command from the palette.
func (e editor) command(words string) {
	e.Press("k", chromedp.ModifierCtrl)
	e.WaitFor(".palette")
	e.Insert(words)
	e.Click(".palette [aria-selected=true]")
}

func TestInBrowser(t *testing.T) {
	t.Parallel()
	browser := browsertest.Start(t)
	for name, test := range map[string]func(*testing.T, *browsertest.Browser){
		"typing": testTyping, "samples": testSamples, "aids": testAids, "corpus": testCorpus, "huge": testHuge,
		"columns": testColumns, "files": testFiles, "reconnecting": testReconnecting, "together": testTogether, "read-only": testReadOnly,

		"unaided": testLoadsUnaided, "menus": testLoadMenus, "paste": testPaste, "export": testExportDialog, "import": testImportEncoding,

		"hidden rows": testHiddenRows, "typing on a row": testTypingOnRow, "deleted sample": testDeletedSample,
		"family": testFamily, "suggestions": testSuggestions, "offline grammar": testOfflineGrammar, "offline samples": testOfflineSamples, "lost access": testLostAccess,

		"navigation": testNavigation, "refactoring": testRefactoring,

		"label files": testLabelFiles, "spot check": testSpotCheck, "reference time": testReferenceTime, "learning": testLearning,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, browser)
		})
	}
}

func openWeights(t *testing.T, browser *browsertest.Browser, samples ...string) (*site, int64, editor) {
	s := newSite(t, web.Config{})
	id := s.put(caller{}, "shop", weights, samples...)
	e := editor{browser.Open(t, s.url("/g/shop"))}
	e.waitSaved()
	return s, id, e
}

func writeFile(t *testing.T, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func testTyping(t *testing.T, browser *browsertest.Browser) {
	s, id, e := openWeights(t, browser, "🥔 2.5 kg", "24 stone", "<b>7 lb</b><img src=x>")
	e.WaitText("#row-0 mark", "2.5 kg")
	e.WaitText("#row-2 .text", "<b>7 lb</b><img src=x>")
	e.WaitFor("#row-1.no_match")
	e.WaitText(".gutter-note.served", "2")
	e.Audit("editor")

	e.Hover("#views svg text", "Unit")
	e.WaitText(".lit-line", "kg | kilo")
	e.Wait(`String([...CSS.highlights.get("lit")][0]) === "kg"`)
	e.Click("#row-2 [role=rowheader]")
	e.Click("[data-command='row.open']")
	e.WaitText(".whole-text", "<b>7 lb</b>")
	e.Screenshot("row")
	e.Click("dialog header button")

	e.after("| lb")
	e.Type(" | stone")
	e.WaitText("#row-1 .value", `{value: 24, unit: "lb"}`)
	e.WaitText(".rate", "100%")

	e.Insert(" [Unitt]")
	e.WaitText(".cm-lintRange-error", "Unitt")
	e.WaitText(".stale", "last good results")
	e.WaitText(".broken #row-1 mark", "24 stone")
	e.Click("#tab-problems")
	e.WaitFor(".fixes button")
	e.Audit("broken")
	e.waitSaved()
	if got := s.draft(id).Source; got != e.source() || !strings.Contains(got, "stone [Unitt]") {
		t.Errorf("the broken draft was saved as %q", got)
	}
	e.ClickText(".fixes button", "[Unit]")
	e.waitSource("stone [Unit]")
	e.WaitFor("#row-1.no_match")
}

func testSamples(t *testing.T, browser *browsertest.Browser) {
	s, id, e := openWeights(t, browser)
	e.WaitText(".empty", "No samples yet")
	e.Audit("empty")
	e.ClickText(".empty button", "Add a sample")
	e.Type("3 kg")
	e.WaitText("#row-0 .cm-editor .mark", "3 kg")
	e.Screenshot("sample")
	e.Type(kb.Enter + `5 lb \n`)
	e.Press(kb.Enter, chromedp.ModifierShift)
	e.Type("x" + kb.Enter + "none" + kb.Enter + kb.Escape)
	e.WaitText("#tab-samples", "3")
	e.waitSaved()
	if got, want := s.draft(id).Samples, []string{"3 kg", "5 lb \\n\nx", "none"}; !slices.Equal(got, want) {
		t.Errorf("samples %q, want %q", got, want)
	}

	e.Press("r", chromedp.ModifierAlt)
	e.waitSource(`"none"`)
	e.Type(kb.Home)
	e.Press("e", chromedp.ModifierAlt)
	e.waitSource(`@example "3 kg" =>`)
	e.WaitText("#foot-examples", "2 of 2 examples passing")
	e.Type(kb.Delete)
	e.WaitText("#row-0", "5 lb")
	e.Press("z", chromedp.ModifierCtrl)
	e.WaitText("#row-0", "3 kg")

	e.ClickText("#data-bar button", "Generate")
	e.WaitFor("#row-6.match")

	e.after("= kg")
	e.Type("s")
	e.WaitFor(".gutter-note.failed")
	e.WaitText("#foot-examples", "1 of 2")
}

func testAids(t *testing.T, browser *browsertest.Browser) {
	_, _, e := openWeights(t, browser, "3kg")
	e.after("=> \"lb\"\n")
	e.Type("[Pair] = [Wei")
	e.WaitText(".cm-tooltip-autocomplete", "Weight")
	e.Screenshot("completion")
	browsertest.Eval[bool](e.Page, "new Promise(done => setTimeout(done, 120, true))") // CodeMirror ignores a key right after the list opens
	e.Type(kb.Tab + " and")
	e.waitSource("[Pair] = [Weight] and")

	e.Hover(".cm-line span", "[Decimal]")
	e.WaitText(".hover-card", "Decimal")
	e.Screenshot("hover")

	e.after("[Decimal] [Un")
	e.Type(kb.F12)
	e.WaitText("#foot-cursor", "Line 4,")
	e.Press(kb.F12, chromedp.ModifierShift)
	e.WaitText(".palette", "line 3")
	e.Type(kb.Escape)
	e.after("[Decimal] [Un")
	e.Type(kb.F2)
	e.Fill("dialog input", "Mass")
	e.WaitText(".hunk ins", "[Mass]")
	e.Type(kb.Enter)
	e.waitSource("[Decimal] [Mass] => {value: Decimal, unit: Mass}\n[Mass] = kg")

	e.WaitGone("dialog")
	e.command("format")
	e.waitSource("[Mass]   = kg")
	e.WaitFor("#row-0.match")
	e.command("tokenizer")
	e.WaitText(".palette", "japanese")
	e.Type("space" + kb.Enter)
	e.waitSource("@tokenizer space")
	e.WaitFor("#row-0.no_match")

	e.Press("k", chromedp.ModifierCtrl)
	e.WaitFor(".palette")
	e.Audit("palette")
	e.Type(kb.Escape + kb.F1)
	e.WaitText(".reference", "@confidence")
	e.Audit("reference")
}

// listings makes a shop's file: of every four rows two are in kg, one in gms, and one has no weight.
func listings(rows int) string {
	var csv strings.Builder
	csv.WriteString("sku,title,price\n")
	for i := range rows {
		title := [4]string{"Basmati rice %d kg bag", "Rye flour %dkg", "Green tea %d gms", "Gift card no. %d"}[i%4]
		fmt.Fprintf(&csv, "A%d,"+title+",%d.50\n", i, i+1, i%20)
	}
	return csv.String()
}

func testCorpus(t *testing.T, browser *browsertest.Browser) {
	s, _, e := openWeights(t, browser, "1 kg")
	s.do(caller{}, "POST /api/v1/grammars/shop/versions", object{})
	e.Click("#tab-corpus")
	e.WaitText(".empty", "Drop a file")
	e.Screenshot("no-corpus")
	e.Upload("#corpus-file", writeFile(t, "listings.csv", listings(20_000)))
	e.WaitText(".glimpse", "Basmati")
	e.Audit("column")
	e.ClickText("dialog button", "Load rows")
	e.WaitText(".chip.matched", "10,000")
	e.WaitText(".rate", "50.0%")

	e.Click("#row-1 .text")
	e.Type(kb.End)
	e.WaitText("[aria-selected=true][role=row]", "Gift card no. 20000")
	e.Fill("#data-bar input", "TEA 1999")
	e.WaitText("#row-0", "Green tea 1999 gms")
	e.WaitText("#row-2", "Green tea 19995 gms")
	e.Fill("#data-bar input", " ")
	e.Click(".chip.unmatched")
	e.WaitText("#row-1", "Gift card no. 4")

	e.WaitText(".suggestion", "gms")
	e.Audit("corpus")
	e.Click(`.suggestion button[aria-label*="gms"]`)
	e.waitSource("gms")
	e.Press("z", chromedp.ModifierCtrl)
	e.Wait("!" + grammarView + `.state.doc.toString().includes("gms")`)
	e.Press("y", chromedp.ModifierCtrl)
	e.waitSource("gms")
	e.WaitText(".chip.gained", "+5,000")
	e.WaitText("#row-1", "Gift card no. 8")
	e.Click(".chip.gained")
	e.WaitText("#row-0 .badge", "gained")

	e.command("save the current results")
	e.WaitText(".summary", "vs baseline")
	e.WaitText(".empty", "No row fits")
	e.ClickText(".empty button", "Show all")
	e.after(`=> "kg`)
	e.Type("!")
	e.WaitText("#row-0 .badge", "changed")
	e.Click("#tab-values")
	e.ClickText(".values button", "kg!")
	e.WaitText(".chip[aria-pressed=true]", "Unit = kg!")
	e.Audit("values")

	e.ClickText("#data-bar button", "Export")
	e.WaitText(".export-preview", "sku,title,price,status")
	e.ClickText("dialog label", "All 20,000 rows")
	e.pick("format", "Turtle")
	e.WaitText(".export-preview", "@prefix")
	e.Audit("export")
	e.ClickText("dialog footer button", "Export")
	e.WaitText(".toast", "20,000 rows exported, of which 15,000 matched")

	e.ClickText(".top button", "Use")
	e.WaitText("dialog", "espalier run shop@1 listings.csv --column title")
	e.WaitText("dialog", `espalier.load("shop@1", server="`+s.url("")+`")`)
	e.WaitText("dialog", `grammar.extract(df["title"])`)
	e.Screenshot("use")
}

func testColumns(t *testing.T, browser *browsertest.Browser) {
	s := newSite(t, web.Config{})
	s.put(caller{}, "films", "@mode search\n[S] = [Gift]? [Who] [Date]\n[Gift] = gift\n[Who] = by [Word] => {title: nil, name: Word}\n",
		"no film", "A short film, shot in one afternoon and shown by Ann 1900-04-07")
	s.do(caller{}, "POST /api/v1/grammars/films/versions", object{})
	e := editor{browser.Open(t, s.url("/g/films"))}
	e.WaitText("#row-1 .capture", `{name: "Ann"}`)
	e.Wait(`(cell => cell.textContent === "1900-04-07" && cell.scrollWidth <= cell.clientWidth)(document.querySelectorAll("#row-1 .capture")[1])`)
	e.Click("#tab-values")
	e.WaitText(".values section:first-child", "Who")
	e.ClickText(".top button", "Use")
	e.WaitText("dialog", `"texts":["by Ann 1900-04-07"]`)
}

// A cubic grammar on a huge row leaves typing, saving and the other rows alone.
func testHuge(t *testing.T, browser *browsertest.Browser) {
	s := newSite(t, web.Config{})
	s.put(caller{}, "cubic", "[S] = [S] [S] | a\n", strings.Repeat("a ", 20_000), "a a a", "b")
	e := editor{browser.Open(t, s.url("/g/cubic"))}
	e.WaitFor("#row-0.waiting")
	e.WaitFor("#row-1 .status.ambiguous")
	e.after("| a")
	e.Type(" | b")
	e.WaitFor("#row-2.match")
	e.waitSaved()
	e.WaitText(".summary", "1 slow")
	e.WaitFor("#row-0.waiting")
	e.Screenshot("huge")
}

func testFiles(t *testing.T, browser *browsertest.Browser) {
	_, _, e := openWeights(t, browser, "2 stone", "dogs bark")
	e.Click("#file-menu")
	e.WaitFor(".menu")
	e.Screenshot("menu")
	e.ClickText(".menu button", "Upload a list")
	e.Upload("dialog input[type=file]", writeFile(t, "old-units.txt", "stone\nquintal\n"))
	e.WaitText(".file-preview", "quintal")
	e.ClickText("dialog button", "Upload")
	e.waitSource("@annotator OldUnits list old-units")
	e.after("| lb")
	e.Insert(" | [OldUnits]")
	e.WaitFor("#row-0.match")

	e.Upload("#grammar-file", writeFile(t, "tiny.cfg", "S -> N V\nN -> 'dogs'\nV -> 'bark'\n"))
	e.ClickText("dialog button", "Replace")
	e.waitSource("[N] [V]")
	e.WaitFor("#row-1.match")

	browsertest.Eval[bool](e.Page, `{
		const dataTransfer = new DataTransfer();
		dataTransfer.items.add(new File(["cats bark\ndogs bark\n"], "lines.txt"));
		dispatchEvent(new DragEvent("dragenter", {dataTransfer}));
		document.querySelector(".drop-target:not([hidden])").dispatchEvent(new DragEvent("drop", {dataTransfer}));
	}`)
	e.WaitText("#row-0.no_match", "cats bark")
	e.Hover("#row-0 .text", "")
	e.Click("[data-command='row.reject']")
	e.waitSource(`"cats bark"`)

	browsertest.Eval[bool](e.Page, `URL.createObjectURL = (blob) => (blob.text().then((text) => window.saved = text), "#"), HTMLAnchorElement.prototype.click = () => {}, true`)
	for format, want := range map[string]string{".esp": "[S] = [N] [V]", ".xml": "<rule"} {
		e.command("download as " + format)
		e.Wait("window.saved.includes(" + browsertest.Quote(want) + ")")
	}
}

func testReadOnly(t *testing.T, browser *browsertest.Browser) {
	s := newSite(t, web.Config{Team: true})
	owner := s.account("owner")
	id := s.put(owner, "shop", weights, "3 kg")
	e := editor{browser.Open(t, s.url("/s/"+s.link(owner, "shop", false).share))}
	e.WaitText("#row-0 mark", "3 kg")
	e.after("kilo")
	e.Type("x")
	e.ClickText(".adding", "Try your own text")
	e.Type("9 stone" + kb.Escape)
	e.WaitFor("#row-1.no_match")
	e.Audit("shared")
	if d := s.draft(id); e.source() != weights || d.Source != weights || len(d.Samples) != 1 {
		t.Errorf("a viewer changed the draft to %+v", d)
	}

	s.put(owner, "shop", strings.Replace(weights, "kilo", "stone", 1))
	e.WaitText("#row-1 mark", "9 stone")
	s.do(owner, "DELETE /api/v1/grammars/shop/links/1", nil)
	e.WaitText("#banner", "no longer shared")

	signIn(e, s, owner, "/std/weight")
	e.WaitFor("#row-0.match")
	e.Screenshot("standard")
	e.ClickText(".top button", "Extend")
	e.ClickText("dialog button", "Create")
	e.waitSaved()
	e.waitSource("@import std/weight")
}

func signIn(e editor, s *site, who caller, path string) {
	e.Go(s.url("/healthz"))
	browsertest.Eval[string](e.Page, "document.cookie = "+browsertest.Quote("espalier="+who.cookie))
	e.Go(s.url(path))
}
