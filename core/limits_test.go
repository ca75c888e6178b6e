package core_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
)

func words(word string, n int) string { return strings.TrimSpace(strings.Repeat(word+" ", n)) }

func wantLimit(t *testing.T, result core.Result, naming string) {
	t.Helper()
	if result.Status != core.StatusLimit || !strings.Contains(result.Message, naming) || result.Matches != nil {
		t.Errorf("got %s %.200q, want a limit that names %s", result.Status, result.Message, naming)
	}
}

func wantMatch(t *testing.T, result core.Result) core.Match {
	t.Helper()
	if result.Status != core.StatusMatch {
		t.Fatalf("got %s %.200q, want a match", result.Status, result.Message)
	}
	return result.Matches[0]
}

func wantCompileError(t *testing.T, source string, opts core.Options, naming string) {
	t.Helper()
	if _, err := core.Compile(t.Context(), core.Text("main.esp", source), opts); err == nil || !strings.Contains(err.Error(), naming) {
		t.Errorf("got %.300v, want an error with %q", err, naming)
	}
}

func TestRowLimit(t *testing.T) {
	g := mustCompile(t, "[S] = [*]", core.Options{})
	row := strings.Repeat("a", core.DefaultMaxRowBytes)
	wantMatch(t, g.Parse(t.Context(), row, core.ParseOptions{}))
	wantLimit(t, g.Parse(t.Context(), row+"a", core.ParseOptions{}), "--max-row-bytes")
}

func TestGrammarLimit(t *testing.T) {
	const source = "[S] = a"
	mustCompile(t, source, core.Options{MaxGrammarBytes: len(source)})
	wantCompileError(t, source, core.Options{MaxGrammarBytes: len(source) - 1}, "--max-grammar-bytes")

	unread := core.Resource{Name: "huge.esp", Size: core.DefaultMaxGrammarBytes + 1}
	if _, err := core.Compile(t.Context(), unread, core.Options{}); err == nil || !strings.Contains(err.Error(), "--max-grammar-bytes") {
		t.Errorf("got %v", err)
	}
}

func TestNestingLimit(t *testing.T) {
	nested := func(n int) string { return "[S] = " + strings.Repeat("(a ", n) + strings.Repeat(")", n) }
	wantMatch(t, mustCompile(t, nested(core.DefaultMaxNesting), core.Options{}).Parse(t.Context(), words("a", core.DefaultMaxNesting), core.ParseOptions{}))
	wantCompileError(t, nested(core.DefaultMaxNesting+1), core.Options{}, "200")
	wantCompileError(t, nested(100_000), core.Options{}, "200")
}

func TestImportDepthLimit(t *testing.T) {
	for _, directive := range []string{"@import g%d\n[X%d] = a", "@annotator A grammar g%d\n[X%d] = [A]"} {
		chain := func(depth int) core.Options {
			files := map[string]string{fmt.Sprint("g", depth): "[End] = a"}
			for i := 1; i < depth; i++ {
				files[fmt.Sprint("g", i)] = fmt.Sprintf(directive, i+1, i)
			}
			return core.Options{Resolver: newLibrary(files)}
		}
		main := fmt.Sprintf(directive, 1, 0)
		wantMatch(t, mustCompile(t, main, chain(core.DefaultMaxImportDepth)).Parse(t.Context(), "a", core.ParseOptions{}))
		wantCompileError(t, main, chain(core.DefaultMaxImportDepth+1), "--max-import-depth")
	}
}

