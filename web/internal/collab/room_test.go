package collab

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/store"
	"github.com/espalier-ide/espalier/web/internal/protocol"
)

// recorder is a Page that notes what it is told.
type recorder struct{ told []any }

type (
	followed string
	replaced struct{}
)

func (r *recorder) Send(message any)              { r.told = append(r.told, message) }
func (r *recorder) Follow(source string, _ int64) { r.Send(followed(source)) }
func (r *recorder) Replaced()                     { r.Send(replaced{}) }
func (r *recorder) Fail(err error)                { r.Send(err) }

// expect checks what a member was told since the last call.
func expect(t *testing.T, m *Member, want ...any) {
	t.Helper()
	if diff := cmp.Diff(want, heard(m)); diff != "" {
		t.Errorf("what %s was told (-want +got):\n%s", m.Client, diff)
	}
}

func heard(m *Member) (told []any) {
	r := m.Page.(*recorder)
	told, r.told = r.told, nil
	return told
}

func newDrafts(t *testing.T) *Drafts {
	library, err := store.Open(t.Context(), filepath.Join(t.TempDir(), "library.db"))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { library.Close() })
	return &Drafts{Store: library, MaxGrammarBytes: 20, Safe: func(err error) error { return err }}
}

// newRoom has a draft with the source "a", at version 1.
func newRoom(t *testing.T, d *Drafts, name string) *Room {
	item, err := d.Store.Create(t.Context(), store.Local(), name, "", store.Draft{Source: "a"})
	if err != nil {
		t.Fatal(err)
	}
	return d.NewRoom(item.ID)
}

func join(t *testing.T, r *Room, m Member) *Member {
	m.Page = &recorder{}
	if err := r.Join(t.Context(), &m); err != nil {
		t.Fatal(err)
	}
	return &m
}

func editor(client string) Member { return Member{Who: store.Local(), Client: client, CanEdit: true} }

// appending pushes text to the end of a source that has gained one character with each version.
func appending(version, seq int64, text string) protocol.Push {
	return protocol.Push{Doc: "source", Version: version, Seq: seq, Changes: fmt.Appendf(nil, `[%d,[0,%q]]`, version, text)}
}

func expectDraft(t *testing.T, r *Room, want string) {
	t.Helper()
	if draft, err := r.drafts.Store.Draft(t.Context(), r.grammar); draft.Source != want || err != nil {
		t.Errorf("the draft is %q (%v), want %q", draft.Source, err, want)
	}
}

func TestEachMemberIsToldOfASavedPush(t *testing.T) {
	r := newRoom(t, newDrafts(t), "g")
	one, two := join(t, r, editor("one")), join(t, r, editor("two"))
	viewer, fixed := join(t, r, Member{Client: "viewer"}), join(t, r, Member{Client: "fixed", Fixed: true})
	for _, m := range []*Member{one, two, viewer, fixed} {
		heard(m)
	}
	push := appending(1, 7, "b")
	r.Push(t.Context(), one, push)
	r.Push(t.Context(), two, appending(1, 1, "too late"))
	r.Push(t.Context(), one, appending(2, 8, strings.Repeat("c", 19)))

	update := protocol.Update{Doc: "source", Version: 2, Changes: push.Changes}
	expect(t, one, protocol.Saved{Doc: "source", Version: 2, Seq: 7},
		protocol.Refused{Doc: "source", Seq: 8, Error: "the grammar is larger than the limit of 20 bytes (--max-grammar-bytes)"})
	expect(t, two, update)
	expect(t, viewer, update, followed("ab"))
	expect(t, fixed)
	expectDraft(t, r, "ab")
}

func TestAPageThatConnectsAgainLearnsWhatWasSaved(t *testing.T) {
	r := newRoom(t, newDrafts(t), "g")
	old, push := join(t, r, editor("page")), appending(1, 7, "b")
	r.Push(t.Context(), old, push)
	heard(old)

	again := editor("page")
	again.Versions = map[protocol.DocumentName]int64{"source": 1}
	want := protocol.Reset{Doc: "source", Version: 2, Seq: 7, Text: "ab", Missed: []json.RawMessage{push.Changes}}
	if diff := cmp.Diff(want, heard(join(t, r, again))[0]); diff != "" {
		t.Error(diff)
	}
	if got := heard(old)[0]; got != (replaced{}) {
		t.Errorf("the old connection was told %v", got)
	}
	r.Push(t.Context(), old, appending(2, 8, "c"))
	expectDraft(t, r, "ab")

	viewer := join(t, r, Member{Client: "viewer", Versions: again.Versions})
	if missed := heard(viewer)[0].(protocol.Reset).Missed; missed != nil {
		t.Errorf("a viewer sees the edits %s", missed)
	}
}

func TestGuestsAreNotPresent(t *testing.T) {
	r := newRoom(t, newDrafts(t), "g")
	one := join(t, r, Member{ID: 1, Client: "one"})
	heard(one)
	guest := join(t, r, Member{ID: 2, Client: "guest", Who: store.Actor{Link: &store.Link{}}})
	expect(t, guest, protocol.Reset{Doc: "source", Version: 1, Text: "a"}, followed("a"), protocol.Reset{Doc: "samples", Version: 1})
	two := join(t, r, Member{ID: 3, Client: "two", Who: store.Actor{Name: "ann"}})
	for _, m := range []*Member{guest, two} {
		r.MoveCursor(m, protocol.Cursor{Head: 1})
	}
	r.Leave(two)
	expect(t, guest)
	r.Leave(guest)
	expect(t, one, protocol.Peer{ID: 3, Name: "ann", Cursor: protocol.Cursor{Anchor: -1, Head: -1}},
		protocol.Peer{ID: 3, Name: "ann", Cursor: protocol.Cursor{Head: 1}}, protocol.Left{ID: 3})
}

// The rooms' saves share commits.
func TestManyRoomsSaveAtOnce(t *testing.T) {
	d := newDrafts(t)
	var typing sync.WaitGroup
	for _, letter := range strings.Split("bcdefghi", "") {
		r := newRoom(t, d, letter)
		m := join(t, r, editor("page"))
		typing.Go(func() {
			for n := range int64(10) {
				r.Push(t.Context(), m, appending(n+1, n+1, letter))
			}
			expectDraft(t, r, "a"+strings.Repeat(letter, 10))
		})
	}
	typing.Wait()
}
