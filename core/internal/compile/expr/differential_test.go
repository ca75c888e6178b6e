package expr

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/espalier-ide/espalier/core/internal/source/std"
	"github.com/espalier-ide/espalier/core/internal/source/syntax"
	"github.com/espalier-ide/espalier/core/internal/work"
)

// samples holds inputs by sort: Number, Text, Bool, List and Map.
var samples = map[byte][]any{
	'N': {0, 1, -2, int64(3), int64(12), int64(31), int64(2024), 0.1, 2.5, -1.0, 1e300, int64(math.MaxInt64), math.MinInt, int64(4111111111111111)},
	'T': {"", "kg", "g", "lb", "US", " 5 É€ ", "12", "1.50", "a,b,a", "2024-02-29", "[1, {\"a\": 2}]"},
	'B': {true, false},
	'L': {[]any{}, []any{int64(3), 1, 2.5}, []any{"b", "a", "b"}, []any{1, nil, "a"}, []any{[]any{"k", 1}, []any{"j", 2}}, []any{int64(math.MaxInt64), int64(9)}},
	'M': {map[string]any{}, map[string]any{"a": int64(1), "kg": "x"}, map[string]any{"a": 1.0, "b": nil, "c": map[string]any{"a": []any{1}}},
		map[string]any{"value": 2.0, "unit": "lb", "grams": 907.18, "count": int64(2), "month": 3, "day": int64(4), "year": int64(2020), "weekday": 1, "from": 8, "above": 1, "below": 4, "start": "2020", "end": "2021", "a": int64(3), "b": int64(4)}},
}

const sorts = "NTBLM"

// forms holds expressions by sort. $N is a hole for a number, $A for anything, and %B for the body of a loop.
var forms = map[byte][]string{
	'N': strings.Split("0¦1¦2¦-1¦7¦0.5¦9223372036854775807¦-$N¦+$N¦$N + $N¦$N - $N¦$N * $N¦$N / $N¦$N % $N¦$N ** $N¦$N ^ 2¦len($A)¦abs($N)¦round($N)¦floor($N)¦ceil($N)¦"+
		"int($A)¦float($A)¦log2($N)¦min($N, $N)¦max($N, $N)¦max($L)¦min($L, $N)¦mean($L)¦median($L, $N)¦sum($L)¦sum($L, %N)¦count($L, %B)¦count($L)¦findIndex($L, %B)¦"+
		"findLastIndex($L, %B)¦indexOf($T, $T)¦lastIndexOf($T, $T)¦digits($T)¦direction($T, $T, {past: $T})¦parseint($T, 16)¦weekday($T)¦bitand($N, 6)¦bitor($N, $N)¦bitxor($N, 5)¦bitnand($N, 1)¦bitshl($N, 2)¦"+
		"bitshr($N, $N)¦bitushr($N, 1)¦bitnot($N)¦reduce($L, #acc + # * #index, $N)", "¦"),
	'T': strings.Split("'a'¦''¦'é€'¦','¦$T + $T¦$T[$N]¦$T[$N:]¦$T[:$N]¦$T[$N:$N]¦upper($T)¦lower($T)¦trim($T)¦trim($T, $T)¦trimPrefix($T, $T)¦trimSuffix($T)¦string($A)¦type($A)¦"+
		"replace($T, $T, $T)¦repeat($T, 2)¦join($L, $T)¦toJSON($A)¦toBase64($T)¦fromBase64($T)¦unescape($T)¦canonicalip('::1')¦firstword($T)¦lastword($T)¦isodate($N, $N, $N)¦adddays($T, $N)¦$T | upper()¦"+
		"title($T)¦format('%s: %d', $T, $N)¦regexreplace($T, `[a-z]`, $T)¦parsedate($T, '%' + 'F')¦dateadd('2024-01-31', $N, 'month')¦"+
		"datespan($T, 'day')¦finddate({day: $N}, '2024-01-31', $N)¦findtime('07:15', $T, $N)¦utcoffset($T, $T, $A)", "¦"),
	'B': strings.Split("true¦false¦not $B¦$B && $B¦$B or $B¦$A == $A¦$A != $A¦$M == $M¦$L == $L¦$N == $N¦$N < $N¦$N <= $N¦$N > $N¦$N >= $N¦$T < $T¦$T >= $T¦$N < $N <= $N¦$A in $L¦"+
		"$T in $M¦$A not in ['kg', 'a', '']¦$A in 1..12¦$T contains $T¦$T startsWith $T¦$T endsWith $T¦$T matches `^\\d`¦$T matches `[a-z]$`¦$T matches `g|\\d`¦$T matches $T¦"+
		"hasPrefix($T, $T)¦hasSuffix($T, $T)¦all($L, %B)¦any($L, %B)¦none($L, %B)¦one($L, %B)¦count($L, %B) > 1¦len(filter($L, %B)) <= 1", "¦"),
	'L': strings.Split("[]¦[1, 'a', -2.5]¦1..3¦-1..-2¦[$A]¦[$N, $N, $N]¦[$T, $T]¦[[$A, $A]]¦$L[$N:]¦$L[$N:$N]¦map($L, %A)¦map($L, [sum([#index, 1]), #])¦filter($L, %B)¦sortBy($L, %A)¦sortBy($L, #, 'desc')¦"+
		"sort($L)¦sort($L, 'desc')¦reverse($L)¦uniq($L)¦concat($L, $L)¦flatten($L)¦take($L, $N)¦split($T, $T)¦splitAfter($T, ',', 2)¦keys($M)¦values($M)¦toPairs($M)", "¦"),
	'M': strings.Split("{}¦{kg: 1000, a: [1]}¦{b: $A, a: $A}¦{a: $A, a: $A}¦{($T): $A, a: 1}¦merge($M, $M)¦::merge($M, $M)¦groupBy($L, %A)¦fromPairs($L)¦"+
		"{i: 1, h: 2, g: $N, f: 4, e: 5, d: 6, c: 7, b: 8, a: 9, kg: 10}", "¦"),
	'A': strings.Split("nil¦$A ?? $A¦$B ? $A : $A¦$B ?: $A¦if $B { $A } else { $A }¦$A; $A¦let v = $A; [v, $A, v]¦let w = $N; w + $N * w¦$M.a¦$M[$T]¦$A?.c.a¦$A?.c?.a?.[0]¦$A?.[1:]¦$L[$N]¦$L?.[$N]¦"+
		"first($A)¦last($A)¦get($A, $A)¦get($L, $N)¦find($L, %B)¦findLast($L, %B)¦first(filter($L, %B))¦filter($L, %B)[-1]¦reduce($L, [#acc, %A])¦fromJSON($T)", "¦"),
}

