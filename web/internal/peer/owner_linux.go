package peer

import (
	"encoding/binary"
	"net/netip"
	"syscall"
)

// The messages of sock_diag(7). It looks one socket up in constant time, where
// /proc/net/tcp lists every socket of the machine and may skip one that moves.
type (
	socketID struct {
		LocalPort, RemotePort [2]byte // big-endian
		Local, Remote         [16]byte
		Interface             uint32
		Cookie                uint64
	}
	diagRequest struct {
		Header           syscall.NlMsghdr
		Family, Protocol uint8
		_                [2]uint8
		States           uint32
		ID               socketID
	}
	diagReply struct {
		Header     syscall.NlMsghdr
		_          [4]uint8
		ID         socketID
		_          [3]uint32
		UID, Inode uint32
	}
)

const (
	sockDiagByFamily = 20
	allStates        = 1<<32 - 1
	noCookie         = 1<<64 - 1
)

// socketOwner returns the owner of the socket that is connected from local to
// remote. A query for IPv4 also finds an IPv6 socket with mapped addresses.
func socketOwner(local, remote netip.AddrPort) (uid int, known bool) {
	request := diagRequest{Family: syscall.AF_INET6, Protocol: syscall.IPPROTO_TCP, States: allStates, ID: socketID{Cookie: noCookie}}
	request.Header = syscall.NlMsghdr{Len: uint32(binary.Size(request)), Type: sockDiagByFamily, Flags: syscall.NLM_F_REQUEST}
	if local.Addr().Unmap().Is4() {
		request.Family = syscall.AF_INET
	}
	binary.BigEndian.PutUint16(request.ID.LocalPort[:], local.Port())
	binary.BigEndian.PutUint16(request.ID.RemotePort[:], remote.Port())
	copy(request.ID.Local[:], local.Addr().Unmap().AsSlice())
	copy(request.ID.Remote[:], remote.Addr().Unmap().AsSlice())

	reply, err := ask(request)
	if err != nil || reply.Header.Type != sockDiagByFamily {
		return 0, false
	}
	// Without such a connection the kernel describes a listener on the same port.
	// A socket that its process has closed has no inode, and reads as root's.
	if reply.ID.RemotePort != request.ID.RemotePort || reply.Inode == 0 {
		return 0, false
	}
	return int(reply.UID), true
}

func ask(request diagRequest) (reply diagReply, err error) {
	fd, err := syscall.Socket(syscall.AF_NETLINK, syscall.SOCK_DGRAM|syscall.SOCK_CLOEXEC, syscall.NETLINK_INET_DIAG)
	if err != nil {
		return reply, err
	}
	defer syscall.Close(fd)
	// Once connected to the kernel, the socket takes no message from a process.
	if err := syscall.Connect(fd, &syscall.SockaddrNetlink{Family: syscall.AF_NETLINK}); err != nil {
		return reply, err
	}
	message, err := binary.Append(nil, binary.NativeEndian, request)
	if err != nil {
		return reply, err
	}
	if _, err := syscall.Write(fd, message); err != nil {
		return reply, err
	}
	answer := make([]byte, binary.Size(reply)) // the attributes after it are dropped
	n, _, err := syscall.Recvfrom(fd, answer, syscall.MSG_DONTWAIT)
	if err != nil {
		return reply, err
	}
	_, err = binary.Decode(answer[:n], binary.NativeEndian, &reply)
	return reply, err
}
