package cli

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"os"
	"strings"
	"syscall"
	"time"

	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web"
)

type serveCommand struct {
	Addr string `default:"127.0.0.1:8080" placeholder:"HOST:PORT" help:"Listen here (${default}). Port 0 picks a free one."`
	databaseFlag
	LogFormat string     `enum:"text,json" default:"text" placeholder:"text|json" help:"How the log on standard error is written."`
	LogLevel  slog.Level `default:"info" placeholder:"LEVEL" help:"Log from this level up: debug, info, warn or error (${default})."`

	Team         bool     `group:"Team" help:"Have accounts and roles, and allow addresses beyond loopback."`
	URL          string   `group:"Team" name:"url" placeholder:"URL" help:"The address at which the team reaches the server, such as that of its TLS proxy."`
	TrustedProxy []string `group:"Team" placeholder:"CIDR" help:"Believe X-Forwarded-For and X-Forwarded-Proto from these addresses."`
	AllowHTTP    bool     `group:"Team" name:"allow-http" help:"Take passwords and tokens over plain HTTP beyond loopback, since the network is safe."`
	OIDCIssuer   string   `group:"Team" name:"oidc-issuer" placeholder:"URL" and:"oidc" help:"Offer single sign-on with this OpenID Connect provider."`
	OIDCClientID string   `group:"Team" name:"oidc-client-id" placeholder:"ID" and:"oidc" help:"The client's id there. Its secret is read from ESPALIER_OIDC_SECRET."`
	OIDCGroup    string   `group:"Team" name:"oidc-group" placeholder:"NAME" help:"Admit the members of this group by single sign-on, and no others."`
	OIDCDomain   string   `group:"Team" name:"oidc-domain" placeholder:"NAME" help:"Admit those with a verified address in this domain, and no others."`
	OIDCAnyone   bool     `group:"Team" name:"oidc-anyone" help:"Admit whoever the provider knows. With none of these three, only invited people get an account."`

	MaxGrammarBytes byteSize      `group:"Limits" placeholder:"SIZE" help:"Largest grammar (8MiB)."`
	MaxUploadBytes  byteSize      `group:"Limits" placeholder:"SIZE" help:"Largest corpus, list or imported file (512MiB)."`
	MaxCorpusRows   count         `group:"Limits" placeholder:"N" help:"Most rows of a corpus (1000000)."`
	MaxRequestBytes byteSize      `group:"Limits" placeholder:"SIZE" help:"Largest request of any other kind (64MiB)."`
	MemoryBudget    byteSize      `group:"Limits" placeholder:"SIZE" help:"Memory for all users' corpora, requests and parsing (1GiB, or twice the largest upload)."`
	Row             rowLimitFlags `embed:""`
	MaxNesting      count         `group:"Limits" placeholder:"N" help:"Deepest nesting of a pattern (${max_nesting})."`
	MaxImportDepth  count         `group:"Limits" placeholder:"N" help:"Longest chain of imports (${max_import_depth})."`
	RequestTimeout  time.Duration `group:"Limits" placeholder:"TIME" help:"Most time for the compiling and parsing of one request (2m)."`
	SignInAttempts  count         `group:"Limits" placeholder:"N" help:"Most attempts a minute to sign in to one account from one address (10)."`
}

func (serveCommand) Help() string {
	return `Without --team the server answers on this machine alone, and admits only you: by the token in the
address that it prints, or on Linux by your account. A library that has accounts always asks for sign-in.

Examples:

  espalier
  espalier serve --addr 127.0.0.1:9000 --db grammars.db
  espalier serve --team --url https://grammars.example.com --trusted-proxy 127.0.0.1`
}

func (c *serveCommand) Run(ctx context.Context, con *console) (err error) {
	config, err := c.config(con)
	if err != nil {
		return err
	}
	listener, err := c.listen(ctx)
	if err != nil {
		return err
	}
	defer listener.Close()
	path, err := c.path()
	if err != nil {
		return err
	}
	library, err := store.Open(ctx, path)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, library.Close()) }()

	if err := library.Frozen(); err != nil {
		config.Log.Warn("the library is open for reading only", "cause", err)
	}
	hasAccounts, err := library.HasAccounts(ctx)
	if err != nil {
		return err
	}
	config.Team = c.Team || hasAccounts
	if config.Team {
		err = c.announceTeam(ctx, con, library, listener.Addr(), path)
	} else {
		config.Secret = announceSecret(con, config.Log, listener.Addr(), path)
	}
	if err != nil {
		return err
	}
	defer paceCollector(config.Budget())()
	return web.Serve(ctx, listener, library, config)
}

// announceSecret prints the single user's address, and returns the secret in it.
func announceSecret(con *console, log *slog.Logger, addr net.Addr, path string) string {
	secret, err := librarySecret(path)
	if err != nil {
		log.Warn("the token in the address lasts only until the server stops", "error", err)
		secret = rand.Text()
	}
	fmt.Fprintf(con.out, "Espalier is at %s/?token=%s\nIts library is %s\n", browsable(addr), secret, path)
	return secret
}

