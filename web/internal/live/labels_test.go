package live_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/web"
)

// scored passes the counts in which all labelled rows are judged, with so many right, wrong and unchecked.
func scored(right, wrong, unchecked float64) func(object) bool {
	return func(stats object) bool {
		score, _ := stats["score"].(object)
		return score != nil && score["pending"] == 0.0 && score["rows_right"] == right && score["wrong"] == wrong && score["unchecked"] == unchecked
	}
}

func (c *socket) must(kind string, body object) object {
	c.t.Helper()
	result, failure := c.ask(kind, body)
	if failure != "" {
		c.t.Fatalf("%s %v: %s", kind, body, failure)
	}
	return result.(object)
}

// watched returns the rows of the corpus that a watch lists.
func (c *socket) watched(serial int, watch object) (rows []object) {
	c.t.Helper()
	watch["serial"], watch["data"], watch["count"] = serial, "corpus", 20
	c.send("watch", watch)
	for _, row := range c.await("rows", has("serial", float64(serial)))["rows"].([]any) {
		rows = append(rows, row.(object))
	}
	return rows
}

func indexes(rows []object) string {
	var all []any
	for _, row := range rows {
		all = append(all, row["index"])
	}
	return fmt.Sprint(all)
}

func TestLabellingInTheEditor(t *testing.T) {
	t.Parallel()
	m := newTeam(t)
	owner := m.who["owner"]
	m.setCorpus(owner, "shop", "text\n1 kg\n2 lb\n300 g\n1 kg\nsalt\n4 kilo\n")
	editor, viewer, guest := m.dial(m.who["editor"], m.id, "e"), m.dial(m.who["viewer"], m.id, "v"), m.dial(m.who["link"], m.id, "g")
	editor.show(1, weights, "corpus")
	editor.await("stats", has("total", 6.0), has("revision", 1.0), finished)
	for _, c := range []*socket{viewer, guest} {
		c.send("watch", object{"serial": 1, "data": "corpus", "count": 10})
	}

	// None of these waits for the one before.
	editor.send("label", object{"index": 0, "revision": 1, "action": "confirm"})
	editor.send("label", object{"index": 1, "revision": 1, "action": "confirm"})
	editor.send("label", object{"index": 2, "action": "cell", "field": "value", "values": []string{"300"}})
	editor.must("label", object{"index": 5, "action": "span", "field": "Unit", "start": 2, "end": 5})
	score := editor.await("stats", scored(3, 2, 1))["score"].(object)
	if unit := score["fields"].(object)["Unit"].(object); unit["expected"] != 4.0 || unit["precision"] != 75.0 {
		t.Errorf("Unit has %v", unit)
	}
	viewer.await("stats", scored(3, 2, 1))
	if got := indexes(editor.watched(2, object{"filter": "wrong"})); got != "[2 5]" {
		t.Errorf("the wrong rows are %s", got)
	}
	rows := editor.watched(3, object{"filter": "wrong", "error": "Unit too long"})
	if len(rows) != 1 || !strings.Contains(fmt.Sprint(rows[0]["label"]), "expected:kil field:Unit got:kilo") {
		t.Errorf("the rows whose Unit is too long are %v", rows)
	}

	editor.send("source", object{"revision": 2, "text": strings.Replace(weights, "| lb ", "| g ", 1)})
	score = editor.await("stats", has("revision", 2.0), scored(3, 2, 1), func(stats object) bool { return stats["score"].(object)["baseline_f1"] != nil })["score"].(object)
	if rows := editor.watched(4, object{"filter": "worse"}); score["better"] != 1.0 || score["worse"] != 1.0 || indexes(rows) != "[1]" || rows[0]["effect"] != "worse" {
		t.Errorf("against version 1: %v; the worse rows are %v", score, rows)
	}
	for want, request := range map[string]object{
		"has changed meanwhile": {"index": 0, "revision": 1, "action": "confirm"},
		"outside the text":      {"index": 0, "action": "span", "field": "Unit", "start": 2, "end": 5},
		"no row 7":              {"index": 6, "action": "set"},
		"field name":            {"index": 0, "action": "cell"},
	} {
		if _, failure := editor.ask("label", request); !strings.Contains(failure, want) {
			t.Errorf("%v: the error is %q", request, failure)
		}
	}
	before := editor.must("label", object{"index": 1, "action": "set"})["before"]
	editor.await("stats", scored(3, 1, 2))
	editor.must("label", object{"index": 1, "action": "set", "label": before})

	replaced := must(m.library.Corpus(t.Context(), m.id)).ID
	m.setCorpus(owner, "shop", "text\nnew\n2 lb\n1 kg\n")
	editor.await("stats", has("total", 3.0), scored(1, 1, 1))
	if _, failure := editor.ask("label", object{"index": 0, "corpus": replaced, "action": "cell", "field": "value"}); !strings.Contains(failure, "replaced") {
		t.Errorf("a label for a row of the last corpus: the error is %q", failure)
	}
	if _, failure := guest.ask("spot", nil); failure == "" || strings.Contains(fmt.Sprint(guest.unread), "score") {
		t.Errorf("a link without the corpus learns of its labels: %v", guest.unread)
	}
	m.do(owner, "DELETE /api/v1/grammars/shop/corpus", nil)
	m.setCorpus(owner, "shop", "text\n1 kg\n")
	editor.await("stats", has("total", 1.0), finished)
	if rows := editor.watched(5, object{"filter": "unchecked"}); len(rows) != 1 || rows[0]["label"] != nil {
		t.Errorf("after the corpus was removed: %v", rows)
	}
}

