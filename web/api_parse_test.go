package web

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/espalier-ide/espalier/core"
)

const weightGrammar = "@mode search\n[Weight] = [Decimal] [Unit] => Decimal * Unit\n[Unit] = kg => 1000\n"

func TestParse(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.api("POST /parse", object{"source": weightGrammar, "texts": []string{"é 2kg", "", "2 lb"}, "count": true, "trees": 1, "explain": true}).is(200).
		has("results.#", 3, "results.0.matches.0.start", 2, "results.0.matches.0.value", 2000, "results.0.matches.0.count", 1,
			"results.0.matches.0.trees.0.name", "Weight", "results.1.status", "no_match", "results.2.row", 3, "results.2.explain.expected.0", "kg")
	c.api("POST /parse", object{"source": weightGrammar, "texts": []string{"kg"}, "root": "Unit"}).gives(1000)
	c.api("POST /parse", object{"source": weightGrammar, "texts": []string{}}).is(200).has("results.#", 0)
	c.api("POST /parse", object{"source": weightGrammar, "texts": slices.Repeat([]string{"1 kg"}, 2000)}).is(200).has("results.1999.row", 2000)
	c.run("std/weight", "net 2 kg").is(200).has("results.0.matches.0.value.grams", 2000)
}

func TestReferenceTimes(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	const today = "[Day] = today @if(now != nil) => {day: now}"
	parse := func(now any) reply {
		return c.api("POST /parse", object{"source": today, "texts": []string{"today", "today"}, "now": now})
	}
	parse("2026-03-04T09:00").is(200).has("results.1.matches.0.value.day", "2026-03-04T09:00:00")
	parse([]string{"", "2025-01-01"}).is(200).has("results.0.status", "no_match", "results.1.matches.0.value.day", "2025-01-01")
	parse([]string{"2025-01-01"}).is(400).says("each of the 2 texts")
	parse("today").is(400).says("no reference time")
	parse(5).is(400).says("now")
	label := func(day string) object { return object{"day": []string{day}} }
	rows := []object{{"text": "today", "values": label("2026-03-04")}, {"text": "today", "now": "2025-01-01", "values": label("2025-01-01")}}
	c.api("POST /score", object{"source": today, "rows": rows, "now": "2026-03-04"}).is(200).has("rows_right", 2)
	c.api("PUT /grammars/day", object{"source": today, "settings": object{"now": "soon"}}).is(400).says("ISO 8601")
}

func TestParseRefusesBadRequests(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	texts := []string{"a"}
	c.api("POST /parse", object{"source": "[S] = [Unti]\n[Unit] = a", "texts": texts}).is(422).has("diagnostics.0.code", "undefined", "diagnostics.0.line", 1)
	c.api("POST /parse", object{"source": "@import ./go.mod\n[S] = a", "texts": texts}).is(422).says("cannot read the file ./go.mod")
	c.api("POST /parse", object{"source": "@annotator L list /etc/passwd\n[S] = [L]", "texts": texts}).is(422)
	c.run("nothing", "a").is(404)
	c.run("std/nothing", "a").is(404).says("std/weight")
	c.run("Not A Name", "a").is(400)
	for body, message := range map[raw]string{
		`{"texts":["a"]}`: "either",
		`{"source":"[S]=a","grammar":"g","texts":["a"]}`:     "either",
		`{"source":"[S]=a"}`:                                 "texts",
		`{"source":"[S]=a","texts":"a"}`:                     "texts",
		`{"source":"[S]=a","texts":["a"],"engine":"fast"}`:   "earley",
		`{"source":"[S]=a","texts":["a"],"tokenizer":"odd"}`: "aggressive",
		`{"source":"[S]=a","texts":["a"],"trees":1001}`:      "1000",
		"{\"source\":\"[S]=a\",\"texts\":[\"\xff\"]}":        "UTF-8",
		`{"source":`: "not valid JSON",
		`[]`:         "object",
	} {
		c.api("POST /parse", body).is(400).says(message)
	}
	c.api("POST /parse", raw("\ufeff"+`{"source":"[S]=a","texts":["a"]}`)).gives("a")
}

