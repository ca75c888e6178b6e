package live_test

import (
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/espalier-ide/espalier/web"
	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

// flakyProxy stands between a browser and a site, and can spoil their sockets.
type flakyProxy struct {
	url        string
	down, deaf atomic.Bool // no socket opens; the browser hears nothing on a socket
	sockets    sync.Map    // net.Conn
}

type flakyListener struct {
	net.Listener
	proxy *flakyProxy
}

type flakyConn struct {
	net.Conn
	proxy *flakyProxy
}

func (l flakyListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	return flakyConn{conn, l.proxy}, err
}

func (c flakyConn) Write(data []byte) (int, error) {
	if _, isSocket := c.proxy.sockets.Load(c); isSocket && c.proxy.deaf.Load() {
		return len(data), nil
	}
	return c.Conn.Write(data)
}

func newFlakyProxy(t *testing.T, s *site) *flakyProxy {
	p := &flakyProxy{}
	// It stands for the network, and so adds no X-Forwarded headers.
	forward := &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) { r.Out.URL.Scheme, r.Out.URL.Host = "http", s.address }}
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/editor/live" && p.down.Load() {
			w.WriteHeader(http.StatusBadGateway)
			return
		}
		forward.ServeHTTP(w, r)
	}))
	server.Listener = flakyListener{server.Listener, p}
	server.Config.ConnState = func(conn net.Conn, state http.ConnState) {
		if state == http.StateHijacked {
			p.sockets.Store(conn, true)
		}
	}
	server.Start()
	t.Cleanup(server.Close)
	p.url = server.URL
	return p
}

// cut closes the sockets, and lets no new one open.
func (p *flakyProxy) cut() {
	p.down.Store(true)
	p.sockets.Range(func(conn, _ any) bool { conn.(net.Conn).Close(); return true })
	p.deaf.Store(false)
}

func (s *site) waitDraft(id int64, part string) {
	s.t.Helper()
	for until := time.Now().Add(patience); !strings.Contains(s.draft(id).Source, part); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(until) {
			s.t.Fatalf("the draft never held %q:\n%s", part, s.draft(id).Source)
		}
	}
}

func testReconnecting(t *testing.T, browser *browsertest.Browser) {
	s := newSite(t, web.Config{})
	id := s.put(caller{}, "shop", weights, "3 kg")
	proxy := newFlakyProxy(t, s)
	e := editor{browser.Open(t, proxy.url+"/g/shop")}
	e.waitSaved()
	want := weights
	expect := func(what string, replacements ...string) {
		t.Helper()
		want = strings.NewReplacer(replacements...).Replace(want)
		e.waitSource(want)
		e.waitSaved()
		if got := s.draft(id).Source; got != want || e.source() != want {
			t.Fatalf("%s: the draft is\n%s\nthe page shows\n%s\nwant\n%s", what, got, e.source(), want)
		}
	}

	proxy.cut()
	e.after("kilo")
	e.Type(" | kilos")
	e.WaitText("#saving", "Offline · edits are kept")
	e.Screenshot("offline")
	s.put(caller{}, "shop", "# Shop 🛒\r\n"+strings.Replace(weights, "| lb", "| lbs | lb", 1))
	proxy.down.Store(false)
	expect("typed offline during a PUT", "@mode", "# Shop 🛒\n@mode", "kilo", "kilo | kilos", "| lb", "| lbs | lb")

	for _, reload := range []bool{false, true} {
		proxy.deaf.Store(true)
		e.after("kilos")
		e.Insert("1")
		s.waitDraft(id, "kilos1")
		e.Insert("2")
		e.WaitFor("#saving[data-state=saving]")
		proxy.cut()
		if reload {
			e.ClickText(".adding", "Add a sample")
			e.Type("8 lb" + kb.Escape)
			e.Go(proxy.url + "/g/shop")
			e.WaitText(".empty", "Connecting")
			e.Screenshot("loading")
		}
		proxy.down.Store(false)
		expect("the answer to a save was lost", "kilos", "kilos12")
		s.put(caller{}, "shop", strings.Replace(want, "kilos12", "kilos", 1))
		expect("a PUT", "kilos12 ", "kilos ")
	}
	if samples := s.draft(id).Samples; len(samples) != 2 || samples[1] != "8 lb" {
		t.Errorf("after a reload the samples are %q", samples)
	}
	if left := browsertest.Eval[int](e.Page, `Object.keys(localStorage).filter(key => key.includes("unsaved")).length`); left != 0 {
		t.Errorf("the browser still keeps %d sets of edits", left)
	}
}

func testTogether(t *testing.T, browser *browsertest.Browser) {
	s := newSite(t, web.Config{Team: true})
	owner, teammate := s.account("owner"), s.account("editor")
	id := s.put(owner, "shop", weights+"# one:\n# two:\n", "3 kg")
	s.do(owner, "PUT /api/v1/grammars/shop/access", object{"team_role": "editor"})
	one, two := editor{browser.Open(t, s.url("/healthz"))}, editor{browser.Open(t, s.url("/healthz"))}
	signIn(one, s, owner, "/g/shop")
	signIn(two, s, teammate, "/g/shop")
	one.after("# one:")
	two.after("# two:")

	const first, second = " typed by the owner at the very same time", " and by the editor, key for key"
	var typing sync.WaitGroup
	typing.Go(func() { one.Type(first) })
	typing.Go(func() { two.Type(second) })
	typing.Wait()
	want := weights + "# one:" + first + "\n# two:" + second + "\n"
	for _, e := range []editor{one, two} {
		e.waitSource(want)
		e.waitSaved()
	}
	if got := s.draft(id).Source; got != want || one.source() != want || two.source() != want {
		t.Errorf("the draft is %q", got)
	}
	one.Wait(`document.querySelector(".peer-caret[data-name=editor]").closest(".cm-line").textContent.startsWith("# two:")`)
	one.Screenshot("together")

	one.ClickText(".top button", "Publish")
	one.WaitFor("dialog .btn.primary:enabled")
	one.ClickText("dialog .btn.primary", "Publish")
	two.WaitText("#kind", "after v1")
	s.put(teammate, "packs", "", "6 x 2 kg")
	two.Go(s.url("/g/packs"))
	two.waitSaved()
	two.Insert("@import shop@1\n[Pack] = [Integer] x [Weight] => Integer * Weight.value")
	two.WaitText("#row-0 .value", "12")
	one.WaitGone(".peer-caret")
}
