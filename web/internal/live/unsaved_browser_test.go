package live_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/espalier-ide/espalier/web"
	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

func (s *site) waitSamples(id int64, want ...string) {
	s.t.Helper()
	for until := time.Now().Add(patience); !slices.Equal(s.draft(id).Samples, want); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(until) {
			s.t.Fatalf("the samples are %q, want %q", s.draft(id).Samples, want)
		}
	}
}

const selectedRow = "[role=row][aria-selected=true]"

// selectRow selects the row that holds a text, and gives the table the focus.
func (e editor) selectRow(text string) {
	e.WaitText(".grid-body .text", text)
	id := browsertest.Eval[string](e.Page,
		`[...document.querySelectorAll(".grid-body .text")].find(e => e.textContent.includes(`+browsertest.Quote(text)+`)).closest("[role=row]").id`)
	e.Click("#" + id + " [role=rowheader]")
	e.WaitText(selectedRow, text)
}

func testHiddenRows(t *testing.T, browser *browsertest.Browser) {
	s, id, e := openWeights(t, browser, "cat one", "KEEP ME", "cat two", "1 kg", "2 lb", "3 kg")
	e.Fill("#data-bar input", "cat")
	e.WaitText("#row-1", "cat two")
	e.selectRow("cat one")
	e.Type(kb.Delete + kb.Delete)
	e.WaitText(".empty", "No row fits")
	e.Type(kb.Delete)
	s.waitSamples(id, "KEEP ME", "1 kg", "2 lb", "3 kg")

	// An edit of the grammar takes the selected row out of the list.
	e.ClickText(".empty button", "Show all")
	e.Click(".chip.matched")
	e.WaitText("#row-0", "1 kg")
	e.selectRow("2 lb")
	e.after("| lb")
	e.Type("s")
	e.WaitText(selectedRow, "3 kg")
	e.command("delete the selected sample")
	s.waitSamples(id, "KEEP ME", "1 kg", "2 lb")

	e.Fill("#data-bar input", "nothing has this")
	e.WaitText(".empty", "No row fits")
	e.Press("k", chromedp.ModifierCtrl)
	if commands := e.Text(".palette"); strings.Contains(commands, "selected sample") || strings.Contains(commands, "selected row as") {
		t.Errorf("with no row listed, the palette offers:\n%s", commands)
	}
}

func testTypingOnRow(t *testing.T, browser *browsertest.Browser) {
	long := strings.Repeat("long ", 100)
	s, id, e := openWeights(t, browser, "1 kg in ", "2 lbx", long)
	e.selectRow("1 kg")
	e.Type("three hours" + kb.Enter + kb.ArrowDown + kb.Backspace + kb.Escape + " or none" + kb.Escape)
	s.waitSamples(id, "1 kg in three hours", "2 lb or none", long)
	e.Type(kb.End + "read on" + kb.Escape)
	s.waitSamples(id, "1 kg in three hours", "2 lb or none", long+"read on")

	s.setCorpus(caller{}, "shop", "text\n5 kg\n")
	e.Click("#tab-corpus")
	e.selectRow("5 kg")
	e.Type("ern")
	browsertest.Eval[bool](e.Page, `document.querySelector("#mode").focus(), true`)
	e.Type("f")
	e.Press("r", chromedp.ModifierAlt)
	e.waitSource("@reject")
	if got := e.source(); !strings.HasPrefix(got, weights) || strings.Count(got, "5 kg") != 1 {
		t.Errorf("letters changed the grammar to\n%s", got)
	}
}

// twoTabs are two pages on one grammar, each with a connection that can be cut.
type twoTabs struct {
	*site
	id    int64
	tabs  [2]editor
	lines [2]*flakyProxy
}

func openTwoTabs(t *testing.T, browser *browsertest.Browser, samples ...string) *twoTabs {
	w := &twoTabs{site: newSite(t, web.Config{})}
	w.id = w.put(caller{}, "shop", weights, samples...)
	for i := range w.tabs {
		w.lines[i] = newFlakyProxy(t, w.site)
		w.tabs[i] = editor{browser.Open(t, w.lines[i].url+"/g/shop")}
		w.tabs[i].waitSaved()
	}
	return w
}

