package sso

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/oauth2-proxy/mockoidc"
)

type object = map[string]any

// shaped is a user with any claims in the ID token and in UserInfo, which fails if it is nil.
type shaped struct {
	issuer      string
	token, info object
}

func (shaped) ID() string { return "1" }

func (u shaped) Userinfo([]string) ([]byte, error) {
	if u.info == nil {
		return nil, errors.New("down")
	}
	info := object{"sub": u.ID()}
	maps.Copy(info, u.info)
	return json.Marshal(info)
}

func (u shaped) Claims(_ []string, base *mockoidc.IDTokenClaims) (jwt.Claims, error) {
	all := jwt.MapClaims{"iss": u.issuer, "sub": base.Subject, "aud": base.Audience, "exp": base.ExpiresAt, "nonce": base.Nonce}
	maps.Copy(all, u.token)
	return all, nil
}

// posing lets the mock pose as a named issuer. Every request is answered in this process.
type posing struct {
	*mockoidc.MockOIDC
	issuer string
}

func (p posing) RoundTrip(r *http.Request) (*http.Response, error) {
	r, recorder := r.Clone(r.Context()), httptest.NewRecorder()
	if strings.HasSuffix(r.URL.Path, "/openid-configuration") {
		r.URL.Path = mockoidc.DiscoveryEndpoint
	}
	p.Server.Handler.ServeHTTP(recorder, r)
	response := recorder.Result()
	response.Body = io.NopCloser(bytes.NewReader(bytes.Replace(recorder.Body.Bytes(), []byte(`"`+p.Issuer()+`"`), []byte(`"`+p.issuer+`"`), 1)))
	return response, nil
}

func signIn(t *testing.T, config Config, user shaped) (Person, error) {
	t.Helper()
	mock, err := mockoidc.Run()
	if err != nil {
		t.Fatal(err)
	}
	client.Transport = posing{mock, user.issuer}
	defer func() { client.Transport = nil; _ = mock.Shutdown() }()
	mock.QueueUser(user)
	config.Issuer, config.ClientID, config.ClientSecret = user.issuer, mock.ClientID, mock.ClientSecret

	provider := New(config)
	address, sealed, err := provider.Start(t.Context(), "https://grammars.example.com/back", Purpose{})
	if err != nil {
		t.Fatal(err)
	}
	recorder := httptest.NewRecorder()
	mock.Authorize(recorder, httptest.NewRequest(http.MethodGet, address, nil))
	back, err := url.Parse(recorder.Header().Get("Location"))
	if err != nil {
		t.Fatal(err)
	}
	person, _, err := provider.Finish(t.Context(), "https://grammars.example.com/back", sealed, back.Query())
	return person, err
}

func TestEachProvidersClaims(t *testing.T) {
	const google, okta, entra = "https://accounts.google.com", "https://okta.example", "https://entra.example/tenant/v2.0"
	const email, failure = "editor@example.com", "UserInfo endpoint"
	domain, group := Config{Domain: "Example.com"}, Config{Group: "data"}
	overage := object{"_claim_names": object{"groups": "src1"}, "_claim_sources": object{"src1": object{"endpoint": "https://graph.example/groups"}}}
	for name, c := range map[string]struct {
		config      Config
		user        shaped
		told, cause string // both empty if admitted; no told if it is a failure
	}{
		"Google, the Workspace":     {config: domain, user: shaped{google, object{"email": email, "email_verified": true, "hd": "example.com"}, nil}},
		"Google, a private account": {domain, shaped{google, object{"email": email, "email_verified": true}, nil}, "Workspace", `hd is ""`},
		"Google, another Workspace": {domain, shaped{google, object{"email": email, "email_verified": true, "hd": "example.org"}, nil}, "Workspace", "example.org"},

		"Okta":                  {config: domain, user: shaped{okta, object{"email": email}, object{"email": email, "email_verified": true}}},
		"Okta, groups":          {config: group, user: shaped{okta, object{"email": email}, object{"groups": []string{"all", "data"}}}},
		"Okta, other groups":    {group, shaped{okta, object{"email": email}, object{"groups": []string{"all"}}}, "not in the group", "[all]"},
		"Okta, unverified":      {domain, shaped{okta, object{"email": email}, object{"email": email, "email_verified": false}}, "not verified", "false"},
		"Okta, another address": {domain, shaped{okta, object{"email": email}, object{"email": "a@example.org", "email_verified": true}}, "did not say", "email_verified"},

		"UserInfo down, for a group":  {config: group, user: shaped{okta, object{"email": email}, nil}, cause: failure},
		"UserInfo down, for a domain": {config: domain, user: shaped{okta, object{"email": email}, nil}, cause: failure},
		"UserInfo down, not needed":   {user: shaped{okta, nil, nil}},
		"UserInfo of somebody else":   {config: group, user: shaped{okta, nil, object{"sub": "2", "groups": "data"}}, cause: failure},

		"Entra":                   {config: domain, user: shaped{entra, object{"email": email, "xms_edov": true}, object{}}},
		"Entra, as a string":      {config: domain, user: shaped{entra, object{"email": email, "xms_edov": "1"}, object{}}},
		"Entra, unverified":       {domain, shaped{entra, object{"email": email, "xms_edov": false}, object{}}, "not verified", "false"},
		"Entra, without xms_edov": {domain, shaped{entra, object{"email": email}, object{"email": email}}, "did not say", "xms_edov"},
		"Entra, without an email": {domain, shaped{entra, object{"preferred_username": email}, object{}}, "did not give", "email claim"},
		"Entra, overage":          {group, shaped{entra, overage, object{}}, "more groups", "overage"},
		"Entra, hasgroups":        {group, shaped{entra, object{"hasgroups": true}, nil}, "more groups", "overage"},
		"Entra, without groups":   {group, shaped{entra, object{"email": email}, object{}}, "named none", "groups claim"},

		"one group as a string": {config: group, user: shaped{okta, object{"groups": "data"}, nil}},
		"a longer domain":       {domain, shaped{okta, object{"email": "a@notexample.com", "email_verified": "true"}, nil}, "not in the domain", "example.com"},
	} {
		t.Run(name, func(t *testing.T) {
			person, err := signIn(t, c.config, c.user)
			var told, cause string
			if denied, ok := errors.AsType[*Denied](err); ok {
				told, cause = denied.Error(), denied.Cause
			} else if err != nil {
				cause = err.Error()
			}
			holds := func(got, want string) bool { return strings.Contains(got, want) && (got == "") == (want == "") }
			if person.Subject != "1" || !holds(told, c.told) || !holds(cause, c.cause) {
				t.Errorf("%+v is told %q because %q; want %q and %q", person, told, cause, c.told, c.cause)
			}
		})
	}
}

func TestAnAttemptCannotBeChangedOrKept(t *testing.T) {
	provider, soon := New(Config{}), time.Now().Add(Patience).Unix()
	plain, _ := provider.seal(attempt{Expires: soon})
	linking, _ := provider.seal(attempt{Expires: soon, Purpose: Purpose{Link: 1}})
	if a, ok := provider.open(linking); !ok || a.Link != 1 {
		t.Errorf("got %+v, %t", a, ok)
	}
	text, _, _ := strings.Cut(linking, ".")
	_, signature, _ := strings.Cut(plain, ".")
	expired, _ := provider.seal(attempt{Expires: time.Now().Unix()})
	foreign, _ := New(Config{}).seal(attempt{Expires: soon})
	for _, sealed := range []string{"", text, text + "." + signature, expired, foreign} {
		if _, ok := provider.open(sealed); ok {
			t.Errorf("%q is accepted", sealed)
		}
	}
}
