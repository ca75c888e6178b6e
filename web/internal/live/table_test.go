package live_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/web"
)

// listed returns the indexes of the first rows that a watch lists, once they are sorted.
func (c *socket) listed(watch object) (indexes []int) {
	c.t.Helper()
	c.lastID++
	watch["serial"], watch["count"] = c.lastID+100, 10
	c.send("watch", watch)
	for _, row := range c.await("rows", has("serial", float64(c.lastID+100)), has("sorting", nil))["rows"].([]any) {
		indexes = append(indexes, int(row.(object)["index"].(float64)))
	}
	return indexes
}

// showSamples opens a grammar on some samples, and waits until they are parsed.
func showSamples(t *testing.T, source string, samples ...string) *socket {
	s := newSite(t, web.Config{})
	c := s.dial(caller{}, s.put(caller{}, "shop", source), "page")
	c.send("source", object{"revision": 1, "text": source})
	c.send("samples", object{"texts": samples, "watch": object{"serial": 1, "count": 10}})
	c.await("stats", has("total", float64(len(samples))), finished)
	return c
}

func TestOrders(t *testing.T) {
	t.Parallel()
	c := showSamples(t, weights+"[Weight] = [A] => 0\n[A] = [A] [A] | a\n[Weight] = heavy @confidence(0.5)\n",
		"10 kg", "none", "9.5 lb", "a a a a", "heavy", "2 kg or 1 kg", "a a a", "Bag, 9.5 kg")
	for _, test := range []struct {
		watch object
		want  []int
	}{
		{object{"order": object{"by": "row", "descending": true}}, []int{7, 6, 5, 4, 3, 2, 1, 0}},
		{object{"order": object{"by": "text"}}, []int{5, 2, 0, 6, 3, 7, 4, 1}},
		{object{"order": object{"by": "column", "column": "Decimal"}}, []int{5, 2, 7, 0, 3, 4, 6, 1}},
		{object{"order": object{"by": "column", "column": "Decimal", "descending": true}}, []int{0, 2, 7, 5, 3, 4, 6, 1}},
		{object{"order": object{"by": "column"}, "search": "9.5"}, []int{7, 2}},
		{object{"order": object{"by": "trees", "descending": true}, "filter": "ambiguous"}, []int{3, 6}},
		{object{"order": object{"by": "matches", "descending": true}, "search": "kg"}, []int{5, 0, 7}},
		{object{"order": object{"by": "confidence"}, "search": "e"}, []int{4, 1}},
	} {
		if got := c.listed(test.watch); !slices.Equal(got, test.want) {
			t.Errorf("%v lists %v, want %v", test.watch, got, test.want)
		}
	}
	c.send("watch", object{"order": object{"by": "colour"}})
	c.await("problem", has("error", `there is no order "colour"`))
}

func TestDoubtfulRowsComeFirst(t *testing.T) {
	t.Parallel()
	c := showSamples(t, "[S] = [Unit] => 1\n[Unit] = kg | lb\n[Unit] = k @confidence(0.9) => \"kg\"\n"+
		"[Unit] = tie => \"kg\"\n[Unit] = [Tie] => \"kg\"\n[Tie] = tie\n[Tie] = kilo @confidence(0.3)\n[Unit] = kilo => \"kg\"\n@capture Unit",
		"kg", "none", "k", "kilo", "lb", "tie", "kg")
	if got, want := c.listed(object{"order": object{"by": "doubt"}}), []int{5, 4, 3, 2, 0, 6, 1}; !slices.Equal(got, want) {
		t.Errorf("the order is %v, want %v", got, want)
	}
}

