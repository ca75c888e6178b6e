package expr

import (
	"context"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/work"
)

// onRow runs an expression whose inputs all have one text, and returns its value or its error in words.
func onRow(expression, text string) string {
	p, fault := Compile(expression, Scope{})
	if fault != nil {
		return "refused: " + fault.Message
	}
	var meter work.Meter
	meter.Reset(context.Background(), 10_000_000, 64<<20)
	inputs := make([]Value, len(p.Inputs))
	for i := range inputs {
		inputs[i] = String(text)
	}
	v, err := new(Machine).Run(p, inputs, &meter)
	if err != nil {
		return "failed: " + err.Error()
	}
	return fmt.Sprint(new(Exporter).export(v, 0))
}

func TestFormatsAndReplacements(t *testing.T) {
	for _, c := range []struct{ expression, text, want string }{
		{"title(text)", "éMILE van DER berg", "Émile Van Der Berg"},
		{"title(title)", "a child", "A Child"},
		{"let format = text; let title = format; title", "kept", "kept"},

		{"regexreplace(text, `\\s+`, ' ')", "a \t b", "a b"},
		{"regexreplace(text, `(?P<y>\\d{4})-(\\d\\d)`, '$2/${y}$$')", "2020-03 1999-12", "03/2020$ 12/1999$"},
		{"regexreplace(text, `(a)`, '$1b')", "a", "refused: the pattern has no group $1b"},
		{"regexreplace(text, `(`, '')", "a", "refused: error parsing regexp"},
		{"regexreplace(text, text, '')", "(", "failed: error parsing regexp"},
		{"regexreplace(1, 'a', '')", "", "failed: invalid operation: regexreplace(int, string, string)"},
		{"regexreplace(text, `a*b|a`, '')", strings.Repeat("a", 20_000), "failed: the row needs more than"},
		{"regexreplace(text, `a`, text)", strings.Repeat("a", 2000), "failed: the expression builds more than"},

		{"format('%05.1f kg, %s, %3d%%, %X %b', 2.26, text, 7.0, 255, 5)", "net", "002.3 kg, net,   7%, FF 101"},
		{"format('%s', 0.1 + 0.2)", "", "0.3"},
		{"format('%d', 4111111111111111111)", "", "4111111111111111111"},
		{"format('%d', 2.5)", "", "failed: %d takes a whole number"},
		{"format('%d', text)", "7", "failed: format cannot write string as %d"},
		{"format('%s', nil)", "", "failed: format cannot write nil"},
		{"format('%s %s', text)", "a", "failed: format has no value for %s"},
		{"format('%s', text, text)", "a", "failed: format has more values"},
		{"format('%v', text)", "a", "failed: format does not know %v"},
		{"format('100%', text)", "a", "failed: format does not know %"},

		{"unescape(text)", `a\tb \"c\' \/ \\n \xC3\xA9 \u00E9 \uD83D\uDE00`, "a\tb \"c' / \\n é é 😀"},
		{"unescape(text)", `C:\Users\new`, "<nil>"},
		{"unescape(text)", `\xE9`, "<nil>"},
		{"unescape(text)", `\uD83D\u0041`, "<nil>"},
		{"unescape(text)", `a\`, "<nil>"},
		{"canonicalip(text)", "2001:0DB8:0:0:1:0:0:1", "2001:db8::1:0:0:1"},
		{"canonicalip(text)", "01.2.3.4", "<nil>"},

		{"parseint(text, 16)", "0xFF", "255"},
		{"parseint(text, 2)", "-101", "-5"},
		{"parseint(text, 36)", "z", "35"},
		{"parseint(text, 8)", "8", "<nil>"},
		{"parseint(text, 16)", "ffffffffffffffff", "<nil>"},
		{"parseint(text, 1)", "1", "failed: parseint takes a base"},

		{"parsedate(text, '%d/%b/%Y')", "10/oct/2000", "2000-10-10"},
		{"parsedate(text, '%d/%b/%Y:%H:%M:%S %z')", "10/Oct/2000:13:55:36 -0700", "2000-10-10T13:55:36-07:00"},
		{"parsedate(text, '%y%m%d %I:%M %p')", "081109 8:35 pm", "2008-11-09T20:35"},
		{"parsedate(text, '%F %T,%f')", "2020-02-29 01:02:03,250", "2020-02-29T01:02:03.25"},
		{"parsedate(text, '%B %Y')", "March 2006", "2006-03"},
		{"parsedate(text, '%Y-%j')", "2020-366", "2020-12-31"},
		{"parsedate(text, '%s')", "1000000000", "2001-09-09T01:46:40Z"},
		{"parsedate(text, '%a, %d %b %Y')", "Thu,  8 Jun 2006", "2006-06-08"},
		{"parsedate(text, '%B  %d %Y %I:%M %p %z')", "June 8\t2006\n 1:05\u202fPM  +02:00", "2006-06-08T13:05+02:00"},
		{"parsedate(text, '%F %T')", "2006- 6- 8  1: 2: 3", "2006-06-08T01:02:03"},
		{"parsedate(text, '%d.%m.%Y')", " 8. 6.2006", "2006-06-08"},
		{"parsedate(text, '%d %b %Y')", "31  Jun 2006", "<nil>"},
		{"parsedate(text, '%d %b %Y')", "8Jun 2006", "<nil>"},
		{"parsedate(text, '%Y-%j')", "2021-366", "<nil>"},
		{"parsedate(text, '%d.%m.%Y')", "29.02.2021", "<nil>"},
		{"parsedate(text, '%d.%m.%Y')", "03.04.20", "<nil>"},
		{"parsedate(text, '%d.%m.%Y')", "03.04.2020 x", "<nil>"},
		{"parsedate(text, '%b %d')", "Mar 4", `refused: the format "%b %d" has no year`},
		{"parsedate(text, '%Y %d')", "", `refused: the format "%Y %d" has no month`},
		{"parsedate(text, '%F %I:%M')", "", `refused: the format "%F %I:%M" has %I but no %p`},
		{"parsedate(text, '%F %Z')", "", "refused: parsedate does not know %Z"},
	} {
		if got := onRow(c.expression, c.text); got != c.want && (!strings.Contains(c.want, "ed: ") || !strings.HasPrefix(got, c.want)) {
			t.Errorf("%s on %.40q: got %.200s, want %s", c.expression, c.text, got, c.want)
		}
	}
}

func FuzzRegexreplace(f *testing.F) {
	for _, pattern := range []string{`a*`, `^a`, `\b`, `(?m)^|$`, `a*?`, `(é)|b`, `\Qa`, ``} {
		f.Add(pattern, "baaac a\né")
	}
	f.Fuzz(func(t *testing.T, pattern, text string) {
		re, err := regexp.Compile(pattern)
		var meter work.Meter
		meter.Reset(t.Context(), 1_000_000, 64<<20)
		m := Machine{meter: &meter}
		got := regexreplace(&m, []Value{String(text), String(pattern), String("<$0>")})
		if m.err == nil && (err != nil || got.text() != re.ReplaceAllString(text, "<$0>")) {
			t.Errorf("`%s` on %q gives %q (%v)", pattern, text, got.text(), err)
		}
	})
}
