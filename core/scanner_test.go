package core_test

import (
	"context"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/espalier-ide/espalier/core"
)

// rebuilt reads a Value through its methods alone.
func rebuilt(v core.Value) any {
	switch v.Kind() {
	case core.KindBool:
		return v.Bool()
	case core.KindInt:
		return v.Int()
	case core.KindFloat:
		return v.Float()
	case core.KindText:
		return v.Text()
	case core.KindList:
		list := []any{}
		for i := range v.Len() {
			list = append(list, rebuilt(v.Index(i)))
		}
		return list
	case core.KindMap:
		fields := map[string]any{}
		for _, key := range v.Keys() {
			fields[key] = rebuilt(v.Get(key))
		}
		return fields
	}
	return nil
}

func TestScannerGivesWhatParseGives(t *testing.T) {
	g := mustCompile(t, `@mode search
[Pack] = [n:Integer] x [Decimal] [Unit] => {n: n, grams: n * Decimal * Unit, odd: [true, nil, split(text, "x")]}
       | [NumberRange] | [Word] "!" => 1 / len(text[3:])
[Unit] = kg => 1000`, core.Options{})
	texts := []string{"é 3 x 1.1 kg, 2x4kg", "nothing", "2 x 1,500 kg", "4-9", "no!", "yes!"}
	for _, engine := range []string{"", "dfa"} {
		opts := core.ParseOptions{Engine: engine}
		s := g.NewScanner(opts)
		var rows []*core.Scanned
		for range 50 { // Earlier rows must outlast the growth of the Scanner's memory.
			for _, text := range texts {
				rows = append(rows, s.Add(t.Context(), text))
			}
		}
		for i, row := range rows {
			want := g.Parse(t.Context(), texts[i%len(texts)], opts)
			if diff := cmp.Diff(want, row.Result()); diff != "" || row.Status != want.Status || row.Message() != want.Message || len(row.Matches) != len(want.Matches) {
				t.Fatalf("row %d: %s %q\n%s", i, row.Status, row.Message(), diff)
			}
			for k, m := range row.Matches {
				got := core.Match{Start: m.Start, End: m.End, Text: m.Text, Value: m.Value.Any(), Confidence: m.Confidence}
				for _, c := range m.Captures {
					got.Captures = append(got.Captures, core.Capture{Name: g.Captures()[c.Index], Start: c.Start, End: c.End, Text: c.Text, Value: c.Value.Any()})
				}
				json := string(g.AppendValue(nil, want.Matches[k].Value))
				if diff := cmp.Diff(want.Matches[k], got); diff != "" || string(g.AppendJSON(nil, m.Value)) != json || string(g.AppendValue(nil, rebuilt(m.Value))) != json {
					t.Fatalf("row %d: %s as %s\n%s", i, json, g.AppendJSON(nil, m.Value), diff)
				}
			}
		}
		s.Close()
	}
}

func TestScannerAllocatesNothingAndHeedsItsContext(t *testing.T) {
	s := mustCompile(t, "@mode search\n[Weight] = [Decimal] [Unit] => {value: Decimal, unit: Unit}\n[Unit] = kg | g", core.Options{}).NewScanner(core.ParseOptions{})
	ctx, cancel := context.WithCancel(t.Context())
	if allocations := testing.AllocsPerRun(100, func() { s.Scan(ctx, "Müsli 1.5 kg, 2 x 750g") }); allocations > 0 {
		t.Errorf("a row allocates %v times", allocations)
	}
	cancel()
	for rows := 0; s.Scan(ctx, "2 kg").Status != core.StatusLimit; rows++ {
		if rows > 20_000 {
			t.Fatal("the Scanner goes on after its context has ended")
		}
	}
}

