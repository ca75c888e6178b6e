package live_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/gorilla/websocket"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web"
)

// prepend pushes text to the start of a source of that length.
func (c *socket) prepend(seq, length int, version float64, text string) {
	c.send("push", object{"doc": "source", "version": version, "seq": seq, "changes": []any{[]any{0, text}, length}})
}

func TestAPushIsTakenOnlyAtTheCurrentVersion(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	id := s.put(caller{}, "shop", "a\r\nb")
	one, two := s.dial(caller{}, id, "one"), s.dial(caller{}, id, "two")
	one.prepend(1, 3, one.version, "1")
	one.await("saved")
	if got := s.draft(id).Source; got != "1a\nb" {
		t.Fatalf("once saved, the draft is %q", got)
	}
	two.prepend(1, 3, two.version, "late")
	two.prepend(2, 4, two.await("update")["version"].(float64), "2")
	version := two.await("saved", has("seq", 2.0))["version"].(float64)
	two.prepend(3, 99, version, "too long")
	two.await("refused", has("seq", 3.0))

	// Another process, which cannot tell the server, writes just before a push.
	must(s.library.Replace(t.Context(), store.Local(), id, store.Replacement{Source: s.draft(id).Source + "!"}))
	two.prepend(4, 5, version, "3")
	if reset := two.await("reset", has("doc", "source")); reset["text"] != "21a\nb!" || reset["seq"] != 2.0 {
		t.Errorf("the reset is %v", reset)
	}
}

func TestRowsFollowTheLastGoodGrammar(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{Limits: core.Limits{MaxSteps: 1_000_000}})
	id := s.put(caller{}, "shop", "@mode search\n[S] = [Integer] kg => Integer\n[S] = gone | same\n@capture Integer")
	s.do(caller{}, "POST /api/v1/grammars/shop/versions", object{})
	long := strings.Repeat("🛒 ", 10_000) + "5 lb"
	s.setCorpus(caller{}, "shop", "text\n2 kg\ngone\nsame\nnothing\na a a\n"+strings.Repeat("a ", 2000)+"\n"+long+"\n")
	c := s.dial(caller{}, id, "page")
	c.show(1, "@mode search\n[S] = [Integer] (kg | lb) => Integer * 2\n[S] = same\n[S] = [A]\n[A] = [A] [A] | a\n@capture Integer", "corpus")
	stats := c.await("stats", has("total", 7.0), finished, has("comparing", false), has("gained", 2.0))
	delete(stats, "seconds")
	delete(stats, "fast")
	want := object{
		"data": "corpus", "revision": 1.0, "total": 7.0, "done": 7.0, "parsed": 7.0, "settled": true, "comparing": false, "matched": 4.0, "unmatched": 2.0, "limit": 1.0,
		"guesses": 0.0, "ambiguous": 1.0, "gained": 2.0, "lost": 1.0, "changed": 2.0, "tree": 0.0, "validator_errors": 0.0, "validator_error": "",
		"lines": object{"2": 2.0, "3": 1.0, "4": 1.0, "5": 1.0}, "filled": []any{"Integer"}, "losers": []any{},
	}
	if diff := cmp.Diff(want, stats); diff != "" {
		t.Error(diff)
	}

	c.send("source", object{"revision": 2, "text": "[S] = [Missing]"})
	c.await("compiled", has("revision", 2.0), has("ok", false))
	serial := 1.0
	first := func(watch object) object {
		serial++
		watch["serial"], watch["data"], watch["count"] = serial, "corpus", 10
		c.send("watch", watch)
		return c.await("rows", has("serial", serial), has("revision", 1.0), func(m object) bool {
			return !strings.Contains(fmt.Sprint(m), "pending")
		})["rows"].([]any)[0].(object)
	}
	if row := first(object{"filter": "changed"}); fmt.Sprint(row["difference"].(object)["fields"]) != "[map[after:4 before:2 name:]]" || fmt.Sprint(row["cells"]) != "[2 4]" {
		t.Errorf("the changed row is %v", row)
	}
	if row := first(object{"filter": "limit"}); !strings.Contains(row["message"].(string), "1000000 steps") {
		t.Errorf("the row past the limit is %.200v", row)
	}
	if row := first(object{"search": "LB"}); row["offset"] != 19_976.0 || !strings.HasSuffix(row["text"].(string), "🛒 5 lb") {
		t.Errorf("the long row is %v", row)
	}
	if row := first(object{"value": object{"set": true, "column": "Integer", "value": "5"}}); row["index"] != 6.0 {
		t.Errorf("the row with that value is %v", row)
	}
	if text, _ := c.ask("text", object{"index": 6}); text != long {
		t.Error("the long row's whole text differs")
	}
}

func TestANewVersionOfAnImportIsTakenIn(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	c := s.dial(caller{}, s.put(caller{}, "shop", ""), "page")
	c.show(1, "@import units\n[S] = [Unit]", "samples")
	c.await("compiled", has("ok", false))
	s.put(caller{}, "units", "[Unit] = kg")
	s.do(caller{}, "POST /api/v1/grammars/units/versions", object{})
	c.await("compiled", has("ok", true))
}

