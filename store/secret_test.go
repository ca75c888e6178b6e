package store

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestSecretsAreHashedAndExpire(t *testing.T) {
	path := filepath.Join(t.TempDir(), "library.db")
	s, ctx := openAt(t, path), t.Context()
	user := got(s.AddUser(ctx, "owner", "correct horse", false))(t)
	who := Actor{ID: user.ID}
	cookie, token := got(s.NewCookie(ctx, user.ID))(t), got(s.NewToken(ctx, user.ID, ""))(t).Value
	invitation := got(s.Invite(ctx, who, "", false))(t).Value
	link := got(s.NewLink(ctx, who, got(s.Create(ctx, who, "g", "", Draft{}))(t).ID, "", false))(t).Token

	after := func(d time.Duration) { s.now = func() time.Time { return time.Now().Add(d) } }
	after(invitationLife - time.Minute)
	got(s.CheckInvitation(ctx, invitation))(t)
	after(invitationLife + time.Minute)
	_, err := s.Join(ctx, invitation, "late", "correct horse")
	wantKind(t, err, ErrNotFound)
	if got(s.ByCookie(ctx, cookie))(t).Name != "owner" {
		t.Error("the cookie has expired early")
	}
	after(CookieLife + time.Minute)
	if got(s.ByCookie(ctx, cookie))(t).ID != 0 || got(s.ByToken(ctx, token))(t).ID == 0 {
		t.Error("the cookie must have expired, and the token not")
	}

	s.Close()
	file := got(os.ReadFile(path))(t)
	for _, secret := range []string{"correct horse", cookie, token, invitation, link} {
		if bytes.Contains(file, []byte(secret)) {
			t.Errorf("the file holds %q", secret)
		}
	}
	if !bytes.Contains(file, []byte("$argon2id$v=19$m=19456,t=2,p=1$")) {
		t.Error("the file holds no argon2id hash")
	}
}

func TestThePasswordsLength(t *testing.T) {
	for length, fine := range map[int]bool{MinPassword - 1: false, MinPassword: true, maxPassword: true, maxPassword + 1: false} {
		if _, err := hashPassword(t.Context(), strings.Repeat("é", length)); (err == nil) != fine {
			t.Errorf("%d characters: %v", length, err)
		}
	}
}

func TestTheFirstGrammarIsAddedOnce(t *testing.T) {
	s, ctx := newStore(t), t.Context()
	got(0, s.Seed(ctx, "first", Draft{}))(t)
	got(0, s.Delete(ctx, Local(), got(s.Grammar(ctx, Local(), "first", Owner))(t).ID))(t)
	got(0, s.Seed(ctx, "first", Draft{}))(t)
	if all := got(s.Grammars(ctx, Local(), ""))(t); len(all) != 0 {
		t.Errorf("it came back: %v", all)
	}
}