var hole = regexp.MustCompile(`[$%][A-Z]`)

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

// randomExpression is mostly of the sort asked for. Its names, such as N1, start with their sort.
func randomExpression(r *rand.Rand, sort byte, depth int, inLoop bool) string {
	if sort == 'A' || r.IntN(12) == 0 {
		sort = (sorts + "AA")[r.IntN(len(sorts)+2)]
	}
	if depth == 0 || r.IntN(6) == 0 {
		if inLoop && r.IntN(2) == 0 {
			return "#"
		}
		return fmt.Sprintf("%c%d", sort, r.IntN(3))
	}
	return "(" + hole.ReplaceAllStringFunc(pick(r, forms[sort]), func(h string) string {
		return randomExpression(r, h[1], depth-1, inLoop || h[0] == '%')
	}) + ")"
}

// randomInputs gives each name a value of the sort that sortOf asks for, or else of any.
func randomInputs(r *rand.Rand, p *Program, sortOf func(name string) byte) map[string]any {
	env := map[string]any{}
	for _, in := range p.Inputs {
		switch Lookup(in.Text) {
		case NotBuiltin:
			env[in.Text] = nil
			if from := samples[sortOf(in.Text)]; from != nil && r.IntN(15) > 0 {
				env[in.Text] = pick(r, from)
			}
		case Start, End:
			env[in.Text] = r.IntN(5)
		case Tokens:
			env[in.Text] = []any{"5", "kg"}
		case DayFirst, YearFirst:
			env[in.Text] = r.IntN(2) == 0
		case Within, Touches:
			env[in.Text] = func(tags ...string) bool { return len(tags) == 1 }
		default:
			env[in.Text] = pick(r, samples['T'])
		}
	}
	return env
}

// asChild returns x as an expression would have made it, where Of returns it as an annotator would.
func asChild(x any) Value {
	switch x := x.(type) {
	case []any:
		var items []Value
		for _, item := range x {
			items = append(items, asChild(item))
		}
		return List(items)
	case map[string]any:
		var fields []field
		for key, item := range x {
			fields = append(fields, field{key, asChild(item)})
		}
		return mapOf(fields)
	}
	return Of(x)
}

