package syntax

import (
	"testing"
	"unicode/utf8"
)

func TestUpgrade(t *testing.T) {
	for source, want := range map[string]string{
		`[A] = x{3} [B]{1,2} {4} ({5}) a<!b < !c "M"c{2} # y{2}`: `[A] = "x{3}" [B]"{1,2}" {4} ({5}) "a<"!b < !c "M""c{2}" # y{2}`,
		"[A] = a => {x: 1}\n  | <!b @if(a<!b)":                   "[A] = a => {x: 1}\n  | \"<\"!b @if(a<!b)",
		"[A] = `(?P<text>a)[(?<text>]\\(?<text>(?<n>b)` => text": "[A] = `(a)[(?<text>]\\(?<text>(?<n>b)` => text",
	} {
		if got := Upgrade(source); got != want {
			t.Errorf("%s became\n%s, not\n%s", source, got, want)
		}
	}
}

func FuzzUpgrade(f *testing.F) {
	f.Add(`[A] = x{3}y [B]{1,2}{3} !<!a ~{2} a*{2,} "M"c<!b`)
	f.Fuzz(func(t *testing.T, source string) {
		old := (&parser{scanner: newScanner(source), maxNesting: DefaultMaxNesting, upgrade: &upgrade{}}).read()
		if _, broken := old.FirstError(); broken || groupOpening.MatchString(source) || !utf8.ValidString(source) {
			return
		}
		now := Parse(Upgrade(source), 0)
		if _, broken := now.FirstError(); broken || len(now.Rules) != len(old.Rules) {
			t.Fatalf("%q became %q", source, now.Source)
		}
		for i := range old.Rules {
			if was, is := old.Rules[i].String(), now.Rules[i].String(); was != is {
				t.Fatalf("%s became %s", was, is)
			}
		}
	})
}
