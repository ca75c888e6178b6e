package cli

import (
	"regexp"
	"strings"
	"testing"
)

func TestCompletion(t *testing.T) {
	help := regexp.MustCompile(`\t.*`)
	for line, want := range map[string]string{
		"ver":                      "version",
		"run g.esp --unm":          "--unmatched",
		"run --per ":               "row match",
		"run --per =":              "row match",
		"run --per=m":              "--per=match",
		"run -f t":                 "table tsv turtle",
		"run --count ":             "",
		"run --column title --hel": "--help",
		"completion z":             "zsh",
		"--add":                    "--addr",
	} {
		got := espalier(t, "", append([]string{"__complete", "--"}, strings.Split(line, " ")...)...)
		if offered := strings.Join(strings.Fields(help.ReplaceAllString(got.out, "")), " "); offered != want || got.status != exitOK {
			t.Errorf("%q: got %+v, want %q", line, got, want)
		}
	}
}