// stopsEarly finds what may skip an item on which the oracle fails.
var stopsEarly = regexp.MustCompile(`(filter|count)\(`)

// compare checks that p and the oracle both fail, or give one value in the same Go types. It reports whether there was a value.
func compare(t *testing.T, m *Machine, p *Program, env map[string]any) (valued bool) {
	t.Helper()
	ask := sync.OnceValues(func() (any, error) {
		x, err := oracle(p.Text, env)
		if err != nil {
			return nil, err
		}
		return m.Precision.Plain(x, new(100_000))
	})
	for _, valueOf := range []func(any) Value{asChild, Of} {
		var inputs []Value
		for _, in := range p.Inputs {
			inputs = append(inputs, valueOf(env[in.Text]))
		}
		var meter work.Meter
		meter.Reset(t.Context(), 200_000, 16<<20)
		var got any
		v, err := m.Run(p, inputs, &meter)
		if err == nil {
			got, err = m.Precision.Plain(v, new(100_000))
		}
		if meter.Err() != nil || errors.Is(err, errBuilt) || errors.Is(err, errPatternSize) || errors.Is(err, ErrTooLarge) {
			return false // The oracle might never end.
		}
		if err != nil && strings.Contains(err.Error(), "a function is not a value") {
			return false // It would print an address.
		}
		want, wantErr := ask()
		if errors.Is(wantErr, errUnsure) || wantErr != nil && stopsEarly.MatchString(p.Text) {
			return false
		}
		if (err == nil) != (wantErr == nil) || err == nil && !reflect.DeepEqual(got, want) {
			t.Fatalf("%s\non %#v\ngot  %#v, %v\nwant %#v, %v", p.Text, env, got, err, want, wantErr)
		}
		valued = err == nil
	}
	return valued
}

func firstLetter(name string) byte { return name[0] }

func TestRandomExpressionsAgreeWithTheOracle(t *testing.T) {
	const seeds = 6000
	var m Machine
	var valued []string
	for seed := range uint64(seeds) {
		r := rand.New(rand.NewPCG(seed, 0))
		p, fault := Compile(randomExpression(r, 'A', 1+r.IntN(3), false), Scope{})
		for i := 0; i < 3 && fault == nil; i++ {
			if compare(t, &m, p, randomInputs(r, p, firstLetter)) {
				valued = append(valued, p.Text)
			}
		}
	}
	if len(valued) < seeds {
		t.Errorf("only %d runs had a value", len(valued))
	}
	for _, name := range FunctionNames() {
		calls := func(text string) bool { return strings.Contains(text, name+"(") }
		if Lookup(name) == NotBuiltin && !slices.ContainsFunc(valued, calls) {
			t.Errorf("no run of %s() had a value", name)
		}
	}
}

func standardExpressions(t testing.TB) (texts []string) {
	for _, name := range std.Names() {
		source, _ := std.Read(name)
		file := syntax.Parse(string(source), 200)
		for _, rule := range file.Rules {
			for _, word := range append(slices.Clip(rule.Ifs), rule.Value) {
				if word.Text != "" {
					texts = append(texts, word.Text)
				}
			}
		}
	}
	if len(texts) < 200 {
		t.Fatalf("found only %d expressions", len(texts))
	}
	slices.Sort(texts)
	return slices.Compact(texts)
}

var memberKey = regexp.MustCompile(`\.(\pL+)`)

// shaped returns a map with all the keys that an expression reads, or a list of such maps,
// if it uses a name in that way. Otherwise it returns plain.
func shaped(r *rand.Rand, text, name string, plain any) any {
	var record func(depth int) map[string]any
	record = func(depth int) map[string]any {
		m := map[string]any{}
		for _, found := range memberKey.FindAllStringSubmatch(text, -1) {
			switch key := found[1]; {
			case depth > 0 && strings.Contains(text, "."+key+"."):
				m[key] = record(depth - 1)
			case r.IntN(5) == 0:
				m[key] = pick(r, samples["TB"[r.IntN(2)]])
			default:
				m[key] = pick(r, samples['N'])
			}
		}
		return m
	}
	switch {
	case strings.Contains(text, name+"["), strings.Contains(text, "("+name+", ") && strings.Contains(text, "#."):
		return []any{record(1), record(1)}
	case strings.Contains(text, name+"."):
		return record(1)
	}
	return plain
}

