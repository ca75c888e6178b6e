package expr

import (
	"errors"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/work"
)

// None of these would end, or fit in memory, if it ran unmetered.
func TestCostlyExpressionsReachALimit(t *testing.T) {
	const (
		doubled = "let x = reduce(1..60, [#acc, #acc], 0); let y = reduce(1..60, [#acc, #acc], 0); "
		many    = `let x = split(repeat("a", 200000), ""); `
		long    = `let x = repeat("a", 400000); `
	)
	for _, source := range []string{
		doubled + "string(x)", doubled + "toJSON(x)", doubled + "flatten(x)", doubled + "max(x)", doubled + "median(x)",
		doubled + "x == y", doubled + "x in [y]", doubled + "uniq([x, y])", doubled + "fromPairs([[x, x, x]])", doubled + "x[0][0][y]",
		doubled + "string(reduce([], 1, x))", "string(reduce(1..9999, [#acc], 0))",
		many + `count(x, # + "b" in x)`, many + "uniq(map(x, #index))", many + "concat(x" + strings.Repeat(", x", 2000) + ")",
		many + "map(filter(x, true), len(reverse(x)))",
		long + "map(1..9999, upper(x))", long + `map(1..9999, x + "b")`, long + "sortBy(1..9999, x)",
		long + "x matches `(a?b?){1000}c`", long + "x matches repeat(`(a?b?){1000}`, 2) + `c`",
	} {
		p, fault := Compile(source, Scope{})
		if fault != nil {
			t.Errorf("%.200s: %v", source, fault)
		} else if _, err := run(t, p); !errors.As(err, new(*work.LimitError)) {
			t.Errorf("%.200s: got %v, want a limit", source, err)
		}
	}
}

func TestWhatAnInputHoldsIsPaidFor(t *testing.T) {
	input := map[string]any{"list": make([]any, 100_000)}
	for source, limit := range map[string]bool{"count(X.list, 1 in X.list)": true, "count(X.list, # == nil)": false, "[X, X]": false} {
		p, _ := Compile(source, Scope{})
		if _, err := run(t, p, input); errors.As(err, new(*work.LimitError)) != limit || !limit && err != nil {
			t.Errorf("%s: got %v", source, err)
		}
	}
}

func TestAllThatAResultKeepsIsCounted(t *testing.T) {
	p, _ := Compile("{a: [upper(text)]}", Scope{})
	var m Machine
	var meter work.Meter
	meter.Reset(t.Context(), 1e6, 1e6)
	if v, err := m.Run(p, []any{strings.Repeat("a", 50_000)}, &meter); err != nil || m.Kept(v) < 50_000 {
		t.Errorf("kept %d bytes, %v", m.Kept(v), err)
	}
}

func TestExpressionsThatExplodeAreRefused(t *testing.T) {
	for _, around := range [][2]string{{"(1 < (", " ? 1 : 2) < 3)"}, {"(", " ?: true)"}, {"((", " ? 1 : 2) in 1..2)"}} {
		for depth, refused := range map[int]bool{5: false, 60: true} {
			source := strings.Repeat(around[0], depth) + "x" + strings.Repeat(around[1], depth)
			if _, fault := Compile(source, Scope{}); (fault != nil) != refused || refused && !strings.Contains(fault.Message, "too large") {
				t.Errorf("%d of %q: got %v", depth, around, fault)
			}
		}
	}
	for repeats, refused := range map[int]bool{19: false, 20: true} {
		if _, fault := Compile("text matches `"+strings.Repeat("a{1000}b{1}", repeats)+"`", Scope{}); (fault != nil) != refused {
			t.Errorf("a pattern of %d repeats: got %v", repeats, fault)
		}
	}
}