// apart makes an edit in each tab while both are offline, and reconnects them
// in turn. With restart, the server forgets in between how the first was made.
func (w *twoTabs) apart(restart bool, edits ...func(editor)) {
	for i, e := range w.tabs {
		w.lines[i].cut()
		e.WaitFor("#saving[data-state=offline]")
		edits[i](e)
	}
	for i, e := range w.tabs {
		if i == 1 && restart {
			w.stop()
			w.start()
		}
		w.lines[i].down.Store(false)
		browsertest.Eval[bool](e.Page, `dispatchEvent(new Event("online"))`)
		e.waitSaved()
	}
}

func testDeletedSample(t *testing.T, browser *browsertest.Browser) {
	w := openTwoTabs(t, browser, "one", "two", "three")
	typist, other := w.tabs[0], w.tabs[1]
	typist.selectRow("two")
	typist.Type(" kg")
	other.selectRow("two kg")
	other.Type(kb.Delete)
	typist.WaitText(".toast", "put back")
	typist.Type(" of rice")
	w.waitSamples(w.id, "one", "two kg of rice", "three")

	typist.Type(kb.Escape)
	other.selectRow("two kg of rice")
	other.Type(kb.Delete)
	typist.WaitText("#row-1", "three")
	typist.Type("new" + kb.Escape)
	w.waitSamples(w.id, "one", "three", "new")
}

func testOfflineGrammar(t *testing.T, browser *browsertest.Browser) {
	w := openTwoTabs(t, browser)
	const head = "[S] = a\n# "
	replace := func(from, to int, text string) func(editor) {
		return func(e editor) {
			browsertest.Eval[bool](e.Page, fmt.Sprintf(`%s.dispatch({changes: {from: %d, to: %d, insert: %s}}), true`,
				grammarView, len(head)+from, len(head)+to, browsertest.Quote(text)))
		}
	}
	for _, c := range []struct {
		base          string
		first, second func(editor)
		restart       bool
		want          string
	}{
		{"12345", replace(1, 2, "7"), replace(3, 4, "9"), false, "17395"},
		{"12345", replace(1, 2, "7"), replace(3, 4, "9"), true, "17395"},
		{"12345", replace(0, 5, "17345"), replace(0, 5, "12945"), false, "17945"},
		{"12345", replace(1, 2, "7"), replace(1, 2, "7"), true, "17345"},
		{"1000", replace(1, 1, "0"), replace(3, 4, "5"), false, "10005"},
		{"cat one\n# cat two", replace(0, 10, ""), replace(10, 13, "dog"), true, "dog two"},
		{"🥔kilo", replace(2, 6, "lb"), replace(2, 6, "gram"), true, "🥔lb gram"},
	} {
		w.put(caller{}, "shop", head+c.base+"\n")
		for _, e := range w.tabs {
			e.waitSource(head + c.base + "\n")
		}
		w.apart(c.restart, c.first, c.second)
		want := head + c.want + "\n"
		if got := w.draft(w.id).Source; got != want {
			t.Fatalf("%q was merged to %q, want %q", c.base, got, want)
		}
		for _, e := range w.tabs {
			e.waitSource(want)
		}
	}
	w.tabs[1].WaitText(".toast", "Both versions are kept")
}

