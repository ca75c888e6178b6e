// Package peer tells which account of this machine opened a TCP connection.
package peer

import (
	"net"
	"net/http"
	"net/netip"
)

// UID returns the account that holds the client's end of a request's
// connection. It reports false whenever the system does not say.
func UID(r *http.Request) (uid int, known bool) {
	server, ok := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	client, err := netip.ParseAddrPort(r.RemoteAddr)
	if !ok || err != nil {
		return 0, false
	}
	return socketOwner(client, server.AddrPort())
}
