package live_test

import (
	"database/sql"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web"
)

// charged returns the memory that the server has charged, in MiB.
func (s *site) charged(who caller) float64 {
	_, metrics := s.try(who, "GET /metrics", nil)
	return must(strconv.ParseFloat(regexp.MustCompile(`\nespalier_charged_memory_bytes (\S+)`).FindStringSubmatch(metrics)[1], 64)) / (1 << 20)
}

func TestALinkHasOnlySoManySockets(t *testing.T) {
	s := newSite(t, web.Config{Team: true})
	owner := s.account("owner")
	id := s.put(owner, "g", "[S] = a")
	guest := s.link(owner, "g", false)
	for i := range 129 {
		if _, status := s.tryDial(guest, fmt.Sprintf("grammar=%d&client=%d", id, i)); (status == http.StatusTooManyRequests) != (i == 128) {
			t.Fatalf("socket %d gets %d", i+1, status)
		}
	}
	s.dial(owner, id, "own")
}

func TestAPageThatNeverReadsIsNotListenedTo(t *testing.T) {
	s, long := newSite(t, web.Config{}), strings.Repeat("x", 2<<20)
	c := s.dial(caller{}, s.put(caller{}, "g", "[S] = a"), "page")
	c.send("samples", object{"texts": []string{long}, "watch": object{"data": "samples"}})
	for id := range 40 {
		if err := c.conn.WriteJSON(object{"type": "text", "id": id + 1, "body": object{"index": 0}}); err != nil {
			t.Fatal(err)
		}
		time.Sleep(10 * time.Millisecond)
	}
	if mib := s.charged(caller{}); mib > 20 {
		t.Errorf("%.0f MiB are held for it", mib)
	}
	c.await("reply", has("id", 40.0), has("result", long))
}

// storeCorpus gives a grammar two rows of some size, past the server's checks.
func (s *site) storeCorpus(id int64, mib int) {
	file := must(s.library.AddCorpusFile(s.t.Context(), id, "rows.txt", strings.NewReader("x")))
	rows := store.CorpusRows{Texts: []string{"a", strings.Repeat("b", mib<<20)}}
	must(0, s.library.SetCorpus(s.t.Context(), id, store.Corpus{File: file, Reading: store.Reading{Format: "text"}}, rows))
}

func TestCorporaShareTheMemoryBudget(t *testing.T) {
	s := newSite(t, web.Config{MemoryBudget: 16 << 20})
	small, large := s.put(caller{}, "small", "[S] = a"), s.put(caller{}, "large", "[S] = a")
	s.storeCorpus(small, 4)
	s.storeCorpus(large, 11)
	if problem := s.dial(caller{}, large, "page").await("problem")["error"].(string); !strings.Contains(problem, "--memory-budget") {
		t.Errorf("a corpus that is too large: %s", problem)
	}
	var pages []*socket
	for i := range 3 {
		c := s.dial(caller{}, small, fmt.Sprint(i))
		c.send("watch", object{"serial": 1, "data": "corpus", "count": 1, "selected": -1})
		c.await("rows", has("total", 2.0))
		pages = append(pages, c)
	}
	if mib := s.charged(caller{}); mib < 4 || mib > 5 {
		t.Errorf("three pages on a corpus of 4 MiB are charged %.1f MiB", mib)
	}
	for _, c := range pages {
		c.conn.Close()
	}
	for until := time.Now().Add(patience); s.charged(caller{}) > 1; runtime.GC() {
		if time.Now().After(until) {
			t.Fatal("the corpus is never given back")
		}
	}
}

func TestAReplacedCorpusNeverStandsInForOneThatDoesNotFit(t *testing.T) {
	t.Parallel()
	s := newSite(t, web.Config{MemoryBudget: 4 << 20})
	id := s.put(caller{}, "g", "[S] = a")
	s.setCorpus(caller{}, "g", "text\na\n")
	c := s.dial(caller{}, id, "page")
	c.show(1, "[S] = a", "corpus")
	c.await("stats", has("matched", 1.0))
	s.storeCorpus(id, 3)
	c.must("now", object{}) // which has the session look at the library
	c.await("problem")
	if exported, failure := c.ask("export", object{"format": "csv"}); !strings.Contains(failure, "not been loaded") {
		t.Errorf("the export is %v %s", exported, failure)
	}
}

func TestSamplesPastTheLimitCanBeCutDown(t *testing.T) {
	s := newSite(t, web.Config{})
	id, samples := s.put(caller{}, "g", "[S] = a"), make([]string, store.MaxSamples+2)
	db := must(sql.Open("sqlite3", s.path))
	defer db.Close()
	must(db.Exec(`UPDATE workspaces SET samples = ? WHERE item_id = ?`, string(must(json.Marshal(samples))), id))
	c := s.dial(caller{}, id, "page")
	c.send("samples", object{"texts": samples, "watch": object{"data": "samples", "count": 1}})
	c.await("rows", has("total", float64(len(samples))))
	c.send("push", object{"doc": "samples", "version": 1, "seq": 1, "changes": []any{[]any{1}, len(samples) - 1}})
	c.await("saved")
	c.send("push", object{"doc": "samples", "version": 2, "seq": 2, "changes": []any{[]any{0, "", ""}, len(samples) - 1}})
	c.await("refused")
	if kept := len(s.draft(id).Samples); kept != len(samples)-1 {
		t.Errorf("%d samples are kept", kept)
	}
}

func TestUploadsAndExportsLeaveNoFileToOutliveAKill(t *testing.T) {
	s, folder := newSite(t, web.Config{}), t.TempDir()
	t.Setenv("TMPDIR", folder)
	id := s.put(caller{}, "g", "[S] = a")
	s.setCorpus(caller{}, "g", "text\na\n")
	c := s.dial(caller{}, id, "page")
	c.show(1, "[S] = a", "corpus")
	c.await("stats", finished, has("total", 1.0))
	exported, _ := c.ask("export", object{"format": "csv"})
	if left := must(os.ReadDir(folder)); len(left) > 0 && runtime.GOOS != "windows" {
		t.Errorf("%v are in the temporary folder", left)
	}
	if status, file := s.try(caller{}, fmt.Sprint("GET /editor/downloads/", exported.(object)["token"]), nil); status != 200 || !strings.Contains(file, "a,match") {
		t.Errorf("the download is %d: %s", status, file)
	}
}
