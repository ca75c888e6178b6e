package live_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/internal/edittest"
	"github.com/espalier-ide/espalier/web"
)

var editSeeds = flag.Uint64("seeds", 4, "the grammars that TestRandomEditsGiveTheCountsOfAFullPass edits")

// judged passes the final counts, once the rows are parsed and judged under the baseline too.
func judged(stats object) bool {
	score, _ := stats["score"].(object)
	return finished(stats) && stats["comparing"] == false && score["baseline_f1"] != nil
}

// findings returns what a page can learn about all the rows, less what depends on the order in which they were parsed.
func (c *socket) findings(stats object) object {
	c.t.Helper()
	columns := append([]any{""}, stats["filled"].([]any)...)
	stats["values"], _ = c.ask("values", object{"columns": columns})
	for line := range stats["lines"].(object) {
		group, _ := c.ask("line", object{"line": json.Number(line), "revision": stats["revision"]})
		c.lastID++
		rows := c.watched(c.lastID+1, object{"group": group})
		stats["line "+line] = indexes(rows[:min(len(rows), 20)]) // more are sent only if there is time
	}
	// Which validators run on the way to no match, and which rows take the fast path, depends on the whole grammar.
	for _, key := range []string{"revision", "seconds", "parsed", "fast", "validator_error", "validator_errors"} {
		delete(stats, key)
	}
	return stats
}

func TestRandomEditsGiveTheCountsOfAFullPass(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	var rows, parsed float64
	for seed := range *editSeeds {
		r, name := rand.New(rand.NewPCG(seed, 19)), fmt.Sprint("shop", seed)
		draft := edittest.NewDraft(r)
		s.do(caller{}, "PUT /api/v1/lists/list", draft.Source("list"))
		for _, file := range []string{"lib", "inner"} {
			s.put(caller{}, file, draft.Source(file))
			s.try(caller{}, "POST /api/v1/grammars/"+file+"/versions", object{}) // which fails if it is unchanged
		}
		id := s.put(caller{}, name, weights)
		s.do(caller{}, "POST /api/v1/grammars/"+name+"/versions", object{})
		var texts, labels strings.Builder
		for i, text := range edittest.Texts(r, 200) {
			line := must(json.Marshal(strings.ToValidUTF8(text, "?")))
			fmt.Fprintf(&texts, `{"text": %s}`+"\n", line)
			if seed%2 == 0 || i%4 == 0 { // many labels are judged in the run, and few apart from it
				fmt.Fprintf(&labels, `{"text": %s, "values": {"value": [%s]}}`+"\n", line, []string{"1", `"kg"`, string(line), ""}[len(text)%4])
			}
		}
		s.do(caller{}, "PUT /api/v1/grammars/"+name+"/corpus?filename=rows.jsonl&column=text", texts.String())
		s.do(caller{}, "POST /api/v1/grammars/"+name+"/labels?filename=labels.jsonl", labels.String())

		typist := s.dial(caller{}, id, "typist")
		typist.show(1, "[All] = [*]*", "corpus")
		typist.await("stats", judged)
		for revision := 2; revision < 40; revision += 2 {
			next := draft.Edited(r)
			typist.send("source", object{"revision": revision, "text": next.Edited(r).Source("main")}) // whose run is cut short
			typist.send("source", object{"revision": revision + 1, "text": next.Source("main")})
			if typist.await("compiled", has("revision", float64(revision+1)))["ok"] != true {
				continue
			}
			draft = next
			stats := typist.await("stats", has("revision", float64(revision+1)), judged)
			rows, parsed = rows+stats["total"].(float64), parsed+stats["parsed"].(float64)
			fresh := s.dial(caller{}, id, "fresh")
			fresh.show(1, draft.Source("main"), "corpus")
			full := fresh.await("stats", judged)
			if diff := cmp.Diff(fresh.findings(full), typist.findings(stats)); diff != "" {
				t.Fatalf("seed %d, revision %d\n%s\n%s", seed, revision+1, draft, diff)
			}
			fresh.conn.Close()
		}
		typist.conn.Close()
	}
	if parsed == 0 || 2*parsed > rows {
		t.Errorf("%v of %v rows were parsed", parsed, rows)
	}
}

