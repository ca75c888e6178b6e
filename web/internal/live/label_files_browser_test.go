package live_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

func testLabelFiles(t *testing.T, browser *browsertest.Browser) {
	s, _, e := openWeights(t, browser, "1 kg")
	e.WaitFor("#row-0.match")
	e.offer(t, "items.csv", "title,net,unit,shelf\nBasmati rice 2 kg,2,kg,A\nFine flour 500 g,500,g,B\nSea salt,,,C\n")
	e.ClickText("dialog summary", "right values")
	e.Fill(".label-columns label:first-child input", "value")
	e.Screenshot("load-labels")
	e.ClickText("dialog button:enabled", "Load rows")
	e.WaitText(".toast", "The labels of 3 rows were saved")
	e.WaitText(".chip.right", "2 right")

	e.Upload("#labels-file", writeFile(t, "more.jsonl", `{"text": "Sea salt", "spans": [{"label": "Food", "start": 4, "end": 9}]}`))
	e.ClickText("dialog button:enabled", "Import labels")
	e.WaitText("dialog .notice.error", "line 1: span 1 (Food) is 4–9, outside the text")
	e.Screenshot("import-labels")
	e.Click("dialog header button")
	e.Upload("#labels-file", writeFile(t, "better.jsonl", `{"text": "Sea salt", "spans": [{"label": "Food", "start": 4, "end": 8}]}`))
	e.ClickText("dialog button:enabled", "Import labels")
	e.WaitText(".chip.wrong", "2 wrong")

	e.ClickText("#data-bar button", "Export")
	e.WaitText("dialog p", "export the labels")
	e.Screenshot("export-labels")
	e.Click("dialog header button")
	const want = `{"text":"Basmati rice 2 kg","values":{"unit":["kg"],"value":["2"]},"partial":true}`
	if _, got := s.try(caller{}, "GET /api/v1/grammars/shop/labels", nil); !strings.HasPrefix(got, want) || !strings.Contains(got, "Food") {
		t.Errorf("the labels are %s", got)
	}
	e.command("Delete all labels")
	e.ClickText("dialog footer button", "Delete")
	e.WaitGone(".chip.wrong")
}

func testSpotCheck(t *testing.T, browser *browsertest.Browser) {
	s, id, e := openWeights(t, browser)
	var rows strings.Builder
	for i := range 60 {
		fmt.Fprintf(&rows, "Red lentils net %d %s\n", i+1, []string{"kg", "lb", "g"}[i%3])
	}
	s.setCorpus(caller{}, "shop", "text\n"+rows.String())
	e.Click("#tab-corpus")
	e.WaitFor("#row-0.match")
	e.command("Check a sample")
	e.WaitText("dialog h3", "1 of 50")
	e.Type("n")
	e.WaitText("dialog h3", "2 of 50")
	e.Type(kb.Backspace)
	e.WaitText("dialog h3", "?1 of 50")

	// A teammate checks most of the rows, so the next key is for a row that has its verdict.
	other, right := s.dial(caller{}, id, "other"), 0
	other.show(1, weights, "corpus")
	other.await("stats", has("total", 60.0), has("revision", 1.0), finished)
	check := other.must("spot", nil)
	for i := range 47 {
		action := "wrong"
		if check["next"].(object)["row"].(object)["status"] == "match" {
			action, right = "right", right+1
		}
		check = other.must("verdict", object{"action": action, "id": check["id"], "checked": i, "revision": 1})
	}
	e.Type("n")
	e.WaitText("dialog .notice.error", "checking this sample too")
	for i := 47; i < 50; i++ {
		e.WaitText("dialog h3", fmt.Sprintf("?%d of 50", i+1))
		if i == 48 {
			e.Audit("check-sample")
		}
		if strings.Contains(e.Text("dialog .asked"), "No match") {
			e.Type("n")
		} else {
			e.Type("y")
			right++
		}
	}
	e.WaitText("dialog footer", "Check 10 more")
	e.WaitText("dialog .estimate", fmt.Sprintf("%d of 50 random rows", right))
	e.Screenshot("check-result")
	e.ClickText("dialog button", "Done")
	e.WaitText(".chip.right", fmt.Sprint(right, " right"))
	e.WaitText(".overall", fmt.Sprintf("without %d marked wrong", 50-right))

	e.after("kg | kilo")
	e.Insert(" | g")
	e.WaitText(".chip.matched", "60 matched")
	e.command("Check a sample")
	e.WaitText("dialog .notice", "only a new sample")
	e.Screenshot("check-outdated")
	e.ClickText("dialog button", "Draw a new sample")
	e.WaitText("dialog h3", "?1 of 50")
}
