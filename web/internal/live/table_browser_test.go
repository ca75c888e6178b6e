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

func TestTableInBrowser(t *testing.T) {
	t.Parallel()
	browser := browsertest.Start(t)
	for name, test := range map[string]func(*testing.T, *browsertest.Browser){
		"many captures": testManyCaptures, "says what is so": testSaysWhatIsSo, "labelling": testLabelling,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, browser)
		})
	}
}

// waitHeadings waits until the columns in view after the text are these.
func (e editor) waitHeadings(titles ...string) {
	e.Wait(`[...document.querySelectorAll("[role=columnheader]")].slice(2).map(e => e.textContent).join() === ` + browsertest.Quote(strings.Join(titles, ",")))
}

// waitUnclipped waits until all such elements lie within the window, with nothing of their own cut off.
func (e editor) waitUnclipped(selector string) {
	e.Wait(`[...document.querySelectorAll(` + browsertest.Quote(selector) + `)].filter(e => e.checkVisibility())
		.every(e => e.scrollWidth <= e.clientWidth && e.getBoundingClientRect().right <= innerWidth)`)
}

func (e editor) paste(text string) {
	browsertest.Eval[bool](e.Page, `{
		const clipboardData = new DataTransfer();
		clipboardData.setData("text/plain", `+browsertest.Quote(text)+`);
		document.activeElement.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true}));
	}`)
}

func testManyCaptures(t *testing.T, browser *browsertest.Browser) {
	var source, all strings.Builder
	source.WriteString("@mode search\n@tokenizer space\n[S] = [A] => 0\n[A] = [A] [A] | a\n")
	for i := range 500 {
		fmt.Fprintf(&source, "[S] = [A_long_name_%03d] => %d\n[A_long_name_%03[1]d] = w%[1]d\n@capture A_long_name_%03[1]d\n", i, i)
		fmt.Fprintf(&all, "w%d ", i)
	}
	s := newSite(t, web.Config{})
	s.put(caller{}, "wide", source.String(), "a a a", "w10", "a a a a a", "w9", "none", strings.Repeat("w9 ", 5000))
	s.setCorpus(caller{}, "wide", "text\n"+strings.Repeat(all.String()+"\n", 12))
	e := editor{browser.Open(t, s.url("/g/wide"))}
	e.Do(chromedp.EmulateViewport(1600, 760))
	e.WaitFor("#tab-corpus[aria-selected=true]") // until the user chooses
	e.Click("#tab-samples")
	e.waitHeadings("A_long_name_009", "A_long_name_010", "Result", "Trees")
	e.WaitFor("#row-5.match") // which widens the columns
	e.WaitGone(".grid-row.waiting")
	e.waitUnclipped("[role=columnheader]")

	edge := browsertest.Eval[[3]float64](e.Page, `(({right, top, width}) => [right - 3, top + 12, width])(document.querySelector(".grid-head .sortable").getBoundingClientRect())`)
	e.Do(chromedp.MouseEvent("mousePressed", edge[0], edge[1], chromedp.ButtonLeft), chromedp.MouseEvent("mouseMoved", edge[0]-100, edge[1], chromedp.ButtonLeft),
		chromedp.MouseEvent("mouseReleased", edge[0]-100, edge[1], chromedp.ButtonLeft))
	e.Wait(fmt.Sprintf(`Math.abs(document.querySelector("#row-0 .text-cell").offsetWidth - %f) < 2 && !document.querySelector("[aria-sort]")`, edge[2]-100))

	e.ClickText("[role=columnheader]", "Trees")
	e.WaitText("#row-0[aria-selected=true] .of-trees", "14")
	e.WaitText("#row-5", "none")
	e.command("sort the rows")
	e.WaitText(".palette", "Result, descending")
	e.Type("result desc" + kb.Enter)
	e.WaitText("#row-0", "w10")
	e.WaitText("[aria-sort=descending]", "Result")

	e.selectRow("w9 w9")
	e.WaitText("#views", "of 5,000")
	e.Click("[data-command='row.open']")
	e.WaitText("dialog h2", "5,000 matches")
	e.WaitText("dialog", "2,000 of 5,000 matches are marked")
	e.WaitText("dialog td", "of 5,000 values")
	e.Screenshot("cut")
	e.Type(kb.Escape)

	e.Click(".grid-head button")
	e.ClickText(".menu button", "columns")
	e.WaitText("dialog", "200 of 505 are listed")
	e.ClickText(".column-choices label", "_010")
	e.Fill("dialog input[type=search]", "499")
	e.ClickText(".column-choices label", "empty")
	e.Audit("choose-columns")
	e.Go(s.url("/g/wide"))
	e.waitHeadings("A_long_name_009", "A_long_name_499", "Result", "Trees")

	e.Click("#tab-corpus")
	e.Click("#tab-values")
	e.WaitText("#values", "1–12 of 500 captures")
	e.WaitText("#row-9 .capture", "w0")
	browsertest.Eval[int](e.Page, `document.querySelector(".grid").scrollLeft = 1e6`)
	e.WaitText("#row-9 .capture", "w499")
	e.Screenshot("wide")
	if cells := browsertest.Eval[int](e.Page, `document.querySelectorAll("#row-9 > *").length`); cells > 12 {
		t.Errorf("a row has %d cells", cells)
	}
}

