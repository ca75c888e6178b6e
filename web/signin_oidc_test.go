package web

import (
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/oauth2-proxy/mockoidc"
)

type ssoSite struct {
	*testSite
	t        *testing.T
	log      *lockedBuffer
	provider *mockoidc.MockOIDC
}

func startSSO(t *testing.T, oidc OIDC) ssoSite {
	provider, err := mockoidc.Run()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = provider.Shutdown() })
	oidc.Issuer, oidc.ClientID, oidc.ClientSecret = provider.Issuer(), provider.ClientID, provider.ClientSecret
	log := new(lockedBuffer)
	return ssoSite{startSite(t, Config{Team: true, OIDC: oidc, Log: slog.New(slog.NewTextHandler(log, nil))}), t, log, provider}
}

// ask goes to the provider as user, after tamper has changed the request. It
// returns the browser, and the route to which the provider sends it back.
func (s ssoSite) ask(user *mockoidc.MockUser, tamper func(url.Values)) (caller, string) {
	s.t.Helper()
	return s.follow(s.anybody(s.t).do("GET /signin/oidc?next=/graph").is(303), user, tamper)
}

// follow is ask for an attempt that has been started.
func (s ssoSite) follow(started reply, user *mockoidc.MockUser, tamper func(url.Values)) (caller, string) {
	s.t.Helper()
	address, _ := url.Parse(started.header.Get("Location") + strings.TrimPrefix(started.header.Get("Refresh"), "0; url="))
	query := address.Query()
	if query.Get("code_challenge_method") != "S256" {
		s.t.Errorf("no PKCE in %s", address)
	}
	if tamper != nil {
		tamper(query)
	}
	address.RawQuery = query.Encode()
	s.provider.QueueUser(user)
	request, _ := http.NewRequest(http.MethodGet, address.String(), nil)
	response, err := http.DefaultTransport.RoundTrip(request)
	if err != nil {
		s.t.Fatal(err)
	}
	response.Body.Close()
	return s.anybody(s.t).with("Cookie", ssoCookie+"="+started.cookie(ssoCookie).Value), "GET " + strings.TrimPrefix(response.Header.Get("Location"), s.url)
}

func (s ssoSite) signIn(user *mockoidc.MockUser) reply {
	s.t.Helper()
	browser, callback := s.ask(user, nil)
	return browser.do(callback)
}

func TestSingleSignOn(t *testing.T) {
	s := startSSO(t, OIDC{Anyone: true})
	admin := s.member(t, "owner")
	s.anybody(t).do("GET /signin").says("single sign-on")

	// A name or an address that matches an account does not lead into it.
	answer := s.signIn(&mockoidc.MockUser{Subject: "1", PreferredUsername: "Owner", Email: "owner@example.com"}).is(303)
	if to := answer.header.Get("Location"); to != "/graph" {
		t.Errorf("sent on to %s", to)
	}
	s.browserOf(answer).api("GET /me").has("name", "owner-2", "admin", false)
	s.browserOf(s.signIn(&mockoidc.MockUser{Subject: "1", PreferredUsername: "renamed"})).api("GET /me").has("name", "owner-2")
	s.browserOf(s.signIn(&mockoidc.MockUser{Subject: "2", PreferredUsername: "編集者"})).api("GET /me").has("name", "編集者")
	s.anybody(t).submit("/signin", "name", "owner-2", "password", "").is(403)

	admin.api("PATCH /users/owner-2", object{"disabled": true}).is(200)
	s.signIn(&mockoidc.MockUser{Subject: "1"}).is(403).says("disabled")
}

func TestSingleSignOnChecksTheAnswer(t *testing.T) {
	s, user := startSSO(t, OIDC{Anyone: true}), &mockoidc.MockUser{Subject: "1"}
	for parameter, status := range map[string]int{"state": 403, "nonce": 502, "code_challenge": 502} {
		browser, callback := s.ask(user, func(query url.Values) { query.Set(parameter, "another") })
		browser.do(callback).is(status)
	}
	browser, callback := s.ask(user, nil)
	s.anybody(t).do(callback).is(403).says("another browser")
	browser.do(callback + "&error=access_denied").is(403).says("access_denied")
	browser.do(callback).is(303)
	browser.do(callback).is(502) // a code is good once

	s.provider.FastForward(-24 * time.Hour)
	s.signIn(user).is(502) // the token has expired
}

func TestSingleSignOnAdmitsOnlyTheGroupAndDomain(t *testing.T) {
	s := startSSO(t, OIDC{Group: "data", Domain: "example.com"})
	person := func(email string, verified bool, group string) *mockoidc.MockUser {
		return &mockoidc.MockUser{Subject: "1", Email: email, EmailVerified: verified, Groups: []string{"all", group}}
	}
	s.signIn(person("editor@example.com", true, "sales")).is(403).says("group")
	s.signIn(person("editor@example.com", false, "data")).is(403).says("verified")
	s.signIn(person("editor@notexample.com", true, "data")).is(403).says("domain")
	s.browserOf(s.signIn(person("editor@Example.com", true, "data"))).api("GET /me").has("name", "editor")
}

func TestPasswordsWorkWhileTheProviderIsDown(t *testing.T) {
	s := startSSO(t, OIDC{Anyone: true})
	s.member(t, "owner")
	s.provider.QueueError(&mockoidc.ServerError{Code: 503, Error: "down"})
	s.anybody(t).do("GET /signin/oidc").is(502)
	s.anybody(t).submit("/signin", "name", "owner", "password", testPassword).is(303)
	s.signIn(&mockoidc.MockUser{Subject: "1"}).is(303)
}