func TestWorkLimits(t *testing.T) {
	g, text := mustCompile(t, "[S] = [S] [S] | a", core.Options{}), words("a", 40)
	for _, opts := range configurations {
		opts.MaxSteps = g.Parse(t.Context(), text, opts).Stats.Steps
		wantMatch(t, g.Parse(t.Context(), text, opts))
		opts.MaxSteps--
		wantLimit(t, g.Parse(t.Context(), text, opts), "--max-steps")

		opts.MaxSteps, opts.MaxMemory = 0, 4<<20
		wantMatch(t, g.Parse(t.Context(), text, opts))
		wantLimit(t, g.Parse(t.Context(), words("a", 20_000), opts), "--max-memory")
		wantMatch(t, g.Parse(t.Context(), "a a", opts))
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	stop := func(...any) (any, error) { cancel(); return true, nil }
	g := mustCompile(t, "[S] = [S] [S]\n| a @if(stop())", core.Options{Functions: map[string]core.Function{"stop": stop}})
	result := g.Parse(ctx, words("a", 20_000), core.ParseOptions{})
	if wantLimit(t, result, "cancel"); result.Stats.Steps > 100_000 {
		t.Errorf("went on for %d steps", result.Stats.Steps)
	}
}

// Each of these is small, and asks for far more than any machine has.
func TestExplosionsReachALimit(t *testing.T) {
	doubling := "[S] = [E40] a\n[E0] = ()\n"
	for i := range 40 {
		doubling += fmt.Sprintf("[E%d] = [E%d] [E%[2]d]\n", i+1, i)
	}
	for name, c := range map[string]struct {
		source string
		tokens int
		opts   core.ParseOptions
	}{
		"a tree of 2^40 empty nodes": {doubling, 1, core.ParseOptions{}},
		"a value that doubles":       {"[S] = [S] a => [S, S]\n| a", 100, core.ParseOptions{}},
		"a value that nests":         {"[S] = [S] a => [S]\n| a", 5000, core.ParseOptions{}},
		"doubling, then spelled out": {"[R] = [S] => len(toJSON(S))\n[S] = [S] a => [S, S]\n| a", 100, core.ParseOptions{}},
		"2^100 sequences to judge":   {"[S] = ([A] | [B])+ @if(len(A) < 0)\n[A] = a\n[B] = a", 100, core.ParseOptions{}},
		"a loop that reads a list":   {"[S] = a+ @if(all(tokens, # in tokens))", 100_000, core.ParseOptions{}},
		"every span of a long row":   {"@mode search\n[S] = a+", 20_000, core.ParseOptions{OverlapAll: true}},
		"a billion trees":            {"[S] = [S] [S] | a", 40, core.ParseOptions{Trees: 1e9}},
	} {
		t.Run(name, func(t *testing.T) {
			c.opts.MaxSteps, c.opts.MaxMemory = 5_000_000, 32<<20
			wantLimit(t, mustCompile(t, c.source, core.Options{}).Parse(t.Context(), words("a", c.tokens), c.opts), "limit")
		})
	}
}

func TestPatternLimit(t *testing.T) {
	pattern := func(n int) string { return "[S] = (a | b)* a" + strings.Repeat(" (a | b)", n) }
	wantMatch(t, mustCompile(t, pattern(10), core.Options{}).Parse(t.Context(), "b a "+words("b", 10), core.ParseOptions{}))
	wantCompileError(t, pattern(40), core.Options{}, "too many ways")
}

func TestExpressionsAreBounded(t *testing.T) {
	for expression, naming := range map[string]string{
		"count(tokens, any(tokens, # == 'a'))": "a loop inside a loop",
		"1..len(text)":                         "a range needs whole numbers",
		"0..10000":                             "at most 10000",
		"now()":                                "clock",
		"$env":                                 "not a child",
	} {
		wantCompileError(t, "[S] = a => "+expression, core.Options{}, naming)
	}
	if m := wantMatch(t, mustCompile(t, "[S] = a => len(1..10000)", core.Options{}).Parse(t.Context(), "a", core.ParseOptions{})); m.Value != 10000 {
		t.Errorf("got %v", m.Value)
	}
}

// Steps stand in for time: ten times the tokens may take eleven times as many.
func TestLongRowsAreLinear(t *testing.T) {
	for _, source := range []string{
		"[S] = [S] a | a",
		"[S] = a [S] | a",
		"[S] = a [S] [E] | a\n[E] = ()",
		"[S] = a [T]?\n[T] = [S]",
		"[S] = a+",
		"[S] = ([A] | [B])+\n[A] = a\n[B] = a",
		"[S] = a [S] => S + 1\n| a => 1",
		"[S] = a [S] @if(S > 0) => S + 1\n| a => 1",
		"@mode search\n[S] = a [S] | a",
		"@mode search\n[S] = a+",
		"@mode search\n[S] = a a",
	} {
		g := mustCompile(t, source, core.Options{})
		var steps [2]int64
		for i, n := range []int{10_000, 100_000} {
			result := g.Parse(t.Context(), words("a", n), core.ParseOptions{Trees: 1})
			wantMatch(t, result)
			if steps[i] = result.Stats.Steps; result.Matches[len(result.Matches)-1].End != 2*n-1 {
				t.Errorf("%s: the matches stop short", source)
			}
		}
		if steps[1] > 11*steps[0] {
			t.Errorf("%s: steps grow from %d to %d", source, steps[0], steps[1])
		}
	}
}

func TestLeoOffIsQuadratic(t *testing.T) {
	g, text := mustCompile(t, "[S] = a [S] | a", core.Options{}), words("a", 2000)
	on, off := g.Parse(t.Context(), text, core.ParseOptions{Engine: "dfa"}), g.Parse(t.Context(), text, core.ParseOptions{Engine: "dfa", Leo: "off"})
	if wantMatch(t, off); off.Stats.Steps < 100*on.Stats.Steps {
		t.Errorf("%d steps without Leo reduction, %d with it", off.Stats.Steps, on.Stats.Steps)
	}
}

func TestAnnotatorsShareTheRowsLimits(t *testing.T) {
	library := core.Options{Resolver: newLibrary(map[string]string{"x": "[S] = [S] [S] | a", "y": "[S] = [S] [S] | a"})}
	one := mustCompile(t, "@annotator X grammar x\n[R] = [X]", library)
	two := mustCompile(t, "@annotator X grammar x\n@annotator Y grammar y\n[R] = [X] | [Y]", library)
	text := words("a", 60)
	steps := one.Parse(t.Context(), text, core.ParseOptions{}).Stats.Steps
	wantMatch(t, one.Parse(t.Context(), text, core.ParseOptions{Limits: core.Limits{MaxSteps: steps}}))
	wantLimit(t, one.Parse(t.Context(), text, core.ParseOptions{Limits: core.Limits{MaxSteps: steps / 2}}), fmt.Sprint(steps/2, " steps"))
	wantLimit(t, two.Parse(t.Context(), text, core.ParseOptions{Limits: core.Limits{MaxSteps: steps * 3 / 2}}), "--max-steps")
	wantLimit(t, one.Parse(t.Context(), words("a", 2000), core.ParseOptions{Limits: core.Limits{MaxMemory: 1 << 20}}), "1048576 bytes")
}

func TestLinesShareAPatternLimit(t *testing.T) {
	costly := "[S] = (a | b)* a" + strings.Repeat(" (a | b)", 11) + "\n"
	mustCompile(t, strings.Repeat(costly, 3), core.Options{})
	wantCompileError(t, strings.Repeat(costly, 1000), core.Options{}, "automaton steps in all")
}

func TestDiagnosticsAreBounded(t *testing.T) {
	g := mustCompile(t, "[S] = b (a"+strings.Repeat(" a", 5000)+")\n| a"+strings.Repeat("|a", 20_000), core.Options{})
	wantMatch(t, g.Parse(t.Context(), "b "+words("a", 5001), core.ParseOptions{}))
	if n := len(g.Warnings()); n != 10_000 {
		t.Errorf("got %d warnings", n)
	}
}

func TestARegularExpressionThatExplodesIsChargedForIt(t *testing.T) {
	text, opts := words(strings.Repeat("ab", 500), 100), core.ParseOptions{Limits: core.Limits{MaxMemory: 4 << 20}}
	wantMatch(t, mustCompile(t, "[S] = `(a|b)*ab`+", core.Options{}).Parse(t.Context(), text, opts))
	wantLimit(t, mustCompile(t, "[S] = `(a|b)*a(a|b){41}`+", core.Options{}).Parse(t.Context(), text, opts), "--max-memory")
}

// Two grammars on each level use both of the next, so there are 2^24 paths to the last.
func TestAnAnnotatorRunsOnceOnARow(t *testing.T) {
	const levels = 24
	files := map[string]string{}
	for level := range levels {
		source := fmt.Sprintf("@annotator A grammar a%d\n@annotator B grammar b%[1]d\n[S] = [A] | [B]", level+1)
		if level == levels-1 {
			source = "[S] = x @if(count_run())"
		}
		files[fmt.Sprint("a", level)], files[fmt.Sprint("b", level)] = source, source
	}
	runs := 0
	functions := map[string]core.Function{"count_run": func(...any) (any, error) { runs++; return true, nil }}
	g := mustCompile(t, files["a0"], core.Options{Resolver: newLibrary(files), Functions: functions})
	result := g.Parse(t.Context(), "x", core.ParseOptions{})
	if wantMatch(t, result); runs != 2 || result.Stats.Steps < 2*levels {
		t.Errorf("the last two grammars ran %d times, and the row counts %d steps", runs, result.Stats.Steps)
	}
	wantLimit(t, g.Parse(t.Context(), "x", core.ParseOptions{Limits: core.Limits{MaxSteps: result.Stats.Steps - 1}}), "--max-steps")
	wantLimit(t, g.Parse(t.Context(), words("y", 1000), core.ParseOptions{Limits: core.Limits{MaxSteps: 10_000}}), "--max-steps")
	wantLimit(t, g.Parse(t.Context(), words("y", 10_000), core.ParseOptions{Limits: core.Limits{MaxMemory: 2 << 20}}), "--max-memory")
}

// Each row has results of about 4 MB when they are written out, though little of that is held in memory.
func TestResultsCountAsTheyAreWritten(t *testing.T) {
	long := strings.Repeat("a", 1000)
	for name, c := range map[string]struct {
		source, text string
		overlap      bool
	}{
		"escapes":  {"@mode search\n[S] = a => repeat('\\u0001', 1000)", words("a", 660), false},
		"texts":    {"@mode search\n[S] = [*]+ => 1", words(long, 28), true},
		"values":   {"@mode search\n[S] = a => repeat('x', 1000)", words("a", 4000), false},
		"captures": {"@capture A\n@capture B\n@capture C\n[S] = [A] => 1\n[A] = [B] => 1\n[B] = [C] => 1\n[C] = [*]+ => 1", words(long, 1000), false},
	} {
		t.Run(name, func(t *testing.T) {
			g, opts := mustCompile(t, c.source, core.Options{}), core.ParseOptions{OverlapAll: c.overlap}
			opts.MaxMemory = 6 << 20
			wantLimit(t, g.Parse(t.Context(), c.text, opts), "--max-memory")
			opts.MaxMemory = 12 << 20
			wantMatch(t, g.Parse(t.Context(), c.text, opts))
		})
	}
}

// The lattice, the forest and the results each fit the limit alone.
func TestARowHasOneMemoryLimit(t *testing.T) {
	g, text := mustCompile(t, "@mode search\n[S] = b", core.Options{}), words("a", 200_000)+" "+words("b", 10_000)
	wantLimit(t, g.Parse(t.Context(), text, core.ParseOptions{Limits: core.Limits{MaxMemory: 4 << 20}}), "--max-memory")
	wantMatch(t, g.Parse(t.Context(), text, core.ParseOptions{Limits: core.Limits{MaxMemory: 8 << 20}}))
}
