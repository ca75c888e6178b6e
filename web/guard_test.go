package web

import (
	"bytes"
	"context"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"path"
	"strings"
	"sync"
	"testing"
	"time"
)

func TestASingleUserIsGuardedFromOtherSites(t *testing.T) {
	site := startSite(t, Config{})
	c := site.anybody(t)
	socket := c.with("Upgrade", "websocket").with("Connection", "Upgrade")
	for _, route := range []string{"GET /", "GET /healthz", "GET /api/v1/grammars", "POST /api/v1/grammars", "GET /editor/live"} {
		for _, host := range []string{"rebound.example", "localhost.example", "127.0.0.1.example:80"} {
			c.with("Host", host).do(route).is(403)
			socket.with("Host", host).with("Origin", "http://"+host).do(route).is(403)
		}
		for _, origin := range []string{"https://other.example", "null", "http://127.0.0.1:1", site.url + ".example"} {
			socket.with("Origin", origin).do(route).is(403)
		}
	}
	c.with("Sec-Fetch-Site", "cross-site").api("POST /grammars").is(403)
	c.api("GET /grammars").has("grammars.#", 0)
	for _, host := range []string{"localhost:9000", "LOCALHOST", "[::1]:8080", "127.0.0.1"} {
		c.with("Host", host).with("Origin", "http://"+host).api("POST /grammars").is(201)
	}
	c.do("GET /signin").is(404)
}

// publicListener is on loopback, but says that it is not.
type publicListener struct{ net.Listener }

func (publicListener) Addr() net.Addr { return &net.TCPAddr{IP: net.IPv4zero} }

func loopback(t *testing.T) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	return listener
}

func TestASingleUserIsServedOnLoopbackOnly(t *testing.T) {
	err := Serve(t.Context(), publicListener{loopback(t)}, startSite(t, Config{}).store, Config{})
	if err == nil || !strings.Contains(err.Error(), "loopback") {
		t.Errorf("got %v", err)
	}
}

func TestShutdownLetsARequestFinish(t *testing.T) {
	site, listener := startSite(t, Config{}), loopback(t)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	served := make(chan error, 1)
	go func() { served <- Serve(ctx, listener, site.store, Config{}) }()

	body, rest := io.Pipe()
	request, _ := http.NewRequest(http.MethodPut, "http://"+listener.Addr().String()+"/api/v1/grammars/late", body)
	request.Header.Set("Expect", "100-continue") // so the body is read only once the handler runs
	go func() {
		_, _ = io.WriteString(rest, `{"source":`)
		stop()
		_, _ = io.WriteString(rest, `"[S] = a"}`)
		rest.Close()
	}()
	response, err := (&http.Transport{ExpectContinueTimeout: time.Minute}).RoundTrip(request)
	if err != nil {
		t.Fatal(err)
	}
	response.Body.Close()
	if err := <-served; err != nil || response.StatusCode != 201 {
		t.Errorf("status %d, and Serve returned %v", response.StatusCode, err)
	}
	site.anybody(t).api("GET /grammars").has("grammars.#", 2) // with the first example
}

func TestPagesKeepTextAsText(t *testing.T) {
	c := startSite(t, Config{}).anybody(t).with("Accept", "text/html")
	const markup = `<img src=x onerror="alert(1)">`
	c.save("g", "# "+markup+"\n[S] = a")
	c.api("POST /grammars/g/versions", object{"message": markup}).is(201)
	nonces := map[string]bool{}
	for _, page := range []string{"/", "/?q=" + url.QueryEscape(markup), "/g/g/history", "/g/" + url.PathEscape(markup)} {
		answer := c.do("GET " + page).omits("<img")
		policy := answer.header.Get("Content-Security-Policy")
		if strings.Contains(policy, "'unsafe-") || !strings.Contains(policy, "frame-ancestors 'none'") || nonces[policy] {
			t.Errorf("%s has the policy %s", page, policy)
		}
		nonces[policy] = true
	}
}

type lockedBuffer struct {
	sync.Mutex
	bytes.Buffer
}

func (b *lockedBuffer) Write(p []byte) (int, error) {
	b.Lock()
	defer b.Unlock()
	return b.Buffer.Write(p)
}

// reply lets says and omits check a log.
func (b *lockedBuffer) reply(t *testing.T) reply {
	b.Lock()
	defer b.Unlock()
	return reply{t: t, route: "the log", body: b.String()}
}

func TestLogsAndMetricsHoldNoSecrets(t *testing.T) {
	var log lockedBuffer
	site := startSite(t, Config{Team: true, Log: slog.New(slog.NewJSONHandler(&log, nil))})
	site.router.Get("/panic", func(http.ResponseWriter, *http.Request) { panic(hidden) })
	owner := site.member(t, "owner")
	owner.save("weights", "[S] = a")
	owner.run("weights", "a").gives("a")
	token := path.Base(owner.api("POST /grammars/weights/links").at("url"))
	invitation := path.Base(owner.api("POST /invitations").at("url"))
	for _, address := range []string{"/s/" + token, "/g/weights?share=" + token, "/join/" + invitation} {
		site.anybody(t).do("GET " + address).is(200)
	}
	owner.do("GET /panic").is(500).omits(hidden)
	owner.do("GET /metrics").is(200).omits(token, "weights").says(
		`espalier_http_requests_total{method="PUT",route="/api/v1/grammars/{name}",status="201"} 1`,
		`espalier_rows_parsed_total{status="match"} 1`, "go_goroutines")

	log.reply(t).omits(token, invitation, "esp_").
		says(`"route":"/api/v1/grammars/{name}","name":"weights","status":201`, `"user":"owner"`, "panic: "+hidden)
}
