package live_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web"
)

const weights = `@mode search

[Weight] = [Decimal] [Unit] => {value: Decimal, unit: Unit}
[Unit] = kg | kilo => "kg"
       | lb        => "lb"
`

const patience = 20 * time.Second

// site is a real server on a library of its own.
type site struct {
	t       testing.TB
	library *store.Store
	path    string // of the library
	config  web.Config
	address string
	client  *http.Client
	stop    func()
}

// caller is somebody's credentials. The zero caller suits a server without a team.
type caller struct{ token, cookie, share string }

func newSite(t testing.TB, config web.Config) *site {
	t.Helper()
	return openSite(t, filepath.Join(t.TempDir(), "library.db"), config)
}

// openSite serves the library at a path.
func openSite(t testing.TB, path string, config web.Config) *site {
	t.Helper()
	s := &site{t: t, config: config, address: "127.0.0.1:0", path: path, client: &http.Client{Transport: &http.Transport{}}}
	s.library = must(store.Open(t.Context(), s.path))
	s.start()
	t.Cleanup(func() { s.stop(); s.library.Close() })
	return s
}

// start serves, at the same address as before if it has been stopped.
func (s *site) start() {
	listener := must(net.Listen("tcp", s.address))
	s.address = listener.Addr().String()
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	go func() {
		defer close(done)
		if err := web.Serve(ctx, listener, s.library, s.config); err != nil {
			s.t.Error(err)
		}
	}()
	s.stop = func() { cancel(); <-done; s.client.CloseIdleConnections() }
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func (s *site) url(path string) string { return "http://" + s.address + path }

// account adds a user to a team.
func (s *site) account(name string) caller {
	ctx := s.t.Context()
	user := must(s.library.AddUser(ctx, name, "a long enough password", name == "owner"))
	return caller{token: must(s.library.NewToken(ctx, user.ID, "test")).Value, cookie: must(s.library.NewCookie(ctx, user.ID))}
}

func (c caller) header() http.Header {
	if c.token == "" {
		return http.Header{}
	}
	return http.Header{"Authorization": {"Bearer " + c.token}}
}

func (c caller) on(path string) string {
	if c.share == "" {
		return path
	} else if strings.Contains(path, "?") {
		return path + "&share=" + c.share
	}
	return path + "?share=" + c.share
}

// try calls a route such as "GET /healthz". A string is sent as it is, any other body as JSON.
func (s *site) try(who caller, route string, body any) (int, string) {
	method, path, _ := strings.Cut(route, " ")
	data := must(json.Marshal(body))
	if text, ok := body.(string); ok {
		data = []byte(text)
	}
	request := must(http.NewRequestWithContext(s.t.Context(), method, s.url(who.on(path)), bytes.NewReader(data)))
	request.Header = who.header()
	response, err := s.client.Do(request)
	if err != nil {
		s.t.Fatal(err)
	}
	defer response.Body.Close()
	return response.StatusCode, string(must(io.ReadAll(response.Body)))
}

// do is try for a call that must succeed.
func (s *site) do(who caller, route string, body any) object {
	s.t.Helper()
	status, text := s.try(who, route, body)
	if status >= 300 {
		s.t.Fatalf("%s: %d %s", route, status, text)
	}
	var answer object
	_ = json.Unmarshal([]byte(text), &answer) // not every answer is JSON
	return answer
}

type object = map[string]any

// put saves a draft and returns its grammar's id.
func (s *site) put(who caller, name, source string, samples ...string) int64 {
	s.t.Helper()
	s.do(who, "PUT /api/v1/grammars/"+name, object{"source": source, "samples": samples})
	return must(s.library.Grammar(s.t.Context(), store.Local(), name, store.Viewer)).ID
}

func (s *site) draft(id int64) store.Draft { return must(s.library.Draft(s.t.Context(), id)) }

// setCorpus uploads a CSV file and takes its column "text".
func (s *site) setCorpus(who caller, name, csv string) {
	s.t.Helper()
	file := s.do(who, "POST /editor/grammars/"+name+"/corpus/files?filename=rows.csv", csv)["file"]
	s.do(who, "PUT /editor/grammars/"+name+"/corpus", object{"file": file, "column": "text"})
}

// link makes a share link.
func (s *site) link(owner caller, name string, corpus bool) caller {
	url := s.do(owner, "POST /api/v1/grammars/"+name+"/links", object{"corpus": corpus})["url"].(string)
	return caller{share: url[strings.LastIndex(url, "/")+1:]}
}

// socket is a page's side of the socket, without a browser.
type socket struct {
	t       testing.TB
	conn    *websocket.Conn
	unread  []incoming
	lastID  int
	version float64 // of the source, when it connected
}

type incoming struct {
	Type string
	Body object
}

func (s *site) tryDial(who caller, query string) (*socket, int) {
	conn, response, err := websocket.DefaultDialer.Dial("ws://"+s.address+who.on("/editor/live?"+query), who.header())
	if err != nil && !errors.Is(err, websocket.ErrBadHandshake) {
		s.t.Fatal(err)
	}
	defer response.Body.Close()
	if err != nil {
		return nil, response.StatusCode
	}
	s.t.Cleanup(func() { conn.Close() })
	return &socket{t: s.t, conn: conn}, response.StatusCode
}

// dial opens a draft as a page does.
func (s *site) dial(who caller, id int64, client string) *socket {
	s.t.Helper()
	c, status := s.tryDial(who, fmt.Sprintf("grammar=%d&client=%s", id, client))
	if status != http.StatusSwitchingProtocols {
		s.t.Fatalf("the socket was refused with %d", status)
	}
	reset := c.await("reset", has("doc", "source"))
	c.version = reset["version"].(float64)
	return c
}

func (c *socket) send(kind string, body any) {
	c.t.Helper()
	if err := c.conn.WriteJSON(object{"type": kind, "body": body}); err != nil {
		c.t.Fatal(err)
	}
}

// ask makes a request, and returns its result or its error.
func (c *socket) ask(kind string, body any) (result any, failure string) {
	c.t.Helper()
	c.lastID++
	if err := c.conn.WriteJSON(object{"type": kind, "id": c.lastID, "body": body}); err != nil {
		c.t.Fatal(err)
	}
	reply := c.await("reply", has("id", float64(c.lastID)))
	failure, _ = reply["error"].(string)
	return reply["result"], failure
}

func has(key string, value any) func(object) bool {
	return func(body object) bool { return body[key] == value }
}

func finished(stats object) bool { return stats["settled"] == true && stats["done"] == stats["total"] }

// await takes the first message of a kind that passes all tests. Others wait for later calls.
func (c *socket) await(kind string, tests ...func(object) bool) object {
	c.t.Helper()
next:
	for i := 0; ; i++ {
		if i == len(c.unread) {
			if err := c.read(); err != nil {
				c.t.Fatalf("waiting for %q: %v; unread: %.1500v", kind, err, fmt.Sprint(c.unread))
			}
		}
		m := c.unread[i]
		for _, test := range tests {
			if m.Type == kind && !test(m.Body) {
				continue next
			}
		}
		if m.Type == kind {
			c.unread = append(c.unread[:i], c.unread[i+1:]...)
			return m.Body
		}
	}
}

func (c *socket) read() error {
	var m incoming
	err := c.conn.SetReadDeadline(time.Now().Add(patience))
	if err == nil {
		if err = c.conn.ReadJSON(&m); err == nil {
			c.unread = append(c.unread, m)
		}
	}
	return err
}

// closed reads to the end, and returns the code that the socket closed with.
func (c *socket) closed() int {
	c.t.Helper()
	for {
		err := c.read()
		if closing, ok := errors.AsType[*websocket.CloseError](err); ok {
			return closing.Code
		} else if err != nil {
			c.t.Fatalf("the socket did not close in order: %v", err)
		}
	}
}

// show sends a source and watches the first rows, as a page does.
func (c *socket) show(revision int, source, data string) {
	c.send("source", object{"revision": revision, "text": source})
	c.send("watch", object{"serial": 1, "data": data, "count": 10})
}
