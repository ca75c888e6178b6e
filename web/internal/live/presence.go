package live

import "cmp"

// cursor is where somebody is in the draft, in UTF-16 units of its saved text.
type cursor struct {
	ID     int    `json:"id"`
	Name   string `json:"name"`
	Anchor int    `json:"anchor"`
	Head   int    `json:"head"`
}

// present reports whether a session sees the others' cursors, and they its.
// Whoever came by a share link learns nobody's name.
func (s *session) present() bool { return s.ticket.Fixed == nil && s.ticket.Who.Link == nil }

// greet makes a session a member. The caller holds r.mu.
func (r *room) greet(s *session) {
	r.membersMu.Lock()
	defer r.membersMu.Unlock()
	own := &cursor{ID: s.id, Name: cmp.Or(s.ticket.Who.Name, "guest"), Anchor: -1, Head: -1}
	for member, theirs := range r.members {
		if s.present() && member.present() {
			s.send("peer", theirs)
		}
	}
	r.members[s] = own
	r.announce(s, "peer", own)
}

func (r *room) leave(s *session) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.membersMu.Lock()
	defer r.membersMu.Unlock()
	delete(r.members, s)
	r.announce(s, "left", cursor{ID: s.id})
}

func (s *session) moveCursor(to struct{ Anchor, Head int }) error {
	if s.room == nil {
		return nil
	}
	s.room.membersMu.Lock()
	defer s.room.membersMu.Unlock()
	if own := s.room.members[s]; own != nil {
		own.Anchor, own.Head = to.Anchor, to.Head
		s.room.announce(s, "peer", own)
	}
	return nil
}

// announce tells the others about a session. The caller holds r.membersMu.
func (r *room) announce(s *session, kind string, body any) {
	for member := range r.members {
		if member != s && s.present() && member.present() {
			member.send(kind, body)
		}
	}
}
