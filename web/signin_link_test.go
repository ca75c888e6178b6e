package web

import (
	"strings"
	"testing"

	"github.com/oauth2-proxy/mockoidc"

	"github.com/espalier-ide/espalier/web/internal/browsertest"
)

// join accepts an invitation by single sign-on.
func (s ssoSite) join(invitation string, user *mockoidc.MockUser) reply {
	s.t.Helper()
	browser, callback := s.follow(s.anybody(s.t).do("GET "+strings.TrimPrefix(invitation, s.url)+"/oidc").is(303), user, nil)
	return browser.do(callback)
}

func TestSingleSignOnAdmitsOnlyTheInvited(t *testing.T) {
	s := startSSO(t, OIDC{})
	owner, editor := &mockoidc.MockUser{Subject: "1", Email: "owner@example.com"}, &mockoidc.MockUser{Subject: "2", Email: "editor@example.com"}
	s.signIn(owner).is(403).says("invitation")
	s.log.reply(t).says("single sign-on refused", "only invited people", "email=owner@example.com")

	if err := s.seed(t.Context()); err != nil {
		t.Fatal(err)
	}
	setup, _ := s.store.Setup(t.Context())
	admin := s.browserOf(s.join("/join/"+setup, owner))
	admin.api("GET /grammars/product-weights").has("role", "owner")

	invitation := admin.api("POST /invitations", object{"admin": true}).is(201).at("url")
	s.join("/join/unknown", editor).is(404)
	s.join(invitation, owner).is(409).says("not used")
	s.browserOf(s.join(invitation, editor)).api("GET /me").has("name", "editor", "admin", true)
	s.join(invitation, &mockoidc.MockUser{Subject: "3"}).is(404)
	s.browserOf(s.signIn(owner)).api("GET /me").has("name", "owner")
	admin.api("GET /users").has("users.#", 2)
	s.log.reply(t).omits(setup, invitation[strings.LastIndex(invitation, "/")+1:])
}

func TestLinkingNeedsThePasswordAndTheSameBrowser(t *testing.T) {
	s, person := startSSO(t, OIDC{}), &mockoidc.MockUser{Subject: "1"}
	browserOf := func(name string) caller {
		s.member(t, name)
		return s.browserOf(s.anybody(t).submit("/signin", "name", name, "password", testPassword))
	}
	owner, other := browserOf("owner"), browserOf("other")
	link := func(starts, finishes caller) reply {
		attempt, callback := s.follow(starts.submit("/account/link", "password", testPassword).is(200), person, nil)
		return attempt.with("Cookie", attempt.header.Get("Cookie")+"; "+finishes.header.Get("Cookie")).do(callback)
	}
	s.anybody(t).submit("/account/link", "password", testPassword).is(401)
	owner.submit("/account/link", "password", "guess").is(403).says("password is wrong")
	link(owner, other).is(403).says("not signed in")
	link(owner, s.anybody(t)).is(403)
	s.signIn(person).is(403)

	link(owner, owner).is(303)
	linked := s.browserOf(s.signIn(person))
	linked.api("GET /me").has("name", "owner", "admin", true)
	link(other, other).is(409).says("user unlink owner")

	owner.submit("/account/unlink", "password", "guess").is(403)
	s.browserOf(owner.submit("/account/unlink", "password", testPassword).is(303)).api("GET /me").is(200)
	linked.api("GET /me").is(401)
	s.signIn(person).is(403)
}

func TestJoiningAndLinkingInABrowser(t *testing.T) {
	browser, s := browsertest.Start(t), startSSO(t, OIDC{})
	owner := s.member(t, "owner")

	s.provider.QueueUser(&mockoidc.MockUser{Subject: "1", PreferredUsername: "編集者"})
	invited := browser.Open(t, owner.api("POST /invitations").at("url"))
	invited.Audit("join-sso")
	invited.ClickText("a", "Continue with single sign-on")
	invited.WaitText(`a[href="/account"]`, "編集者")
	owner.api("PATCH /users/編集者", object{"disabled": true}).is(200)

	page := browser.Open(t, s.url+"/account")
	s.provider.QueueUser(&mockoidc.MockUser{Subject: "2"})
	page.ClickText("a", "Continue with single sign-on")
	page.WaitText("main", "only invited people")
	page.Audit("not-invited")

	page.Go(s.url + "/account")
	page.Fill("input[name=name]", "owner")
	page.Fill("input[name=password]", testPassword)
	page.Type("\r")
	s.provider.QueueUser(&mockoidc.MockUser{Subject: "2"})
	page.Fill(`form[action="/account/link"] input`, testPassword)
	page.Type("\r")
	page.WaitText("button", "Unlink")
	page.Audit("account-linked")
	s.browserOf(s.signIn(&mockoidc.MockUser{Subject: "2"})).api("GET /me").has("name", "owner")
}
