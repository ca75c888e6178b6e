package core_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/corpus"
	"github.com/espalier-ide/espalier/core/edit"
)

func TestEachTrapHasAFixThatWorks(t *testing.T) {
	for _, c := range []struct{ code, source, fixed, text, want string }{
		{"shadowed", "[A] = [Level]? [Msg] => Msg\n[Level] = error\n[Msg] = [*]+", "[Msg] = [Text]", "error disk full", "disk full"},
		{"shadowed", "[A] = [m:([*]*)] [Integer]? => m", "[m:([Text]?)]", "route 66", "route"},
		{"shadowed", "[A] = [Text]? [m:([*]+)] => m\n[Text] = a", "[m:([Annotators.Text])]", "a b", "b"},
		{"lazy", "@mode search\n[A] = < [*]+? >", "< [Text] >", "<a> <b>", "<a>"},
		{"lazy", "[A] = (a b)*? c", "(a b)* c", "a b c", "a b c"},
		{"regexp", "[A] = a `\\s+` b", "a !~ b", "a b", "a b"},
		{"regexp", "[A] = a ` *` b", "a () b", "a b", "a b"},
		{"regexp", "[A] = a `\\r?\\n` b", "a [Break] b", "a\nb", "a\nb"},
		{"regexp", "[A] = a `\\s+\\d+ `", "a `\\d+`", "a 1", "a 1"},
		{"regexp", "[A] = \"\\\"\" `[^\"]*` \"\\\"\"", "`[^\"]*`? ", `""`, `""`},
		{"regexp", "[A] = < [s:`[^>]*`] > => s + '.'", "[s:(`[^>]*`?)]", "<>", "."},
		{"touch", "@mode search\n[KV] = [k:Word] ~ = ~ [v:Word]?", "= (~ [v:Word])?", "a= b=c", "a="},
		{"touch", "@mode search\n[N] = -* ~ [Integer]", "= (-+ ~)? [Integer]", "a 5", "5"},
	} {
		doc, err := edit.Open("trap.esp", c.source, core.Options{})
		if err != nil {
			t.Fatal(err)
		}
		fixes, err := doc.Fixes(t.Context())
		if err != nil || len(fixes) != 1 || fixes[0].Code != c.code {
			t.Errorf("%s: got %+v, %v", c.source, fixes, err)
			continue
		}
		e := fixes[0].Edits[0]
		fixed := c.source[:e.From] + e.Insert + c.source[e.To:]
		g := mustCompile(t, fixed, core.Options{})
		before, after := mustCompile(t, c.source, core.Options{}).Parse(t.Context(), c.text, core.ParseOptions{}), g.Parse(t.Context(), c.text, core.ParseOptions{})
		if !strings.Contains(fixed, c.fixed) || len(g.Warnings()) > 0 || len(after.Matches) == 0 || fmt.Sprint(after.Matches[0].Value) != c.want {
			t.Errorf("%s became %s, which warns %v and gives %+v", c.source, fixed, g.Warnings(), after)
		}
		if len(before.Matches) > 0 && fmt.Sprint(before.Matches[0].Value) == c.want && !strings.Contains(c.source, ")*?") {
			t.Errorf("%s is no trap", c.source)
		}
	}
}

func TestWhatDoesAsItSaysHasNoWarning(t *testing.T) {
	for _, source := range []string{
		"[A] = error? [*]+", "[A] = [Level] [*]+\n[Level] = a", "[A] = ([*]+)? a{2}?", "[A] = a `\\d*`? `\\s*b`", "[A] = a ~ b? c",
		"@tokenizer characters\n[A] = a `\\s+` \" \"",
	} {
		if warnings := mustCompile(t, source, core.Options{}).Warnings(); len(warnings) > 0 {
			t.Errorf("%s: %v", source, warnings)
		}
	}
}

func TestPatternsThatAreRefused(t *testing.T) {
	doubling := "[S] = !([A0]) a\n"
	for n := range 40 {
		doubling += fmt.Sprintf("[A%d] = [A%d] [A%[2]d]\n", n, n+1)
	}
	for source, want := range map[string]string{
		"[S] = !(a+) b":                   "a+ can be of any length",
		"[S] = <![Text] b":                "[Text] can be of any length",
		"[S] = ![A] b\n[A] = a | a [A]":   "[A] is recursive",
		"[S] = ![A] b\n[A] = a @if(true)": "[A] has a validator",
		"[S] = ![S] b":                    "[S] is recursive",
		"[S] = !(!(a | b c) d) e":         "it holds !(a | b c)",
		"[S] = !(a?) b":                   "can be empty",
		"[S] = !(a | [B]) b":              "[B] is not defined",
		"[S] = a \" \"":                   "more than white space",
		"[S] = ((a{100}){100}){100}":      "the counts make over",
		"[S] = !(((a | b){100}){1000}) c": "the counts make over",
		doubling + "[A40] = a":            "too large when written out",
	} {
		_, err := core.Compile(t.Context(), core.Text("bad.esp", source), core.Options{})
		if err == nil || strings.Contains(err.Error(), "\n") || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", source, err, want)
		}
	}
}

func TestRulesThatNeverWin(t *testing.T) {
	g := mustCompile(t, "[A] = [Level]? [Msg]\n[Level] = error\n| warn\n| 404\n[Msg] = [Word]+\n| [Word] @confidence(0.5)", core.Options{})
	var rows []corpus.Row
	for text, n := range map[string]int{"error disk full": 5, "warn disk full": 4, "404 not found": 9, "warn": 1, "full": 6} {
		for range n {
			rows = append(rows, corpus.Row{Text: text})
		}
	}
	for _, opts := range configurations {
		losers, err := corpus.FindLosers(t.Context(), g, corpus.From(rows), opts)
		if err != nil || len(losers) != 2 || !strings.HasPrefix(fmt.Sprint(losers[0]), "{2 5 warning") || !strings.HasPrefix(fmt.Sprint(losers[1]), "{6 7 hint") {
			t.Errorf("%+v: got %+v, %v", opts, losers, err)
		}
	}
}

func TestALookaroundCanExcludeAChoice(t *testing.T) {
	g := mustCompile(t, `@mode search
[S]   = <!(![Cue] [*]) [Integer] !(!(. | kg) [*]) => Integer
[Cue] = in | [Old]
[Old] = since | until
@example "1. in 2 kg, at 3 kg, since 4 g, since 5" => {S: [1, 2, 5]}
@reject "to 6"`, core.Options{})
	for _, r := range g.Test(t.Context(), core.ParseOptions{}) {
		if r.Failure != "" {
			t.Errorf("%q: %s", r.Text, r.Failure)
		}
	}
}