func testOfflineSamples(t *testing.T, browser *browsertest.Browser) {
	w := openTwoTabs(t, browser)
	on := func(row, keys string) func(editor) {
		return func(e editor) { e.selectRow(row); e.Type(keys + kb.Escape) }
	}
	for i, c := range []struct {
		first, second func(editor)
		want          []string
	}{
		{on("cat two", kb.Delete), on("cat two", "!"), []string{"cat one", "cat two!", "cat three"}},
		{on("cat two", "!"), on("cat two", kb.Delete), []string{"cat one", "cat two!", "cat three"}},
		{on("cat one", kb.Delete), on("cat two", kb.Enter+kb.Home+"a "), []string{"a cat two", "cat three"}},
		{on("cat two", "s"), on("cat two", kb.Enter+kb.Home+"s"), []string{"cat one", "scat twos", "cat three"}},
	} {
		for _, restart := range []bool{false, true} {
			mark := fmt.Sprint("case ", i, restart)
			w.put(caller{}, "shop", weights, "cat one", "cat two", "cat three", mark)
			for _, e := range w.tabs {
				e.WaitText("#row-3", mark)
			}
			w.apart(restart, c.first, c.second)
			w.waitSamples(w.id, append(c.want, mark)...)
		}
	}
}

// catchDownloads makes window.saved the text of the last file that the page saves.
const catchDownloads = `URL.createObjectURL = (blob) => (blob.text().then((text) => window.saved = text), "#"), HTMLAnchorElement.prototype.click = () => {}, true`

func testLostAccess(t *testing.T, browser *browsertest.Browser) {
	s := newSite(t, web.Config{Team: true})
	owner, teammate := s.account("owner"), s.account("editor")
	// strand types into a grammar while offline, and reconnects after a change.
	strand := func(name, banner string, change func()) editor {
		s.put(owner, name, weights, "3 kg")
		s.do(owner, "PUT /api/v1/grammars/"+name+"/access", object{"team_role": "editor"})
		line := newFlakyProxy(t, s)
		e := editor{browser.Open(t, s.url("/healthz"))}
		signIn(e, s, teammate, "/healthz")
		e.Go(line.url + "/g/" + name)
		e.waitSaved()
		line.cut()
		e.after("kilo")
		e.Type(" | kilos")
		e.selectRow("3 kg")
		e.Type(" net" + kb.Escape)
		change()
		line.down.Store(false)
		e.WaitText("#banner", banner)
		e.WaitText("#saving", "Not saved")
		if toasts := browsertest.Eval[int](e.Page, `document.querySelectorAll(".toast").length`); toasts > 0 {
			t.Errorf("%s: %d messages beside the banner", name, toasts)
		}
		browsertest.Eval[bool](e.Page, catchDownloads)
		e.ClickText("#banner button", "Download")
		e.Wait(`window.saved.includes("kilo | kilos")`)
		e.ClickText("#banner button", "Download the samples")
		e.Wait(`window.saved === "3 kg net\n"`)
		return e
	}
	saveCopy := func(e editor, name string) {
		e.ClickText("#banner button", "Save as a copy")
		e.ClickText("dialog button", "Create")
		e.WaitText("#name", "my-"+name)
		e.waitSource("kilo | kilos")
		e.WaitText("#row-0", "3 kg net")
		e.Wait(`!Object.keys(localStorage).some(key => key.includes("unsaved"))`)
	}
	grant := func(name, role string) func() {
		return func() { s.do(owner, "PUT /api/v1/grammars/"+name+"/access", object{"team_role": role}) }
	}

	e := strand("viewed", "no longer edit", grant("viewed", "viewer"))
	e.Audit("stranded")
	e.Do(chromedp.Reload())
	e.WaitText("#banner", "read-only for you")
	e.WaitGone(".invitation")
	saveCopy(e, "viewed")

	e = strand("regained", "no longer edit", grant("regained", "viewer"))
	grant("regained", "editor")()
	e.waitSaved()
	e.WaitGone("#banner")

	e = strand("archived", "has been archived", func() { s.do(owner, "PATCH /api/v1/grammars/archived", object{"archived": true}) })
	e.ClickText("#banner button", "Discard")
	e.ClickText("dialog button", "Discard")
	e.WaitText(".invitation", "archived")

	saveCopy(strand("deleted", "is gone", func() { s.do(owner, "DELETE /api/v1/grammars/deleted", nil) }), "deleted")

	strand("left", "signed out", func() {
		if err := s.library.ForgetCookie(t.Context(), teammate.cookie); err != nil {
			t.Fatal(err)
		}
	})
}