func TestObstaclesNameTheLine(t *testing.T) {
	for source, want := range map[string]string{
		"[S] = [S] a | b":                   "",
		"[S] = a\n@input html":              ":2: the input is HTML",
		"[S] = a\n@tokenizer nlp":           ":2: the tokenizer is nlp",
		"[S] = a\n@skip `#.*`":              ":2: the grammar skips comments",
		"[S] = [A]\n[A] = [B]+\n[B] = a?":   ":2: [A] can repeat without consuming text",
		"[S] = a\n  | [A] a\n[A] = [S] b":   ":2: [S] can begin with itself",
		"[S] = a\n  | !b [S] a":             ":2: [S] can begin with itself",
		"[S] = a\n  | b @if(within(\"b\"))": ":2: [S] reads the markup",
	} {
		g := mustCompile(t, source, core.Options{})
		obstacle := g.FastPath()
		if obstacle == nil != (want == "") || obstacle != nil && !strings.Contains(obstacle.String(), want) {
			t.Errorf("%s\ngot %v, want %q", source, obstacle, want)
		}
		if took := g.Parse(t.Context(), "a", core.ParseOptions{}).Stats.Engine == core.FastEngine; took != (want == "") {
			t.Errorf("%s\ntook the fast path: %v", source, took)
		}
	}
}

func TestWhichRowsTakeTheFastPath(t *testing.T) {
	const weight = "@mode search\n@accents ignore\n[S] = [Decimal] (kg | stuck | pièces)"
	for _, c := range []struct {
		source, text string
		opts         core.ParseOptions
		fast         bool
	}{
		{weight, "Äpfel für 2 Stück, à 3\u00a0pie\u0300ces – 1,5 ㎏", core.ParseOptions{}, true},
		{weight, strings.Repeat("word ", 100_000) + "2 kg", core.ParseOptions{}, true},
		{weight, "lot 1,5: 2 kg", core.ParseOptions{Count: true, Lines: true}, true},
		{weight, "2 kg", core.ParseOptions{Engine: "dfa"}, false},
		{weight, "2 kg", core.ParseOptions{Trees: 1}, false},
		{weight, strings.Repeat("2 kg ", 5000), core.ParseOptions{}, false},
		{"@mode search\n[S] = [Decimal] kg => 1", "1,500 kg", core.ParseOptions{}, false},
		{"[S] = [A] | [B]\n[A] = a\n[B] = a", "a", core.ParseOptions{}, true},
		{"[S] = [A] | [B]\n[A] = a\n[B] = a", "a", core.ParseOptions{Count: true}, false},
		{"[S] = a [S]?", words("a", 100), core.ParseOptions{}, true},
		{"[S] = a [S]?", words("a", 100_000), core.ParseOptions{}, false},
		{"[S] = [S] [S] | a", words("a", 100), core.ParseOptions{}, false},
	} {
		result := mustCompile(t, c.source, core.Options{}).Parse(t.Context(), c.text, c.opts)
		if result.Stats.Engine == core.FastEngine != c.fast || result.Status == core.StatusNoMatch || result.Status == core.StatusLimit {
			t.Errorf("%s\n%.40q, %+v: %s by %s", c.source, c.text, c.opts, result.Status, result.Stats.Engine)
		}
	}
}

// These rows invite far more reading, or planning, than they have steps.
func TestFastPathIsBounded(t *testing.T) {
	var many, distinct []string
	for i := range 3000 {
		word := strings.Map(func(r rune) rune { return r - '0' + 'a' }, strconv.Itoa(1000+i))
		many, distinct = append(many, "[*] "+word), append(distinct, word)
	}
	for source, text := range map[string]string{
		"[S] = [A]{1,12} x\n[A] = a?":                               "a" + strings.Repeat(" ", 1<<20) + "a y",
		"@mode search\n[S] = <!`[a-z ]+b` a x":                      words("a", 20_000),
		"[S] = ([*] | ~ [B])+\n[B] = " + strings.Join(many, "\n| "): strings.Join(distinct, " "),
	} {
		g := mustCompile(t, source, core.Options{})
		result := g.Parse(t.Context(), text, core.ParseOptions{})
		if g.FastPath() != nil || result.Stats.Engine == core.FastEngine && result.Stats.Steps > int64(16*len(text)+1024) || result.Message != "" {
			t.Errorf("%.40s: %v, %+v %s", source, g.FastPath(), result.Stats, result.Message)
		}
	}
}
