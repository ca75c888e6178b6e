package web

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"os"
	"path"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

const testSecret = "0123456789abcdef"

// startOthersSite is a server without a team that takes the test for another account.
func startOthersSite(t *testing.T, config Config) *testSite {
	site := startSite(t, config)
	site.ownerUID = os.Geteuid() + 1
	return site
}

func TestWithoutATeamEveryRouteRefusesAnotherAccount(t *testing.T) {
	for _, secret := range []string{testSecret, ""} {
		site := startOthersSite(t, Config{Secret: secret})
		stranger := site.anybody(t)
		fill := strings.NewReplacer("{", "", "}", "")
		for _, route := range allRoutes(t, site.router) {
			if route != "GET /healthz" && route != "GET /static/*" && route != "GET /s/{token}" {
				stranger.do(fill.Replace(route)).is(401).says("account that started it")
			}
		}
		stranger.with("Authorization", "Bearer ").api("GET /me").is(401)
		stranger.with("Authorization", "Bearer wrong").api("GET /me").is(401)
		for _, wrong := range []string{"", "wrong"} {
			if cookie := stranger.do("GET /?token=" + wrong).is(303).header.Get("Set-Cookie"); cookie != "" {
				t.Errorf("the token %q sets %s", wrong, cookie)
			}
		}
	}
}

func TestTheSecretAdmitsAndIsNotLogged(t *testing.T) {
	var log lockedBuffer
	site := startOthersSite(t, Config{Secret: testSecret, Log: slog.New(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: slog.LevelDebug}))})
	script := site.anybody(t).with("Authorization", "Bearer "+testSecret)
	script.save("g", "[S] = a")
	script.save("private", "[S] = b")
	script.do("GET /metrics").is(200).omits(testSecret)

	opened := site.anybody(t).do("GET /g/g?tab=1&token=" + testSecret).is(303)
	cookie, err := http.ParseSetCookie(opened.header.Get("Set-Cookie"))
	if err != nil || !cookie.HttpOnly || cookie.MaxAge < 30*24*3600 || strings.Contains(cookie.String(), testSecret) {
		t.Fatalf("the cookie is %v (%v)", cookie, err)
	}
	if to := opened.header.Get("Location"); to != "/g/g?tab=1" {
		t.Errorf("sent on to %s", to)
	}
	site.anybody(t).with("Cookie", cookie.Name+"="+cookie.Value).api("GET /grammars/g").is(200)
	site.anybody(t).with("Authorization", "Bearer "+cookie.Value).api("GET /grammars/g").is(401)

	guest := site.anybody(t)
	guest.share = path.Base(script.api("POST /grammars/g/links").is(201).at("url"))
	guest.run("g", "a").gives("a")
	guest.api("GET /grammars/private").is(404)
	guest.api("POST /grammars").is(401)

	log.reply(t).says("route=/g/{name}").omits(testSecret, cookie.Value)
}

func TestTheOwnersProxyDoesNotAdmitOthers(t *testing.T) {
	proxy := startSite(t, Config{Secret: testSecret}).anybody(t).with("X-Forwarded-For", "192.0.2.1")
	proxy.api("GET /me").is(401)
	proxy.with("Authorization", "Bearer "+testSecret).api("GET /me").is(200)
}

func TestAccountsThatAreAddedWhileServingAskForSignIn(t *testing.T) {
	site, listener := startSite(t, Config{}), loopback(t)
	ctx, stop := context.WithCancel(t.Context())
	served := make(chan error)
	go func() { served <- Serve(ctx, listener, site.store, Config{Secret: testSecret}) }()
	defer func() { stop(); <-served }()
	site.url = "http://" + listener.Addr().String()

	single := site.anybody(t).with("Authorization", "Bearer "+testSecret)
	single.api("GET /me").is(200).has("team", false)
	socket, response, err := websocket.DefaultDialer.Dial("ws://"+listener.Addr().String()+"/editor/live?client=c&standard=weight", nil)
	if err != nil {
		t.Fatal(err)
	}
	response.Body.Close()
	defer socket.Close()

	site.member(t, "owner").api("GET /me").is(200).has("team", true)
	single.api("GET /grammars").is(401)
	site.anybody(t).api("GET /grammars").is(401)
	site.browserOf(site.anybody(t).submit("/signin", "name", "owner", "password", testPassword)).api("GET /grammars/product-weights").is(200)

	for err = socket.SetReadDeadline(time.Now().Add(6 * recheckEvery)); err == nil; {
		_, _, err = socket.ReadMessage()
	}
	if _, closed := errors.AsType[*websocket.CloseError](err); !closed {
		t.Errorf("the single user's socket is not closed: %v", err)
	}
}

func TestOneBrowserKeepsTheSecretsOfTwoLibraries(t *testing.T) {
	browser := browsertest.Start(t)
	one, two := startOthersSite(t, Config{Secret: testSecret}), startOthersSite(t, Config{Secret: "another"})
	one.anybody(t).with("Authorization", "Bearer "+testSecret).save("g", "[S] = mine")

	page := browser.Open(t, one.url+"/g/g")
	page.WaitText("h1", "This library is private")
	page.Audit("locked")
	page.Fill("input[name=token]", testSecret)
	page.Type("\r")
	page.WaitText(".cm-content", "mine") // which comes through the socket

	page.Go(two.url)
	page.WaitText("h1", "This library is private")
	page.Go(two.url + "/?token=another")
	page.WaitText("nav a", "Import graph")
	page.Wait(`location.search === ""`)
	page.Go(one.url + "/g/g")
	page.WaitText(".cm-content", "mine")
}
