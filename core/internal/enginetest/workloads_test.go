package enginetest_test

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/espalier-ide/espalier/core"
	"github.com/espalier-ide/espalier/core/internal/enginetest"
)

const sharedData = "../../../../shared/data"

type workload struct {
	name string
	load func(testing.TB) (core.Resource, []string)
}

func synthetic(name, source string, texts ...string) workload {
	return workload{name, func(testing.TB) (core.Resource, []string) { return core.Text("test.esp", source), texts }}
}

// readTexts returns the texts of a JSONL file of the shared data, at most limit of them.
func readTexts(tb testing.TB, name string, limit int) []string {
	file, err := os.Open(filepath.Join(sharedData, name))
	if err != nil {
		tb.Skipf("the shared data is absent: %v", err)
	}
	defer file.Close()
	var texts []string
	for rows := json.NewDecoder(bufio.NewReader(file)); rows.More() && len(texts) < limit; {
		var row struct{ Text string }
		if err := rows.Decode(&row); err != nil {
			tb.Fatal(err)
		}
		texts = append(texts, row.Text)
	}
	return texts
}

func commandTalk(tb testing.TB) (core.Resource, []string) {
	texts := readTexts(tb, "commandtalk.jsonl", 1000)
	source, err := core.File(filepath.Join(sharedData, "nltk", "commandtalk.cfg"))
	if err != nil {
		tb.Fatal(err)
	}
	return source, texts
}

func standard(name, data string) workload {
	return workload{name, func(tb testing.TB) (core.Resource, []string) {
		source, ok := core.Standard("std/" + name)
		if !ok {
			tb.Fatalf("there is no std/%s", name)
		}
		return source, readTexts(tb, data, 500)
	}}
}

const arithmetic = `[E] = [E] "+" [T]
[E] = [T]
[T] = [T] "*" [F]
[T] = [F]
[F] = "(" [E] ")"
[F] = n
`

func expression(tokens int) string {
	const unit = "n + ( n * n + n ) * "
	return strings.Repeat(unit, tokens/len(strings.Fields(unit))) + "n"
}

// powerset has texts with half of the t terminals.
func powerset(t int) workload {
	return workload{fmt.Sprint("powerset", t), func(testing.TB) (core.Resource, []string) {
		var source strings.Builder
		enginetest.Powerset(t, func(terminals []int32) {
			source.WriteString("\n[S] =")
			for _, terminal := range terminals {
				source.WriteString(" " + enginetest.Word(int(terminal)))
			}
		})
		r, texts := rand.New(rand.NewPCG(3, 3)), make([]string, 50)
		for i := range texts {
			for terminal, left := 0, t/2; left > 0; terminal++ {
				if r.IntN(t-terminal) < left {
					texts[i], left = texts[i]+enginetest.Word(terminal)+" ", left-1
				}
			}
		}
		return core.Text("test.esp", source.String()), texts
	}}
}

func workloads() []workload {
	return []workload{
		{"commandtalk", commandTalk},
		synthetic("expression1k", arithmetic, expression(1000)),
		synthetic("expression100k", arithmetic, expression(100_000)),
		synthetic("right1k", "[S] = a [S]\n[S] = a", enginetest.As(1000)),
		synthetic("right100k", "[S] = a [S]\n[S] = a", enginetest.As(100_000)),
		synthetic("ambiguous200", enginetest.Ambiguous, enginetest.As(200)),
		synthetic("treebank10", enginetest.Treebank(4083), enginetest.Tags(50, 5, 15)...),
		synthetic("treebank30", enginetest.Treebank(4083), enginetest.Tags(3, 25, 35)...),
		synthetic("treebank50", enginetest.Treebank(4083), enginetest.Tags(1, 50, 50)...),
		standard("weight", "weights.jsonl"),
		standard("date", "abstracts.jsonl"),
		powerset(15),
	}
}

// BenchmarkWorkloads times every engine and filter through the public API, with
// tokenizing and the best tree. "first" is the first pass over the texts with a
// newly compiled grammar, which builds tables and states; "warm" is a later one.
func BenchmarkWorkloads(b *testing.B) {
	for _, w := range workloads() {
		b.Run(w.name, func(b *testing.B) {
			source, texts := w.load(b)
			want, _ := pass(b, compile(b, source), texts, core.ParseOptions{})
			for _, filter := range []string{"none", "basic", "tree"} {
				for _, engine := range []string{"auto", "dfa", "earley", "chart", "cky"} {
					b.Run(filter+"/"+engine, func(b *testing.B) {
						measure(b, source, texts, core.ParseOptions{Engine: engine, Filter: filter}, want)
					})
				}
			}
		})
	}
}

func compile(tb testing.TB, source core.Resource) *core.Grammar {
	g, err := core.Compile(tb.Context(), source, core.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	return g
}

// outcome sums up the results of a pass.
type outcome struct {
	matches, offsets int
	confidence       float64
	limited          bool
}

func pass(tb testing.TB, g *core.Grammar, texts []string, opts core.ParseOptions) (o outcome, steps int64) {
	for _, text := range texts {
		result := g.Parse(tb.Context(), text, opts)
		steps, o.limited = steps+result.Stats.Steps, o.limited || result.Status == core.StatusLimit
		for _, m := range result.Matches {
			o.matches, o.offsets, o.confidence = o.matches+1, o.offsets+m.Start+m.End, o.confidence+m.Confidence
		}
	}
	return o, steps
}

func measure(b *testing.B, source core.Resource, texts []string, opts core.ParseOptions, want outcome) {
	g := compile(b, source)
	var got outcome
	var steps int64
	run := func() { got, steps = pass(b, g, texts, opts) }
	first := enginetest.Once(run)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(steps), "steps")
	if got.limited {
		b.ReportMetric(1e3*first, "ms-to-limit")
		return
	}
	if got != want {
		b.Fatalf("got %+v, want %+v", got, want)
	}
	b.ReportMetric(1e3*first, "first-ms")
	b.ReportMetric(1e3*enginetest.Race(run)[0], "warm-ms")
	b.ReportMetric(float64(got.matches), "matches")
}
