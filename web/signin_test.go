package web

import (
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"testing"

	"github.com/gorilla/websocket"
)

func (c caller) submit(address string, fields ...string) reply {
	c.t.Helper()
	form := url.Values{}
	for i := 0; i < len(fields); i += 2 {
		form.Set(fields[i], fields[i+1])
	}
	return c.do("POST "+strings.TrimPrefix(address, c.site.url), raw(form.Encode()))
}

func (r reply) cookie(name string) *http.Cookie {
	r.t.Helper()
	for _, cookie := range (&http.Response{Header: r.header}).Cookies() {
		if cookie.Name == name {
			return cookie
		}
	}
	r.t.Fatalf("%s: no cookie %s; status %d: %.900s", r.route, name, r.status, r.body)
	return nil
}

// browserOf calls with the cookie that an answer set.
func (s *testSite) browserOf(r reply) caller {
	r.t.Helper()
	return s.anybody(r.t).with("Cookie", cookieName+"="+r.cookie(cookieName).Value)
}

func TestFromSetupToInvitation(t *testing.T) {
	site := startSite(t, Config{Team: true})
	nobody := site.anybody(t)
	if err := site.seed(t.Context()); err != nil {
		t.Fatal(err)
	}
	stale, _ := site.store.Setup(t.Context())
	secret, _ := site.store.Setup(t.Context())
	nobody.do("GET /join/" + stale).is(404)
	nobody.submit("/signin", "name", "local", "password", "").is(403)
	nobody.submit("/join/"+secret, "name", "admin", "password", "1234567").is(400).says("8 to")
	admin := site.browserOf(nobody.submit("/join/"+secret, "name", "Admin", "password", "12345678").is(303))
	admin.api("GET /me").has("name", "admin", "admin", true)
	admin.api("GET /grammars/product-weights").has("role", "owner")
	nobody.submit("/join/"+secret, "name", "second", "password", testPassword).is(404)
	if again, _ := site.store.Setup(t.Context()); again != "" {
		t.Error("there is a setup link although there is an administrator")
	}

	invitation := admin.api("POST /invitations", object{"label": "for an editor"}).is(201).at("url")
	nobody.submit(invitation, "name", "admin", "password", testPassword).is(409)
	nobody.submit(invitation, "name", "аdmin", "password", testPassword).is(400) // a Cyrillic а
	editor := site.browserOf(nobody.submit(invitation, "name", "editor@example.com", "password", testPassword).is(303))
	editor.api("GET /me").has("admin", false)
	nobody.submit(invitation, "name", "third", "password", testPassword).is(404)
	withdrawn := admin.api("POST /invitations")
	admin.api("DELETE /invitations/" + withdrawn.at("id")).is(204)
	nobody.submit(withdrawn.at("url"), "name", "third", "password", testPassword).is(404)

	admin.api("PATCH /users/admin", object{"admin": false}).is(409).says("last administrator")
	admin.api("PATCH /users/editor%40example.com", object{"disabled": true}).is(200)
	editor.api("GET /me").is(401)
	nobody.submit("/signin", "name", "editor@example.com", "password", testPassword).is(403)
}