func testSaysWhatIsSo(t *testing.T, browser *browsertest.Browser) {
	s := newSite(t, web.Config{})
	id := s.put(caller{}, "shop", weights+"@example \"1 kg\"\n", "  ", "\t", "", "1 kg")
	line := newFlakyProxy(t, s)
	e := editor{browser.Open(t, line.url+"/g/shop")}
	e.Do(chromedp.EmulateViewport(1280, 760))
	e.WaitText("#row-0 .text", "␣␣")
	e.WaitText("#row-1 .text", "→")
	e.WaitFor("#row-2 .text.blank")

	e.selectRow("1 kg")
	e.paste("2 kg\r\n\r\n3 lb\nnone\n")
	s.waitSamples(id, "  ", "\t", "", "1 kg", "2 kg", "3 lb", "none")
	e.ClickText(".paste-offer button", "one sample")
	s.waitSamples(id, "  ", "\t", "", "1 kg", "2 kg\n\n3 lb\nnone")
	e.WaitText(selectedRow, "2 kg↵↵3 lb")
	e.Type("!")
	e.paste("a\nb")
	e.ClickText(".paste-offer button", "one sample")
	s.waitSamples(id, "  ", "\t", "", "1 kg", "2 kg\n\n3 lb\nnone!a\nb")

	// The deletion empties the list, and so hides the table.
	e.Fill("#data-bar input", "1 kg")
	e.WaitGone("#row-1")
	e.selectRow("1 kg")
	e.Type(kb.Delete)
	e.WaitText(".empty", "No row fits")
	e.Press("z", chromedp.ModifierCtrl)
	e.WaitText("#row-0", "1 kg")

	s.setCorpus(caller{}, "shop", strings.Replace(listings(4000), "title", "text", 1))
	e.Click("#tab-corpus")
	e.Fill("#data-bar input", "no. 3000")
	e.WaitText(selectedRow, "no. 3000")
	e.Type("x")
	e.WaitText(".empty", "No row fits")
	e.Fill("#data-bar input", "x")
	e.Type(kb.Backspace)
	e.WaitText("#row-2999[aria-selected=true]", "no. 3000")

	s.do(caller{}, "POST /api/v1/grammars/shop/versions", object{})
	s.put(caller{}, "shop", strings.Replace(weights, `kg | kilo => "kg"`, "kg bag | gms\n       | gms", 1)+"[Weight] = no\n@example \"1 lb\"\n")
	e.WaitText(".chip.lost", "1,000")
	e.Click("#tab-values")
	e.ClickText(".values button", "gms")
	e.WaitText(".chip[aria-pressed=true]", "Unit = gms")
	e.waitUnclipped(".summary, .chips, .chip")
	e.Click(".chip.changed") // which takes the value's place
	e.WaitText("#row-0 .remarks", `unit: "kg" → "kg bag"`)
	e.Screenshot("counts")
	for _, width := range []int64{700, 920} {
		e.Do(chromedp.EmulateViewport(width, 760))
		e.waitUnclipped(".top, .top .btn, .tabs, .toolbar, .chips")
		e.Screenshot(fmt.Sprint("narrow-", width))
	}
	e.Do(chromedp.EmulateViewport(1280, 760))

	const greyWithoutTicks = `getComputedStyle(document.querySelector(".grid")).filter === "grayscale(1)" &&
		![...document.querySelectorAll(".status .glyph, .gutter-note .glyph")].some(e => e.checkVisibility({visibilityProperty: true}))`
	e.WaitText("#foot-examples", "1 of 1 example passing")
	line.cut()
	e.Wait(greyWithoutTicks)
	e.WaitText("#foot-examples", "Examples not run")
	e.Screenshot("offline")
	line.down.Store(false)
	browsertest.Eval[bool](e.Page, `dispatchEvent(new Event("online"))`)
	e.WaitText("#foot-examples", "passing")
	e.Wait("!(" + greyWithoutTicks + ")")

	e.after("[Weight] = no")
	e.Insert(" [Missing]")
	e.WaitText("#foot-examples", "Examples not run")
	e.waitSaved()
	e.Go(line.url + "/g/shop")
	e.WaitText("#foot-problems", "1 error")
	e.Wait(`document.querySelector("#mode").value === "search"`)
}

