package live_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/web"
	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

const (
	dueDay = "[Due] = due [Day] => Day\n[Day] = today @if(now != nil) => now[:10]\n"
	posts  = "text,sent\ndue today,2026-03-04T09:00\ndue today,2025-01-01\ndue today,\ndue today,soon\ndue toxay,2025-01-01\n"
)

// days gives the value of each row, or else its status.
func days(rows []object) string {
	var all []string
	for _, row := range rows {
		if cells, ok := row["cells"].([]any); ok {
			all = append(all, cells[0].(string))
		} else {
			all = append(all, row["status"].(string))
		}
	}
	return strings.Join(all, " ")
}

func TestTheReferenceTimeReachesEveryResult(t *testing.T) {
	t.Parallel()
	m := newTeam(t)
	owner := m.who["owner"]
	expect := func(what string, got any, want string) {
		t.Helper()
		if !strings.Contains(fmt.Sprint(got), want) {
			t.Errorf("%s: got %v, want %s", what, got, want)
		}
	}
	m.put(owner, "shop", strings.Replace(dueDay, "now != nil", `now > "2026"`, 1), "due today")
	m.do(owner, "POST /api/v1/grammars/shop/versions", object{})
	m.put(owner, "shop", dueDay, "due today")
	m.do(owner, "PUT /api/v1/grammars/shop/corpus?filename=posts.csv&now_column=sent", posts)
	editor, viewer := m.dial(m.who["editor"], m.id, "e"), m.dial(m.who["viewer"], m.id, "v")
	editor.show(1, dueDay, "corpus")
	editor.await("stats", has("matched", 2.0), has("gained", 1.0), finished)
	expect("the rows", days(editor.watched(2, object{})), "2026-03-04 2025-01-01 no_match error no_match")

	editor.must("now", object{"now": "2020-02-02"})
	editor.await("stats", has("matched", 3.0), has("gained", 2.0), finished)
	expect("the rows", days(editor.watched(3, object{})), "2026-03-04 2025-01-01 2020-02-02 error")
	expect("the tree", editor.must("view", object{"kind": "tree", "params": object{}, "index": 1}), "2025-01-01")
	expect("the export", editor.must("preview", object{"format": "csv", "select": []string{"Day"}})["text"], "2026-03-04\n2025-01-01\n2020-02-02\n")
	groups, _ := editor.ask("suggest", object{})
	expect("the suggestions", groups, "fixes:1")
	expect("the example", editor.must("edit", object{"action": "example", "text": "due today", "now": "2026-03-04T09:00:00"}),
		`@example "due today" now 2026-03-04T09:00 => {Due: ["2026-03-04"]`)
	expect("the difference", m.do(owner, "GET /api/v1/grammars/shop/diff?from=2&to=draft", nil), "gained:3")

	viewer.await("facts", has("now", "2020-02-02"))
	viewer.must("now", object{"now": "1999-09-09"})
	viewer.await("facts", has("now", "1999-09-09"))
	viewer.send("watch", object{"serial": 1, "data": "corpus", "count": 10})
	viewer.await("stats", has("matched", 3.0), finished)
	expect("a viewer's rows", days(viewer.watched(2, object{})), "2025-01-01 1999-09-09")
	expect("the settings", string(m.draft(m.id).Settings), `{"now":"2020-02-02"}`)

	// A row with a time has its text's label until it gets its own.
	editor.must("label", object{"index": 2, "revision": 1, "action": "confirm"})
	editor.await("stats", scored(1, 2, 2))
	editor.must("label", object{"index": 0, "revision": 1, "action": "confirm"})
	editor.await("stats", scored(2, 1, 2))
	editor.must("label", object{"index": 1, "revision": 1, "action": "confirm"})
	editor.await("stats", scored(3, 0, 2))
	for _, query := range []string{"", "?all=true"} {
		_, labels := m.try(owner, "GET /api/v1/grammars/shop/labels"+query, nil)
		m.try(owner, "DELETE /api/v1/grammars/shop/labels", nil)
		m.do(owner, "POST /api/v1/grammars/shop/labels?filename=labels.jsonl", labels)
		expect("the score", m.do(owner, "POST /api/v1/score", object{"grammar": "shop@draft"}), "rows:3 rows_right:3")
	}
	m.do(owner, "POST /api/v1/grammars/shop/versions", object{})
	expect("the version's score", m.do(owner, "GET /api/v1/grammars/shop/versions/3", nil)["score"], "f1:100")
}

func testReferenceTime(t *testing.T, browser *browsertest.Browser) {
	s := newSite(t, web.Config{})
	s.put(caller{}, "due", dueDay+"[Due] = due [Past] => Past\n[Past] = today @if(now < \"2026\") => now[:10]\n", "due today")
	s.setCorpus(caller{}, "due", posts)
	e := editor{browser.Open(t, s.url("/g/due"))}
	e.WaitFor("#tab-corpus[aria-selected=true]")
	e.Click("#tab-samples")
	e.WaitFor("#row-0.no_match")
	e.Click("#data-bar .now")
	e.WaitFor("dialog input[name=day]")
	browsertest.Eval[string](e.Page, `document.querySelector("dialog input[name=day]").value = "2020-02-02"`)
	e.pick("Written at", "The column sent")
	e.Audit("now-dialog")
	e.ClickText("dialog button", "Set")
	e.WaitGone("dialog")
	e.WaitText("#row-0.match", "2020-02-02")
	e.WaitText("#data-bar .now", "2020-02-02")

	e.command("Show the corpus")
	e.WaitText("#row-0.match", "2026-03-04")
	e.WaitText("#views", "1 tree")
	e.ClickText("#row-1", "due today")
	e.WaitText("#views", "Tree 1 of 2")
	e.command("as an @example")
	e.waitSource(`@example "due today" now 2025-01-01 =>`)
	e.Screenshot("now-corpus")
	e.command("how the corpus is read")
	e.WaitText("dialog select", "The column sent")
}
