package syntax

import (
	"strings"
	"testing"
)

func TestOneLine(t *testing.T) {
	for expression, want := range map[string]string{
		"a > 0 // it's positive\n  && a < 9 // and small": "a > 0 && a < 9",
		"{\r\n\tx: 1,\r\n\ty: /* why */ 2\r\n}":           "{ x: 1, y: 2 }",
		`text == "a  // b" || text == 'é/*'`:              `text == "a  // b" || text == 'é/*'`,
		"a/**/b /* open":                                  "a b",
	} {
		if got := OneLine(expression); got != want {
			t.Errorf("%q: got %q, want %q", expression, got, want)
		}
	}
}

func FuzzOneLine(f *testing.F) {
	f.Add("a // b\n + 'c\\'' /* d */ `e")
	f.Fuzz(func(t *testing.T, expression string) {
		if got := OneLine(expression); strings.ContainsAny(got, "\r\n") {
			t.Errorf("%q gives %q", expression, got)
		}
	})
}
