package store

import (
	"errors"
	"path/filepath"
	"testing"
)

func newStore(t *testing.T) *Store {
	t.Helper()
	return openAt(t, filepath.Join(t.TempDir(), "library.db"))
}

func openAt(t *testing.T, path string) *Store {
	t.Helper()
	s, err := Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	return s
}

// got returns a function that fails the test on err, and else returns v.
func got[T any](v T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

func wantKind(t *testing.T, err, kind error) {
	t.Helper()
	if !errors.Is(err, kind) {
		t.Fatalf("got the error %v, want %v", err, kind)
	}
}

func TestReplaceNeedsTheRevisionItNames(t *testing.T) {
	s, ctx := newStore(t), t.Context()
	g := got(s.Create(ctx, Local(), "weights", "", Draft{Source: "one", Samples: []string{"7 kg"}}))(t)
	if revision := got(s.Replace(ctx, Local(), g.ID, Replacement{Source: "two\x00", IfRevision: 1}))(t); revision != 2 {
		t.Errorf("revision %d, want 2", revision)
	}
	_, err := s.Replace(ctx, Local(), g.ID, Replacement{Source: "three", IfRevision: 1})
	wantKind(t, err, ErrStale)
	if d := got(s.Draft(ctx, g.ID))(t); d.Source != "two\x00" || len(d.Samples) != 1 || string(d.Settings) != "{}" {
		t.Errorf("the draft is %+v", d)
	}
	_, err = s.Replace(ctx, Local(), g.ID, Replacement{Settings: []byte("null")})
	wantKind(t, err, ErrInvalid)
}
