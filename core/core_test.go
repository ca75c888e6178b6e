package core_test

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/espalier-ide/espalier/core"
)

func TestCommandTalkHasItsPublishedCounts(t *testing.T) {
	source, err := core.File("../../shared/data/nltk/commandtalk.cfg")
	if err != nil {
		t.Skip("the public data is not beside the repository")
	}
	g, err := core.Compile(t.Context(), source, core.Options{})
	if err != nil {
		t.Fatal(err)
	}
	f, err := os.Open("../../shared/data/commandtalk.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()
	sentences := 0
	for lines := bufio.NewScanner(f); lines.Scan(); sentences++ {
		var want struct {
			Text  string
			Count json.Number
		}
		if err := json.Unmarshal(lines.Bytes(), &want); err != nil {
			t.Fatal(err)
		}
		for _, opts := range []core.ParseOptions{{}, {Engine: "earley"}, {Engine: "earley", Filter: "tree"}, {Engine: "chart"}, {Engine: "cky"}} {
			opts.Count = true
			result, got := g.Parse(t.Context(), want.Text, opts), "0"
			if result.Status != core.StatusNoMatch {
				got = wantMatch(t, result).Count
			}
			if got != want.Count.String() {
				t.Errorf("%s %s, %q: %s trees, want %s", opts.Engine, opts.Filter, want.Text, got, want.Count)
			}
		}
	}
	if sentences == 0 {
		t.Error("no sentences")
	}
}

func TestDiagnosticsHavePlacesAndWaysOut(t *testing.T) {
	opts := core.Options{Resolver: newLibrary(map[string]string{"outer": "@import inner\n[O] = o", "inner": "[I] = i\n[J] = [Nope]", "loop": "@import again\n[L] = l", "again": "@import loop\n[A] = a"})}
	for source, want := range map[string]string{
		"[S] = é [Decmal]":                     "main.esp:1:9: error: [Decmal] is not defined; did you mean [Decimal]?",
		"[S] = [n:Integer] => 'é' + Integer":   `main.esp:1:28: error: Integer is not a child of this line; its children are n; text is written in quotes, as "Integer"`,
		"[S] = a => uper(text)":                "main.esp:1:12: error: uper() is not a function; did you mean upper()?",
		"@tokenizer aggrezive\n[S] = a":        "main.esp:1:12: error: aggrezive is not a tokenizer; did you mean aggressive?",
		"@root Wieght\n[Weight] = a":           "main.esp:1:7: error: the root [Wieght] is not defined; did you mean [Weight]?",
		"[S] = a\n@example \"a\" => {T1: [1]}": "main.esp:2:17: error: the example lists [T1], which is not defined",
		"[S] = a\n[T] += b":                    "main.esp:2:2: error: += adds to an imported name, but no import defines [T]",
		"@import outer\n[S] = a":               "main.esp:1:9: error: in inner:2:7: [Nope] is not defined",
		"@import loop\n[S] = a":                "main.esp:1:9: error: in again:1:9: imports form a cycle: main.esp → loop → again → loop",
		"@import gone\n[S] = [Gone]":           "main.esp:1:9: error: cannot import gone (main.esp → gone): file does not exist",
		"":                                     "main.esp:1:1: error: the grammar has no rules",
	} {
		_, err := core.Compile(t.Context(), core.Text("main.esp", source), opts)
		if err == nil || !strings.HasPrefix(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%q:\ngot  %v\nwant %s", source, err, want)
		}
	}
}

func TestExamplesSayWhatDiffers(t *testing.T) {
	g := mustCompile(t, `@mode search
[S] = [n:Integer] [Unit] => {tenth: n * 0.1}
[Unit] = kg
@example "3 kg, 70 kg" => {S: [{tenth: 0.3}, {tenth: 7}], n: [3.0, 70], Unit: ["kg", "kg"]}
@example "3 kg" => {Integer: [4]}
@example "3 lb"
@reject "3 lb"
@reject "a 3 kg"`, core.Options{})
	var got []string
	for _, r := range g.Test(t.Context(), core.ParseOptions{}) {
		got = append(got, fmt.Sprint(r.Line, " ", r.Failure))
	}
	if want := []string{"4 ", "5 Integer is [3], not [4]", "6 does not match", "7 ", `8 must not match, but matches "3 kg"`}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestValueKeys(t *testing.T) {
	for source, want := range map[string]string{
		"[S] = a": "[] true",
		"[S] = [A] | [B]\n[A] = a => {z: 1, y: 2}\n[B] = [A] b => merge(A, {x: 3})": "[z y x] false",
		"[S] = [NumberRange] | [Decimal]":                                           "[start end] true",
		"[S] = a => let v = {n: 1}; text == 'a' ? v : {m: 2}":                       "[n m] false",
	} {
		keys, other := mustCompile(t, source, core.Options{}).ValueKeys()
		if got := fmt.Sprint(keys, other); got != want {
			t.Errorf("%q: got %s, want %s", source, got, want)
		}
	}
}

func TestValuesAsJSON(t *testing.T) {
	g := mustCompile(t, `[S] = [*]+ => {z: 0.1 + 0.2, a: [1e21, 0.00001, 2.5e-9, 7.0, nil], range: 1..2, text: text}`, core.Options{})
	got := string(g.AppendValue(nil, wantMatch(t, g.Parse(t.Context(), "\"\x01\xff", core.ParseOptions{})).Value))
	if want := `{"z":0.3,"a":[1e+21,0.00001,2.5e-09,7,null],"range":[1,2],"text":"\"\u0001` + "\uFFFD" + `"}`; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestConfidencesAndLines(t *testing.T) {
	g := mustCompile(t, "[S] = [A] [A] @confidence(0.5)\n[A] = a @confidence(0.25)\n| b\n| c", core.Options{})
	m := wantMatch(t, g.Parse(t.Context(), "a b", core.ParseOptions{Trees: 1, Lines: true}))
	if m.Confidence != 0.125 || m.Trees[0][0].Confidence != 0.125 || m.Trees[0][1].Confidence != 0.25 || !slices.Equal(m.Lines, []int{1, 2, 3}) {
		t.Errorf("got %+v", m)
	}
}

func TestFailedValidatorsAreCounted(t *testing.T) {
	result := mustCompile(t, "@mode search\n[S] = [n:Integer]? kg @if(n > 1)", core.Options{}).Parse(t.Context(), "kg, 2 kg", core.ParseOptions{})
	if wantMatch(t, result); result.Stats.ValidatorErrors != 1 || !strings.HasPrefix(result.Stats.ValidatorError, `main.esp:2: n > 1 failed on "kg"`) {
		t.Errorf("got %+v", result.Stats)
	}
}

func TestAPlugInsErrorIsTheRows(t *testing.T) {
	broken := func(context.Context, string, func(int, int, any)) error { return errors.New("no dictionary") }
	result := mustCompile(t, "[S] = [X]", core.Options{Annotators: map[string]core.Annotator{"X": broken}}).Parse(t.Context(), "a", core.ParseOptions{})
	if result.Status != core.StatusError || result.Message != "no dictionary" {
		t.Errorf("got %+v", result)
	}
}

func TestCacheReadsEachRevisionOnce(t *testing.T) {
	lib := newLibrary(map[string]string{"towns": "Oslo\n", "base": "[B] = b"})
	opts := core.Options{Resolver: lib, Cache: core.NewCache()}
	const source = "@import base\n@annotator Town list towns\n[S] = [Town] [B]"
	mustCompile(t, source, opts)
	wantMatch(t, mustCompile(t, source+" # edited", opts).Parse(t.Context(), "oslo b", core.ParseOptions{}))
	lib.files["towns"] = "Bergen\n"
	g := mustCompile(t, source, opts)
	wantMatch(t, g.Parse(t.Context(), "bergen b", core.ParseOptions{}))
	if want := map[string]int{"towns": 2, "base": 1}; !reflect.DeepEqual(lib.reads, want) || len(g.Dependencies()) != 2 {
		t.Errorf("read %v; dependencies %v", lib.reads, g.Dependencies())
	}
}

func TestGoroutinesShareAGrammar(t *testing.T) {
	g := mustCompile(t, "@mode search\n[S] = [Integer] (\"+\" [Integer])* => sum(Integer)", core.Options{})
	var wg sync.WaitGroup
	for worker := range 8 {
		wg.Go(func() {
			for i := range 200 {
				result := g.Parse(t.Context(), fmt.Sprintf("x %d + %d", worker, i), core.ParseOptions{})
				if len(result.Matches) != 1 || fmt.Sprint(result.Matches[0].Value) != fmt.Sprint(worker+i) {
					t.Errorf("%d + %d: %+v", worker, i, result)
				}
			}
		})
	}
	wg.Wait()
}

func TestAWarmRowAllocatesOnlyItsResult(t *testing.T) {
	g := mustCompile(t, "@mode search\n@capture S\n[S] = [Decimal] x? [Unit] !phone => Unit\n[Unit] = kg | g => 1", core.Options{})
	ctx := t.Context()
	for text, want := range map[string]float64{"3 green apples, 5 g phone": 0, "net 2 x 4 kg": 2} {
		if got := testing.AllocsPerRun(100, func() { g.Parse(ctx, text, core.ParseOptions{}) }); got > want {
			t.Errorf("%q: %v allocations, want %v", text, got, want)
		}
	}
}

// FuzzGrammar takes any source that compiles the whole way, on any text.
func FuzzGrammar(f *testing.F) {
	f.Add("@mode search\n[W] = ([n:Integer] x)? [Decimal] ~ [U] @if(Decimal > 0) => {g: (n ?? 1) * Decimal * U}\n[U] = kg => 1000\n| g !phone => 1", "6 x 330g")
	f.Add("@input html\n@capture T as A/B\n[S] = [Break]? [T]+ [*]* @confidence(0.5)\n[T] = `\\d+` | () | \"May\"c @if(within('b'))\n@example \"1\" => {T: ['1']}", "<p>1<p><b>May</b>")
	f.Add("@import std/number as N\n@root N.Number\n[N.Amount] += many => len(tokens)\n@reject \"few\"", "many")
	f.Fuzz(func(t *testing.T, source, text string) {
		g, err := core.Compile(t.Context(), core.Text("fuzz.esp", source), core.Options{})
		if err != nil {
			return
		}
		g.Warnings()
		result := g.Parse(t.Context(), text, core.ParseOptions{Count: true, Trees: 2, Lines: true, Limits: core.Limits{MaxSteps: 1e6}})
		for _, m := range result.Matches {
			if value := g.AppendValue(nil, m.Value); !json.Valid(value) || m.Start > m.End || len(m.Trees) == 0 {
				t.Errorf("%+v as %s", m, value)
			}
		}
	})
}

func TestAnExampleHasItsOwnReferenceTime(t *testing.T) {
	g := mustCompile(t, `[S] = yesterday @if(now != nil) => adddays(now, -1)
@example "yesterday" now 2026-03-04T09:00 => {S: ["2026-03-03"]}
@reject "yesterday"`, core.Options{})
	other, _ := core.ParseNow("1999-01-01")
	for _, result := range g.Test(t.Context(), core.ParseOptions{Now: other}) {
		if result.Failure != "" {
			t.Errorf("line %d: %s", result.Line, result.Failure)
		}
	}
}
