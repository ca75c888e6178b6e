package web

import (
	"net/http/httptest"
	"net/netip"
	"strings"
	"testing"
)

func TestSecretsAreRefusedOverPlainHTTP(t *testing.T) {
	const local, proxy, remote, public = "127.0.0.1:1", "192.0.2.1:1", "198.51.100.1:1", "https://grammars.example.com"
	trusted := []netip.Prefix{netip.MustParsePrefix("192.0.2.1/32"), localProxy[0]}
	for name, c := range map[string]struct {
		config      Config
		peer, proto string
		forwarded   bool
		admitted    bool
	}{
		"loopback":                            {peer: local, admitted: true},
		"IPv6 loopback":                       {peer: "[::1]:1", admitted: true},
		"another machine":                     {peer: remote},
		"another machine, with the flag":      {config: Config{AllowHTTP: true}, peer: remote, admitted: true},
		"past the proxy":                      {config: Config{URL: public, TrustedProxies: trusted}, peer: remote, proto: "https"},
		"a trusted proxy with TLS":            {config: Config{TrustedProxies: trusted}, peer: proxy, proto: "https", admitted: true},
		"a trusted proxy without":             {config: Config{URL: public, TrustedProxies: trusted}, peer: proxy, proto: "http"},
		"a trusted proxy that does not say":   {config: Config{TrustedProxies: trusted}, peer: proxy},
		"the same, with an https URL":         {config: Config{URL: public, TrustedProxies: trusted}, peer: proxy, admitted: true},
		"a local proxy without TLS":           {config: Config{TrustedProxies: trusted}, peer: local, proto: "http"},
		"a local proxy that is not declared":  {peer: local, forwarded: true},
		"a local proxy, with an https URL":    {config: Config{URL: public}, peer: local, proto: "https", admitted: true},
		"a peer whose address cannot be read": {peer: "@"},
	} {
		t.Run(name, func(t *testing.T) {
			c.config.Team = true
			site := startSite(t, c.config)
			owner := site.member(t, "owner")
			for route, status := range map[string]int{
				"GET /signin": 200, "POST /signin": 303, "GET /api/v1/me": 200, "GET /metrics": 200, "GET /join/x": 404, "GET /s/x": 404, "GET /healthz": 200,
			} {
				method, path, _ := strings.Cut(route, " ")
				request := httptest.NewRequest(method, path, strings.NewReader("name=owner&password="+testPassword))
				request.RemoteAddr, request.Header = c.peer, owner.with("X-Forwarded-Proto", c.proto).header
				if c.forwarded {
					request.Header.Set("X-Forwarded-For", "198.51.100.1")
				}
				answer := httptest.NewRecorder()
				site.router.ServeHTTP(answer, request)
				got := reply{t, route, answer.Code, answer.Header(), answer.Body.String()}
				if c.admitted || path == "/healthz" {
					got.is(status)
				} else {
					got.is(403).says("--trusted-proxy", "--allow-http")
				}
			}
		})
	}
}
