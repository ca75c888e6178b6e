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
	discovered atomic.Pointer[oidc.Provider]
}

// New does not contact the provider, so that a server starts while it is down.
func New(config Config) *Provider { return &Provider{config: config} }

// Denied is a refusal that may be shown to the person.
type Denied string

func (d Denied) Error() string { return string(d) }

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
func (p *Provider) Start(ctx context.Context, callback, next string) (address, attempt string, err error) {
	_, flow, err := p.discover(ctx, callback)
	if err != nil {
		return "", "", err
	}
	state, nonce, verifier := rand.Text(), rand.Text(), oauth2.GenerateVerifier()
	kept := url.Values{"state": {state}, "nonce": {nonce}, "verifier": {verifier}, "next": {next}}
	return flow.AuthCodeURL(state, oidc.Nonce(nonce), oauth2.S256ChallengeOption(verifier)), kept.Encode(), nil
}

// Person is somebody whom the provider vouches for.
type Person struct {
	Subject string // never changes
	Name    string // a suggestion for their account
}

// Finish checks the provider's answer, and returns who it is and where they were going.
func (p *Provider) Finish(ctx context.Context, callback, attempt string, answer url.Values) (_ Person, next string, err error) {
	kept, err := url.ParseQuery(attempt)
	if err != nil || !same(kept.Get("state"), answer.Get("state")) {
		return Person{}, "", Denied("this sign-in took too long, or began in another browser; try again")
	}
	if answer.Has("error") {
		return Person{}, "", Denied(fmt.Sprintf("the provider did not sign you in: %.200s", cmp.Or(answer.Get("error_description"), answer.Get("error"))))
	}
	provider, flow, err := p.discover(ctx, callback)
	if err != nil {
		return Person{}, "", err
	}
	ctx = oidc.ClientContext(ctx, client)
	token, err := flow.Exchange(ctx, answer.Get("code"), oauth2.VerifierOption(kept.Get("verifier")))
	if err != nil {
		return Person{}, "", err
	}
	raw, _ := token.Extra("id_token").(string)
	id, err := provider.Verifier(&oidc.Config{ClientID: p.config.ClientID}).Verify(ctx, raw)
	if err != nil {
		return Person{}, "", err
	}
	if !same(kept.Get("nonce"), id.Nonce) || id.Subject == "" { // Verify checks neither
		return Person{}, "", errors.New("the ID token has the wrong nonce, or no subject")
	}
	claims, err := readClaims(ctx, provider, id, token)
	if err != nil {
		return Person{}, "", err
	}
	return Person{id.Subject, claims.name()}, kept.Get("next"), claims.admit(p.config)
}

func same(kept, given string) bool {
	return kept != "" && subtle.ConstantTimeCompare([]byte(kept), []byte(given)) == 1
}
