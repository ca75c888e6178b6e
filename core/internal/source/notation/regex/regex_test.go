package regex_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/convert"
	"github.com/espalier-ide/espalier/core/internal/golden"
	"github.com/espalier-ide/espalier/core/internal/source/notation/regex"
)

func TestTranslations(t *testing.T) {
	header := regexp.MustCompile(`(?m)^(?:# From .*|#   .*|# \\d.*|@tokenizer characters|@case sensitive|)\n`)
	golden.Run(t, "testdata/*.txt", func(t *testing.T, c golden.Case) string {
		var b strings.Builder
		for _, pattern := range c.Lines("patterns") {
			text, err := convert.ToESP(core.Text("p.regex", pattern+"\r\n"), core.Options{})
			if err != nil {
				text = []byte(err.Error() + "\n")
			}
			fmt.Fprintf(&b, "%s\n%s\n", pattern, header.ReplaceAll(text, nil))
		}
		return b.String()
	})
}

func TestOtherEnginesSpellings(t *testing.T) {
	const text = "Ab 12 ٣٤ café a-b 😀\x08\x1b\t/x/\n{,2}"
	for pattern, want := range map[string]string{
		`\d+`:                                    "12|2",
		`(?u)\d+`:                                "12|٣٤|2",
		`\bcaf\w*`:                               "caf",
		`r'\bcaf\w*'`:                            "café",
		`r"[^\W\d_]{3,}"`:                        "café",
		`WORD = re.compile(r"caf\w*", re.ASCII)`: "caf",
		"re.compile(r'''\n a # one\n b\\Z | AB''', re.X | re.IGNORECASE)": "Ab",
		`r"1\d{,2}"`:              "12",
		"(?x) [ ] \\d + # digits": " 12",
		`(?#note)(?'n'1)2`:        "12",
		`/AB/gi`:                  "Ab",
		`/x/`:                     "/x/",
		`/^A./`:                   "Ab",
		`\uD83D\uDE00[\b]\e\cI`:   "😀\x08\x1b\t",
		`\u{1F600}|\U000000E9`:    "é|😀",
		`\p{Script=Arabic}+`:      "٣٤",
		`\Q{,\E2+|\101`:           "A|{,2",
		`a[\w-.]b\h`:              "a-b ",
		`\d++2|c\w*+é`:            "café",
		`(?U)\d+`:                 "1|2|2",
		`(?m)^.|.$`:               "A|/|{|}",
		`(?<!^)[[:upper:]a]`:      "a|a",
		`cafe\x{301}|CAFÉ`:        "",
		`(?i)CAFÉ`:                "café",
	} {
		g, err := compile(t, pattern, "")
		if err != nil {
			t.Errorf("%s: %v", pattern, err)
			continue
		}
		var got []string
		for _, m := range g.Parse(t.Context(), text, core.ParseOptions{}).Matches {
			got = append(got, m.Text)
		}
		if strings.Join(got, "|") != want {
			t.Errorf("%s finds %q", pattern, got)
		}
	}
}

// Each word here must give way to an earlier one, and one line's automaton cannot hold so many guards.
func TestManyGuards(t *testing.T) {
	var words []string
	for i := range 60 {
		words = append(words, fmt.Sprintf("w%d-", i), fmt.Sprintf("w%d-x", i))
	}
	pattern := "<(?:" + strings.Join(words, "|") + ")+(?P<rest>.*)"
	g, err := compile(t, pattern, "")
	if err != nil {
		t.Fatal(err)
	}
	const text = "<w7-w59-x>"
	if got, want := found(t, g, text), foundByGo(regexp.MustCompile(pattern), text, false); len(want) != 1 || !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLimits(t *testing.T) {
	nested := func(depth int) string { return strings.Repeat("(?:", depth) + "a" + strings.Repeat(")", depth) }
	for pattern, want := range map[string]string{
		nested(200):                 "",
		nested(201):                 "--max-nesting",
		strings.Repeat("(a)", 1001): "limit of 1000",
		"(?u)[" + strings.Repeat(`\W`, 5000) + "]":         "ranges",
		"(?i)[" + strings.Repeat(`a-\x{1F600}`, 500) + "]": "ranges",
		"a{1000}":                             "",
		"((a{1000}){1000}){1000}":             "too large",
		"^(?P<a>.{1,99}) (?P<b>.*)$":          "",
		"(?P<a>.{1,99}) (?P<b>.*?);":          "count is too large",
		strings.Repeat("a", regex.MaxBytes+1): "over the limit",
		"a\nb":                                "1:2: error: a pattern has one line",
		" \na\r\n \n":                         "",
		"\n":                                  "no regular expression",
	} {
		if _, err := compile(t, pattern, ""); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: %v", pattern, err)
		}
	}
}

// Whatever both Go and the translation accept must find the same matches.
func FuzzTranslate(f *testing.F) {
	for _, pattern := range []string{`(?P<a>a|ab)(?P<b>b*?)\b`, `^[^\W\d]{1,3}(?i:k+)$`, `(?x) (?<=a) \Q(\E (?!b|$)`, `r"(a*)*\u00e9"`, `/[]-a]\x41/i`} {
		f.Add(pattern, "ab abb kK")
	}
	f.Fuzz(func(t *testing.T, pattern, text string) {
		pattern, text = strings.ToValidUTF8(pattern, ""), strings.ToValidUTF8(text[:min(len(text), 40)], "")
		if _, err := regex.Translate(pattern, "", "search", 200); err != nil {
			return
		}
		g, err := compile(t, pattern, "search")
		if err != nil && !strings.Contains(err.Error(), "steps") {
			t.Fatalf("the translation has errors: %v", err)
		}
		re, foreign := regexp.Compile(pattern)
		if wrapped := regexp.MustCompile(`[\n\r\x{FEFF}]|[rR]["']|^/`); err != nil || foreign != nil || wrapped.MatchString(pattern) {
			return
		}
		var got []string
		result := g.Parse(t.Context(), text, core.ParseOptions{})
		for _, m := range result.Matches {
			got = append(got, m.Text)
		}
		want := slices.DeleteFunc(re.FindAllString(text, -1), func(match string) bool { return match == "" })
		if result.Status != core.StatusLimit && !slices.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
	})
}
