package tabstest

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"path/filepath"
	"testing"

	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web"
	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

// site is a server, and a browser to look at it.
type site struct {
	url      string
	browser  *browsertest.Browser
	grammars int
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newSite(t *testing.T) *site {
	browser := browsertest.Start(t)
	library, err := store.Open(t.Context(), filepath.Join(t.TempDir(), "library.db"))
	check(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	ctx, stop := context.WithCancel(context.Background())
	served := make(chan error)
	go func() { served <- web.Serve(ctx, listener, library, web.Config{}) }()
	t.Cleanup(func() {
		stop()
		check(t, <-served)
		library.Close()
	})
	return &site{url: "http://" + listener.Addr().String(), browser: browser}
}

// editor is the page of a grammar.
type editor struct {
	*browsertest.Page
	t   *testing.T
	tab string // a selector for the tab that shows, once it has drawn the last thing asked of it
}

func (s *site) edit(t *testing.T, source string, samples ...string) *editor {
	s.grammars++
	name := fmt.Sprintf("grammar-%d", s.grammars)
	body, err := json.Marshal(map[string]any{"source": source, "samples": samples})
	check(t, err)
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPut, s.url+"/api/v1/grammars/"+name, bytes.NewReader(body))
	check(t, err)
	request.Close = true
	response, err := http.DefaultClient.Do(request)
	check(t, err)
	defer response.Body.Close()
	if response.StatusCode >= 300 {
		t.Fatalf("saving the grammar: %s", response.Status)
	}
	return &editor{Page: s.browser.Open(t, s.url+"/g/"+name), t: t}
}

func (e *editor) show(tab string) {
	e.t.Helper()
	e.WaitFor("#tab-tree[aria-selected]")
	if browsertest.Eval[bool](e.Page, `document.querySelector("#tab-`+tab+`").hidden`) {
		e.Click("#more-views")
		e.ClickText("[role=menuitem]", browsertest.Eval[string](e.Page, `document.querySelector("#tab-`+tab+`").textContent`))
	} else {
		e.Click("#tab-" + tab)
	}
	e.turnTo(tab)
}

// turnTo waits for a tab, and makes it the one that later steps look at.
func (e *editor) turnTo(tab string) {
	e.t.Helper()
	e.tab = ".view-" + tab + "[aria-busy=false] "
	e.WaitFor(e.tab)
}

// reads waits for a text anywhere in the tab.
func (e *editor) reads(text string) {
	e.t.Helper()
	e.WaitText(e.tab, text)
}

// draws waits for texts in the tab's drawing.
func (e *editor) draws(texts ...string) {
	e.t.Helper()
	for _, text := range texts {
		e.WaitText(e.tab+".drawing text", text)
	}
}

func (e *editor) lacks(text string) {
	e.t.Helper()
	e.Wait(fmt.Sprintf(`!document.querySelector(%s).textContent.includes(%s)`, browsertest.Quote(e.tab+".drawing"), browsertest.Quote(text)))
}

func (e *editor) press(label string) {
	e.t.Helper()
	e.Click(e.tab + `[aria-label="` + label + `"]`)
}

func (e *editor) clickDrawn(text string) {
	e.t.Helper()
	e.ClickText(e.tab+".drawing text", text)
}

func (e *editor) focusDrawing() {
	e.t.Helper()
	e.Wait(`(document.querySelector(` + browsertest.Quote(e.tab+".stage-surface") + `).focus(), true)`)
}

// save has the export menu save the drawing in a format, and leaves the file in window.saved.
func (e *editor) save(format string) {
	e.t.Helper()
	e.Wait(`(URL.createObjectURL = blob => (window.saved = blob, ""), HTMLAnchorElement.prototype.click = () => {}, window.saved = null, true)`)
	e.press("Export")
	e.ClickText("[role=menuitem]", format)
	e.Wait("window.saved")
}

func (e *editor) export(format string) string {
	e.t.Helper()
	e.save(format)
	return browsertest.Eval[string](e.Page, "window.saved.text()")
}

// litText waits until this part of the selected row is lit.
func (e *editor) litText(text string) {
	e.t.Helper()
	e.Wait(`[...CSS.highlights.get("lit") ?? []].join() === ` + browsertest.Quote(text))
}

// inView waits until a part of the drawing lies within the stage.
func (e *editor) inView(selector string) {
	e.t.Helper()
	e.Wait(fmt.Sprintf(`((part, stage) => part.left >= stage.left && part.right <= stage.right && part.top >= stage.top && part.bottom <= stage.bottom)
		(...[%s, %s].map(s => document.querySelector(s).getBoundingClientRect()))`, browsertest.Quote(e.tab+selector), browsertest.Quote(e.tab+".stage-surface")))
}
