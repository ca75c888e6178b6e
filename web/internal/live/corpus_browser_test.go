package live_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

// pick chooses the entry of a dialog's menu whose title starts with a text.
func (e editor) pick(menu, title string) {
	selector := fmt.Sprintf("dialog select[name=%q]", menu)
	e.WaitFor(selector)
	browsertest.Eval[bool](e.Page, fmt.Sprintf(`((menu, title) => {
		menu.value = [...menu.options].find(option => option.text.startsWith(title)).value;
		return ["input", "change"].every(type => menu.dispatchEvent(new Event(type, {bubbles: true})));
	})(document.querySelector(%s), %s)`, browsertest.Quote(selector), browsertest.Quote(title)))
}

func (e editor) offer(t *testing.T, name, content string) {
	e.Upload("#corpus-file", writeFile(t, name, content))
	e.WaitText("dialog footer", "Load rows")
}

// load ends the load dialog, and checks the corpus's texts.
func (e editor) load(s *site, id int64, want ...string) {
	s.t.Helper()
	e.ClickText("dialog button:enabled", "Load rows")
	e.WaitGone("dialog")
	if got := s.corpusTexts(id); !slices.Equal(got, want) {
		s.t.Errorf("the corpus is %q, want %q", got, want)
	}
}

func testLoadsUnaided(t *testing.T, browser *browsertest.Browser) {
	s, id, e := openWeights(t, browser)
	for _, c := range [][2]string{
		{"unnamed.csv", "title,weight,,shelf_life\nRice 2 kg,2,x,12\nTea 1 kg,1,y,6\n"},
		{"bare.csv", "Rice 2 kg\nTea 1 kg\n"},
		{"links.csv", "link,photo,name\nhttps://shop.example/groceries/rice,images/groceries/rice.jpeg,Rice 2 kg\nhttps://shop.example/groceries/tea,images/groceries/tea.jpeg,Tea 1 kg\n"},
		{"twice.csv", "name,name\nRice 2 kg,a\nTea 1 kg,b\n"},
		{"nested.json", `{"version":"1","items":[` + "\n" + `{"id":1,"p":{"title":"Rice 2 kg","offers":[{"at":"a shop"}]}},` + "\n" + `{"id":2,"p":{"title":"Tea 1 kg"}}` + "\n]}"},
	} {
		e.offer(t, c[0], c[1])
		e.WaitGone("dialog .notice")
		e.load(s, id, "Rice 2 kg", "Tea 1 kg")
	}

	s.put(caller{}, "shop", "@locale de\n[N] = [Decimal]\n")
	e.offer(t, "typed.jsonl", `{"w":1.125}`+"\n")
	e.ClickText("dialog button:enabled", "Load rows")
	e.Wait(`document.querySelector("#row-0.match .value")?.textContent === "1.125"`)
}

func testLoadMenus(t *testing.T, browser *browsertest.Browser) {
	s, id, e := openWeights(t, browser)
	e.offer(t, "flour.csv", "id;name\n"+strings.Repeat("1;Rye 2 kg\n", 20)+"2;M\xb9ka \xbfytnia 1 kg\n")
	e.WaitText("dialog .notice", "Choose the encoding")
	e.Audit("load-encoding")
	e.pick("Encoding", "Central European (Windows")
	e.WaitText(".glimpse", "Mąka żytnia")
	e.load(s, id, append(slices.Repeat([]string{"Rye 2 kg"}, 20), "Mąka żytnia 1 kg")...)

	e.offer(t, "report.csv", strings.Repeat("1~x~y\n", 11)+"2~front~back\n3~Rice 2 kg~5 lb\n4~Tea~1 kg\n")
	e.pick("Delimiter", "Another")
	e.Insert("~")
	e.WaitText(".glimpse th", "column_3")
	e.pick("Header", "Another")
	e.Insert("12")
	e.WaitText(".glimpse th", "front")
	e.ClickText("dialog summary", "More options")
	e.ClickText("dialog label", "several columns")
	e.ClickText(".glimpse label", "back")
	e.Audit("load-columns")
	e.load(s, id, "Rice 2 kg", "5 lb", "Tea", "1 kg")
	e.WaitText("#row-3.match [role=rowheader]", "back")
	e.Screenshot("columns")
	e.ClickText("#data-bar button", "Export")
	e.WaitText(".export-preview", "back_status")
	e.Click("dialog header button")

	e.offer(t, "app.log", "2020 start\n  2 kg\n\n  more\n2021 stop\n")
	e.pick("A row is", "A paragraph")
	e.WaitText(".glimpse tr:last-child", "more")
	e.load(s, id, "2020 start\n  2 kg", "  more\n2021 stop")
	e.command("how the corpus is read")
	e.pick("A row is", "From a line")
	e.Insert(`^\d{4}`)
	e.WaitText(".glimpse tbody tr:first-child", "more")
	e.Screenshot("load-records")
	e.load(s, id, "2020 start\n  2 kg\n\n  more", "2021 stop")

	e.offer(t, "two.json", `{"old":[{"name":"Oats 3 kg"}],"new":[{"name":"Rice<!-- 9 kg --> 2&nbsp;kg"}]}`)
	e.pick("Rows are in", "Another")
	e.Insert("new")
	e.WaitText(".glimpse th", "name")
	e.WaitText(".glimpse", "Rice")
	browsertest.Eval[bool](e.Page, `[...document.querySelectorAll("dialog details")].at(-1).open = true`)
	e.pick("The texts are", "HTML")
	e.load(s, id, "Rice<!-- 9 kg --> 2&nbsp;kg")
	e.Wait(`document.querySelector("#row-0.match .capture")?.textContent === "2"`)
}

