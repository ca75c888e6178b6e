package core_test

import (
	"os"
	"testing"

	"github.com/espalier-ide/espalier/core"
)

func TestReadsNow(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("day.esp", []byte("[Day] = today => now\n[Other] = x"), 0o600); err != nil {
		t.Fatal(err)
	}
	for source, want := range map[string]bool{
		"[S] = now [Integer] `x`":                        false,
		"[S] = a @if(now != nil)":                        true,
		"[S] = [now:Integer] => now":                     false,
		"@import ./day.esp\n[S] = [Other]":               false,
		"@import ./day.esp\n[S] = [Day]":                 true,
		"@annotator D grammar ./day.esp\n[S] = due [D]?": true,
	} {
		g, err := core.Compile(t.Context(), core.Text("s.esp", source), core.Options{Resolver: core.Files{}})
		if err != nil {
			t.Fatal(err)
		}
		if g.ReadsNow() != want {
			t.Errorf("%q: want %v", source, want)
		}
	}
}