func TestExportKeepsEveryColumn(t *testing.T) {
	t.Parallel()
	m := newTeam(t)
	c := m.dial(m.who["viewer"], m.id, "page")
	c.send("watch", object{"data": "corpus", "count": 5})
	c.await("stats", has("matched", 1.0))
	for format, want := range map[string]string{
		"csv": "7 lb,secret,match,7,lb", "tsv": "secret\tmatch", "jsonl": `"unit":"lb"`, "xlsx": "PK", "parquet": "PAR1", "ntriples": `"lb" .`, "turtle": "@prefix",
	} {
		result, failure := c.ask("export", object{"format": format})
		if failure != "" {
			t.Fatalf("%s: %s", format, failure)
		}
		route := "GET /editor/downloads/" + result.(object)["token"].(string)
		if _, file := m.try(m.who["viewer"], route, ""); !strings.Contains(file, want) {
			t.Errorf("%s lacks %q:\n%.300s", format, want, file)
		}
		if status, _ := m.try(m.who["stranger"], route, ""); status != http.StatusNotFound {
			t.Errorf("somebody else's download has status %d", status)
		}
	}
}

func TestCorpusLimits(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{MaxCorpusRows: 3, MaxUploadBytes: 20})
	id := s.put(caller{}, "shop", weights)
	s.setCorpus(caller{}, "shop", "text\n1\n2\n"+strings.Repeat("3", 11))
	const corpus = "/editor/grammars/shop/corpus"
	if status, text := s.try(caller{}, "POST "+corpus+"/files?filename=a.csv", strings.Repeat("x", 21)); status != 413 || !strings.Contains(text, "--max-upload-bytes") {
		t.Errorf("a large upload: %d %s", status, text)
	}
	for csv, want := range map[string]string{"text\n1\n2\n3\n4\n": "more than 3 rows", "a,b\n1,2\n": `\"a\"`, "text\n": "no rows"} {
		file := s.do(caller{}, "POST "+corpus+"/files?filename=a.csv", csv)["file"]
		if status, text := s.try(caller{}, "PUT "+corpus, object{"file": file, "column": "text"}); status != 422 || !strings.Contains(text, want) {
			t.Errorf("%q: %d %s", csv, status, text)
		}
	}
	if texts := s.corpusTexts(id); len(texts) != 3 {
		t.Errorf("after the refusals the corpus is %q", texts)
	}
}

func TestMessageLimits(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{MaxGrammarBytes: 10})
	id := s.put(caller{}, "shop", "[S] = a")
	c := s.dial(caller{}, id, "page")
	c.prepend(1, 7, c.version, "   ")
	c.prepend(2, 10, c.await("saved")["version"].(float64), " ")
	if refusal := c.await("refused")["error"].(string); !strings.Contains(refusal, "--max-grammar-bytes") {
		t.Errorf("a large grammar: %s", refusal)
	}

	for _, fits := range [][]string{make([]string, store.MaxSamples), {strings.Repeat("a", store.MaxSamplesBytes)}} {
		c.send("samples", object{"texts": append(fits, "a")})
		c.await("problem")
		c.send("samples", object{"texts": fits})
		if _, failure := c.ask("text", object{"index": len(fits)}); !strings.Contains(failure, "no row") {
			t.Errorf("samples past the limit were kept: %q", failure)
		}
		if _, failure := c.ask("text", object{"index": len(fits) - 1}); failure != "" {
			t.Errorf("samples at the limit: %s", failure)
		}
	}

	for _, bad := range []string{
		"{", `{"type":"other"}`, `{"type":"watch","body":{"count":201}}`, `{"type":"push","body":{"doc":"other"}}`, "\xff",
		`{"type":"watch","body":{"filter":"other"}}`, `{"type":"watch","body":{"search":"` + strings.Repeat("a", 20_000) + `"}}`,
	} {
		if err := c.conn.WriteMessage(websocket.TextMessage, []byte(bad)); err != nil {
			t.Fatal(err)
		}
		c.await("problem")
	}

	// Only the header of a 1 GiB frame, with a mask of zeros.
	must(c.conn.NetConn().Write([]byte{0x81, 0xff, 0, 0, 0, 0, 0x40, 0, 0, 0, 0, 0, 0, 0}))
	if code := c.closed(); code != websocket.CloseMessageTooBig {
		t.Errorf("a huge message closed the socket with %d", code)
	}
}

func TestAPageThatReadsNothingHoldsUpNobody(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{})
	id := s.put(caller{}, "shop", "#")
	s.dial(caller{}, id, "deaf")
	c := s.dial(caller{}, id, "page")
	line := strings.Repeat("#", 1<<20)
	length, version := 1, c.version
	for seq := range 16 { // far more than a socket's buffers hold
		c.send("push", object{"doc": "source", "version": version, "seq": seq + 1, "changes": []any{[]any{length, line}}})
		length, version = len(line), c.await("saved")["version"].(float64)
	}
	if s.draft(id).Source != line {
		t.Error("the last push is not the draft")
	}
}