func TestAGroupKeepsItsMeaning(t *testing.T) {
	t.Parallel()
	samples := []string{"1 gms", "2 gms", "3 gms", "4 stone", "5 stone", "6 lb"}
	c := showSamples(t, weights, samples...)
	groups, _ := c.ask("suggest", object{})
	stone := groups.([]any)[1].(object)["name"]
	check := func(when string, group any, want ...int) {
		t.Helper()
		if got := c.listed(object{"group": group}); !slices.Equal(got, want) {
			t.Errorf("%s, %q has the rows %v, want %v", when, group, got, want)
		}
	}
	check("at first", stone, 3, 4)
	for i, units := range []string{"gms", "gms | stone"} {
		c.send("source", object{"revision": i + 2, "text": weights + "[Unit] = " + units})
		c.await("stats", has("revision", float64(i+2)), finished)
		c.ask("suggest", object{})
		check("with "+units, stone, 3, 4)
	}
	c.send("samples", object{"texts": samples[1:], "watch": object{"group": stone}})
	check("without the first sample", stone, 2, 3)

	c.await("stats", has("total", 5.0), finished)
	line, _ := c.ask("line", object{"line": 5, "revision": 3})
	check("for a line", line, 4)
	if _, failure := c.ask("line", object{"line": 5, "revision": 2}); failure == "" {
		t.Error("a line of an older revision was taken")
	}
	check("unknown", "unmatched:other")
}

func TestWhatIsCutHasItsTrueNumber(t *testing.T) {
	t.Parallel()
	c := showSamples(t, weights, strings.Repeat("7 kg, ", 5000))
	c.send("watch", object{"serial": 2, "count": 1, "selected": 0})
	row := c.await("rows", has("serial", 2.0), func(m object) bool { return m["selected"].(object)["status"] == "match" })["selected"].(object)
	if row["match_count"] != 5000.0 || len(row["matches"].([]any)) != 2000 || row["capture_count"] != 10_000.0 {
		t.Errorf("%d of %v matches, with %v captures", len(row["matches"].([]any)), row["match_count"], row["capture_count"])
	}
	shown := len(strings.Split(row["cells"].([]any)[0].(string), ", "))
	if got, want := fmt.Sprint(row["cuts"].([]any)[0]), fmt.Sprintf("map[column:0 shown:%d total:5000 unit:values]", shown); got != want {
		t.Errorf("the first cell is cut as %s, want %s", got, want)
	}
}

func TestAnotherTreeIsAChangeOfItsOwn(t *testing.T) {
	t.Parallel()
	const rest = "\n[PP] = of [NP]\n[N] = a | b | c\n[S] = [NP] => 1\n@root S\n@capture N"
	c := showSamples(t, "[NP] = [NP] [PP] | [N]"+rest, "d", "a of b of c")
	c.ask("pin", object{})
	c.send("source", object{"revision": 2, "text": "[NP] = [N] [PP] | [N]" + rest})
	c.await("stats", has("revision", 2.0), finished, has("tree", 1.0), has("changed", 0.0))
	c.send("watch", object{"serial": 2, "count": 5, "filter": "tree", "selected": 1})
	rows := c.await("rows", has("serial", 2.0), has("total", 1.0))
	difference := rows["selected"].(object)["difference"].(object)
	if before, after := difference["before"].(string), difference["after"].(string); !strings.Contains(before, "[NP [NP") || !strings.HasSuffix(after, "(the only tree)") {
		t.Errorf("the row's tree went from %s to %s", before, after)
	}
}

func TestARowWithTooManyTreesToCountHasItsValue(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{Limits: core.Limits{MaxSteps: 200_000}})
	const source = "[S] = [Name]+ => 7\n[Name] = [Word]+"
	c := s.dial(caller{}, s.put(caller{}, "names", source), "page")
	c.send("source", object{"revision": 1, "text": source})
	c.send("samples", object{"texts": []string{tokens(800)}, "watch": object{"count": 1}})
	stats := c.await("stats", has("total", 1.0), finished)
	row := c.await("rows", has("revision", 1.0), has("total", 1.0), func(m object) bool { return !strings.Contains(fmt.Sprint(m), "pending") })["rows"].([]any)[0].(object)
	if exported := c.must("export", object{"format": "csv"}); exported["matched"] != 1.0 || stats["matched"] != 1.0 || row["status"] != "match" || row["trees"] != nil {
		t.Errorf("the export is %v, the counts %v, and the row %.300s", exported, stats, fmt.Sprint(row))
	}
}
