package peer

import (
	"net"
	"net/netip"
	"os"
	"syscall"
	"testing"
)

func listen(t *testing.T, address string) (net.Listener, netip.AddrPort) {
	t.Helper()
	listener, err := net.Listen("tcp", address)
	if err != nil {
		t.Skipf("cannot listen on %s: %v", address, err)
	}
	t.Cleanup(func() { listener.Close() })
	return listener, listener.Addr().(*net.TCPAddr).AddrPort()
}

// connect opens a socket of the address's own family, which package net does not do for a mapped one.
func connect(t *testing.T, to netip.AddrPort) *os.File {
	t.Helper()
	family, address := syscall.AF_INET6, syscall.Sockaddr(&syscall.SockaddrInet6{Port: int(to.Port()), Addr: to.Addr().As16()})
	if to.Addr().Is4() {
		family, address = syscall.AF_INET, &syscall.SockaddrInet4{Port: int(to.Port()), Addr: to.Addr().As4()}
	}
	fd, err := syscall.Socket(family, syscall.SOCK_STREAM|syscall.SOCK_CLOEXEC, 0)
	if err != nil {
		t.Fatal(err)
	}
	socket := os.NewFile(uintptr(fd), "client")
	t.Cleanup(func() { socket.Close() })
	if err := syscall.Connect(fd, address); err != nil {
		t.Fatal(err)
	}
	return socket
}

func TestAConnectionHasAnOwnerOnlyWhileItIsOpen(t *testing.T) {
	for dialled, listening := range map[string]string{"127.0.0.1": "127.0.0.1:0", "::1": "[::1]:0", "::ffff:127.0.0.1": "127.0.0.1:0"} {
		t.Run(dialled, func(t *testing.T) {
			listener, server := listen(t, listening)
			socket := connect(t, netip.AddrPortFrom(netip.MustParseAddr(dialled), server.Port()))
			accepted, err := listener.Accept()
			if err != nil {
				t.Fatal(err)
			}
			defer accepted.Close()
			client := accepted.RemoteAddr().(*net.TCPAddr).AddrPort()
			if uid, known := socketOwner(client, server); !known || uid != os.Geteuid() {
				t.Errorf("open: got %d, %t", uid, known)
			}
			socket.Close()
			if uid, known := socketOwner(client, server); known {
				t.Errorf("closed: got %d", uid)
			}
		})
	}
}

func TestAListenerIsNoConnection(t *testing.T) {
	_, one := listen(t, "127.0.0.1:0")
	_, other := listen(t, "127.0.0.1:0")
	if uid, known := socketOwner(one, other); known {
		t.Errorf("got %d", uid)
	}
}
