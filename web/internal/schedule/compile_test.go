package schedule

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/store"
)

type oneGrammar string

func (g oneGrammar) Resolve(context.Context, core.Reference) (core.Resource, error) {
	return core.Resource{Name: "large", Revision: "1", Read: func() ([]byte, error) { return []byte(g), nil }}, nil
}

func TestLargeGrammarsTakeTurns(t *testing.T) {
	s, large := New(), "[L] = a #"+strings.Repeat("x", quickGrammarBytes)
	compile := func(user int64, source string, patience time.Duration) error {
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		defer cancel()
		_, err := s.For(store.Actor{ID: user}).Compile(ctx, core.Text("main", source), core.Options{Resolver: oneGrammar(large)})
		return err
	}
	_, end, err := s.For(store.Actor{ID: 1}).Admit(t.Context(), core.Text("busy", large))
	if err != nil {
		t.Fatal(err)
	}
	if err := compile(1, large[:quickGrammarBytes], time.Minute); err != nil {
		t.Errorf("a small grammar: %v", err)
	}
	for _, source := range []string{large, "@import large\n[S] = [L]"} {
		if err := compile(2, source, time.Minute); err != nil {
			t.Errorf("another user's %.13q: %v", source, err)
		}
		if err := compile(1, source, 50*time.Millisecond); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%.13q did not wait: %v", source, err)
		}
	}
	end()
	if err := compile(1, large, time.Minute); err != nil {
		t.Errorf("in its turn: %v", err)
	}
}
