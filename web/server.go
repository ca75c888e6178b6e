// Package web serves Espalier's pages, its HTTP API and the editor's socket.
// It serves the espalier program, and is not part of its API.
package web

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"os"
	"sync"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/schedule"
	"github.com/espalier-ide/espalier/web/internal/sso"
)

// server holds what the handlers share.
type server struct {
	store  *store.Store
	config Config // with its defaults filled in
	log    *slog.Logger
	public *url.URL // nil unless Config.URL is set

	ownerUID int // the account of this machine that runs the server

	cache     *core.Cache
	scheduler *schedule.Scheduler
	metrics   *metrics
	attempts  attempts
	sso       *sso.Provider // nil without single sign-on

	// startEditor sets these two.

	// changed is called once a grammar's draft was replaced, or its name, roles
	// or links changed, or it was deleted. With 0 it stands for every grammar.
	changed func(grammar int64)
	// closeSockets ends what http.Server.Shutdown leaves open, before the store closes.
	closeSockets func()
}

func newServer(library *store.Store, config Config) (*server, error) {
	config = config.withDefaults()
	public, err := config.publicURL()
	if err != nil {
		return nil, err
	}
	scheduler := schedule.New(config.MemoryBudget)
	s := &server{
		store: library, config: config, log: config.Log, public: public, ownerUID: os.Geteuid(),
		cache: core.NewCache(), scheduler: scheduler, metrics: newMetrics(scheduler), attempts: newAttempts(config.SignInAttempts),
		changed: func(int64) {}, closeSockets: func() {},
	}
	if o := config.OIDC; o.Issuer != "" {
		s.sso = sso.New(sso.Config{Issuer: o.Issuer, ClientID: o.ClientID, ClientSecret: o.ClientSecret, Group: o.Group, Domain: o.Domain})
	}
	return s, nil
}

// API returns the routes under /api/v1 alone, for a program that opens the
// library itself. Whoever asks owns everything, as without a team.
func API(library *store.Store, config Config) (http.Handler, error) {
	config.Team = false
	s, err := newServer(library, config)
	if err != nil {
		return nil, err
	}
	r := s.newRouter()
	s.apiRoutes(r)
	return http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		r.ServeHTTP(w, withActor(request, store.Local()))
	}), nil
}

const (
	// shutdownGrace is how long requests in flight may go on after a signal.
	shutdownGrace = 10 * time.Second

	// recheckEvery bounds how long an open socket outlives a change that another
	// process, such as "espalier user", made to the library.
	recheckEvery = 5 * time.Second

	tidyEvery = time.Minute
)

// Serve answers requests on listener until ctx ends, and then lets those in
// flight finish. It closes the listener, but not the library.
func Serve(ctx context.Context, listener net.Listener, library *store.Store, config Config) error {
	defer listener.Close()
	if addr, ok := listener.Addr().(*net.TCPAddr); ok && !config.Team && !addr.IP.IsLoopback() {
		return fmt.Errorf("without a team the server cannot listen on %s, only on loopback", addr)
	}
	s, err := newServer(library, config)
	if err != nil {
		return err
	}
	if err := s.seed(ctx); err != nil {
		s.log.Warn("cannot add the first example", "error", err) // the library can still be read
	}
	servers, routes := []*server{s}, http.Handler(s.routes())
	if !config.Team {
		config.Team = true
		team, err := newServer(library, config)
		if err != nil {
			return err
		}
		servers, routes = append(servers, team), s.untilAccounts(routes, team.routes())
	}
	httpServer := &http.Server{
		Handler:           routes,
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       2 * time.Minute,
		MaxHeaderBytes:    64 << 10,
		ErrorLog:          slog.NewLogLogger(s.log.Handler(), slog.LevelWarn),
	}
	for _, s := range servers {
		defer s.closeSockets()
	}
	defer s.keepTidy(ctx)()
	failed := make(chan error, 1)
	go func() { failed <- httpServer.Serve(listener) }()
	recheck := time.NewTicker(recheckEvery)
	defer recheck.Stop()
	for {
		select {
		case err := <-failed:
			return err
		case <-recheck.C:
			for _, s := range servers {
				s.changed(0)
			}
		case <-ctx.Done():
			return shutDown(httpServer)
		}
	}
}

// keepTidy has the library give back unused space, now and at intervals, until stop is called.
func (s *server) keepTidy(ctx context.Context) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var tidying sync.WaitGroup
	tidying.Go(func() {
		for tick := time.Tick(tidyEvery); ctx.Err() == nil; {
			if err := s.store.Tidy(ctx); err != nil && ctx.Err() == nil {
				s.log.Warn("cannot give back the library's unused space", "error", err)
			}
			select {
			case <-tick:
			case <-ctx.Done():
			}
		}
	})
	return func() {
		cancel()
		tidying.Wait()
	}
}

func shutDown(httpServer *http.Server) error {
	ctx, cancel := context.WithTimeout(context.Background(), shutdownGrace)
	defer cancel()
	err := httpServer.Shutdown(ctx)
	if errors.Is(err, context.DeadlineExceeded) {
		return httpServer.Close()
	}
	return err
}
