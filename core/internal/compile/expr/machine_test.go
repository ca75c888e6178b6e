package expr

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"unsafe"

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
		doubled + "x == y", doubled + "x in [y]", doubled + "uniq([x, y])", doubled + "fromPairs([[x, x, x]])", doubled + "groupBy([1], #)[y]",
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
	if v, err := m.Run(p, []Value{String(strings.Repeat("a", 50_000))}, &meter); err != nil || m.Kept(v) < 50_000 {
		t.Errorf("kept %d bytes, %v", m.Kept(v), err)
	}
}

func TestExpressionsThatExplodeAreRefused(t *testing.T) {
	for _, around := range [][2]string{{"(1 < (", " ? 1 : 2) < 3)"}, {"(", " ?: true)"}} {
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

func TestNestedRangeTestsDoNotExplode(t *testing.T) {
	checkValues(t, "", map[string]any{strings.Repeat("((", 60) + `text == ""` + strings.Repeat(" ? 1 : 2) in 1..2)", 60): true})
}

func TestOneRunBuildsAMillionItemsOrBytes(t *testing.T) {
	for source, fits := range map[string]bool{
		`repeat("x", 510000)`:                            true,
		`repeat("x", 1000000)`:                           true,
		`repeat("x", 1000001)`:                           false,
		`repeat("xyz", 333333)`:                          true,
		`repeat("xyz", 333334)`:                          false,
		`repeat("x", 500000) + repeat("y", 500000)`:      true,
		`repeat("x", 500000) + repeat("y", 500001)`:      false,
		`replace(repeat("x", 500000), "x", "yz")`:        true,
		`replace(repeat("x", 500001), "x", "yz")`:        false,
		`len(split(repeat("x", 500000), ""))`:            true,
		`len(split(repeat("x", 500001), ""))`:            false,
		`repeat("x", 990001) + string(len(1..10000))`:    false,
		`upper(repeat("x", 1000000) + "and more") != ""`: true,
	} {
		p, _ := Compile(source, Scope{})
		if _, err := run(t, p); fits && err != nil || !fits && !errors.Is(err, errBuilt) {
			t.Errorf("%s: got %v", source, err)
		}
	}
}

func TestNumbersAndTextsNeedNoAllocation(t *testing.T) {
	if size := unsafe.Sizeof(Value{}); size > 16 {
		t.Errorf("a Value has %d bytes", size)
	}
	p, fault := Compile("let g = n * {g: 1, kg: 1000}[unit] + 0.5; g > 2 && n in 1..9999 && lower(unit[:1]) in ['k'] && "+
		"firstword(unit) matches `g$` ? max(round(g), len(unit)) : nil", Scope{})
	if fault != nil {
		t.Fatal(fault)
	}
	var m Machine
	var meter work.Meter
	meter.Reset(t.Context(), 1e6, 1e6)
	inputs := []Value{Int(3), String("kg")}
	allocations := testing.AllocsPerRun(10, func() {
		if v, err := m.Run(p, inputs, &meter); v != Float(3001) {
			t.Fatal(v, err)
		}
	})
	if allocations > 0 {
		t.Errorf("a run allocates %v times", allocations)
	}
}

func TestExportsShareWhatValuesShare(t *testing.T) {
	v := Int(1)
	for range 18 {
		v = mapOf([]field{{"a", v}, {"b", v}})
	}
	allocations := testing.AllocsPerRun(1, func() {
		budget := 1 << 20
		if _, err := new(Exporter).Plain(v, &budget); err != nil || budget != 1<<19+1 {
			t.Errorf("%d of the budget is left, %v", budget, err)
		}
	})
	if allocations > 1000 {
		t.Errorf("18 maps took %v allocations", allocations)
	}
}

func TestReusedMapsAreThoseOfAFreshExport(t *testing.T) {
	values := []any{nil, 0.0, math.Copysign(0, -1), 1, int64(1), 1.0, 0.30000000000000004, math.NaN(), "1", "", "kilograms", true, []any{1}}
	r := rand.New(rand.NewPCG(1, 0))
	var warm Exporter
	for range 5000 {
		var fields []field
		for range r.IntN(3) {
			fields = append(fields, field{pick(r, []string{"a", "b", "c"}), asChild(pick(r, values))})
		}
		var p Precision
		p.Reset(pick(r, []string{"", "0.30000000000000004"}))
		warm.Reset(&p)
		v, budgets := mapOf(fields), [2]int{100, 100}
		if r.IntN(2) == 0 {
			_, _ = warm.Plain(v, new(100))
		}
		got, gotErr := warm.Plain(v, &budgets[0])
		want, wantErr := p.Plain(v, &budgets[1])
		if fmt.Sprint(got, gotErr) != fmt.Sprint(want, wantErr) || !reflect.DeepEqual(got, want) || gotErr == nil && budgets[0] != budgets[1] {
			t.Fatalf("got %#v, %v; want %#v, %v; budgets %v", got, gotErr, want, wantErr, budgets)
		}
	}
}