func (c *serveCommand) announceTeam(ctx context.Context, con *console, library *store.Store, addr net.Addr, path string) error {
	address := cmp.Or(strings.TrimSuffix(c.URL, "/"), browsable(addr))
	fmt.Fprintf(con.out, "Espalier is at %s\nIts library is %s\n", address, path)
	if c.URL != "" {
		fmt.Fprintf(con.out, "It listens on %s\n", addr)
	}
	if !c.Team {
		fmt.Fprintln(con.out, "It has accounts, so it asks for sign-in")
	}
	secret, err := library.Setup(ctx)
	if secret != "" && err == nil {
		fmt.Fprintf(con.out, "To become the first administrator, open %s/join/%s\n", address, secret)
	} else if errors.Is(err, store.ErrFull) {
		fmt.Fprintf(con.out, "It has no administrator, and can make none: %v\n", err)
		err = nil // those who are signed in can still read
	}
	if !addr.(*net.TCPAddr).IP.IsLoopback() && !c.AllowHTTP && len(c.TrustedProxy) == 0 {
		fmt.Fprintln(con.out, "It refuses other machines: name a TLS proxy with --trusted-proxy, or declare the network safe with --allow-http")
	}
	return err
}

func (c *serveCommand) listen(ctx context.Context) (net.Listener, error) {
	addr, err := net.ResolveTCPAddr("tcp", c.Addr)
	if err != nil {
		return nil, fmt.Errorf("--addr: %w", err)
	}
	if !c.Team && !addr.IP.IsLoopback() {
		return nil, fmt.Errorf("without --team, --addr must be a loopback address such as 127.0.0.1:%d, not %s", addr.Port, c.Addr)
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", addr.String())
	if errors.Is(err, syscall.EADDRINUSE) {
		return nil, fmt.Errorf("%s is in use, perhaps by another Espalier; pick another port with --addr", c.Addr)
	}
	return listener, err
}

// browsable returns a URL by which this machine reaches a listener.
func browsable(addr net.Addr) string {
	if tcp, ok := addr.(*net.TCPAddr); ok && tcp.IP.IsUnspecified() {
		return fmt.Sprintf("http://127.0.0.1:%d", tcp.Port)
	}
	return "http://" + addr.String()
}

func (c *serveCommand) config(con *console) (web.Config, error) {
	config := web.Config{
		Team: c.Team, URL: c.URL, AllowHTTP: c.AllowHTTP,
		OIDC: web.OIDC{
			Issuer: c.OIDCIssuer, ClientID: c.OIDCClientID, ClientSecret: os.Getenv("ESPALIER_OIDC_SECRET"),
			Group: c.OIDCGroup, Domain: strings.TrimPrefix(c.OIDCDomain, "@"), Anyone: c.OIDCAnyone,
		},
		MaxGrammarBytes: int64(c.MaxGrammarBytes), MaxUploadBytes: int64(c.MaxUploadBytes), MaxRequestBytes: int64(c.MaxRequestBytes),
		Limits: c.Row.limits(), MaxNesting: int(c.MaxNesting), MaxImportDepth: int(c.MaxImportDepth), MaxCorpusRows: int(c.MaxCorpusRows),
		MemoryBudget: int64(c.MemoryBudget), RequestTimeout: c.RequestTimeout, SignInAttempts: int(c.SignInAttempts),
	}
	switch {
	case !c.Team && (c.URL != "" || c.OIDCIssuer != "" || len(c.TrustedProxy) > 0 || c.AllowHTTP):
		return config, errors.New("--url, --trusted-proxy, --allow-http and the --oidc flags need --team")
	case c.OIDCIssuer == "" && (c.OIDCGroup+c.OIDCDomain != "" || c.OIDCAnyone):
		return config, errors.New("--oidc-group, --oidc-domain and --oidc-anyone need --oidc-issuer")
	case c.OIDCAnyone && c.OIDCGroup+c.OIDCDomain != "":
		return config, errors.New("--oidc-anyone contradicts --oidc-group and --oidc-domain")
	case c.RequestTimeout < 0:
		return config, errors.New("--request-timeout cannot be negative")
	}
	if err := config.Check(); err != nil {
		return config, err
	}
	for _, proxy := range c.TrustedProxy {
		network, err := parseNetwork(proxy)
		if err != nil {
			return config, fmt.Errorf("--trusted-proxy: %q is neither an IP address nor a network such as 10.0.0.0/8", proxy)
		}
		config.TrustedProxies = append(config.TrustedProxies, network)
	}
	options := &slog.HandlerOptions{Level: c.LogLevel}
	config.Log = slog.New(slog.NewTextHandler(con.err, options))
	if c.LogFormat == "json" {
		config.Log = slog.New(slog.NewJSONHandler(con.err, options))
	}
	return config, nil
}

func parseNetwork(text string) (netip.Prefix, error) {
	if addr, err := netip.ParseAddr(text); err == nil {
		return addr.Prefix(addr.BitLen())
	}
	return netip.ParsePrefix(text)
}
