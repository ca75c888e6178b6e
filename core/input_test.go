package core_test

import (
	"testing"

	"github.com/espalier-ide/espalier/core"
)

func TestWhatSaysThatATextIsAPage(t *testing.T) {
	const page = `<p>Rice</p><p>2&nbsp;kg</p><!-- 9 kg -->`
	for _, c := range []struct{ directive, option, plain, forHTML string }{
		{"", "", "9 kg", "2\u00a0kg"},
		{"@input text", "", "9 kg", "9 kg"},
		{"@input html", "", "2\u00a0kg", "2\u00a0kg"},
		{"@input html", "text", "9 kg", "9 kg"},
		{"@input text", "html", "2\u00a0kg", "2\u00a0kg"},
	} {
		source := core.Text("main.esp", c.directive+"\n@mode search\n@import std/weight\n[S] = [Weight]")
		g, err := core.Compile(t.Context(), source, core.Options{Input: c.option})
		if err != nil {
			t.Fatal(err)
		}
		forHTML, err := g.ForHTML(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if again, _ := g.ForHTML(t.Context()); again != forHTML || g.Settings().InputStated != (c.directive != "") {
			t.Errorf("%+v: compiled again, or the settings are %+v", c, g.Settings())
		}
		for _, use := range []struct {
			*core.Grammar
			want string
		}{{g, c.plain}, {forHTML, c.forHTML}} {
			got := use.Parse(t.Context(), page, core.ParseOptions{}).Matches
			if len(got) != 1 || got[0].Text[0] != use.want[0] {
				t.Errorf("%+v: got %+v, want %q", c, got, use.want)
			}
		}
	}
	if _, err := core.Compile(t.Context(), core.Text("main.esp", "[S] = a"), core.Options{Input: "xml"}); err == nil {
		t.Error("the input xml was accepted")
	}
}
