package store

import "slices"

// Role is what somebody may do with a grammar or a list. Each includes those before it.
type Role int

// The roles.
const (
	None   Role = iota // cannot tell that it exists
	Viewer             // reads, runs, imports and copies it
	Editor             // changes the draft and publishes
	Owner              // shares, renames, archives and deletes it
)

var roleNames = []string{"none", "viewer", "editor", "owner"}

func (r Role) String() string { return roleNames[r] }

// MarshalText writes the role's name.
func (r Role) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads a role's name.
func (r *Role) UnmarshalText(name []byte) error {
	i := slices.Index(roleNames, string(name))
	if i < 0 {
		return fail(ErrInvalid, "%q is no role; use none, viewer, editor or owner", name)
	}
	*r = Role(i)
	return nil
}

// Actor is whoever asks. The zero Actor may see nothing.
type Actor struct {
	ID    int64 // the account; 0 for a share link's visitor who is not signed in
	Name  string
	Admin bool // manages accounts, which gives no role on any grammar

	// Link, if set, makes the actor a viewer of the link's grammar and of nothing else.
	Link *Link

	ownsAll bool
}

// localUser is the account of a server without sign-in.
const localUser = 1

// Local returns the actor who owns everything: the one user of a server
// without sign-in, or whoever can open the library's file.
func Local() Actor { return Actor{ID: localUser, Name: "local", ownsAll: true} }

// Link is a share link: it lets whoever holds it view one grammar.
type Link struct {
	ID      int64
	Grammar int64
	Corpus  bool // the corpus may be read too

	author int64
}

// SeesCorpus reports whether the actor may read the corpus of a grammar that they can view.
func (a Actor) SeesCorpus() bool { return a.Link == nil || a.Link.Corpus }
