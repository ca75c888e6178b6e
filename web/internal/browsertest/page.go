package browsertest

import (
	"context"
	"encoding/json"
	"fmt"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// patience is how long a step may take on a busy machine.
const patience = 30 * time.Second

// Page is one browser window.
type Page struct {
	t   testing.TB
	ctx context.Context
}

// Do runs chromedp steps, for what the other methods lack.
func (p *Page) Do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	run(p, chromedp.Steps(steps...))
}

func run[T any](p *Page, action chromedp.Action[T]) T {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	v, err := chromedp.Run(ctx, action)
	if err != nil {
		p.t.Fatalf("browser: %v", err)
	}
	return v
}

// Eval returns the value of a JavaScript expression, awaiting a promise.
func Eval[T any](p *Page, expression string) T {
	p.t.Helper()
	return run(p, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
}

// Go loads url.
func (p *Page) Go(url string) {
	p.t.Helper()
	p.Do(chromedp.Navigate(url))
}

// Wait returns once a JavaScript expression is truthy. It outlasts navigations.
func (p *Page) Wait(expression string) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	for ctx.Err() == nil {
		if ok, err := chromedp.Run(ctx, chromedp.Evaluate[bool]("!!("+expression+")")); err == nil && ok {
			return
		}
		time.Sleep(20 * time.Millisecond)
	}
	p.Screenshot("failure")
	p.t.Fatalf("never true: %s\nthe page reads:\n%.3000s", expression, p.Text("body"))
}

// visible is an expression for the first shown element that holds text.
func visible(selector, text string) string {
	return fmt.Sprintf(`[...document.querySelectorAll(%s)].find(e => e.checkVisibility() && e.textContent.includes(%s))`,
		Quote(selector), Quote(text))
}

// WaitFor returns once an element shows.
func (p *Page) WaitFor(selector string) {
	p.t.Helper()
	p.WaitText(selector, "")
}

// WaitText returns once an element that holds text shows.
func (p *Page) WaitText(selector, text string) {
	p.t.Helper()
	p.Wait(visible(selector, text))
}

// WaitGone returns once no such element shows.
func (p *Page) WaitGone(selector string) {
	p.t.Helper()
	p.Wait("!" + visible(selector, ""))
}

// Text returns what the first such element reads.
func (p *Page) Text(selector string) string {
	p.t.Helper()
	p.WaitFor(selector)
	return Eval[string](p, `(e => e.innerText ?? e.textContent)(`+visible(selector, "")+`)`)
}

// Click clicks an element with the mouse.
func (p *Page) Click(selector string) {
	p.t.Helper()
	p.ClickText(selector, "")
}

// ClickText clicks the first such element that holds text. It aims again if the element has moved
// away meanwhile, as it may when an answer of the server fills the page.
func (p *Page) ClickText(selector, text string) {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	for missed := true; missed; {
		if ctx.Err() != nil {
			p.t.Fatalf("%s %q never stays under the mouse", selector, text)
		}
		x, y := p.middle(selector, text)
		Eval[bool](p, fmt.Sprintf(catchMiss, visible(selector, text)))
		p.Do(chromedp.MouseEvent("mouseMoved", x, y), chromedp.MouseClickXY(x, y))
		missed, _ = chromedp.Run(ctx, chromedp.Evaluate[bool]("window.testMissed?.() ?? false")) // fails if the click has left the page
	}
}

// catchMiss keeps from the page a click that begins outside an element, until testMissed tells whether one did.
const catchMiss = `{
	let missed = false;
	const listening = new AbortController();
	const check = (event) => {
		if (event.type === "pointerdown") {
			const r = (%s)?.getBoundingClientRect();
			missed = !r || event.x < r.left - 1 || event.x > r.right + 1 || event.y < r.top - 1 || event.y > r.bottom + 1;
		}
		if (missed) event.preventDefault(), event.stopImmediatePropagation();
	};
	for (const type of ["pointerdown", "mousedown", "pointerup", "mouseup", "click"]) addEventListener(type, check, {capture: true, signal: listening.signal});
	window.testMissed = () => (listening.abort(), missed);
	true
}`

// Hover moves the mouse to the first such element that holds text.
func (p *Page) Hover(selector, text string) {
	p.t.Helper()
	x, y := p.middle(selector, text)
	p.Do(chromedp.MouseEvent("mouseMoved", x, y))
}

func (p *Page) middle(selector, text string) (x, y float64) {
	p.t.Helper()
	p.Wait(`document.readyState === "complete" && (e => { // before that, a button may have no listener
		e.scrollIntoView({block: "nearest", inline: "nearest"});
		const r = e.getBoundingClientRect();
		return window.testPoint = [r.x + r.width / 2, r.y + r.height / 2];
	})(` + visible(selector, text) + `)`)
	point := Eval[[2]float64](p, "window.testPoint")
	return point[0], point[1]
}

// Type presses the keys of text; package chromedp/kb names the special ones.
func (p *Page) Type(text string) {
	p.t.Helper()
	p.Press(text)
}

// Press presses a key while modifiers are held.
func (p *Page) Press(key string, modifiers ...chromedp.Modifier) {
	p.t.Helper()
	p.Do(chromedp.KeyEvent(key, chromedp.KeyModifiers(modifiers...), asKeyboard))
}

// asKeyboard sends a key as a keyboard does, so that it types nothing if the page has handled it.
func asKeyboard(event *input.DispatchKeyEventParams) {
	if event.Type == kb.KeyDown {
		event.Type = "rawKeyDown"
	}
}

// Insert puts text at the cursor in one go.
func (p *Page) Insert(text string) {
	p.t.Helper()
	p.Do(chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, input.InsertText, input.InsertTextParams{Text: text})
		return err
	}))
}

// Fill replaces the text of a field.
func (p *Page) Fill(selector, text string) {
	p.t.Helper()
	p.Click(selector)
	Eval[bool](p, `document.execCommand("selectAll")`)
	p.Insert(text)
}

// Upload picks a file in a file input, which may be hidden.
func (p *Page) Upload(selector, path string) {
	p.t.Helper()
	p.Do(chromedp.SetUploadFiles(chromedp.CSS(selector), []string{path}))
}

// Quote returns s as a JavaScript string.
func Quote(s string) string {
	quoted, _ := json.Marshal(s) // a string always marshals
	return string(quoted)
}