func testLabelling(t *testing.T, browser *browsertest.Browser) {
	s, _, e := openWeights(t, browser)
	s.setCorpus(caller{}, "shop", "text\nRice 2 kg\nGift card\nTea 3 kilo\n🥔 Oats 5 gms\nSalt 7 lb\nRye 1 kg\n")
	e.Click("#tab-corpus")
	e.WaitText(".chip.matched", "4")
	e.selectRow("Rice")
	e.WaitGone(".score")
	e.Screenshot("unlabelled")

	e.Type("no" + kb.ArrowLeft + "many" + kb.ArrowLeft + "y") // a word labels nothing
	e.WaitText(selectedRow+".no_match", "Gift card")
	e.Type("y")
	e.WaitText(".chip.right", "2 right")
	e.WaitText(".chip.unchecked", "4 unchecked")
	e.Type("n")
	e.WaitText("#row-2 .remarks", "marked wrong")
	e.Press("z", chromedp.ModifierCtrl)
	e.WaitGone(".chip.wrong")
	e.WaitText(selectedRow, "Tea")

	e.Type("c")
	e.Fill(`dialog input[aria-label="unit"]`, "kilo")
	e.Audit("correct")
	e.Type(kb.Enter)
	e.WaitText("#row-2 .remarks", "unit: kilo, got kg")
	e.WaitFor("#row-2 .value.mistaken")

	e.selectRow("Oats")
	e.Wait(`(text => (getSelection().setBaseAndExtent(text, 9, text, 13), true))(document.querySelector("#row-3 .text").firstChild)`)
	e.Click(".mark-offer")
	e.Screenshot("span")
	e.ClickText(".menu button", "Unit")
	e.WaitText("#row-3 .remarks", "Unit: gms")
	e.WaitText(".figures", "Unit100 / 67")
	e.command("Correct the selected row’s values") // The driver sends a key's letter apart, which could land in the dialog.
	e.Wait(`document.querySelector('dialog input[aria-label="Unit"]').value === "gms"`)
	e.Type(kb.Escape)

	e.Click(".chip.wrong")
	e.WaitText("#row-1", "Oats")
	e.WaitText(".details", "unit has another value")
	e.Audit("wrong")
	e.ClickText(".details button", "no match")
	e.WaitText("#row-0", "Oats")

	e.Click(".chip.wrong")
	e.WaitText("#row-4", "Salt")
	browsertest.Eval[bool](e.Page, `(row => ["mousedown", "dblclick"].every(type => row.dispatchEvent(new MouseEvent(type, {bubbles: true}))))(
		document.querySelector("#row-4 [data-column=Decimal]"))`)
	e.WaitFor(".correction input")
	e.Insert("70")
	e.ClickText("dialog button", "Save")
	e.WaitText("#row-4 .remarks", "Decimal: 70, got 7")
	e.selectRow("Salt")
	e.Type(kb.Delete)
	e.WaitFor("#row-4 .status.match")

	e.command("save the current results")
	e.WaitText(".summary", "vs baseline")
	e.after("| lb")
	e.Insert(" | gms")
	e.WaitText("#row-3 .badge", "better")
	e.WaitFor("#row-3 .status.partly")
	e.WaitFor("#row-0 .status.right:not(.partly)")
	e.WaitText(".overall .badge", "+")
	e.Click(".chip.better")
	e.WaitText("#row-0 .remarks", "no match →")
	e.Screenshot("better")
}
