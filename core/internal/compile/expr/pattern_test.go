package expr

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
)

func TestPatternsAgreeWithRegexp(t *testing.T) {
	atoms := []string{"a", "ab", "é", `\d`, " ?", "b*", "(a|1b)+", `\b`, `\B`, "(^|[^a])", "($|b)", "(?i:A)", ".", "(?m:^)", "(?m:$)", "a{1,2}", `\pL`}
	letters := []string{"a", "b", "A", "é", "1", " ", "\n", "\xff"}
	for seed := range uint64(2000) {
		r := rand.New(rand.NewPCG(seed, 0))
		pick := func(from []string, n int) string {
			var b strings.Builder
			for range n {
				b.WriteString(from[r.IntN(len(from))])
			}
			return b.String()
		}
		body := pick(atoms, 1+r.IntN(3))
		for _, pattern := range []string{"^" + body, body + "$", "^" + body + "$", body, body + "|" + pick(atoms, 2)} {
			got, want := anchoredTest(pattern), regexp.MustCompile(pattern)
			if got == nil {
				got = floatingTest(want)
			}
			for range 20 {
				if text := pick(letters, r.IntN(5)); got(text) != want.MatchString(text) {
					t.Fatalf("seed %d: %q matches %q: got %v", seed, text, pattern, got(text))
				}
			}
		}
	}
}

func TestFixedPatternsAndTables(t *testing.T) {
	const text = "ab"
	checkValues(t, text, map[string]any{
		"text matches `b$`":               true,
		"text not matches `b$`":           false,
		"text matches `^b|a`":             true,
		"text matches `a` + `b$`":         true,
		"text matches `^` + text + `$`":   true,
		"text matches `^b`":               false,
		"{ab: 2, c: 0.5}[text]":           2,
		"{c: 'x'}[text]":                  nil,
		"{ab: len(text)}[text]":           2,
		"{ab: 1, ab: 2}[text]":            1,
		"let m = {ab: 1, ab: 2}; m[text]": 1,
	})
	if _, err := Compile("text matches `^(`", Scope{}); err == nil {
		t.Error("a faulty regular expression compiled")
	}
}
