package web

import (
	"database/sql"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/espalier-ide/espalier/store"
)

func TestSamplesAndSettingsHaveTheEditorsLimits(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	for _, route := range []string{"PUT /grammars/new", "PUT /grammars/new"} { // which creates it, and then replaces it
		c.api(route, object{"source": "", "samples": make([]string, store.MaxSamples+1)}).is(413).says("10000 samples")
		c.api(route, object{"source": "", "settings": object{"a": strings.Repeat("x", 64<<10)}}).is(413).says("64 KiB")
		c.api(route, object{"source": "", "samples": make([]string, store.MaxSamples)}).has("name", "new")
	}
}

func TestTooManyTextsAreRefusedWhole(t *testing.T) {
	c := startSite(t, Config{MaxCorpusRows: 3}).anybody(t)
	parse := func(texts ...string) reply { return c.api("POST /parse", object{"source": "[S] = a", "texts": texts}) }
	parse("", strings.Repeat(`\",`, 100), "a").is(200).has("results.2.status", "match")
	parse(make([]string, 4)...).is(413).says("--max-corpus-rows")
	parse(make([]string, 1000)...).is(413).says("--max-corpus-rows")
}

func TestBodiesAndAnswersAreChargedToWhoeverAsks(t *testing.T) {
	site := startSite(t, Config{Team: true, MemoryBudget: 16 << 20})
	hog, other := site.member(t, "hog"), site.member(t, "other")
	hog.api("POST /parse", object{"source": "[S] = a", "texts": []string{strings.Repeat("a", 6<<20)}}).is(413).says("--memory-budget")
	for name, c := range map[string]caller{"hogs": hog, "others": other} {
		c.save(name, "[S] = a", strings.Repeat("a", 1<<20))
	}
	who, err := site.store.ByToken(t.Context(), strings.TrimPrefix(hog.header.Get("Authorization"), "Bearer "))
	if err != nil {
		t.Fatal(err)
	}
	release, err := site.scheduler.For(who).Reserve(t.Context(), 10<<20)
	if err != nil {
		t.Fatal(err)
	}
	if busy := hog.api("GET /grammars/hogs").is(503).says("--memory-budget"); busy.header.Get("Retry-After") == "" {
		t.Error("the refusal does not say when to try again")
	}
	hog.api("GET /grammars").is(200)
	other.api("GET /grammars/others").is(200)
	release()
	hog.api("GET /grammars/hogs").is(200)
}

func TestALargeListComesBackWhole(t *testing.T) {
	c, list := startSite(t, Config{}).anybody(t), "first\n"+strings.Repeat("\n", 2<<20)+"last\n"
	c.api("PUT /lists/long", raw(list)).is(200)
	for _, route := range []string{"GET /lists/long", "GET /resolve?list=true&source=long"} {
		if c.api(route).is(200).body != list {
			t.Errorf("%s gives another list", route)
		}
	}
	c.api("POST /parse", object{"source": "@annotator L list long\n[S] = [L]", "texts": []string{"last"}}).has("results.0.status", "match")
}

// pipes is a listener whose connections buffer nothing, and follow synctest's clock.
type pipes chan net.Conn

func (p pipes) Addr() net.Addr { return &net.TCPAddr{} }
func (p pipes) Close() error   { close(p); return nil }
func (p pipes) Accept() (net.Conn, error) {
	if conn, open := <-p; open {
		return conn, nil
	}
	return nil, net.ErrClosed
}

func TestAClientMustKeepSendingAndReading(t *testing.T) {
	const pieces = 4
	for _, method := range []string{"GET", "PUT"} {
		for _, pause := range []time.Duration{transferTimeout - time.Second, transferTimeout + time.Second} {
			synctest.Test(t, func(t *testing.T) {
				failed, listener := make(chan error, 1), make(pipes)
				server := &http.Server{Handler: paced(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
					_, err := io.Copy(io.Discard, r.Body)
					if r.Method == "GET" {
						_, err = w.Write(make([]byte, pieces*transferPiece))
					}
					failed <- err
				}))}
				go func() { _ = server.Serve(listener) }()
				defer server.Close()
				client, served := net.Pipe()
				defer client.Close()
				listener <- served
				fmt.Fprintf(client, "%s / HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n", method, map[string]int{"PUT": pieces * transferPiece}[method])
				_ = client.SetDeadline(time.Now().Add(time.Hour))
				for range pieces {
					time.Sleep(pause)
					if method == "PUT" {
						_, _ = client.Write(make([]byte, transferPiece))
					} else {
						_, _ = io.CopyN(io.Discard, client, transferPiece+200) // with the headers
					}
				}
				go func() { _, _ = io.Copy(io.Discard, client) }()
				if err := <-failed; errors.Is(err, os.ErrDeadlineExceeded) != (pause > transferTimeout) {
					t.Errorf("a %s with a piece every %v: %v", method, pause, err)
				}
			})
		}
	}
}

func TestALockedOrDamagedLibrarySaysSo(t *testing.T) {
	site := startSite(t, Config{})
	open := func() *sql.DB {
		db, err := sql.Open("sqlite3", site.path+"?_txlock=immediate&_busy_timeout=0")
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { db.Close() })
		return db
	}
	tx, err := open().Begin()
	if err != nil {
		t.Fatal(err)
	}
	_, locked := open().Begin()
	answer := httptest.NewRecorder()
	site.writeError(answer, httptest.NewRequest("PUT", apiRoot, nil), locked)
	if answer.Code != 503 || !strings.Contains(answer.Body.String(), "locked") {
		t.Errorf("a locked library gives %d: %s", answer.Code, answer.Body)
	}
	// A page that no table owns any more.
	if _, err := tx.Exec(`PRAGMA writable_schema = ON; DELETE FROM sqlite_schema WHERE name = 'secrets_by_user'`); err != nil {
		t.Fatal(err)
	}
	if err := tx.Commit(); err != nil {
		t.Fatal(err)
	}
	_ = site.store.Health(t.Context()) // so that a slow machine has more time for the check
	site.anybody(t).do("GET /healthz").is(500).says("damaged")
}

func TestHowACorpusIsReadHasLimits(t *testing.T) {
	c := startSite(t, Config{}).anybody(t)
	c.save("g", "[S] = a")
	var names []string
	for i := range 201 {
		names = append(names, fmt.Sprint("c", i))
	}
	put := func(columns []string) reply {
		return c.api("PUT /grammars/g/corpus?filename=a.csv&column="+strings.Join(columns, "&column="), raw(strings.Repeat(strings.Join(names, ",")+"\n", 2)))
	}
	put(names[:200]).is(200).has("rows", 1)
	put(names).is(422).says("at most 200 columns")
	c.do("PUT /editor/grammars/g/corpus", object{"record_start": strings.Repeat("a", maxChoiceBytes)}).is(413).says("1 MiB")
}
