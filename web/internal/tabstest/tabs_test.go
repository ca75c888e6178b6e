package tabstest

import (
	"encoding/xml"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

const weights = `@mode search
[Weight] = [Value] [Unit] (net | "<b>&")?
[Value] = [Decimal] @if(Decimal > 0)
[Unit] = kg | kilo
       | lb+ => "pound"
`

const sums = `[Sum] = [Sum] - [Sum]
[Sum] = [Integer]
`

func TestTabs(t *testing.T) {
	s := newSite(t)
	t.Run("weights", func(t *testing.T) {
		e := s.edit(t, weights, "wt 38.8 lb <b>& or 7kg", "12.5 gms, or 3", "0 kg")
		for _, step := range []func(*editor){tree, selection, fragments, charts, automaton, railroad, whyNot} {
			step(e)
		}
	})
	t.Run("ambiguity", func(t *testing.T) { whyThis(s.edit(t, sums, "1 - 2", "7 - 8 - 9")) })
	t.Run("a large grammar", func(t *testing.T) { largeGrammar(s.edit(t, large(), "w7 and w8")) })
	t.Run("odd rows", func(t *testing.T) {
		oddRows(s.edit(t, quotients, "4 / 0", "400 / 1", "1 / 1, 8 / 4 / 2", strings.Repeat("x ", 200)+"6 / 3"))
	})
	t.Run("a narrow window", func(t *testing.T) { narrowWindow(s.edit(t, weights, "wt 38.8 lb")) })
	t.Run("a deep tree", func(t *testing.T) {
		deepTree(s.edit(t, "[List] = [List] a | first", "first"+strings.Repeat(" a", 99_999)))
	})
}

// narrowWindow checks that the buttons, the rows and the tabs are all within a phone's width.
func narrowWindow(e *editor) {
	e.Do(chromedp.EmulateViewport(400, 760))
	e.show("tree")
	e.draws("Weight", "38.8")
	e.Wait(`document.documentElement.scrollWidth <= innerWidth && [...document.querySelectorAll(".top .btn, .pane, .grid")]
		.every(e => e.getBoundingClientRect().right <= innerWidth)`)
	e.Wait(`scrollTo(0, 0) ?? true`)
	e.Audit("narrow")
}

func tree(e *editor) {
	e.show("tree")
	e.draws("Weight", "Decimal", "38.8", "<b>&")
	e.WaitText(".grid-head .hue-1", "Unit")
	e.WaitText(e.tab+".drawing text.hue-1", "Unit")
	e.WaitGone("#tab-chart")

	e.Hover(e.tab+".drawing text", "Unit")
	e.WaitText(".stage-tip", `value "pound"`)
	e.WaitText(".lit-line", "lb+")
	e.Audit("tree")
	e.Hover(".cm-line", "[Value] =")
	e.WaitFor(e.tab + ".shape.lit")

	e.clickDrawn("Value")
	e.lacks("Decimal")
	e.focusDrawing()
	e.Type(kb.ArrowDown + kb.ArrowDown + " ")
	e.draws("Decimal")
	e.Type(kb.Enter)
	e.WaitText(".cm-activeLine", "[Value] =")
	e.WaitText("#foot-cursor", "Line 3,") // Enter typed nothing.

	var picture struct {
		Style string   `xml:"style"`
		Texts []string `xml:"g>text"`
	}
	check(e.t, xml.Unmarshal([]byte(e.export("SVG")), &picture))
	if got := strings.Join(picture.Texts, " "); got != "Weight Value Decimal 38.8 Unit lb <b>&" || !strings.Contains(picture.Style, "fill:rgb(") || strings.Contains(picture.Style, "var(") || strings.Contains(picture.Style, "color(") {
		e.t.Errorf("the export holds %q, in the style %s", got, picture.Style)
	}

	if got := e.export("Bracketed"); got != "(Weight (Value (Decimal 38.8)) (Unit lb) <b>&)\n" {
		e.t.Errorf("in brackets: %q", got)
	}
	e.save("PNG")
	e.Wait(`createImageBitmap(window.saved).then(image => {
		const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
		context.drawImage(image, 0, 0);
		window.colours = new Set(new Uint32Array(context.getImageData(0, 0, image.width, image.height).data.buffer)).size;
	}) && window.colours > 20`)

	e.press("Next match")
	e.draws("7", "kg")
	e.press("Previous match")
	e.draws("38.8")
}

func selection(e *editor) {
	e.Wait(`(() => {
		const texts = document.createTreeWalker(document.querySelector("#row-0"), NodeFilter.SHOW_TEXT);
		while (texts.nextNode() && texts.currentNode.data !== "kg");
		getSelection().setBaseAndExtent(texts.currentNode, 0, texts.currentNode, 2);
		return true;
	})()`)
	e.ClickText(e.tab+"button", "Parse the selection")
	e.reads("“kg” does not match")
	e.Type("Unit" + kb.Enter)
	e.reads("1 tree · 2 nodes")
	e.Hover(e.tab+".drawing text", "Unit")
	e.WaitText(".stage-tip", "“kg” 20–22")
	e.press("Parse the whole row as the root")
	e.draws("Weight")

	e.Type("Value" + kb.Enter)
	e.reads("1 tree · 2 nodes")
	e.Click("#row-1")
	e.reads("This row does not match") // It would, as a [Value].
	e.Click("#row-0")
	e.draws("Weight")
}

func fragments(e *editor) {
	e.show("fragments")
	e.draws("[Decimal] 38.8", "Literals")
	e.Audit("fragments")
	e.Hover(e.tab+".drawing text", "[Decimal] 38.8")
	e.WaitText(".lit-line", "[Value] =")
	e.Hover(".cm-line", "kilo")
	e.WaitFor(e.tab + ".literal.lit")
	e.clickDrawn("Annotations")
	e.lacks("[Decimal]")
	e.press("Unfold all")
	e.draws("[Decimal] 38.8")
}

func charts(e *editor) {
	e.show("chart")
	e.ClickText(e.tab+"button", "CYK")
	e.draws("Weight", "Unit")
	e.lacks("•")
	e.ClickText(e.tab+"button", "Bottom-up")
	e.draws("[Value]", "•")
	e.lacks("Set ")
	e.inView(".shape.current")
	e.ClickText(e.tab+"button", "Earley")
	e.reads("so the rule that awaited it")
	e.inView(".shape.current")
	e.press("First step")
	e.reads("[Weight] may start at 1")
	e.lacks("[Decimal]")
	e.press("Next step")
	e.press("Next step")
	e.reads("“38.8” is [Decimal]")
	e.draws("[Value] = [Decimal] •")
	e.ClickText(e.tab+"button", "Earley") // The chart is drawn again, at the step that was chosen.
	e.reads("“38.8” is [Decimal]")
	e.Audit("chart")
}

func automaton(e *editor) {
	e.ClickText(e.tab+"button", "Show states")
	e.turnTo("automaton")
	e.reads("Position 4 of")
	e.WaitFor(e.tab + ".shape.current")
	e.draws("non-kernel", "[Value] = [Decimal] •")
	e.Hover(e.tab+".drawing text", "[Value] = [Decimal] •")
	e.litText("38.8")
	e.WaitText(".lit-line", "[Value] =")
	e.Audit("automaton")
	e.press("Next position")
	e.draws("lb+ •")
	e.ClickText(e.tab+"button", "All")
	e.reads("8 states · the row uses")
	e.press("Fold all")
	e.draws("2 rules")
	e.lacks("•")

	e.show("chart")
	e.press("First step")
	e.show("automaton")
	e.reads("8 states")
	e.WaitGone(e.tab + ".shape.current")
}

func railroad(e *editor) {
	e.show("railroad")
	e.draws("@if(Decimal > 0)") // The cursor is in that rule.
	e.ClickText(".cm-line", "[Weight] =")
	e.draws("net", `<b>&`)
	e.clickDrawn("Unit")
	e.draws("kilo", `=> "pound"`)
	e.Audit("railroad")
	e.Fill(e.tab+"input", "Unit")
	e.Type(kb.Enter)
	e.reads("2 rules")
}

func whyNot(e *editor) {
	e.show("why-not")
	e.reads("This row matches")
	e.Click("#row-1")
	e.reads("The text ends too soon")
	e.press("Next attempt")
	e.reads("Stuck at “gms”")
	e.Hover(".why-chip", "kilo")
	e.WaitText(".lit-line", "kilo")
	e.draws("Value", "12.5")
	e.Click("#row-2")
	e.WaitText(".why-refusal", "Decimal = 0")
	e.Audit("why-not")
}

func whyThis(e *editor) {
	e.WaitFor("#tab-why-this") // An ambiguous row brings it out of the menu.
	e.show("why-this")
	e.reads("There is only one tree")
	e.ClickText(e.tab+"button", "Find ambiguity")
	e.reads("“1 - 1 - 1” has 2 trees")
	e.ClickText(e.tab+"button", "Add as a sample")
	e.reads("“1 - 1” against “1”")
	e.Click("#row-1")
	e.reads("“7 - 8” against “7”")
	e.WaitText(".why-blamed", "[Sum] = [Sum] - [Sum]")
	e.WaitFor(e.tab + ".shape.rival")
	e.Audit("why-this")

	e.Click("#tab-ambiguity")
	e.WaitText("#ambiguity", "1 cause in 2 ambiguous rows")
	e.WaitText("#ambiguity .cause-way", "[Sum] = [Sum] - [Sum]")
	e.Audit("causes")
	e.ClickText("#ambiguity .group-head", "Line 1 fits in several ways")
	e.WaitText(".chip", "line 1 fits in several ways")
	e.WaitText("#row-0", "7 - 8 - 9")

	e.show("tree")
	e.reads("Tree 1 of 2")
	best := e.export("SVG")
	e.press("Next tree")
	e.reads("Tree 2 of 2")
	if e.export("SVG") == best {
		e.t.Error("the second tree is drawn like the first")
	}
}

func deepTree(e *editor) {
	few := func() {
		e.t.Helper()
		if n := browsertest.Eval[int](e.Page, `document.querySelectorAll(".drawing *").length`); n > 500 {
			e.t.Errorf("the page holds %d parts of the drawing", n)
		}
	}
	e.show("tree")
	e.reads("200,000 nodes")
	few()
	e.press("Show all")
	e.WaitFor(e.tab + ".sketch")
	few()
	e.focusDrawing()
	e.Type(kb.Home + kb.ArrowDown + " ")
	e.draws("List")
	e.WaitFor(e.tab + ".fan")
	few()
}
