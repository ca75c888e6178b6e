package expr

import "testing"

func TestPlacesCountCharacters(t *testing.T) {
	checkValues(t, "€5 é!", map[string]any{
		`text[1:]`:                        "5 é!",
		`text[:-2]`:                       "€5 ",
		`text[len(text) - 2:]`:            "é!",
		`text[4:2] + text[9:]`:            "",
		`text[-9:1]`:                      "€",
		`text[0] == "€"`:                  true,
		`[text, 1][0][-2]`:                "é",
		`last([text, 1][0])`:              "!",
		`indexOf(text, "é")`:              3,
		`indexOf(text, "x")`:              -1,
		`text[lastIndexOf(text, " "):]`:   " é!",
		`[1, 2, 3][1:]`:                   []any{2, 3},
		`first([])`:                       nil,
		`{a: nil}.a?.b?.[0] ?? len(text)`: 5,
		`{a: [text]}?.a[0][1:2] ?? "no"`:  "5",
	})
}

func TestMapsAreListedInOrder(t *testing.T) {
	const m = "{d: 4, b: 2, e: 5, a: 1, c: len(text), g: 7, f: 6, i: 9, h: 8}"
	for range 20 {
		checkValues(t, "abc", map[string]any{
			"join(keys(" + m + "))":                         "abcdefghi",
			"values(" + m + ")":                             []any{1, 2, 3, 4, 5, 6, 7, 8, 9},
			"toPairs(" + m + ")[1]":                         []any{"b", 2},
			"keys(groupBy([10, len(text), 9, 3], #))":       []any{3, 9, 10},
			`merge(fromPairs([[1, 1], ["1", text]]), nil)`:  map[string]any{"1": "abc"},
			`merge(fromPairs(toPairs({a: text})), {b: 1})`:  map[string]any{"a": "abc", "b": 1},
			`let l = [3, len(text), 1]; sort(l); [l[0]][0]`: 3,
		})
	}
}

func TestNumbersKeepTheirValue(t *testing.T) {
	checkValues(t, "900000000000000000", map[string]any{
		`digits(text) * 1000`:                  9e20,
		`digits(text) * 10 + 1`:                int64(9000000000000000001),
		`digits(text) * 10 + digits(text)`:     9.9e18,
		`-digits(text) * 10 - digits(text)`:    -9.9e18,
		`string(2.5 * 1000000)`:                "2500000",
		`string(0.1 * 3)`:                      "0.3",
		`1 < len(text) + 1 < 20`:               true,
		`sum(map(filter(1..4, # > 2), # * 2))`: 14,
	})
}

func TestWhatHasNoValueFails(t *testing.T) {
	for _, source := range []string{`int(1e30)`, `int(0 / 0)`, `string(1 / 0)`, `"é"[1]`, `keys([1, {}][0])`, `map(["é", 1][0], #)`, `string(within)`} {
		p, fault := Compile(source, Scope{})
		if fault != nil {
			t.Fatalf("%s: %v", source, fault)
		}
		if v, err := run(t, p, func(...string) bool { return true }); err == nil {
			t.Errorf("%s = %v, want an error", source, v)
		}
	}
}

func TestFailuresNameTheirCause(t *testing.T) {
	for source, want := range map[string]string{
		`X + 1`:         "invalid operation: nil + int",
		`X.unit`:        "cannot fetch unit from nil",
		`upper(X)`:      "invalid operation: upper(nil)",
		`split("a", X)`: "invalid operation: split(string, nil)",
		`X ? 1 : 2`:     "a condition must be true or false, not nil",
		`[X][2]`:        "index out of range: 2 (the array has length 1)",
		`[1][reduce(1..60, [#acc, #acc], 0) ?? 1]`: "cannot index array with array",
		`sum(X)`:             "a list is needed, not nil",
		`{(X): 1}`:           "a map's key must be text, not nil",
		`7 % (X ?? 0)`:       "integer divide by zero",
		`[X.a, upper(X), X]`: "cannot fetch a from nil",
	} {
		p, fault := Compile(source, Scope{})
		if fault != nil {
			t.Fatalf("%s: %v", source, fault)
		}
		if _, err := run(t, p, nil); err == nil || err.Error() != want {
			t.Errorf("%s: got %v, want %s", source, err, want)
		}
	}
}

func TestFiltersStopAtTheirAnswer(t *testing.T) {
	const list = "[1, text, nil, 2][text == '' ? 0 : 1:]" // # > 0 fails on the two in the middle
	checkValues(t, "", map[string]any{
		"first(filter(" + list + ", # > 0))":    1,
		"filter(" + list + ", # > 0)[0]":        1,
		"last(filter(" + list + ", # > 0))":     2,
		"filter(" + list + ", # > 0)[-1]":       2,
		"count(" + list + ", # > 0) > 0":        true,
		"len(filter(" + list + ", # > 0)) >= 1": true,
	})
}
