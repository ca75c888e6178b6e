package store

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"
)

func TestNamesFromAProvider(t *testing.T) {
	for want, wishes := range map[string][]string{
		"josé":                  {"Jose\u0301"},
		"編集者":                   {"編集者", "editor"},
		"редактор-1":            {"", "", "Редактор 1"},
		"محرر":                  {"محرر"},
		"संपादक":                {"संपादक"},
		"1st":                   {"１ＳＴ"},
		"mailbox":               {"аdmin", "сору", "a\u3164", "🙂", "mailbox"}, // Cyrillic twice, and an invisible letter
		strings.Repeat("ü", 58): {strings.Repeat("Ü", 100)},
		"user":                  {"", "…"},
	} {
		if got := suggestUserName(wishes); got != want {
			t.Errorf("%q gives %q, want %q", wishes, got, want)
		}
	}
}

func TestAResetEndsEveryWayIn(t *testing.T) {
	ctx := t.Context()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	s, err := Open(ctx, filepath.Join(t.TempDir(), "library.db"))
	check(err)
	defer s.Close()
	intruder, member := Identity{Subject: "1"}, Identity{Subject: "2"}
	owner, err := s.AddUser(ctx, "owner", "a stolen password", true)
	check(err)
	token, err := s.NewToken(ctx, owner.ID, "")
	check(err)
	cookie, err := s.NewCookie(ctx, owner.ID)
	check(err)
	invitation, err := s.Invite(ctx, Actor{ID: owner.ID}, "", true)
	check(err)
	_, err = s.LinkIdentity(ctx, owner.ID, intruder)
	check(err)

	check(s.ResetPassword(ctx, owner.ID, "a new password"))
	if who, _ := s.ByToken(ctx, token.Value); who.ID != 0 {
		t.Error("the token still works")
	}
	if who, _ := s.ByCookie(ctx, cookie); who.ID != 0 {
		t.Error("the cookie still works")
	}
	if _, err := s.CheckInvitation(ctx, invitation.Value); !errors.Is(err, ErrNotFound) {
		t.Errorf("the invitation: %v", err)
	}
	if _, err := s.ByIdentity(ctx, intruder, false); !errors.Is(err, ErrForbidden) {
		t.Errorf("the linked identity: %v", err)
	}
	_, err = s.CheckPassword(ctx, "owner", "a new password")
	check(err)

	// An account that had no password keeps its single sign-on.
	user, err := s.ByIdentity(ctx, member, true)
	check(err)
	check(s.ResetPassword(ctx, user.ID, "a first password"))
	_, err = s.ByIdentity(ctx, member, false)
	check(err)

	// One that loses its only way in is still an account.
	user, err = s.ByIdentity(ctx, intruder, true)
	check(err)
	check(s.UnlinkIdentity(ctx, user.ID))
	if user, err = s.User(ctx, user.Name); err != nil || user.HasPassword || user.SingleSignOn {
		t.Errorf("got %+v, %v", user, err)
	}
	if _, err := s.CheckPassword(ctx, user.Name, "!"); !errors.Is(err, ErrForbidden) {
		t.Errorf("got %v", err)
	}
}