func TestCheckingASample(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	id := s.put(caller{}, "shop", weights)
	var csv strings.Builder
	for i := range 300 {
		fmt.Fprintln(&csv, i, []string{"kg", "g"}[i%2])
	}
	s.setCorpus(caller{}, "shop", "text\n"+csv.String())
	c := s.dial(caller{}, id, "page")
	c.show(1, weights, "corpus")
	c.await("stats", has("total", 300.0), has("revision", 1.0), finished)
	c.must("label", object{"index": 0, "revision": 1, "action": "confirm"}) // chosen, and so never counted

	check := c.must("spot", nil)
	all := func(key string) float64 { return check["all"].(object)[key].(float64) }
	act := func(action string) {
		check = c.must("verdict", object{"action": action, "id": check["id"], "checked": all("checked"), "revision": check["revision"]})
	}
	next := func() int { return int(check["next"].(object)["row"].(object)["index"].(float64)) }
	act("draw")
	var drawn []int
	right := 0.0
	for range 30 {
		drawn = append(drawn, next())
		act([]string{"wrong", "right"}[next()%2]) // a slip
		act("undo")
		right += float64(1 - next()%2)
		act([]string{"right", "wrong"}[next()%2])
	}
	if slices.IsSorted(drawn) || len(slices.Compact(slices.Sorted(slices.Values(drawn)))) != 30 {
		t.Errorf("the rows are %v", drawn)
	}
	if all("checked") != 30 || all("right") != right || !(all("low") < all("accuracy") && all("accuracy") < all("high")) || check["matched"].(object)["accuracy"] != 100.0 {
		t.Errorf("%v are right, and the check is %v", right, check)
	}
	if _, failure := c.ask("verdict", object{"action": "right", "id": check["id"], "checked": 29, "revision": 1}); !strings.Contains(failure, "somebody else") {
		t.Errorf("a verdict on a row that has one: %q", failure)
	}

	edit := func(revision int, source string) {
		c.send("source", object{"revision": revision, "text": source})
		c.await("compiled", has("revision", float64(revision)))
		check = c.must("spot", nil)
	}
	edit(2, weights+"[Unit] = g\n")
	if check["changed"] != 30-right || check["next"] != nil || all("right") != right {
		t.Errorf("once the grammar is mended on the sample: %v", check)
	}
	edit(3, weights+"[Unit] = oz\n")
	if check["changed"] != 0.0 || check["next"] == nil {
		t.Errorf("after a change that the sample does not show: %v", check)
	}
	if act("draw"); all("checked") != 0 {
		t.Errorf("a new sample: %v", check)
	}
}

func TestTheEditorScoresAsTheAPIDoes(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	id := s.put(caller{}, "shop", weights)
	c := s.dial(caller{}, id, "page")
	c.show(1, weights, "corpus")
	// Few labels have a pass of their own, and many are judged in the run over all rows.
	for _, step := range []int{10, 1} {
		var rows, labels strings.Builder
		for i := range 1200 {
			text := fmt.Sprint(i, []string{" kg", " kilos", " g", " lb"}[i%4])
			fmt.Fprintln(&rows, text)
			if i%step == 0 {
				fmt.Fprintf(&labels, `{"text": %q, "values": {"value": [%d], "unit": "kg"}}`+"\n", text, i)
			}
		}
		s.do(caller{}, "PUT /api/v1/grammars/shop/corpus?filename=rows.txt", rows.String())
		s.do(caller{}, "POST /api/v1/grammars/shop/labels?filename=labels.jsonl", labels.String())
		for i, source := range []string{weights + "[Unit] = g => \"kg\"\n", weights} {
			revision := 100 - 2*step + i
			c.send("source", object{"revision": revision, "text": source})
			want := s.do(caller{}, "POST /api/v1/score", object{"source": source, "corpus": "shop"})
			all, right := want["rows"].(float64), want["rows_right"].(float64)
			got := c.await("stats", has("revision", float64(revision)), scored(right, all-right, 1200-all))["score"].(object)
			for key := range want {
				if fmt.Sprint(got[key]) != fmt.Sprint(want[key]) || all != float64(1200/step) {
					t.Errorf("%s of %v rows is %v, and in the API %v", key, all, got[key], want[key])
				}
			}
		}
	}
}

func TestARowToCorrectHasNoFieldThatRepeatsItsText(t *testing.T) {
	t.Parallel()
	for source, want := range map[string]string{"[S] = [Integer] kg": "[value]", "[S] = [Integer] kg => 1000 * Integer": "[]"} {
		if got := fmt.Sprint(showSamples(t, source, "2 kg").must("fields", object{"index": 0})["idle"]); got != want {
			t.Errorf("%s: the idle fields are %s, want %s", source, got, want)
		}
	}
}
