package lattice

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func TestLongMatchesAreWholeAndTakeLinearWork(t *testing.T) {
	text := strings.Repeat("disk full ", 20_000) + "end"
	l := build(t, Config{Terminals: []Terminal{re(`.+`)}}, text)
	if len(l.Edges) != int(l.Last()) || l.Meter.Scanned() > 500*int64(len(text)) {
		t.Errorf("%d edges for %d tokens, in %d units of work", len(l.Edges), l.Last(), l.Meter.Scanned())
	}
	for _, e := range l.Edges {
		if e.To != l.Last() {
			t.Fatalf("the match from %d ends at %d of %d", e.From, e.To, l.Last())
		}
	}
}

// Every token is one letter, and every match ends in one, so package regexp finds the same ends.
func TestLongMatchesAgreeWithRegexp(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for _, expr := range []string{`.*c`, `a[^c]*b`, `(. . )*a`, `a( [ab])*|b.*c`, `[^c]{90,}b`} {
		peer := regexp.MustCompile(`^(?:` + expr + `)`)
		peer.Longest()
		words := make([]string, 600)
		for i := range words {
			words[i] = string("abc"[r.IntN(2)+r.IntN(60)/59])
		}
		text := strings.Join(words, " ")
		l := build(t, Config{Terminals: []Terminal{re(expr)}}, text)
		for p := range l.Last() {
			got := ""
			for _, e := range l.From(p) {
				got = l.Between(e.From, e.To)
			}
			if want := peer.FindString(text[l.Start[p]:]); got != want {
				t.Fatalf("%s from token %d matches %d bytes, want %d", expr, p, len(got), len(want))
			}
		}
	}
}

// The last expression has so many states that it fills the sieve.
func TestSieveLosesNoMatch(t *testing.T) {
	var terminals []Terminal
	for _, expr := range []string{`a+`, `\bb\B.`, `(?i)ab$`, `^a.`, `[ab]+ 1`, `é|aé`, `\d+[-a]`, `-\B`, `(?m)b$\s^a`, `[ab]*a[ab]{11}`} {
		terminals = append(terminals, re(expr))
	}
	r := rand.New(rand.NewPCG(5, 5))
	var text strings.Builder
	for range 100_000 {
		pieces := []string{"a", "b", "a", "b", "A", "1", "-", " ", "\n", "é"}
		text.WriteString(pieces[r.IntN(4+6*(r.IntN(4)/3))])
	}
	l := build(t, Config{Terminals: terminals}, text.String())
	for p := range l.Last() {
		var want []Edge
		for terminal := range int32(len(terminals)) {
			if to := l.longestMatch(terminal, p); to > p {
				want = append(want, Edge{Terminal: terminal, From: p, To: to})
			}
		}
		if !slices.Equal(l.From(p), want) {
			t.Fatalf("from %q: got %v, want %v", l.Between(p, p+1), l.From(p), want)
		}
	}
}