func testPaste(t *testing.T, browser *browsertest.Browser) {
	s, id, e := openWeights(t, browser)
	e.Click("#tab-corpus")
	paste := func(text string) {
		browsertest.Eval[bool](e.Page, `{
			const clipboardData = new DataTransfer();
			clipboardData.setData("text/plain", `+browsertest.Quote(text)+`);
			document.querySelector("#tab-corpus").focus();
			document.dispatchEvent(new ClipboardEvent("paste", {clipboardData}));
		}`)
	}
	paste("Rice 2 kg\tpantry\r\nTea 1 kg\tshelf\r\n")
	e.load(s, id, "Rice 2 kg", "Tea 1 kg")
	paste("\"Rice\n2 kg\"\nTea 1 kg\n")
	e.load(s, id, "Rice\n2 kg", "Tea 1 kg")

	const page = "<p>Rice\n2&nbsp;kg</p>\n<!-- 9 kg -->\n<img src=\"a-7kg.png\">"
	paste(page)
	e.load(s, id, page)
	e.Wait(`document.querySelector("#row-0.match .capture")?.textContent === "2"`)
	e.WaitText("#views svg", "Weight")
	e.ClickText("#data-bar button", "Export")
	e.WaitText(".export-preview", "match,2,kg")
}

// exported ends the export dialog, and returns the file.
func (e editor) exported() string {
	browsertest.Eval[bool](e.Page, `window.saved = null, HTMLAnchorElement.prototype.click = async function () {
		window.saved = new TextDecoder("utf-8", {ignoreBOM: true}).decode(await (await fetch(this.href)).arrayBuffer());
	}, true`)
	e.ClickText("dialog footer button", "Export")
	e.Wait(`window.saved !== null`)
	return strings.ReplaceAll(browsertest.Eval[string](e.Page, "window.saved"), "\r\n", "\n")
}

func testExportDialog(t *testing.T, browser *browsertest.Browser) {
	s, id, e := openWeights(t, browser)
	e.offer(t, "stock.jsonl", `{"sku":7,"text":"Gift card"}`+"\n"+`{"sku":8,"text":"Mąka 2 kg or 3 lb"}`+"\n")
	e.load(s, id, "Gift card", "Mąka 2 kg or 3 lb")
	e.WaitFor("#row-1.match")
	open := func(format, shows string) {
		e.ClickText("#data-bar button", "Export")
		e.pick("format", format)
		e.WaitText(".export-preview", shows)
	}
	open("JSON", `"fields"`)
	if file := e.exported(); !strings.Contains(file, `"sku":7`) || !strings.Contains(file, `"sku":8`) {
		t.Errorf("JSONL lacks a column:\n%s", file)
	}

	e.Click(".chip.matched")
	e.WaitText("#row-0", "Mąka")
	open("CSV", "sku,text")
	e.WaitText("dialog [role=radiogroup]", "The 1 row that the filter shows")
	e.ClickText("dialog summary", "Choose columns")
	for _, name := range []string{"text", "status", "Decimal", "Unit", "value", "row"} {
		browsertest.Eval[bool](e.Page, `[...document.querySelectorAll(".names label")].find(l => l.textContent === `+browsertest.Quote(name)+`).click(), true`)
	}
	e.pick("per", "One for each match")
	e.WaitText(".export-preview", "8,lb,")
	e.Audit("export-columns")
	if file := e.exported(); file != "\ufeffsku,unit,row\n8,kg,2\n8,lb,2\n" {
		t.Errorf("the filtered CSV is %q", file)
	}
	open("CSV", "sku,text")
	e.ClickText("dialog label", "All 2 rows")
	if file := e.exported(); !strings.Contains(file, "7,Gift card,no_match") {
		t.Errorf("all rows are %q", file)
	}
}

func testImportEncoding(t *testing.T, browser *browsertest.Browser) {
	_, _, e := openWeights(t, browser, "mąka")
	e.Upload("#grammar-file", writeFile(t, "flour.esp", "[Flour] = m\xb9ka\n"))
	e.WaitText("dialog .notice", "Choose the encoding")
	e.pick("encoding", "Central European (Windows")
	e.WaitText(".file-preview", "mąka")
	e.Audit("import-encoding")
	e.ClickText("dialog button", "Replace")
	e.waitSource("[Flour] = mąka")
	e.WaitFor("#row-0.match")
}
