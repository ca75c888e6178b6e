package web

import (
	"crypto/rand"
	"net/http"
	"net/netip"
	"net/url"
	"strings"

	"github.com/a-h/templ"
)

// securityHeaders sets a strict content security policy, whose nonce templates
// get from templ.GetNonce. The graph layout needs wasm, and lint markers data:.
func securityHeaders(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		nonce := rand.Text()
		h := w.Header()
		h.Set("Content-Security-Policy", "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'nonce-"+nonce+
			"'; img-src 'self' data:; object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'")
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Referrer-Policy", "strict-origin") // share links and invitations are addresses, and proxies log Referer
		h.Set("Cross-Origin-Opener-Policy", "same-origin")
		h.Set("Cross-Origin-Resource-Policy", "same-origin")
		h.Set("Cache-Control", "no-store")
		next.ServeHTTP(w, r.WithContext(templ.WithNonce(r.Context(), nonce)))
	})
}

// guard refuses what another site makes a browser send. http.CrossOriginProtection
// lets every GET pass, and a websocket's upgrade is one, so Origin is checked
// for every method. Without a team Host is checked too, against DNS rebinding.
func (s *server) guard() func(http.Handler) http.Handler {
	protection := http.NewCrossOriginProtection()
	return func(next http.Handler) http.Handler {
		return s.handle(func(w http.ResponseWriter, r *http.Request) error {
			if !s.config.Team && !isLoopbackHost(r.Host) {
				return refuse(http.StatusForbidden, "this server has no team, so it answers only at localhost")
			}
			if s.public != nil && r.Header.Get("Origin") == s.public.String() {
				r.Host = s.public.Host // a proxy may have rewritten it, and later checks compare the two
			}
			if !sameOrigin(r) || protection.Check(r) != nil {
				return refuse(http.StatusForbidden, "requests from other sites are refused")
			}
			next.ServeHTTP(w, r)
			return nil
		})
	}
}

func isLoopbackHost(host string) bool {
	name := (&url.URL{Host: host}).Hostname()
	ip, err := netip.ParseAddr(name)
	return strings.EqualFold(name, "localhost") || err == nil && ip.IsLoopback()
}

func sameOrigin(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	u, err := url.Parse(origin)
	return origin == "" || err == nil && u.Host != "" && strings.EqualFold(u.Host, r.Host)
}

// originHost returns a URL's host as browsers write it in Origin.
func originHost(u *url.URL) string {
	defaultPort := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]
	return strings.TrimSuffix(strings.ToLower(u.Host), defaultPort)
}