func TestAnEditParsesOnlyWhatItCanChange(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	source := "@locale en\n" + weights + "[Weight] = due @if(int(after) > 0) => now\n"
	id := s.put(caller{}, "shop", source)
	var rows strings.Builder
	for i := range 12_000 {
		fmt.Fprintln(&rows, i%6000, []string{"kg", "kg", "kg", "kg", "kg", "kg", "kg", "kg", "lb", "stone"}[i%10])
	}
	s.do(caller{}, "PUT /api/v1/grammars/shop/corpus?filename=rows.txt", rows.String()+"due soon\n")
	c := s.dial(caller{}, id, "page")
	c.show(1, source, "corpus")
	if stats := c.await("stats", has("total", 12_001.0), finished); stats["parsed"] != 6001.0 || stats["matched"] != 10_800.0 {
		t.Fatalf("at first: %v", stats)
	}
	for i, step := range []struct {
		from, to        string
		parsed, matched float64
		line            string // that 1,200 rows use
		failure         string
	}{
		{"@mode search\n", "@mode search # a comment\n", 0, 10_800, "6", "shop:7:"},
		{"@locale", "@example \"2 kg\"\n@locale", 1, 10_800, "7", "shop:8:"}, // the failure's message has a line
		{`=> "lb"`, `=> "pound"`, 601, 10_800, "7", "shop:8:"},
		{"kg | kilo", "kg | stone", 601, 12_000, "7", "shop:8:"},
		{"int(after) > 0", "after != nil", 1, 12_001, "7", ""},
		{"@locale en", "@locale de", 6001, 12_001, "7", ""},
	} {
		source = strings.Replace(source, step.from, step.to, 1)
		c.send("source", object{"revision": i + 2, "text": source})
		stats := c.await("stats", has("revision", float64(i+2)), finished)
		const collisions = 10 // of words in the index
		failure, extra := stats["validator_error"].(string), stats["parsed"].(float64)-step.parsed
		if extra < 0 || extra > min(step.parsed, collisions) || stats["matched"] != step.matched || stats["lines"].(object)[step.line] != 1200.0 ||
			!strings.HasPrefix(failure, step.failure) || (failure == "") != (step.failure == "") {
			t.Errorf("after %s: %v", step.to, stats)
		}
		// The column has more values than are counted, and each that is has all its rows.
		columns, _ := c.ask("values", object{"columns": []string{"Decimal"}})
		column := columns.([]any)[0].(object)
		if column["partial"] != true || slices.ContainsFunc(column["values"].([]any), func(v any) bool { return v.(object)["rows"] != 2.0 }) {
			t.Errorf("after %s, the values are %v", step.to, column)
		}
	}
	c.send("watch", object{"serial": 2, "data": "samples", "count": 10})
	c.await("stats", has("data", "samples"), has("revision", 7.0))
	c.send("watch", object{"serial": 3, "data": "corpus", "count": 10})
	c.await("stats", has("data", "corpus"), has("revision", 7.0), finished, has("parsed", 0.0))
	c.must("now", object{"now": "2020-02-02"})
	c.await("stats", has("revision", 7.0), finished, has("parsed", 6001.0))
}