// calendarInputs has children that cannot be random text, such as dates and units.
var calendarInputs = func() map[string][]any {
	days, signs := []any{"2024-02-29T09:00:00", "1999-12-31"}, []any{-1, 1}
	length := map[string]any{"count": 2, "unit": "week", "by": -1, "weekday": 4, "months": 14, "seconds": 90}
	clock := map[string]any{"time": "03:00", "marked": false}
	return map[string][]any{
		"Now": days, "Given": days, "a": append(days, clock), "b": {clock, 2}, "OfWhole": {"2024-02"}, "Time": {"03:00"}, "unit": {"day", "quarter"}, "name": {"金曜"},
		"u": {"cm"}, "third": {"mm"},
		"Year": {2024}, "Month": {2}, "Rank": signs, "Day": signs, "lead": signs, "sign": signs,
		"Shift": {length}, "Step": {length}, "r": {length}, "l": {length}, "Length": {length, []any{length}},
		"t": {map[string]any{"day": "2024-02-29", "from": "18:00", "start": "11:00", "end": "01:00", "zone": "ET"}},
	}
}()

func TestStandardGrammarsAgreeWithTheOracle(t *testing.T) {
	var m Machine
	for _, text := range standardExpressions(t) {
		r := rand.New(rand.NewPCG(1, 0)) // its own, so that an edit of one expression changes no other's inputs
		p, fault := Compile(text, Scope{})
		if fault != nil {
			t.Fatalf("%s: %v", text, fault)
		}
		sortOf := func(name string) byte {
			if strings.Contains(text, name+".") {
				return 'M'
			}
			return "NNNNTTMLB"[r.IntN(9)]
		}
		valued := 0
		for i := 0; i < 2000 && valued < 5; i++ {
			env := randomInputs(r, p, sortOf)
			for _, in := range p.Inputs {
				if i%2 == 1 && Lookup(in.Text) == NotBuiltin {
					env[in.Text] = shaped(r, text, in.Text, env[in.Text])
				}
				if values, ok := calendarInputs[in.Text]; ok && i%4 >= 2 {
					env[in.Text] = pick(r, values)
				}
			}
			if compare(t, &m, p, env) {
				valued++
			}
		}
		if valued == 0 {
			t.Errorf("%s never had a value", text)
		}
	}
}

func FuzzExpression(f *testing.F) {
	for seed := range uint64(100) {
		f.Add(randomExpression(rand.New(rand.NewPCG(seed, 1)), 'A', 2, false), seed)
	}
	f.Fuzz(func(t *testing.T, text string, seed uint64) {
		if p, fault := Compile(text, Scope{}); fault == nil && !strings.Contains(text, "$env") {
			compare(t, new(Machine), p, randomInputs(rand.New(rand.NewPCG(seed, 0)), p, firstLetter))
		}
	})
}

// These are the differences from expr that oracle_test.go models, and those from its optimizer, which Espalier does not use.
func TestDeliberateDifferences(t *testing.T) {
	checkValues(t, "€5", map[string]any{
		`sum([9223372036854775807, len(text)])`:         9223372036854775809.0,
		`sum(9223372036854775806..9223372036854775807)`: 18446744073709551613.0,
		`sum([text, text], 4611686018427387904)`:        9223372036854775808.0,
		`9223372036854775807 + 1`:                       9223372036854775808.0,
		`9223372036854775805 + len(text)`:               math.MaxInt,
		`abs(-9223372036854775807 - 1)`:                 9223372036854775808.0,
		`{a: digits(text)} == {a: 5.0}`:                 true,
		`get([text, 1][0], 0) + [text, 1][0]?.[0]`:      "€€",
		`[len(text), text][0] not in ["a"]`:             true,
		`[nil, text][0] in [""]`:                        false,
		`merge(groupBy([1], text), nil)`:                map[string]any{"€5": []any{1}},
		`{a: text}.b?.[1:]`:                             nil,
	})
	// Its optimizer skips an operand of the first and makes + of the second, and its machine takes an empty map for a list.
	for _, source := range []string{`int(text) > 0 && false`, `sum([text, text])`, `sum([{}, text][0])`} {
		p, _ := Compile(source, Scope{})
		if v, err := run(t, p, "a"); err == nil {
			t.Errorf("%s = %v, want an error", source, v)
		}
	}
}
