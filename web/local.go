// Without a team, the library is open to the account that started the server
// and to whoever has its secret, and only for as long as it has no accounts.

package web

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/peer"
)

const localCookieLife = 365 * 24 * time.Hour

// localAccount returns the single user if the request is theirs, or else the zero Actor.
func (s *server) localAccount(ctx context.Context, r *http.Request) (store.Actor, error) {
	if !s.isSecret(bearerToken(r)) && !s.fromOwner(r) && !s.hasLocalCookie(r) {
		return store.Actor{}, nil
	}
	if team, err := s.store.HasAccounts(ctx); err != nil || team {
		return store.Actor{}, err // which also closes the sockets that were open before
	}
	return store.Local(), nil
}

// fromOwner does not count a proxy of the owner's, which speaks for others.
func (s *server) fromOwner(r *http.Request) bool {
	uid, known := peer.UID(r)
	return known && uid == s.ownerUID && !isForwarded(r)
}

func (s *server) isSecret(given string) bool {
	return s.config.Secret != "" && hmac.Equal([]byte(given), []byte(s.config.Secret))
}

// localCookie returns the cookie that stands for the secret. Browsers send a
// host's cookies to all its ports. So each library's has its own name, and the
// value holds only for the account that asked for it, where the system tells
// which that is: another account's server that receives it cannot use it.
func (s *server) localCookie(r *http.Request) (name, value string) {
	derive := func(purpose string) string {
		mac := hmac.New(sha256.New, []byte(s.config.Secret))
		mac.Write([]byte(purpose))
		return hex.EncodeToString(mac.Sum(nil))
	}
	uid, known := peer.UID(r)
	return cookieName + "_" + derive("name")[:12], derive(fmt.Sprint("value ", uid, known))
}

func (s *server) hasLocalCookie(r *http.Request) bool {
	name, value := s.localCookie(r)
	cookie, err := r.Cookie(name)
	return s.config.Secret != "" && err == nil && hmac.Equal([]byte(cookie.Value), []byte(value))
}

// redeemSecret trades the ?token= of the printed address for a cookie, and takes it out of the address bar.
func (s *server) redeemSecret(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		query := r.URL.Query()
		if s.config.Team || r.Method != http.MethodGet || !query.Has("token") {
			next.ServeHTTP(w, r)
			return
		}
		if s.isSecret(strings.TrimSpace(query.Get("token"))) {
			name, value := s.localCookie(r)
			http.SetCookie(w, s.cookie(r, name, value, localCookieLife))
		}
		query.Del("token")
		rest := *r.URL
		rest.RawQuery = query.Encode()
		http.Redirect(w, r, localPath(rest.RequestURI()), http.StatusSeeOther)
	})
}

// untilAccounts serves the single user's routes while the library has no
// accounts, and the team's from the moment that any process adds one.
func (s *server) untilAccounts(single, team http.Handler) http.Handler {
	return s.handle(func(w http.ResponseWriter, r *http.Request) error {
		has, err := s.store.HasAccounts(r.Context())
		switch {
		case err != nil:
			return err
		case has:
			team.ServeHTTP(w, r)
		default:
			single.ServeHTTP(w, r)
		}
		return nil
	})
}
