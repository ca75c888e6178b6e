package web

import (
	"cmp"
	"fmt"
	"log/slog"
	"net/netip"
	"net/url"
	"time"

	"github.com/espalier-ide/espalier/core"
)

// The default limits of a server.
const (
	DefaultMaxGrammarBytes = 8 << 20
	DefaultMaxUploadBytes  = 512 << 20
	DefaultMaxCorpusRows   = 1_000_000
	DefaultMaxRequestBytes = 64 << 20
	DefaultMemoryBudget    = 1 << 30
	DefaultRequestTimeout  = 2 * time.Minute
	DefaultSignInAttempts  = 10
)

// Config sets a server up. The zero value serves only the account that runs it.
type Config struct {
	// Team turns on accounts, and lets the server listen beyond loopback.
	// A library that has accounts asks for sign-in without it too.
	Team bool

	// Secret admits the single user where the system does not tell that a
	// connection is theirs. It comes as ?token= or as a bearer token.
	Secret string

	// URL is the address at which a team reaches the server, such as that of its
	// TLS proxy. Without it, each request's Host is taken.
	URL string

	// TrustedProxies are the networks whose X-Forwarded-For and -Proto are believed.
	TrustedProxies []netip.Prefix

	// AllowHTTP declares the network safe for passwords and tokens in plain HTTP.
	AllowHTTP bool

	OIDC OIDC

	MaxGrammarBytes int64       // a grammar's text
	MaxUploadBytes  int64       // a corpus, a list or an imported file
	MaxCorpusRows   int         // a grammar's corpus
	MaxRequestBytes int64       // any other request's body
	MemoryBudget    int64       // all users' corpora, requests and parsing; by default enough for the largest upload
	Limits          core.Limits // one text
	MaxNesting      int         // of a pattern; 0 is core's default, as for the next
	MaxImportDepth  int
	RequestTimeout  time.Duration // the compiling and parsing for one request
	SignInAttempts  int           // a minute, on one account from one address

	Log *slog.Logger // nil logs nothing
}

// OIDC sets up single sign-on with OpenID Connect, if Issuer is given.
type OIDC struct {
	Issuer       string
	ClientID     string
	ClientSecret string

	// With none of these three, an account is made only by an invitation.
	Group  string // if set, those whose "groups" claim holds it may sign in, and no others
	Domain string // likewise for those with a verified address in it
	Anyone bool   // whoever the provider vouches for gets an account
}

func (c Config) withDefaults() Config {
	c.MaxGrammarBytes = cmp.Or(c.MaxGrammarBytes, DefaultMaxGrammarBytes)
	c.MaxUploadBytes = cmp.Or(c.MaxUploadBytes, DefaultMaxUploadBytes)
	c.MaxCorpusRows = cmp.Or(c.MaxCorpusRows, DefaultMaxCorpusRows)
	c.MaxRequestBytes = cmp.Or(c.MaxRequestBytes, DefaultMaxRequestBytes)
	c.MemoryBudget = c.Budget()
	c.RequestTimeout = cmp.Or(c.RequestTimeout, DefaultRequestTimeout)
	c.SignInAttempts = cmp.Or(c.SignInAttempts, DefaultSignInAttempts)
	c.Log = cmp.Or(c.Log, slog.New(slog.DiscardHandler))
	return c
}

// Budget returns MemoryBudget, or its default.
func (c Config) Budget() int64 {
	return cmp.Or(c.MemoryBudget, max(DefaultMemoryBudget, 2*c.MaxUploadBytes, 8*c.MaxRequestBytes))
}

// Check reports what Serve would refuse, before anything is opened.
func (c Config) Check() error {
	for _, address := range []string{c.URL, c.OIDC.Issuer} {
		if u, err := url.Parse(address); err == nil && IsExposed(u) && !c.AllowHTTP {
			return fmt.Errorf("%s is plain HTTP, which would show passwords and tokens to the network; use https, or --allow-http if the network is safe", address)
		}
	}
	_, err := c.publicURL()
	return err
}

// publicURL returns URL as a bare origin, or nil if there is none.
func (c Config) publicURL() (*url.URL, error) {
	if c.URL == "" {
		return nil, nil
	}
	u, err := url.Parse(c.URL)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || u.Path != "" && u.Path != "/" {
		return nil, fmt.Errorf("the server's URL must look like https://grammars.example.com, with no path; it is %q", c.URL)
	}
	return &url.URL{Scheme: u.Scheme, Host: originHost(u)}, nil
}
