// Package sso signs people in with OpenID Connect: the code flow, with state,
// nonce and PKCE. It keeps nothing between the two steps; the browser does.
package sso

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// Config names a provider, and whom of its people to admit.
type Config struct {
	Issuer       string
	ClientID     string
	ClientSecret string
	Group        string
	Domain       string
}

// Provider is safe for concurrent use.
type Provider struct {
	config     Config
	key        string // signs attempts
	discovered atomic.Pointer[oidc.Provider]
}

// New does not contact the provider, so that a server starts while it is down.
func New(config Config) *Provider { return &Provider{config: config, key: rand.Text()} }

// Denied is a refusal. Its message may be shown to the person; its Cause is for the log.
type Denied struct{ message, Cause string }

func (d *Denied) Error() string { return d.message }

func deny(message, cause string, args ...any) error {
	return &Denied{message, fmt.Sprintf(cause, args...)}
}

// client has a timeout, which the default of both libraries lacks. go-oidc keeps
// it for fetching keys later, without the context's deadline.
var client = &http.Client{Timeout: 15 * time.Second}

func (p *Provider) discover(ctx context.Context, callback string) (*oidc.Provider, *oauth2.Config, error) {
	provider := p.discovered.Load()
	if provider == nil {
		var err error
		if provider, err = oidc.NewProvider(oidc.ClientContext(ctx, client), p.config.Issuer); err != nil {
			return nil, nil, err
		}
		p.discovered.Store(provider)
	}
	return provider, &oauth2.Config{
		ClientID: p.config.ClientID, ClientSecret: p.config.ClientSecret,
		Endpoint: provider.Endpoint(), RedirectURL: callback, Scopes: p.scopes(provider),
	}, nil
}

// scopes asks for groups only where that scope exists: it is no standard, and
// some providers refuse it and send the claim regardless.
func (p *Provider) scopes(provider *oidc.Provider) []string {
	scopes := []string{oidc.ScopeOpenID, "profile", "email"}
	var offered struct {
		Scopes []string `json:"scopes_supported"`
	}
	if p.config.Group != "" && provider.Claims(&offered) == nil && slices.Contains(offered.Scopes, "groups") {
		scopes = append(scopes, "groups")
	}
	return scopes
}

// Start returns where to send the browser, and what it must bring back to Finish.
func (p *Provider) Start(ctx context.Context, callback string, purpose Purpose) (address, sealed string, err error) {
	_, flow, err := p.discover(ctx, callback)
	if err != nil {
		return "", "", err
	}
	a := attempt{rand.Text(), rand.Text(), oauth2.GenerateVerifier(), time.Now().Add(Patience).Unix(), purpose}
	options := []oauth2.AuthCodeOption{oidc.Nonce(a.Nonce), oauth2.S256ChallengeOption(a.Verifier)}
	if purpose.Link != 0 {
		options = append(options, oauth2.SetAuthURLParam("prompt", "login")) // not whoever was last signed in there
	}
	sealed, err = p.seal(a)
	return flow.AuthCodeURL(a.State, options...), sealed, err
}

// Person is somebody whom the provider vouches for.
type Person struct {
	Subject string   // never changes
	Email   string   // for the log; it may be unverified
	Names   []string // suggestions for their account, the best first
}

// Finish checks the provider's answer. With an error it returns what it knows of the person.
func (p *Provider) Finish(ctx context.Context, callback, sealed string, answer url.Values) (Person, Purpose, error) {
	a, ok := p.open(sealed)
	if !ok || !same(a.State, answer.Get("state")) {
		return Person{}, Purpose{}, deny("this sign-in took too long, or began in another browser or before the server restarted; try again",
			"the browser has no valid cookie for this state")
	}
	if answer.Has("error") {
		code, description := answer.Get("error"), answer.Get("error_description")
		return Person{}, Purpose{}, deny(fmt.Sprintf("the provider did not sign you in: %.200s", cmp.Or(description, code)),
			"the provider answered %.80q: %.400s", code, description)
	}
	person, err := p.identify(ctx, callback, a, answer.Get("code"))
	return person, a.Purpose, err
}

func (p *Provider) identify(ctx context.Context, callback string, a attempt, code string) (Person, error) {
	provider, flow, err := p.discover(ctx, callback)
	if err != nil {
		return Person{}, err
	}
	ctx = oidc.ClientContext(ctx, client)
	token, err := flow.Exchange(ctx, code, oauth2.VerifierOption(a.Verifier))
	if err != nil {
		return Person{}, err
	}
	raw, _ := token.Extra("id_token").(string)
	id, err := provider.Verifier(&oidc.Config{ClientID: p.config.ClientID}).Verify(ctx, raw)
	if err != nil {
		return Person{}, err
	}
	if !same(a.Nonce, id.Nonce) || id.Subject == "" { // Verify checks neither
		return Person{}, errors.New("the ID token has the wrong nonce, or no subject")
	}
	claims, err := readClaims(ctx, provider, p.config, id, token)
	return Person{id.Subject, claims.Email, claims.names()}, cmp.Or(err, claims.admit(p.config))
}

func same(kept, given string) bool {
	return kept != "" && subtle.ConstantTimeCompare([]byte(kept), []byte(given)) == 1
}
