package cli

import (
	"slices"
	"strings"
	"testing"
)

func TestCompletion(t *testing.T) {
	for line, want := range map[string]string{
		"ver":                      "version",
		"run g.esp --unm":          "--unmatched",
		"run --per ":               "match row",
		"run --per=":               "match row",
		"run --per=m":              "match",
		"run -f t":                 "table tsv turtle",
		"run --count ":             "",
		"run --column title --hel": "--help",
		"run std/w":                "std/weight",
		"completion z":             "zsh",
		"--add":                    "--addr",
	} {
		t.Setenv("COMP_LINE", "espalier "+line)
		got := espalier(t, "", "__complete")
		if offered := strings.Join(slices.Sorted(strings.FieldsSeq(got.out)), " "); offered != want || got.status != exitOK {
			t.Errorf("%q: got %+v, want %q", line, got, want)
		}
	}
}
