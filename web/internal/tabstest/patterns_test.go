package tabstest

import (
	"testing"

	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

func (e *editor) pasteInGrammar(text string) {
	e.Click(`[aria-label="Grammar"][contenteditable="true"]`)
	browsertest.Eval[bool](e.Page, `(() => {
		const clipboardData = new DataTransfer();
		clipboardData.setData("text/plain", `+browsertest.Quote(text)+`);
		return document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
	})()`)
}

func TestAPastedPatternBecomesTheGrammar(t *testing.T) {
	const grammar = `[aria-label="Grammar"][contenteditable="true"]`
	e := newSite(t).edit(t, "", "12")
	e.pasteInGrammar("pair = 2DIGIT / <words>")
	e.WaitText("dialog .converted", "Line 1, column 17: the prose <words>")
	e.Fill("dialog textarea", `(?P<pair>\d{2})`)
	e.WaitText("dialog .converted", "[Match] = [pair]")
	e.Audit("the converter")
	e.ClickText("dialog button", "Use as the grammar")
	e.WaitGone("dialog")
	e.WaitText(grammar, "@capture pair")
}