func TestCookiesTokensAndPasswords(t *testing.T) {
	site := startSite(t, Config{Team: true})
	nobody, script := site.anybody(t), site.member(t, "owner")
	if to := nobody.with("Accept", "text/html").do("GET /g/x?tab=1").is(303).header.Get("Location"); to != "/signin?next=%2Fg%2Fx%3Ftab%3D1" {
		t.Errorf("sent to %s", to)
	}
	wrong, unknown := nobody.submit("/signin", "name", "owner", "password", "x").is(403), nobody.submit("/signin", "name", "other", "password", "x").is(403)
	wrong.says("name or the password")
	unknown.says("name or the password")

	signIn := func(password string) reply { return nobody.submit("/signin", "name", " Owner", "password", password) }
	answer := signIn(testPassword).is(303)
	if cookie := answer.cookie(cookieName); !cookie.HttpOnly || cookie.SameSite != http.SameSiteLaxMode || cookie.Secure {
		t.Errorf("the cookie is %v", cookie)
	}
	first, second := site.browserOf(answer), site.browserOf(signIn(testPassword))
	first.with("Origin", "https://other.example").api("POST /tokens").is(403)
	nobody.with("Authorization", "Bearer "+answer.cookie(cookieName).Value).api("GET /me").is(401)

	token := first.api("POST /tokens", object{"label": "nightly"}).is(201)
	first.api("GET /tokens").has("tokens.1.label", "nightly").omits(token.at("token"))
	nightly := nobody.with("Authorization", "bearer "+token.at("token"))
	nightly.api("GET /me").has("name", "owner")
	site.member(t, "other").api("DELETE /tokens/" + token.at("id")).is(404)
	first.api("DELETE /tokens/" + token.at("id")).is(204)
	nightly.api("GET /me").is(401)

	first.api("PUT /me/password", object{"current": "guess", "new": "café au lait"}).is(403)
	first = site.browserOf(first.api("PUT /me/password", object{"current": testPassword, "new": "café au lait"}).is(204))
	second.api("GET /me").is(401)
	script.api("GET /me").is(200)
	signIn(testPassword).is(403)
	signIn("cafe\u0301 au lait").is(303)
	first.do("POST /signout").is(303)
	first.api("GET /me").is(401)
}

func TestSignInLeadsOnlyToThisServer(t *testing.T) {
	for next, want := range map[string]string{
		"/g/x?y=1": "/g/x?y=1", "": "/", "//other.example": "/", `/\other.example`: "/", "https://other.example": "/",
		"/\t/other.example": "/", "javascript:x": "/", "///other.example": "/",
	} {
		if got := localPath(next); got != want {
			t.Errorf("%q leads to %q", next, got)
		}
	}
}

var localProxy = []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}

func TestSignInIsRateLimited(t *testing.T) {
	for _, proxies := range [][]netip.Prefix{nil, localProxy} {
		site := startSite(t, Config{Team: true, URL: "https://grammars.example.com", SignInAttempts: 2, TrustedProxies: proxies})
		site.member(t, "owner")
		attempt := func(from, name, password string) reply {
			return site.anybody(t).with("X-Forwarded-For", from).submit("/signin", "name", name, "password", password)
		}
		attempt("192.0.2.1", "owner", "x").is(403)
		attempt("192.0.2.1", "OWNER ", "x").is(403)
		third := attempt("192.0.2.1", "owner", "x")
		if third.status != 429 { // the window has just moved on
			third = attempt("192.0.2.1", "owner", "x")
		}
		if third.is(429).header.Get("Retry-After") == "" {
			t.Error("no Retry-After")
		}
		attempt("192.0.2.1", "other", "x").is(403)
		if proxies == nil {
			attempt("192.0.2.2", "owner", testPassword).is(429) // the header is not believed
		} else {
			attempt("192.0.2.2", "owner", testPassword).is(303)
		}
	}
}

func TestBehindATLSProxy(t *testing.T) {
	const public = "https://grammars.example.com"
	for name, config := range map[string]Config{
		"that rewrites Host": {Team: true, URL: "https://Grammars.example.com:443/"},
		"that is trusted":    {Team: true, TrustedProxies: localProxy},
	} {
		t.Run(name, func(t *testing.T) {
			site := startSite(t, config)
			site.member(t, "owner")
			proxy := site.anybody(t).with("Origin", public).with("X-Forwarded-Proto", "https")
			if config.URL == "" {
				proxy = proxy.with("Host", "grammars.example.com")
			}
			cookie := proxy.submit("/signin", "name", "owner", "password", testPassword).is(303).cookie(cookieName)
			if !cookie.Secure {
				t.Error("the cookie is not Secure")
			}
			proxy = proxy.with("Cookie", cookieName+"="+cookie.Value)
			proxy.api("POST /invitations").is(201).says(public + "/join/")
			proxy.with("Origin", "https://other.example").api("POST /invitations").is(403)

			socket, response, err := websocket.DefaultDialer.Dial("ws"+strings.TrimPrefix(site.url, "http")+"/editor/live?client=c&standard=weight", proxy.header)
			if err != nil {
				t.Fatalf("the socket: %v", err)
			}
			response.Body.Close()
			socket.Close()
		})
	}
	if err := (Config{URL: public + "/espalier"}).Check(); err == nil {
		t.Error("a URL with a path is accepted")
	}
}
