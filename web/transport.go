// How a request reached the server: from which address, through which proxy, and whether over TLS.

package web

import (
	"net/http"
	"net/netip"
	"net/url"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5/middleware"
)

// clientAddress finds the client's address, for middleware.GetClientIP.
func (s *server) clientAddress() func(http.Handler) http.Handler {
	if len(s.config.TrustedProxies) == 0 {
		return middleware.ClientIPFromRemoteAddr
	}
	var networks []string
	for _, network := range s.config.TrustedProxies {
		networks = append(networks, network.String())
	}
	return middleware.ClientIPFromXFF(networks...)
}

// peerAddress is that of the connection's other end. The zero address is in no network.
func peerAddress(r *http.Request) netip.Addr {
	peer, _ := netip.ParseAddrPort(r.RemoteAddr)
	return peer.Addr().Unmap()
}

func (s *server) fromTrustedProxy(r *http.Request) bool {
	return slices.ContainsFunc(s.config.TrustedProxies, func(p netip.Prefix) bool { return p.Contains(peerAddress(r)) })
}

// isForwarded reports whether a request says that it came through a proxy.
func isForwarded(r *http.Request) bool {
	headers := []string{"X-Forwarded-For", "X-Forwarded-Proto", "X-Forwarded-Host", "X-Real-IP", "Forwarded", "Via"}
	return slices.ContainsFunc(headers, func(name string) bool { return r.Header.Get(name) != "" })
}

// origin returns the address at which the client reaches the server.
func (s *server) origin(r *http.Request) string {
	if s.public != nil {
		return s.public.String()
	}
	if s.fromTrustedProxy(r) && r.Header.Get("X-Forwarded-Proto") == "https" {
		return "https://" + r.Host
	}
	return "http://" + r.Host
}

// isPrivateWay reports whether a request stayed on this machine, or came over
// TLS to a proxy that is trusted or on this machine.
func (s *server) isPrivateWay(r *http.Request) bool {
	local := peerAddress(r).IsLoopback()
	if local && !isForwarded(r) {
		return true
	}
	proto := r.Header.Get("X-Forwarded-Proto")
	return (local || s.fromTrustedProxy(r)) && (proto == "https" || proto == "") && strings.HasPrefix(s.origin(r), "https:")
}

// noPlainHTTP refuses a team's requests where the network can read them. It does
// not wait for one that carries a secret: the form for a password is refused too.
func (s *server) noPlainHTTP(next http.Handler) http.Handler {
	return s.handle(func(w http.ResponseWriter, r *http.Request) error {
		if s.config.Team && !s.config.AllowHTTP && !s.isPrivateWay(r) {
			s.log.Warn("plain HTTP refused", "peer", peerAddress(r), "trusted_proxy", s.fromTrustedProxy(r),
				"x_forwarded_proto", r.Header.Get("X-Forwarded-Proto"))
			return refuse(http.StatusForbidden, "plain HTTP would show passwords and tokens to the network, so use this server's https address. "+
				"Its operator names a TLS proxy that sets X-Forwarded-Proto with --trusted-proxy, or declares the network safe with --allow-http")
		}
		next.ServeHTTP(w, r)
		return nil
	})
}

// IsExposed reports whether what is sent to a URL crosses a network unencrypted.
func IsExposed(u *url.URL) bool { return u.Scheme == "http" && !isLoopbackHost(u.Host) }