// The page's text stays the same, and so does its revision.
func TestCountsFollowWhatTheGrammarDependsOn(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	const source = "@import lib@draft\n@annotator Town list towns\n@annotator Code grammar codes\n[S] = [Unit] => Unit\n[S] = [Town] => Town\n[S] = [Code] => Code\n"
	list := func(text string) { s.do(caller{}, "PUT /api/v1/lists/towns?filename=towns.csv", "name,value\n"+text) }
	codes := func(text string) {
		s.put(caller{}, "codes", text)
		s.do(caller{}, "POST /api/v1/grammars/codes/versions", object{})
	}
	list("York,north\n")
	codes("[C] = x => 1")
	s.put(caller{}, "lib", "[Unit] = kg => 2")
	id := s.put(caller{}, "shop", source)
	s.setCorpus(caller{}, "shop", "text\nYork\nBath\nx\ny\nkg\nlb\nYork\n")
	c := s.dial(caller{}, id, "page")
	c.show(1, source, "corpus")
	for _, step := range []struct {
		change func()
		want   string
	}{
		{func() {}, "north:2 1:1 2:1"},
		{func() { list("York,north\nBath,west\n") }, "north:2 1:1 2:1 west:1"},
		{func() { list("York,east\nBath,west\n") }, "east:2 1:1 2:1 west:1"},
		{func() { s.put(caller{}, "lib", "[Unit] = kg => 3") }, "east:2 1:1 3:1 west:1"},
		{func() { s.put(caller{}, "lib", "[Unit] = lb => 3\n[Unit] = kg => 4") }, "east:2 1:1 3:1 4:1 west:1"},
		{func() { codes("[C] = x => 5") }, "east:2 3:1 4:1 5:1 west:1"},
		{func() { codes("[C] = y @if(now != nil) => now[:4]") }, "east:2 3:1 4:1 west:1"},
		{func() { c.must("now", object{"now": "2020-02-02"}) }, "east:2 2020:1 3:1 4:1 west:1"},
		{func() { c.must("now", object{"now": "2021-02-02"}) }, "east:2 2021:1 3:1 4:1 west:1"},
	} {
		c.unread = slices.DeleteFunc(c.unread, func(m incoming) bool { return m.Type == "stats" })
		step.change()
		for got := []string{}; strings.Join(got, " ") != step.want; {
			t.Logf("the values are %v; waiting for %s", got, step.want)
			c.await("stats", has("total", 7.0), finished)
			columns, _ := c.ask("values", object{"columns": []string{""}})
			got = nil
			for _, column := range columns.([]any) {
				for _, v := range column.(object)["values"].([]any) {
					got = append(got, fmt.Sprint(v.(object)["value"], ":", v.(object)["rows"]))
				}
			}
		}
	}
}

func TestTreesAreNotCountedBesideACatchAll(t *testing.T) {
	t.Parallel()
	const rules, catchAll = "[S] = [Integer] kg => {n: Integer}\n[S] = [Integer] [Word] => {n: -1}\n", "[S] = [Text] @confidence(0.01) => {guess: true}\n"
	c := showSamples(t, rules, "1 kg", "2 lb", "salt")
	for i, step := range []struct {
		source                      string
		matched, guesses, ambiguous float64
		lines                       int
	}{
		{rules + catchAll, 3, 1, 0, 3},
		{rules + catchAll + "[S] = salt => {n: 0}", 3, 0, 0, 3},
		{rules + catchAll, 3, 1, 0, 3},
		{rules, 2, 0, 1, 2},
	} {
		c.send("source", object{"revision": i + 2, "text": step.source})
		stats := c.await("stats", has("revision", float64(i+2)), finished)
		if stats["matched"] != step.matched || stats["guesses"] != step.guesses || stats["ambiguous"] != step.ambiguous || len(stats["lines"].(object)) != step.lines {
			t.Errorf("step %d: %v", i+1, stats)
		}
	}
}

func TestSuggestionsStartWithASample(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	id := s.put(caller{}, "shop", weights)
	var rows strings.Builder
	for i := range 24_000 {
		fmt.Fprintln(&rows, i/4%50+1, []string{"kg", "kg", "kg", "kilos"}[i%4])
	}
	s.do(caller{}, "PUT /api/v1/grammars/shop/corpus?filename=rows.txt", rows.String())
	c := s.dial(caller{}, id, "page")
	c.show(1, weights, "corpus")
	c.await("stats", has("total", 24_000.0), finished)
	for serial, sampled := range []bool{true, false} {
		groups, failure := c.ask("suggest", object{"sample": sampled})
		if failure != "" {
			t.Fatal(failure)
		}
		group := groups.([]any)[0].(object)
		looked, isSample := group["sample"].(float64)
		if !isSample {
			looked = 24_000
		}
		share := group["rows"].(float64) / looked
		if isSample != sampled || share < 0.22 || share > 0.28 || group["suggestions"].([]any)[0].(object)["fixes"] != group["rows"] {
			t.Errorf("sample %v: %v", sampled, group)
		}
		for _, row := range c.watched(serial+2, object{"group": group["name"]}) {
			if !strings.HasSuffix(row["text"].(string), "kilos") {
				t.Errorf("sample %v: the group has %v", sampled, row)
			}
		}
	}
}
