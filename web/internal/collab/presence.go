package collab

import (
	"cmp"

	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// present reports whether a member sees the others' cursors, and they its.
// Whoever came by a share link learns nobody's name.
func (m *Member) present() bool { return !m.Fixed && m.Who.Link == nil }

func (m *Member) peer() protocol.Peer {
	return protocol.Peer{ID: m.ID, Name: cmp.Or(m.Who.Name, "guest"), Cursor: m.cursor}
}

// greet adds a member. The caller holds r.mu.
func (r *Room) greet(m *Member) {
	r.membersMu.Lock()
	defer r.membersMu.Unlock()
	for other := range r.members {
		if m.present() && other.present() {
			m.Send(other.peer())
		}
	}
	r.members[m], m.cursor = true, protocol.Cursor{Anchor: -1, Head: -1}
	r.announce(m, m.peer())
}

// Leave removes a member, once its save is over if one is under way.
func (r *Room) Leave(m *Member) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.membersMu.Lock()
	defer r.membersMu.Unlock()
	delete(r.members, m)
	r.announce(m, protocol.Left{ID: m.ID})
}

// MoveCursor tells the others where a member is. It does not wait for a save.
func (r *Room) MoveCursor(m *Member, to protocol.Cursor) {
	r.membersMu.Lock()
	defer r.membersMu.Unlock()
	if r.members[m] {
		m.cursor = to
		r.announce(m, m.peer())
	}
}

// announce tells the others about a member. The caller holds r.membersMu.
func (r *Room) announce(m *Member, message any) {
	for other := range r.members {
		if other != m && m.present() && other.present() {
			other.Send(message)
		}
	}
}