func TestLimitsHoldOnEitherSide(t *testing.T) {
	c := startSite(t, Config{MaxGrammarBytes: 100, MaxRequestBytes: 1000, MaxUploadBytes: 2000, Limits: core.Limits{MaxRowBytes: 50}, MaxNesting: 3}).anybody(t)
	grammar := func(size int) string { return "[S] = a #" + strings.Repeat("x", size-9) }
	c.api("PUT /grammars/g", object{"source": grammar(100)}).is(201)
	c.api("PUT /grammars/g", object{"source": grammar(101)}).is(413).says("--max-grammar-bytes")
	c.api("POST /parse", object{"source": grammar(101), "texts": []string{}}).is(413).says("--max-grammar-bytes")
	c.api("POST /grammars/g/import", raw(grammar(100))).is(200)
	c.api("POST /grammars/g/import", raw(grammar(101))).is(413).says("--max-grammar-bytes")

	request := `{"grammar":"g","texts":[]}`
	c.api("POST /parse", raw(request+strings.Repeat(" ", 1000-len(request)))).is(200)
	c.api("POST /parse", raw(request+strings.Repeat(" ", 1001-len(request)))).is(413).says("--max-request-bytes")

	c.api("PUT /lists/l", raw(strings.Repeat("a\n", 1000))).is(200)
	c.api("PUT /lists/l", raw(strings.Repeat("a\n", 1000)+"a")).is(413).says("--max-upload-bytes")

	c.run("g", strings.Repeat("a", 50)).has("results.0.status", "no_match")
	c.run("g", strings.Repeat("a", 51)).has("results.0.status", "limit").says("--max-row-bytes")

	c.api("POST /parse", object{"source": "[S] = ((a))", "texts": []string{}}).is(200)
	c.api("POST /parse", object{"source": "[S] = ((((a))))", "texts": []string{}}).is(422).says("limit of 3")
	c.api("GET /grammars/g").has("source", grammar(100))
}

const cubicGrammar = "[S] = [S] [S] | a"

func TestARequestThatRunsOutOfTimeSaysSo(t *testing.T) {
	c := startSite(t, Config{RequestTimeout: 300 * time.Millisecond}).anybody(t)
	c.api("POST /parse", object{"source": cubicGrammar, "texts": []string{strings.Repeat("a ", 20000)}}).is(200).
		has("results.0.status", "limit").says("--request-timeout")
}

func TestHeavyParsesHoldUpNobodyElse(t *testing.T) {
	site := startSite(t, Config{Team: true, MemoryBudget: 64 << 20})
	hog, other := site.member(t, "hog"), site.member(t, "other")
	who, err := site.store.ByToken(t.Context(), strings.TrimPrefix(hog.header.Get("Authorization"), "Bearer "))
	if err != nil {
		t.Fatal(err)
	}
	// One of the hog's parses never ends, and five more wait behind it.
	endless := func(ctx context.Context, _ string, _ func(int, int, any)) error { <-ctx.Done(); return nil }
	g, err := core.Compile(t.Context(), core.Text("g", "[S] = [Endless]"), core.Options{Annotators: map[string]core.Annotator{"Endless": endless}})
	if err != nil {
		t.Fatal(err)
	}
	ctx, giveUp := context.WithCancel(t.Context())
	defer giveUp()
	for range 6 {
		go site.scheduler.For(who).Parse(ctx, g, strings.Repeat("a", 1<<20), core.ParseOptions{})
	}
	for site.scheduler.Load().HeavyRows < 6 {
		time.Sleep(time.Millisecond)
	}

	hog.api("POST /parse", object{"source": cubicGrammar, "texts": []string{"a a a"}}).gives("a a a")
	heavy := strings.Repeat("a", 400<<10) // which needs a large loan too
	other.api("POST /parse", object{"source": "[S] = [Word] => len(text)", "texts": []string{heavy}}).gives(float64(len(heavy)))
	other.do("GET /metrics").says("espalier_heavy_parses 6")
}

func TestAFieldOfTheWrongTypeIsNamedAsItIsWritten(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.api("POST /parse", object{"source": 1}).is(400).has("error", `"source" cannot hold a JSON number`)
	c.api("POST /score", object{"rows": []object{{"spans": 1}}}).is(400).has("error", `"rows.spans" cannot hold a JSON number`)
}
